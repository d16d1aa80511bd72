/*
 * The distance between sweeps on the sphere, which has no closed form.
 *
 * The movement is halved, and halves that their bounds rule out are dropped, until it spans at
 * most a degree. Over so little the distance is taken to turn at most once, and parabolas find
 * where. Every result is the distance between two real positions, so it is never too small.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "geometry/sphere_sweep.h"

#define SHORT_DEGREES 1.0
#define MAX_REFINEMENTS 100
#define GOLDEN_SECTION 0.381966

/* In metres: what rounding may add to a distance. */
#define DISTANCE_ERROR 2e-8

typedef struct Pair
{
	Sweep a;
	Sweep b;
	bool b_is_edge; /* all of b's path is there all the time */
	double degrees; /* the distance changes no more than by this arc from fraction 0 to 1 */
} Pair;

typedef struct Sample
{
	double at;
	double distance;
} Sample;

static double
degrees_travelled(const Sweep *sweep)
{
	double x =
		Max(fabs(sweep->to.x_low - sweep->from.x_low), fabs(sweep->to.x_high - sweep->from.x_high));
	double y =
		Max(fabs(sweep->to.y_low - sweep->from.y_low), fabs(sweep->to.y_high - sweep->from.y_high));

	return sqrt(x * x + y * y);
}

static void
turn_together(Rect *a, Rect *b)
{
	a->x_low -= b->x_low;
	a->x_high -= b->x_low;
	b->x_high -= b->x_low;
	b->x_low = 0;
}

/* Only the difference of longitudes matters, so the globe turns with b. */
static Pair
pair_of(const Sweep *a, const Sweep *b)
{
	Pair pair = {.a = *a, .b = *b};

	turn_together(&pair.a.from, &pair.b.from);
	turn_together(&pair.a.to, &pair.b.to);
	pair.degrees = degrees_travelled(&pair.a) + degrees_travelled(&pair.b);
	return pair;
}

static Rect
bounds_between(const Sweep *sweep, double first, double last)
{
	Rect bounds = sweep_at(sweep, first);

	return first == last ? bounds : rect_union(bounds, sweep_at(sweep, last));
}

/* A lower bound of the distance between two fractions; at one fraction, the distance. */
static double
bound_between(const Pair *pair, double first, double last)
{
	Rect a = bounds_between(&pair->a, first, last);

	if (pair->b_is_edge)
	{
		Sweep still = sweep_of_rect(a);

		return sphere_sweeps_distance(&pair->b, &still);
	}
	return sphere_rect_distance(a, bounds_between(&pair->b, first, last));
}

static Sample
sample_at(const Pair *pair, double fraction)
{
	return (Sample){fraction, bound_between(pair, fraction, fraction)};
}

static double
metres_between(const Pair *pair, Sample first, Sample last)
{
	return (last.at - first.at) * pair->degrees * METRES_IN_DEGREE;
}

static bool
is_short(const Pair *pair, Sample first, Sample last)
{
	return (last.at - first.at) * pair->degrees <= SHORT_DEGREES ||
		   last.at - first.at <= 4 * DBL_EPSILON * last.at;
}

/* A change of fraction that is above the noise, yet costs no precision near a turning point. */
static double
resolution(const Pair *pair, Sample sample)
{
	return (1e-6 + 1e-5 * Min(sample.distance, 1e4)) / (pair->degrees * METRES_IN_DEGREE);
}

/* The square of a distance is nearly a parabola. NaN or far away if these lie on a line. */
static double
parabola_vertex(Sample left, Sample middle, Sample right)
{
	double square = middle.distance * middle.distance;
	double before = (middle.at - left.at) * (right.distance * right.distance - square);
	double after = (right.at - middle.at) * (left.distance * left.distance - square);

	return middle.at + ((right.at - middle.at) * after - (middle.at - left.at) * before) /
						   (2 * (before + after));
}

/* Closes in on the least of sign * distance, given that `best` beats its neighbours. */
static Sample
refine(const Pair *pair, Sample left, Sample best, Sample right, double sign)
{
	for (int round = 0; round < MAX_REFINEMENTS && best.distance > 0; round++)
	{
		double least_move = resolution(pair, best);
		double room = (right.at - best.at > best.at - left.at ? right.at : left.at) - best.at;
		double at = parabola_vertex(left, best, right);
		Sample trial;

		if (fabs(room) <= 1.5 * least_move)
			break;
		if (!(at > left.at && at < right.at) || (round > 4 && round % 2 == 1))
			at = best.at + GOLDEN_SECTION * room;
		if (fabs(at - best.at) < least_move)
			at = best.at + copysign(least_move, room);
		trial = sample_at(pair, at);
		if (sign * trial.distance < sign * best.distance)
		{
			*(at > best.at ? &left : &right) = best;
			best = trial;
		}
		else
			*(at > best.at ? &right : &left) = trial;
	}
	return best;
}

/* The nearest (sign 1) or farthest (sign -1) position of a short movement. */
static Sample
find_extreme(const Pair *pair, Sample first, Sample last, double sign)
{
	Sample end = sign * first.distance <= sign * last.distance ? first : last;
	Sample inward;
	double move;

	if (pair->degrees == 0)
		return end;
	move = fmin(resolution(pair, end), (last.at - first.at) / 4);
	inward = sample_at(pair, end.at == first.at ? first.at + move : last.at - move);
	if (sign * inward.distance >= sign * end.distance)
		return end;
	return refine(pair, first, inward, last, sign);
}

static double
find_least(const Pair *pair, Sample first, Sample last, double least)
{
	Sample ends[3] = {first, first, last};
	double bounds[2];

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if (is_short(pair, first, last))
		return fmin(least, find_extreme(pair, first, last, 1).distance);
	ends[1] = sample_at(pair, (first.at + last.at) / 2);
	bounds[0] = bound_between(pair, first.at, ends[1].at);
	bounds[1] = bound_between(pair, ends[1].at, last.at);
	for (int i = 0; i < 2; i++)
	{
		int half = bounds[1] < bounds[0] ? 1 - i : i;

		if (bounds[half] < least - DISTANCE_ERROR)
			least = find_least(pair, ends[half], ends[half + 1], least);
	}
	return least;
}

static double
pair_distance(const Pair *pair)
{
	Sample first = sample_at(pair, 0);
	Sample last = pair->degrees > 0 ? sample_at(pair, 1) : (Sample){1, first.distance};

	return find_least(pair, first, last, Min(first.distance, last.distance));
}

double
sphere_sweeps_distance(const Sweep *a, const Sweep *b)
{
	Pair pair = pair_of(a, b);

	return pair_distance(&pair);
}

double
sphere_sweep_distance_to_edge(const Sweep *sweep, Point start, Point end)
{
	Pair pair = {*sweep, sweep_of_edge(start, end), true, degrees_travelled(sweep)};

	return pair_distance(&pair);
}

/* The last fraction within the radius on the way from one sample to another. */
static double
find_border(const Pair *pair, Sample inside, Sample outside, double radius)
{
	for (int round = 0; round < DBL_MANT_DIG; round++)
	{
		Sample middle = sample_at(pair, (inside.at + outside.at) / 2);

		*(middle.distance <= radius ? &inside : &outside) = middle;
	}
	return inside.at;
}

/* Between two samples where the distance passes the radius at most once. */
static bool
report_within(const Pair *pair, Sample first, Sample last, double radius, SpanList *spans)
{
	bool starts = first.distance <= radius + DISTANCE_ERROR;
	bool ends = last.distance <= radius + DISTANCE_ERROR;

	if ((starts || ends) && spans != NULL)
		span_list_add(spans, (Span){starts ? first.at : find_border(pair, last, first, radius),
									ends ? last.at : find_border(pair, first, last, radius)});
	return starts || ends;
}

/* Edges move linearly, so what a rectangle covers at two fractions it covers in between. */
static bool
stays_within(const Pair *pair, Sample first, Sample last, double radius)
{
	Rect a = rect_common_part(sweep_at(&pair->a, first.at), sweep_at(&pair->a, last.at));
	Rect b = rect_common_part(sweep_at(&pair->b, first.at), sweep_at(&pair->b, last.at));

	return !rect_is_void(a) && !rect_is_void(b) && sphere_rect_distance(a, b) <= radius;
}

static bool
find_within(const Pair *pair, Sample first, Sample last, double radius, SpanList *spans)
{
	double limit = radius + DISTANCE_ERROR;
	double mean = (first.distance + last.distance) / 2;
	double swing = metres_between(pair, first, last) / 2;
	bool starts = first.distance <= limit;
	bool ends = last.distance <= limit;
	Sample middle;
	bool found;

	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if ((starts || ends) && spans == NULL)
		return true;
	if (starts == ends && fabs(mean - limit) > swing)
		return report_within(pair, first, last, radius, spans);
	if (is_short(pair, first, last))
	{
		if (starts != ends)
			return report_within(pair, first, last, radius, spans);
		middle = find_extreme(pair, first, last, starts ? -1 : 1);
		found = report_within(pair, first, middle, radius, spans);
		return report_within(pair, middle, last, radius, spans) || found;
	}
	if (starts && ends && stays_within(pair, first, last, radius))
		return report_within(pair, first, last, radius, spans);
	if (!starts && !ends && bound_between(pair, first.at, last.at) > limit)
		return false;
	middle = sample_at(pair, (first.at + last.at) / 2);
	found = find_within(pair, first, middle, radius, spans);
	return (found && spans == NULL) || find_within(pair, middle, last, radius, spans) || found;
}

bool
sphere_sweeps_within(const Sweep *a, const Sweep *b, double radius, SpanList *spans)
{
	Pair pair;

	if (sphere_rect_distance_bound(a->reach, b->reach) > radius)
		return false;
	pair = pair_of(a, b);
	if (spans != NULL)
		check_turn_count(pair.degrees / 360);
	return find_within(&pair, sample_at(&pair, 0), sample_at(&pair, 1), radius, spans);
}
