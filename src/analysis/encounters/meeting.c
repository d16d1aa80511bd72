/*
 * Following two movers through a slab, and noting when they are near each other.
 *
 * Two steps are always judged over all the time that they share, so that no answer depends on
 * where a slab ends.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/encounters/meeting.h"
#include "analysis/encounters/passing.h"
#include "geometry/polyline.h"
#include "types/window/shape.h"

/* One step of each. */
typedef struct StepPair
{
	const EncounterMover *a;
	const EncounterMover *b;
	int a_fix;
	int b_fix;
	Period period;
	bool is_flat; /* `passing` is valid */
	Passing passing;
} StepPair;

/* A window that follows one step, with the memory that it points to. */
typedef struct StepWindow
{
	Window window;
	Track track;
	TimestampTz at[2];
	double x[2];
	double y[2];
	double x_high[2];
	double y_high[2];
	bool starts_leg[2];
} StepWindow;

/* The result serves only the tests of single steps. */
static const Window *
window_around_b(StepWindow *memory, const StepPair *steps, int32 srid, double radius, Period period)
{
	int count = mover_next(steps->b, steps->b_fix) - steps->b_fix + 1;

	memory->track = (Track){.srid = srid,
							.capacity = 2,
							.at = memory->at,
							.x = memory->x,
							.y = memory->y,
							.x_high = memory->x_high,
							.y_high = memory->y_high,
							.starts_leg = memory->starts_leg};
	for (int fix = steps->b_fix; fix < steps->b_fix + count; fix++)
		track_add(&memory->track, steps->b->fixes[fix].at, mover_rect(steps->b, fix), false);
	memory->window = (Window){.shape = SHAPE_TRACK,
							  .srid = srid,
							  .period = period,
							  .radius = radius,
							  .bounds = RECT_EVERYWHERE,
							  .track = &memory->track};
	return &memory->window;
}

static double
exact_distance(const PairSearch *search, const StepPair *steps, Period period)
{
	int32 srid = search->movers->srid;
	Step step = mover_step(steps->a, steps->a_fix, srid);
	StepWindow memory;

	return window_distance_to_step(window_around_b(&memory, steps, srid, 0, period), &step);
}

/* Rounding may put the nearest point of a graze just beyond the radius. */
static double
least_distance(const PairSearch *search, const StepPair *steps)
{
	double distance;

	if (!steps->is_flat || !passing_distance(&steps->passing, &distance))
		distance = exact_distance(search, steps, steps->period);
	return Min(distance, search->radius);
}

/* On the sphere two long steps can meet more than once. */
static void
note_exact_times(PairSearch *search, const StepPair *steps, Acquaintance *pair)
{
	int32 srid = search->movers->srid;
	Step step = mover_step(steps->a, steps->a_fix, srid);
	PeriodList *times = &search->times;
	StepWindow memory;

	times->count = 0;
	window_times_of_step(window_around_b(&memory, steps, srid, search->radius, steps->period),
						 &step, times);
	for (int i = 0; i < times->count; i++)
		contacts_add(search->contacts, pair, times->periods[i],
					 times->count == 1
						 ? least_distance(search, steps)
						 : fmin(exact_distance(search, steps, times->periods[i]), search->radius));
}

static void
note_contacts(PairSearch *search, const StepPair *steps, Nearness nearness, Acquaintance *pair)
{
	Period times = steps->period;

	if (nearness == NEAR_ALWAYS && pair->latest.period.last == times.first &&
		!passing_may_beat(&steps->passing, pair->latest.distance))
		pair->latest.period.last = times.last;
	else if (nearness == NEAR_ALWAYS || (steps->is_flat && passing_times(&steps->passing, &times)))
		contacts_add(search->contacts, pair, times, least_distance(search, steps));
	else
		note_exact_times(search, steps, pair);
	pair->examined_until = steps->period.last;
}

/* Moves on to the steps that are in force at a time. */
static inline Nearness
take_steps(const PairSearch *search, StepPair *steps, TimestampTz at)
{
	const EncounterMover *a = steps->a;
	const EncounterMover *b = steps->b;
	int a_fix = steps->a_fix = mover_step_at(a, steps->a_fix, at);
	int b_fix = steps->b_fix = mover_step_at(b, steps->b_fix, at);

	steps->period =
		period_intersection((Period){a->fixes[a_fix].at, a->fixes[mover_next(a, a_fix)].at},
							(Period){b->fixes[b_fix].at, b->fixes[mover_next(b, b_fix)].at});
	steps->is_flat = a->high_corners == NULL && b->high_corners == NULL &&
					 passing_of(&a->fixes[a_fix], &b->fixes[b_fix], steps->period,
								search->movers->srid, search->radius, &steps->passing);
	return steps->is_flat ? passing_nearness(&steps->passing) : NEAR_MAYBE;
}

static inline Rect
step_bounds(const Waypoint *from)
{
	return segment_bounds(from[0].place, from[1].place);
}

/*
 * Whether the bounds of two steps show that they stay within the radius, yet come no nearer than
 * `distance`. Both are in the unit of an earlier passing of the pair.
 */
static inline bool
changes_nothing(const Passing *earlier, const Waypoint *a, const Waypoint *b, double distance)
{
	Rect one = step_bounds(a);
	Rect other = step_bounds(b);
	Point near = rect_gaps(one, other);
	Point far = {Max(one.x_high - other.x_low, other.x_high - one.x_low),
				 Max(one.y_high - other.y_low, other.y_high - one.y_low)};
	double inner = earlier->radius * (1 - CURVATURE) - earlier->margin;
	double least = near.x * near.x * a->least_shrink * b->least_shrink + near.y * near.y;
	double most = far.x * far.x * a->most_shrink * b->most_shrink + far.y * far.y;

	return inner > 0 && most < inner * inner && passing_is_beyond(earlier, least, distance) &&
		   (!earlier->on_sphere || far.x + far.y < FLAT_ANGLE / RADIANS_IN_DEGREE);
}

/*
 * Prolongs the contact of two that have been near throughout `steps`, for as long as nothing
 * changes, and returns its end. Most steps of parked vehicles pass this way.
 */
static TimestampTz
coast(const StepPair *steps, Acquaintance *pair, TimestampTz until)
{
	const Waypoint *a = &steps->a->fixes[steps->a_fix];
	const Waypoint *b = &steps->b->fixes[steps->b_fix];
	double distance = pair->latest.distance / (steps->passing.on_sphere ? METRES_IN_DEGREE : 1);
	TimestampTz reached = steps->period.last;

	while (reached < until)
	{
		a += a[1].at <= reached;
		b += b[1].at <= reached;
		if (!changes_nothing(&steps->passing, a, b, distance))
			break;
		reached = Min(a[1].at, b[1].at);
	}
	return pair->examined_until = pair->latest.period.last = reached;
}

bool
follow_pair(PairSearch *search, const EncounterMover *a, const EncounterMover *b, bool still)
{
	Period shared =
		period_intersection(search->movers->slab, period_intersection(a->period, b->period));
	TimestampTz reached = shared.first;
	Acquaintance *pair = NULL;
	StepPair steps;

	if (period_is_empty(shared))
		return false;
	steps.a = a;
	steps.b = b;
	steps.a_fix = a->first;
	steps.b_fix = b->first;
	do
	{
		Nearness nearness = take_steps(search, &steps, reached);

		CHECK_FOR_INTERRUPTS();
		reached = steps.period.last;
		if (nearness == NEAR_NEVER && still)
			break;
		if (nearness == NEAR_NEVER)
			continue;
		if (pair == NULL)
			pair = contacts_of(search->contacts, a, b);
		if (pair->examined_until < reached)
			note_contacts(search, &steps, nearness, pair);
		if (nearness != NEAR_ALWAYS || pair->examined_until != reached || reached >= shared.last)
			continue;
		if (still)
			reached = pair->examined_until = pair->latest.period.last = shared.last;
		else
			reached = coast(&steps, pair, shared.last);
	} while (reached < shared.last);
	return pair != NULL;
}
