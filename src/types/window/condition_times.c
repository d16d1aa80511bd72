/*
 * When a window's conditions hold.
 *
 * Time is taken as the fixes' instants and the stretches strictly between them. Inside a stretch
 * every value is constant or linear, so where it meets a bound is found by halving, with the
 * arithmetic of value_at().
 */
#include "postgres.h"

#include "miscadmin.h"

#include "types/motion/motion.h"
#include "types/trajectory/position.h"
#include "types/window/condition_times.h"
#include "types/window/shape.h"

/* Relative: what turning metres into degrees and back can change a motion's speed by. */
#define SPEED_ROUNDING (8 * DBL_EPSILON)

/* A number during a step. An angle is unwrapped, so that it is linear too. */
typedef struct Ramp
{
	Period period;
	double from;
	double to;
} Ramp;

/* One condition being judged on one chunk. */
typedef struct Judge
{
	const Condition *condition;
	const Track *track;
	int value;
	bool is_angle;
	bool ends_leg;		/* the chunk's last fix does so in the whole track */
	const Track *other; /* the window's */
	int other_value;
	Period period;
	PeriodList times;
} Judge;

/* Joins periods that leave no microsecond between them, so that no movement is lost there. */
static void
add_times(Judge *judge, Period period)
{
	PeriodList *times = &judge->times;

	period = period_intersection(period, judge->period);
	if (!period_is_empty(period) && times->count > 0 &&
		times->periods[times->count - 1].last + 1 == period.first)
		period.first--;
	period_list_add(times, period);
}

/* `at` is the fix's instant, or any in the stretch after it. NaN if the value is unknown there. */
static Ramp
ramp_of(const Track *track, int value, int fix, TimestampTz at)
{
	Interpolation interpolation = track->schema->values[value].interpolation;
	double from = track_readings(track, fix)[value].number;
	double to;

	if (at != track->at[fix] && track_ends_leg(track, fix))
		from = NAN;
	if (at == track->at[fix] || isnan(from) || interpolation == INTERPOLATE_HOLD)
		return (Ramp){PERIOD_EMPTY, from, from};
	to = track_readings(track, fix + 1)[value].number;
	if (interpolation == INTERPOLATE_ANGLE && angle_between(from, to) != to - from)
		to = from + angle_between(from, to);
	return (Ramp){{track->at[fix], track->at[fix + 1]}, from, to};
}

static inline double
ramp_at(const Ramp *ramp, TimestampTz at)
{
	Step step = {ramp->period};

	if (ramp->from == ramp->to || isnan(ramp->to))
		return ramp->to;
	return interpolate(ramp->from, ramp->to, step_fraction(&step, at));
}

/* The part of a stretch in which sign * (a - b) is at least sign * bound. */
static Period
while_beyond(const Ramp *a, const Ramp *b, Period stretch, double sign, double bound)
{
	TimestampTz low = stretch.first;
	TimestampTz high = stretch.last;
	bool at_first = sign * (ramp_at(a, low) - ramp_at(b, low)) >= sign * bound;
	bool at_last = sign * (ramp_at(a, high) - ramp_at(b, high)) >= sign * bound;

	if (at_first == at_last)
		return at_first ? stretch : PERIOD_EMPTY;
	while ((uint64) high - (uint64) low > 1)
	{
		TimestampTz middle = low + (int64) (((uint64) high - (uint64) low) / 2);

		if ((sign * (ramp_at(a, middle) - ramp_at(b, middle)) >= sign * bound) == at_first)
			low = middle;
		else
			high = middle;
	}
	return at_first ? (Period){stretch.first, low} : (Period){high, stretch.last};
}

static void
add_while_between(Judge *judge, const Ramp *a, const Ramp *b, Period stretch, double low,
				  double high)
{
	Period above = while_beyond(a, b, stretch, 1, low);

	if (!period_is_empty(above))
		add_times(judge, period_intersection(above, while_beyond(a, b, stretch, -1, high)));
}

/* The arc runs clockwise from `low` to `high`. In one stretch a - b moves by at most a turn. */
static void
add_while_in_arc(Judge *judge, const Ramp *a, const Ramp *b, Period stretch, double low,
				 double high)
{
	double first = ramp_at(a, stretch.first) - ramp_at(b, stretch.first);
	double last = ramp_at(a, stretch.last) - ramp_at(b, stretch.last);
	double lap;

	if (isnan(first + last))
		return;
	low = isinf(low) ? Min(0, high) : low;
	high = isinf(high) ? Max(360 - 1e-9, low) : high;
	if (high - low >= 360)
	{
		add_times(judge, stretch);
		return;
	}
	if (high < low)
		high += 360 * ceil((low - high) / 360);
	lap = floor((Min(first, last) - low) / 360);
	for (int i = 0; i <= 2; i++)
	{
		double shift = 360 * (lap + (first <= last ? i : 2 - i));

		add_while_between(judge, a, b, stretch, low + shift, high + shift);
	}
}

static void
add_while_in_range(Judge *judge, const Ramp *a, const Ramp *b, Period stretch, double low,
				   double high)
{
	if (judge->is_angle)
		add_while_in_arc(judge, a, b, stretch, low, high);
	else
		add_while_between(judge, a, b, stretch, low, high);
}

/* Cuts the stretch again, at the fixes of the window's track. */
static void
judge_difference(Judge *judge, const Ramp *own, Period stretch)
{
	const Track *other = judge->other;
	double most = judge->condition->high;

	stretch = period_intersection(stretch, judge->period);
	while (!period_is_empty(stretch))
	{
		int fix = track_fix_at_or_before(other, stretch.first);
		Ramp theirs = ramp_of(other, judge->other_value, fix, stretch.first);
		Period part = {stretch.first, stretch.first};

		CHECK_FOR_INTERRUPTS();
		if (other->at[fix] != stretch.first)
			part.last = Min(stretch.last, other->at[fix + 1] - 1);
		add_while_in_range(judge, own, &theirs, part, -most, most);
		stretch.first = part.last + 1;
	}
}

static bool
has_label(const Condition *condition, const char *label)
{
	const char *wanted = condition->name;

	for (int i = 0; label != NULL && i < condition->label_count; i++)
	{
		wanted = condition_next_string(wanted);
		if (strcmp(wanted, label) == 0)
			return true;
	}
	return false;
}

/* As speed_at(): at a fix the step that leaves it counts, or at a leg's end the one that arrives.
 */
static bool
has_speed(const Judge *judge, int fix)
{
	const Track *track = judge->track;
	double speed;

	if (track_ends_leg(track, fix))
	{
		if (fix == 0 || track->starts_leg[fix] || (fix == track->count - 1 && !judge->ends_leg))
			return false;
		fix--;
	}
	speed = track_step_speed(track, fix);
	return speed >= judge->condition->low && speed <= judge->condition->high;
}

static void
judge_numbers(Judge *judge, int fix, Period stretch)
{
	static const Ramp zero = {0};
	const Condition *condition = judge->condition;
	Ramp own;

	if (period_is_empty(stretch))
		return;
	own = ramp_of(judge->track, judge->value, fix, stretch.first);
	if (condition->kind == CONDITION_VALUE)
		add_while_in_range(judge, &own, &zero, stretch, condition->low, condition->high);
	else
		judge_difference(judge, &own, stretch);
}

/* Most steps stay within a range or on one side of it. Returns false for the others. */
static inline bool
settle_by_readings(Judge *judge, int fix, Period held)
{
	const Condition *condition = judge->condition;
	const Track *track = judge->track;
	double from = track_readings(track, fix)[judge->value].number;
	double to =
		track_readings(track, track_ends_leg(track, fix) ? fix : fix + 1)[judge->value].number;

	if (condition->kind != CONDITION_VALUE || judge->is_angle || isnan(from) || isnan(to))
		return false;
	if (Max(from, to) < condition->low || Min(from, to) > condition->high)
		return true;
	if (Min(from, to) < condition->low || Max(from, to) > condition->high)
		return false;
	add_times(judge, held);
	return true;
}

static Period
while_fresh(const Condition *condition, Period period)
{
	uint64 max_age = condition_max_age(condition);

	if ((uint64) period.last - (uint64) period.first > max_age)
		period.last = (TimestampTz) ((uint64) period.first + max_age);
	return period;
}

/* A fix's instant, and the stretch up to the next fix of its leg. */
static void
judge_fix(Judge *judge, int fix)
{
	const Track *track = judge->track;
	TimestampTz at = track->at[fix];
	Period held = {at, track_ends_leg(track, fix) ? at : track->at[fix + 1] - 1};

	switch ((ConditionKind) judge->condition->kind)
	{
		case CONDITION_VALUE:
		case CONDITION_DIFFERENCE:
			if (settle_by_readings(judge, fix, held))
				break;
			judge_numbers(judge, fix, (Period){at, at});
			judge_numbers(judge, fix, (Period){at + 1, held.last});
			break;
		case CONDITION_LABEL:
			if (has_label(judge->condition, track_readings(track, fix)[judge->value].label))
				add_times(judge, held);
			break;
		case CONDITION_SPEED:
			if (has_speed(judge, fix))
				add_times(judge, held);
			break;
		case CONDITION_FRESH:
			add_times(judge, while_fresh(judge->condition, held));
			break;
	}
}

/* The position of a condition's value, or -1. A value of the other kind is surely a mistake. */
static int
find_value(const ValueSchema *schema, const Condition *condition)
{
	int value = schema_find(schema, condition->name);
	bool wants_label = condition->kind == CONDITION_LABEL;

	if (value >= 0 && (schema->values[value].interpolation == INTERPOLATE_LABEL) != wants_label)
		refuse_value_kind(
			condition->name, wants_label,
			"where_label() tests labels; where_value() and where_difference() test numbers.");
	return value;
}

/* Returns false if a track lacks the value. */
static bool
find_values(Judge *judge)
{
	const Condition *condition = judge->condition;

	if (!condition_has_name(condition->kind))
		return true;
	judge->value = find_value(judge->track->schema, condition);
	if (judge->value < 0)
		return false;
	judge->is_angle = judge->track->schema->values[judge->value].interpolation == INTERPOLATE_ANGLE;
	if (condition->kind != CONDITION_DIFFERENCE)
		return true;
	judge->other_value = find_value(judge->other->schema, condition);
	if (judge->other_value < 0)
		return false;
	judge->is_angle |=
		judge->other->schema->values[judge->other_value].interpolation == INTERPOLATE_ANGLE;
	return true;
}

/* Narrows `times` to when one more condition holds. */
static void
narrow_times(Judge judge, PeriodList *times)
{
	const Track *track = judge.track;
	bool known = find_values(&judge);

	for (int i = 0; known && i < times->count; i++)
	{
		judge.period = times->periods[i];
		CHECK_FOR_INTERRUPTS();
		for (int fix = Max(track_fix_at_or_before(track, judge.period.first), 0);
			 fix < track->count && track->at[fix] <= judge.period.last; fix++)
			judge_fix(&judge, fix);
	}
	period_list_free(times);
	*times = judge.times;
}

bool
conditions_may_hold(const Window *window, TrackReader *reader, int chunk)
{
	FOR_EACH_CONDITION (condition, window->conditions)
	{
		const ValueSchema *schema;
		double least;
		double greatest;
		int value;

		if (!condition_has_name(condition->kind))
			continue;
		schema = track_reader_schema(reader);
		value = find_value(schema, condition);
		if (value < 0)
			return false;
		if (condition->kind != CONDITION_VALUE ||
			schema->values[value].interpolation == INTERPOLATE_ANGLE)
			continue;
		if (!track_reader_value_range(reader, chunk, value, &least, &greatest) ||
			greatest < condition->low || least > condition->high)
			return false;
	}
	return true;
}

static ValueSet
values_needed(const Window *window, TrackReader *reader)
{
	ValueSet needed = 0;

	FOR_EACH_CONDITION (condition, window->conditions)
	{
		int value = condition_has_name(condition->kind)
						? schema_find(track_reader_schema(reader), condition->name)
						: -1;

		if (value >= 0)
			needed |= VALUE_BIT(value);
	}
	return needed;
}

PeriodList
condition_times_of_chunk(const Window *window, TrackReader *reader, int chunk, const Track **fixes)
{
	ValueSet needed = values_needed(window, reader);
	Judge judge = {.ends_leg = track_reader_chunk_ends_leg(reader, chunk), .other = window->track};
	PeriodList times = {0};

	judge.track = *fixes = needed != 0 ? track_reader_valued_chunk(reader, chunk, needed)
									   : track_reader_chunk(reader, chunk);
	period_list_add(&times, window->period);
	FOR_EACH_CONDITION (condition, window->conditions)
	{
		judge.condition = condition;
		narrow_times(judge, &times);
	}
	return times;
}

/* Of the centre, where it was reported. An index has only the moving box to go by. */
static bool
motion_has_speed(const Condition *condition, const MovingBox *box, int32 srid)
{
	double east = (box->velocity.x_low + box->velocity.x_high) / 2;
	double north = (box->velocity.y_low + box->velocity.y_high) / 2;
	double slack = srid == SRID_SPHERE ? SPEED_ROUNDING : 0;
	double speed = srid == SRID_SPHERE
					   ? hypot(east * metres_in_longitude(box->area), north * METRES_IN_DEGREE)
					   : hypot(east, north);

	return speed * (1 + slack) >= condition->low && speed * (1 - slack) <= condition->high;
}

/* A motion has no values, so a condition on one is never met. */
Period
condition_period_of_motion(Conditions conditions, const MovingBox *box, int32 srid)
{
	Period period = PERIOD_ALWAYS;

	FOR_EACH_CONDITION (condition, conditions)
	{
		if (condition->kind == CONDITION_FRESH)
			period = period_intersection(
				period, while_fresh(condition, (Period){box->at, END_TIMESTAMP - 1}));
		else if (condition->kind != CONDITION_SPEED || !motion_has_speed(condition, box, srid))
			return PERIOD_EMPTY;
	}
	return period;
}
