/*
 * Small changes to a trajectory: one more fix, other times, fewer fixes.
 */
#include "postgres.h"

#include "common/int.h"
#include "miscadmin.h"
#include "utils/timestamp.h"

#include "geometry/period.h"
#include "server/arguments.h"
#include "types/trajectory/collect.h"
#include "types/trajectory/edit.h"
#include "types/trajectory/position.h"
#include "types/trajectory/segment.h"
#include "types/trajectory/stored.h"
#include "types/trajectory/text.h"
#include "types/trajectory/value_arguments.h"

/* The arguments of insert_fix(). */
enum
{
	TRACK_ARGUMENT,
	PLACE_ARGUMENT,
	TIME_ARGUMENT,
	MAX_GAP_ARGUMENT,
	FIRST_READING_ARGUMENT
};

typedef struct Spacing
{
	int64 duration;
	double distance;
} Spacing;

static inline uint64
time_between(TimestampTz from, TimestampTz to)
{
	return (uint64) to - (uint64) from;
}

void
track_set_place(Track *track, int fix, Rect where)
{
	track->x[fix] = where.x_low;
	track->y[fix] = where.y_low;
	if (track_has_rectangles(track))
	{
		track->x_high[fix] = where.x_high;
		track->y_high[fix] = where.y_high;
	}
}

/* Appends a fix at the time of `fix`, or after it. One inside a step takes that step's values. */
static void
add_new_fix(Track *result, const Track *track, int fix, TimestampTz at, Rect where, bool starts_leg)
{
	bool replaces = fix >= 0 && track->at[fix] == at;

	result->count -= replaces;
	if (replaces || (fix >= 0 && !track_ends_leg(track, fix)))
	{
		track_add_in_step(result, track, fix, at, replaces && track->starts_leg[fix]);
		track_set_place(result, result->count - 1, where);
	}
	else
		track_add(result, at, where, starts_leg);
}

/* Without a max_gap a fix joins either end of a track, but bridges no part of a gap. */
static bool
joins(int64 max_gap, TimestampTz from, TimestampTz to, bool in_gap)
{
	return max_gap == NO_MAX_GAP ? !in_gap : time_between(from, to) <= (uint64) max_gap;
}

static Track *
with_fix(FunctionCallInfo fcinfo, const Track *track, TimestampTz at, const AppendedFix *fix,
		 int64 max_gap)
{
	int before = track_fix_at_or_before(track, at);
	int after = before + 1;
	bool is_inner = before >= 0 && after < track->count;
	bool is_in_leg = before >= 0 && (track->at[before] == at || !track_ends_leg(track, before));
	Track *result = track_create_like(track, track->count);
	Track *rest = track_create_like(track, track->count - after);
	int added;

	track_append_range(result, track, 0, after);
	add_new_fix(result, track, before, at, fix->where,
				before < 0 || !joins(max_gap, track->at[before], at, is_inner));
	added = result->count - 1;
	if (!isnan(fix->altitude))
		set_last_reading(ALTITUDE, INTERPOLATE_LINEAR, (Reading){fix->altitude}, result);
	if (PG_NARGS() > FIRST_READING_ARGUMENT)
		visit_value_arguments(fcinfo, FIRST_READING_ARGUMENT, set_last_reading, result);
	if (after == track->count)
		return result;
	track_append_range(rest, track, after, track->count - after);
	track_set_schema(rest, result->schema);
	track_append_range(result, rest, 0, rest->count);
	result->starts_leg[added + 1] =
		is_in_leg ? track->starts_leg[after] : !joins(max_gap, at, track->at[after], is_inner);
	return result;
}

/* Of two places at one time the one stays that trajectory_agg() would keep. */
static bool
is_overruled(const Track *track, TimestampTz at, Rect where)
{
	int fix = track_fix_at_or_before(track, at);

	return fix >= 0 && track->at[fix] == at &&
		   place_precedes(track->srid, track_rect(track, fix), where);
}

/* A NULL fix changes nothing, so that a missing report cannot erase a track. */
Datum
insert_fix_call(FunctionCallInfo fcinfo, const AppendedFix *fix)
{
	TimestampTz at = PG_GETARG_TIMESTAMPTZ(TIME_ARGUMENT);
	int64 max_gap = NO_MAX_GAP;
	Track *track;

	if (fix == NULL || PG_ARGISNULL(TIME_ARGUMENT))
	{
		fcinfo->isnull = PG_ARGISNULL(TRACK_ARGUMENT);
		return PG_GETARG_DATUM(TRACK_ARGUMENT);
	}
	if (!PG_ARGISNULL(MAX_GAP_ARGUMENT))
		max_gap = interval_microseconds(PG_GETARG_INTERVAL_P(MAX_GAP_ARGUMENT), "max_gap");
	track = PG_ARGISNULL(TRACK_ARGUMENT) ? track_create(fix->srid, fix->rectangle, 1)
										 : track_load(PG_GETARG_DATUM(TRACK_ARGUMENT));
	if (fix->srid != 0)
		check_same_srid(track->srid, fix->srid);
	check_same_kind(track_has_rectangles(track), fix->rectangle);
	check_fix_area(track->srid, fix->where);
	check_finite_time(at);
	if (is_overruled(track, at, fix->where))
		PG_RETURN_DATUM(PG_GETARG_DATUM(TRACK_ARGUMENT));
	return track_store(with_fix(fcinfo, track, at, fix, max_gap));
}

PG_FUNCTION_INFO_V1(trajectory_insert_point);
Datum
trajectory_insert_point(PG_FUNCTION_ARGS)
{
	const Point *location = PG_GETARG_POINT_P(PLACE_ARGUMENT);

	if (PG_ARGISNULL(PLACE_ARGUMENT))
		return insert_fix_call(fcinfo, NULL);
	return insert_fix_call(fcinfo,
						   &(AppendedFix){rect_of_point(location->x, location->y), false, 0, NAN});
}

PG_FUNCTION_INFO_V1(trajectory_insert_box);
Datum
trajectory_insert_box(PG_FUNCTION_ARGS)
{
	if (PG_ARGISNULL(PLACE_ARGUMENT))
		return insert_fix_call(fcinfo, NULL);
	return insert_fix_call(
		fcinfo, &(AppendedFix){rect_of_box(PG_GETARG_BOX_P(PLACE_ARGUMENT)), true, 0, NAN});
}

PG_FUNCTION_INFO_V1(trajectory_shift_time);
Datum
trajectory_shift_time(PG_FUNCTION_ARGS)
{
	Track *track = track_load(PG_GETARG_DATUM(0));
	const Interval *by = PG_GETARG_INTERVAL_P(1);
	int64 shift;
	bool overflows =
		pg_mul_s64_overflow((int64) by->month * DAYS_PER_MONTH + by->day, USECS_PER_DAY, &shift) ||
		pg_add_s64_overflow(shift, by->time, &shift);

	for (int fix = 0; fix < track->count; fix++)
		if (overflows || pg_add_s64_overflow(track->at[fix], shift, &track->at[fix]) ||
			!IS_VALID_TIMESTAMP(track->at[fix]))
			ereport(ERROR, errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
					errmsg("timestamp out of range"),
					errdetail("The shift takes fix %d beyond the range of times.", fix + 1));
	return track_store(track);
}

static void
choose_spaced(const Track *leg, const void *options, bool *keep)
{
	const Spacing *least = options;
	int kept = 0;

	keep[0] = keep[leg->count - 1] = true;
	for (int fix = 1; fix < leg->count - 1; fix++)
	{
		CHECK_FOR_INTERRUPTS();
		keep[fix] = time_between(leg->at[kept], leg->at[fix]) >= (uint64) least->duration &&
					space_distance(leg->srid, track_point(leg, kept), track_point(leg, fix)) >=
						least->distance;
		kept = keep[fix] ? fix : kept;
	}
}

PG_FUNCTION_INFO_V1(trajectory_thin);
Datum
trajectory_thin(PG_FUNCTION_ARGS)
{
	Spacing least = {interval_microseconds(PG_GETARG_INTERVAL_P(1), "min_duration"),
					 threshold_argument(fcinfo, 2, "min_distance")};

	return track_store(track_keep_chosen(track_load(PG_GETARG_DATUM(0)), choose_spaced, &least));
}
