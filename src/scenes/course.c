/*
 * Taking the jitter out of a track.
 *
 * Each centre moves toward the line that best fits the fixes around it, by no more than the
 * jitter, which keeps real corners and sparse tracks in place. The result is simplified with the
 * jitter as its tolerance. Steady driving and standing so become one long step each, whose speed
 * and bearing are precise, and which ends where the driving changed.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "scenes/course.h"
#include "trajectory/clean.h"
#include "trajectory/position.h"
#include "trajectory/segment.h"

#define FIT_FIXES 9

static Track *
centres_of(const Track *track)
{
	Track *centres = track_create(track->srid, false, track->count);

	centres->count = track->count;
	memcpy(centres->at, track->at, track->count * sizeof(TimestampTz));
	memcpy(centres->starts_leg, track->starts_leg, track->count * sizeof(bool));
	for (int fix = 0; fix < track->count; fix++)
	{
		Point centre = track_point(track, fix);

		centres->x[fix] = centre.x;
		centres->y[fix] = centre.y;
	}
	return centres;
}

/* From a fix to where the least-squares line through some fixes is at its time. */
static Point
pull_of_line(const Track *centres, int fix, FixRange around)
{
	Point here = {centres->x[fix], centres->y[fix]};
	Point sum = {0, 0};
	Point timed_sum = {0, 0};
	double times = 0;
	double squares = 0;
	double spread;

	for (int i = around.first; i <= around.last; i++)
	{
		double time = microseconds_between(centres->at[fix], centres->at[i]);
		Point off =
			coordinate_difference(centres->srid, here, (Point){centres->x[i], centres->y[i]});

		times += time;
		squares += time * time;
		sum = (Point){sum.x + off.x, sum.y + off.y};
		timed_sum = (Point){timed_sum.x + time * off.x, timed_sum.y + time * off.y};
	}
	spread = (around.last - around.first + 1) * squares - times * times;
	if (spread <= 0)
		return (Point){0, 0};
	return (Point){(squares * sum.x - times * timed_sum.x) / spread,
				   (squares * sum.y - times * timed_sum.y) / spread};
}

static void
smooth_leg(const Track *centres, FixRange leg, double jitter, Track *smooth)
{
	for (int fix = leg.first; fix <= leg.last; fix++)
	{
		int first = Max(leg.first, Min(fix - FIT_FIXES / 2, leg.last - FIT_FIXES + 1));
		Point pull =
			pull_of_line(centres, fix, (FixRange){first, Min(first + FIT_FIXES - 1, leg.last)});
		Point offset = offset_in_units(centres->srid, pull, centres->y[fix]);
		double squared = dot_product(offset, offset);
		double share = squared > jitter * jitter ? jitter / sqrt(squared) : 1;

		CHECK_FOR_INTERRUPTS();
		smooth->x[fix] += share * pull.x;
		smooth->y[fix] += share * pull.y;
		if (centres->srid == SRID_SPHERE)
		{
			smooth->x[fix] = wrap_longitude(smooth->x[fix]);
			smooth->y[fix] = Max(-90, Min(smooth->y[fix], 90));
		}
	}
}

static Track *
steady_path(const Track *track, double jitter)
{
	Track *centres = centres_of(track);
	Track *smooth;
	Track *path;

	if (jitter == 0)
		return centres;
	smooth = centres_of(centres);
	for (FixRange leg = {0, -1}; leg.last < track->count - 1;)
	{
		leg = track_leg_from(centres, leg.last + 1);
		smooth_leg(centres, leg, jitter, smooth);
	}
	track_free(centres);
	path = track_simplify(smooth, jitter);
	track_free(smooth);
	return path;
}

static bool
is_long(const Course *course, int step)
{
	return course->length[step] > STANDING_JITTERS * course->jitter;
}

static double
speed_of(const Course *course, int step)
{
	return course->length[step] / period_seconds(course_period(course, step));
}

/* A step that is short only because it is brief goes the way of its neighbour. */
static void
borrow_bearing(Course *course, int step, int neighbour)
{
	if (!course_moves(course, step) && neighbour >= 0 && is_long(course, neighbour) &&
		speed_of(course, step) >= speed_of(course, neighbour) / 2)
		course->bearing[step] = course->bearing[neighbour];
}

Course
course_of_track(const Track *track, double jitter)
{
	Course course = {.jitter = jitter == JITTER_UNKNOWN ? track_estimate_jitter(track) : jitter};
	Track *path = steady_path(track, course.jitter);

	course.path = path;
	course.length = palloc(path->count * sizeof(double));
	course.bearing = palloc(path->count * sizeof(double));
	for (int step = 0; step < path->count; step++)
	{
		CHECK_FOR_INTERRUPTS();
		course.length[step] = track_ends_leg(path, step) ? 0 : track_step_length(path, step);
		course.bearing[step] = NO_BEARING;
		if (is_long(&course, step))
			course.bearing[step] = bearing_of_offset(
				offset_between(path->srid, track_point(path, step), track_point(path, step + 1)));
	}
	for (int step = 0; step < path->count; step++)
		if (!track_ends_leg(path, step))
		{
			borrow_bearing(&course, step, step - 1);
			borrow_bearing(&course, step, step + 1);
		}
	return course;
}
