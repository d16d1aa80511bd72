/*
 * What has a closed form on the sphere: the distance between two rectangles of longitude and
 * latitude, their surroundings, and when two sweeps overlap.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "geometry/sphere_sweep.h"

#define MAX_TURNS 100000

/* Within so many degrees, and short of this latitude, a few terms of a series are nearly exact. */
#define NEARBY_DEGREES 2
#define POLAR_LATITUDE 80

void
check_turn_count(double turns)
{
	if (turns > MAX_TURNS)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("movement circles the globe more than %d times", MAX_TURNS),
						errhint("Give the window a shorter period.")));
}

/* In [0, 180]. */
static double
longitude_gap(Rect a, Rect b)
{
	double width = (a.x_high - a.x_low) + (b.x_high - b.x_low);
	double gap = rect_gaps(a, b).x;

	if (gap == 0 || width >= 360)
		return 0;
	if (gap > 360)
		gap = fmod(gap, 360);
	return Max(0, Min(gap, 360 - width - gap));
}

/* From a latitude to a part of the meridian that is `gap` degrees away. */
static double
distance_to_meridian(double latitude, double gap, double south, double north)
{
	Point from = {0, latitude};
	double angle = latitude * RADIANS_IN_DEGREE;
	double nearest;

	if (south == north)
		return sphere_distance(from, (Point){gap, south});
	nearest = atan2(sin(angle), cos(angle) * cos(gap * RADIANS_IN_DEGREE)) / RADIANS_IN_DEGREE;
	if (fabs(nearest) <= 90)
		return sphere_distance(from, (Point){gap, Max(south, Min(nearest, north))});
	return fmin(sphere_distance(from, (Point){gap, south}),
				sphere_distance(from, (Point){gap, north}));
}

static double
distance_from_corners(Rect a, double gap, Rect b)
{
	double least = distance_to_meridian(a.y_low, gap, b.y_low, b.y_high);

	if (a.y_high > a.y_low)
		least = fmin(least, distance_to_meridian(a.y_high, gap, b.y_low, b.y_high));
	return least;
}

static Rect
cut_at_poles(Rect rect)
{
	rect.y_low = Max(-90, Min(rect.y_low, 90));
	rect.y_high = Max(-90, Min(rect.y_high, 90));
	return rect;
}

/* Unless they share a meridian, they are nearest at a corner of one of their facing sides. */
double
sphere_rect_distance(Rect a, Rect b)
{
	double gap = longitude_gap(a, b);

	a = cut_at_poles(a);
	b = cut_at_poles(b);
	if (gap == 0)
		return rect_gaps(a, b).y * METRES_IN_DEGREE;
	if (a.y_low == a.y_high)
		return distance_from_corners(a, gap, b);
	if (b.y_low == b.y_high)
		return distance_from_corners(b, gap, a);
	return fmin(distance_from_corners(a, gap, b), distance_from_corners(b, gap, a));
}

/* Both series stop after a negative term, so they fall short. */
static double
at_most_sine(double angle)
{
	return angle * (1 - angle * angle * (1.0 / 6));
}

static double
at_most_cosine(double angle)
{
	double square = angle * angle;

	return 1 - square * (1.0 / 2 - square * (1.0 / 24 - square * (1.0 / 720)));
}

/* For neighbours, the least chord that their gaps allow, which needs no trigonometry. */
double
sphere_rect_distance_bound(Rect a, Rect b)
{
	Rect both = rect_union(a, b);
	Point gaps = rect_gaps(a, b);
	double latitude = rect_magnitudes(both).y;
	double across;
	double up;

	if (both.x_high - both.x_low > NEARBY_DEGREES || both.y_high - both.y_low > NEARBY_DEGREES ||
		latitude > POLAR_LATITUDE)
		return sphere_rect_distance(a, b) - SPHERE_MARGIN;
	across = at_most_sine(gaps.x * (RADIANS_IN_DEGREE / 2)) *
			 at_most_cosine(latitude * RADIANS_IN_DEGREE);
	up = at_most_sine(gaps.y * (RADIANS_IN_DEGREE / 2));
	return 2 * EARTH_RADIUS * sqrt(across * across + up * up) - SPHERE_MARGIN;
}

/* Holds everything within a distance of the rectangle, with a margin. */
Rect
sphere_rect_widened(Rect rect, double metres)
{
	double up = (metres + 2 * SPHERE_MARGIN) / METRES_IN_DEGREE;
	double latitude = rect_magnitudes(rect).y;
	double across = 180;

	if (latitude + up < 90)
	{
		double sine = sin(up * RADIANS_IN_DEGREE) / cos(latitude * RADIANS_IN_DEGREE);

		across = asin(Min(sine, 1)) / RADIANS_IN_DEGREE;
	}
	return cut_at_poles(rect_padded(rect, across, up));
}

/*
 * One or two rectangles with longitudes in [-180, 180] that hold every place of `rect`, under
 * each of its names.
 */
int
sphere_rect_cover(Rect rect, Rect *parts)
{
	double margin = TURN_MARGIN + 4 * INTERPOLATION_ERROR * rect_magnitudes(rect).x;
	double width = rect.x_high - rect.x_low + 2 * margin;
	double west;

	parts[0] = parts[1] = cut_at_poles(rect);
	if (rect.y_low <= -90 || rect.y_high >= 90 || width >= 360)
	{
		parts[0].x_low = -180;
		parts[0].x_high = 180;
		return 1;
	}
	if (rect.x_low - margin > -180 && rect.x_high + margin < 180)
		return 1;
	west = wrap_longitude(rect.x_low - margin);
	parts[0].x_low = west;
	parts[0].x_high = Min(west + width, 180);
	if (west + width < 180)
		return 1;
	parts[1].x_low = -180;
	parts[1].x_high = west + width - 360;
	return 2;
}

bool
sphere_sweeps_meet_at_poles(const Sweep *a, const Sweep *b, SpanList *spans)
{
	bool found = false;

	if (a->reach.y_high >= 90 && b->reach.y_high >= 90)
	{
		Solution north = SOLUTION_WHOLE;

		solution_require(&north, a->from.y_high - 90, a->to.y_high - 90, a->error.y);
		solution_require(&north, b->from.y_high - 90, b->to.y_high - 90, b->error.y);
		found |= solution_report(&north, spans);
	}
	if (a->reach.y_low <= -90 && b->reach.y_low <= -90)
	{
		Solution south = SOLUTION_WHOLE;

		solution_require(&south, -90 - a->from.y_low, -90 - a->to.y_low, a->error.y);
		solution_require(&south, -90 - b->from.y_low, -90 - b->to.y_low, b->error.y);
		found |= solution_report(&south, spans);
	}
	return found;
}

static bool
meet_after_turns(const Sweep *a, const Sweep *b, double turns, Solution solution, SpanList *spans)
{
	double shift = 360 * turns;
	double rounding = fabs(shift) * INTERPOLATION_ERROR;

	if (a->reach.x_low + shift - rounding > b->reach.x_high ||
		a->reach.x_high + shift + rounding < b->reach.x_low)
		return false;
	solution_require_x(&solution, a, b, shift, a->error.x + b->error.x + rounding);
	return solution_report(&solution, spans);
}

/* Tries each number of turns that could bring `a` to `b` during a solution. */
static bool
meet_after_any_turns(const Sweep *a, const Sweep *b, Solution solution, SpanList *spans)
{
	Rect a_first = sweep_at(a, solution.loose.first);
	Rect a_last = sweep_at(a, solution.loose.last);
	Rect b_first = sweep_at(b, solution.loose.first);
	Rect b_last = sweep_at(b, solution.loose.last);
	double margin = TURN_MARGIN + 2 * (a->error.x + b->error.x);
	double least = Min(b_first.x_low - a_first.x_high, b_last.x_low - a_last.x_high) - margin;
	double most = Max(b_first.x_high - a_first.x_low, b_last.x_high - a_last.x_low) + margin;
	double first = ceil(least / 360);
	double count = floor(most / 360) - first + 1;
	bool found = false;

	if (spans != NULL)
		check_turn_count(count);
	for (int i = 0; i < count && !(found && spans == NULL); i++)
	{
		CHECK_FOR_INTERRUPTS();
		check_turn_count(i);
		found |= meet_after_turns(a, b, first + i, solution, spans);
	}
	return found;
}

/* How much wider than the globe two rectangles are together. */
static double
excess_width(Rect a, Rect b)
{
	return (a.x_high - a.x_low) + (b.x_high - b.x_low) - 360;
}

bool
sphere_sweeps_meet(const Sweep *a, const Sweep *b, SpanList *spans)
{
	double excess_first = excess_width(a->from, b->from);
	double excess_last = excess_width(a->to, b->to);
	Solution narrow = SOLUTION_WHOLE;
	bool found;

	if (a->reach.y_low > b->reach.y_high || b->reach.y_low > a->reach.y_high)
		return false;
	found = sphere_sweeps_meet_at_poles(a, b, spans);
	solution_require_y(&narrow, a, b);
	if (excess_first >= 0 || excess_last >= 0)
	{
		Solution wide = narrow;

		solution_require(&wide, excess_first, excess_last, 0);
		solution_require(&narrow, -excess_first, -excess_last, 0);
		found |= solution_report(&wide, spans);
	}
	if (span_is_empty(narrow.loose) || (found && spans == NULL))
		return found;
	return meet_after_any_turns(a, b, narrow, spans) || found;
}
