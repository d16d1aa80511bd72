/*
 * Making and testing promises. A wider one is broken less often, and makes more rows candidates of
 * a query. Widths come from quantiles of the recent steps, so that a wild fix does not set them.
 */
#include "postgres.h"

#include "archive/promise.h"
#include "geometry/sphere_sweep.h"
#include "types/trajectory/stored.h"

#define HISTORY_STEPS 96

/* In typical steps: the room around the last fix, and the least and most time until the deadline.
 */
#define STEPS_AROUND 8
#define LEAST_LIFE 16
#define MOST_LIFE MAX_TAIL_FIXES

/* The room around the course's velocity: times the typical deviation, and a share of the speed. */
#define DEVIATIONS 2.5
#define SHARE_OF_SPEED 0.1

/* Relative: keeps a course clear of its bound's border, whatever the rounding. */
#define BOUND_MARGIN 1e-9

/* How an object has been moving along one axis, in coordinate units and seconds. */
typedef struct AxisHabit
{
	double step;
	double drift;	  /* the mean step, with its sign */
	double range;	  /* within which it has kept, apart from that drift */
	double deviation; /* of velocities from the course's */
} AxisHabit;

typedef struct Habit
{
	AxisHabit x;
	AxisHabit y;
	double seconds; /* for which a promise should last, */
	double steps;	/* and the steps in that time */
} Habit;

#define SELECT_NAME select_number
#define SELECT_ITEM double
#define SELECT_KEY_TYPE double
#define SELECT_KEY(number, axis) (number)
#include "base/select.h"

static double
quantile(double *numbers, int count, double share)
{
	int rank = (int) (share * (count - 1) + 0.5);

	select_number(numbers, count, rank, 0);
	return numbers[rank];
}

static double
within(double number, double limit)
{
	return Max(-limit, Min(number, limit));
}

/* The last step counts in full, since it may be the first of a journey. */
static AxisHabit
axis_habit(const Track *history, const double *places, bool wraps, double velocity)
{
	int count = Min(history->count - 1, HISTORY_STEPS);
	double steps[HISTORY_STEPS];
	double sizes[HISTORY_STEPS];
	double deviations[HISTORY_STEPS];
	double sum = 0;
	double strayed = 0;
	AxisHabit habit;

	for (int i = 0, fix = history->count - 1; i < count; i++, fix--)
	{
		steps[i] = places[fix] - places[fix - 1];
		steps[i] += wraps ? longitude_turn(places[fix - 1], places[fix]) : 0;
		sizes[i] = fabs(steps[i]);
		deviations[i] =
			fabs(steps[i] / seconds_between(history->at[fix - 1], history->at[fix]) - velocity);
		sum += steps[i];
	}
	habit.step = fmax(quantile(sizes, count, 0.8), fabs(steps[0]));
	habit.drift = within(sum / count, habit.step);
	habit.deviation = quantile(deviations, count, 0.95);
	for (int i = 0; i < count; i++)
		sizes[i] = strayed += steps[i] - habit.drift;
	habit.range = quantile(sizes, count, 0.95);
	habit.range -= quantile(sizes, count, 0.05);
	return habit;
}

/* The history has at least two fixes. Gaps count as steps. */
static Habit
habit_of(const Track *history, const Track *tail, Point velocity)
{
	int count = Min(history->count - 1, HISTORY_STEPS);
	double left = TAIL_SECONDS - seconds_between(tail->at[0], last_time(tail));
	double durations[HISTORY_STEPS];
	double seconds;

	for (int i = 0, fix = history->count - 1; i < count; i++, fix--)
		durations[i] = seconds_between(history->at[fix - 1], history->at[fix]);
	seconds = quantile(durations, count, 0.6);
	left = Max(LEAST_LIFE * seconds, Min(left, MOST_LIFE * seconds));
	return (Habit){axis_habit(history, history->x, history->srid == SRID_SPHERE, velocity.x),
				   axis_habit(history, history->y, false, velocity.y), Min(left, 1e9),
				   left / seconds};
}

static Rect
within_space(int32 srid, Rect rect)
{
	return rect_common_part(rect,
							srid == SRID_SPHERE
								? RECT_GLOBE
								: rect_padded(rect_of_point(0, 0), MAX_COORDINATE, MAX_COORDINATE));
}

static Datum
make_reach(const Track *tail, const Habit *habit)
{
	Extent extent = track_extent(tail);
	Rect last = track_rect(tail, tail->count - 1);
	Rect ahead = rect_of_point(last.x_low + habit->steps * habit->x.drift,
							   last.y_low + habit->steps * habit->y.drift);
	Rect room = rect_padded(rect_union(last, ahead), STEPS_AROUND * habit->x.step + habit->x.range,
							STEPS_AROUND * habit->y.step + habit->y.range);
	double time = habit->seconds * USECS_PER_SEC;
	Track *reach = track_create(tail->srid, true, 2);

	extent.area = within_space(tail->srid, rect_union(extent.area, room));
	extent.period.last = Min(extent.period.last, END_TIMESTAMP - 1 - (int64) time) + (int64) time;
	track_add(reach, extent.period.first, extent.area, true);
	if (extent.period.last > extent.period.first)
		track_add(reach, extent.period.last, extent.area, false);
	return track_store(reach);
}

static bool
lies_between(double number, double low, double high)
{
	double margin = BOUND_MARGIN * (fabs(low) + fabs(high));

	return number >= low + margin && number <= high - margin;
}

/* If its velocity is inside, and its place is at the bound's time, the course stays inside. */
static bool
bound_holds(const Motion *bound, const Motion *course)
{
	MovingBox outer = motion_moving_box(bound);
	MovingBox inner = motion_moving_box(course);
	Rect then = moving_box_at(&inner, outer.at);

	if (!bound->rectangle)
		return bound->at == course->at && rect_contains(bound->area, course->area) &&
			   rect_contains(bound->velocity, course->velocity);
	return lies_between(inner.velocity.x_low, outer.velocity.x_low, outer.velocity.x_high) &&
		   lies_between(inner.velocity.y_low, outer.velocity.y_low, outer.velocity.y_high) &&
		   lies_between(then.x_low, outer.area.x_low, outer.area.x_high) &&
		   lies_between(then.y_low, outer.area.y_low, outer.area.y_high);
}

/* The course itself where no rectangle will do, as at the edge of the map. */
static Motion
make_bound(const Motion *course, const Habit *habit)
{
	MovingBox box = motion_moving_box(course);
	double speed = SHARE_OF_SPEED * hypot(box.velocity.x_low, box.velocity.y_low);
	double least = 100 * BOUND_MARGIN * (1 + fabs(box.area.x_low) + fabs(box.area.y_low));
	Point spread = {DEVIATIONS * habit->x.deviation + speed,
					DEVIATIONS * habit->y.deviation + speed};
	double seconds = habit->seconds / 2;
	bool sphere = course->srid == SRID_SPHERE;
	double limit = sphere ? MAX_SPHERE_SPEED : MAX_COORDINATE;
	Motion bound = {course->srid, true, course->at};
	Rect velocity = rect_padded(box.velocity, spread.x, spread.y);
	Point unit = {1, 1};

	bound.area = within_space(course->srid, rect_padded(box.area, spread.x * seconds + least,
														spread.y * seconds + least));
	if (sphere)
		unit = (Point){metres_in_longitude(bound.area), METRES_IN_DEGREE};
	bound.velocity =
		(Rect){within(velocity.x_low * unit.x, limit), within(velocity.y_low * unit.y, limit),
			   within(velocity.x_high * unit.x, limit), within(velocity.y_high * unit.y, limit)};
	return habit->seconds > 0 && bound_holds(&bound, course) ? bound : *course;
}

Promise
promise_make(const TrackForm *form, const Track *tail, const Track *history)
{
	Motion course = track_form_course(form, tail);
	MovingBox box = motion_moving_box(&course);
	Habit habit = {0};
	Motion bound;

	if (history != NULL && history->count > 1)
		habit = habit_of(history, tail, (Point){box.velocity.x_low, box.velocity.y_low});
	bound = make_bound(&course, &habit);
	return (Promise){make_reach(tail, &habit), motion_store(&bound)};
}

static Extent
extent_of_reach(Promise promise)
{
	TrackReader reader = track_reader_open(promise.reach);

	track_reader_close(&reader);
	return reader.extent;
}

bool
promise_holds(Promise promise, const TrackForm *form, const Track *tail)
{
	Extent reach = extent_of_reach(promise);
	Extent extent = track_extent(tail);
	Motion bound = motion_load(promise.bound);
	Motion course = track_form_course(form, tail);

	return rect_contains(reach.area, extent.area) && reach.period.first <= extent.period.first &&
		   reach.period.last >= extent.period.last && bound_holds(&bound, &course);
}

TimestampTz
promise_deadline(Promise promise)
{
	return extent_of_reach(promise).period.last;
}
