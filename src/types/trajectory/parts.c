/*
 * The SQL functions that take a trajectory apart: into steps, legs, periods, lengths and journeys.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/timestamp.h"

#include "geometry/period.h"
#include "server/arguments.h"
#include "server/result.h"
#include "types/trajectory/calendar.h"
#include "types/trajectory/position.h"
#include "types/trajectory/segment.h"
#include "types/trajectory/stored.h"

#define MAX_PARTS 1000000

/* The time of the first cut after the start of a part, or DT_NOEND. */
typedef TimestampTz (*NextCut)(const Track *track, TimestampTz start, void *rule);

typedef struct LengthRule
{
	double length;
	double owed; /* what rounding the last cut to a microsecond took from its part */
} LengthRule;

static void
return_part(ReturnSetInfo *result, const Track *part)
{
	Datum stored = track_store(part);

	CHECK_FOR_INTERRUPTS();
	result_add(result, &stored, NULL);
	pfree(DatumGetPointer(stored));
}

static void
return_range(ReturnSetInfo *result, const Track *track, FixRange range)
{
	Track part = track_range(track, range);

	return_part(result, &part);
}

static void
return_step(ReturnSetInfo *result, const Track *track, int fix, int leg)
{
	LSEG path = {{track_point(track, fix), track_point(track, fix + 1)}};
	double heading = 0;
	bool moves = track_step_heading(track, fix, track->at[fix], &heading);
	Datum values[] = {period_to_range((Period){track->at[fix], track->at[fix + 1]}),
					  LsegPGetDatum(&path),
					  Float8GetDatum(track_step_length(track, fix)),
					  Float8GetDatum(track_step_speed(track, fix)),
					  Float8GetDatum(heading),
					  Int32GetDatum(leg)};
	bool nulls[] = {false, false, false, false, !moves, false};

	result_add(result, values, nulls);
	pfree(DatumGetPointer(values[0]));
}

PG_FUNCTION_INFO_V1(trajectory_steps);
Datum
trajectory_steps(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	Track *track = track_load_places(PG_GETARG_DATUM(0));
	int leg = 1;

	for (int fix = 0; fix < track->count; fix++)
	{
		CHECK_FOR_INTERRUPTS();
		if (track_ends_leg(track, fix))
			leg++;
		else
			return_step(result, track, fix, leg);
	}
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(trajectory_legs);
Datum
trajectory_legs(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	Track *track = track_load(PG_GETARG_DATUM(0));

	for (int first = 0; first < track->count;)
	{
		FixRange leg = track_leg_from(track, first);

		return_range(result, track, leg);
		first = leg.last + 1;
	}
	return (Datum) 0;
}

/*
 * The parts on both sides of a cut inside a leg have a fix there. A cut at an end of a leg leaves
 * no lone fix on its other side.
 */
static Datum
return_cut_parts(FunctionCallInfo fcinfo, const Track *track, NextCut next_cut, void *rule)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	Track *part = track_create_like(track, Min(track->count, 128));
	TimestampTz cut = next_cut(track, track->at[0], rule);

	for (int fix = 0; fix < track->count; fix++)
	{
		CHECK_FOR_INTERRUPTS();
		if (track->starts_leg[fix] && track->at[fix] >= cut)
		{
			return_part(result, part);
			part->count = 0;
			cut = next_cut(track, track->at[fix], rule);
		}
		for (; cut < track->at[fix]; cut = next_cut(track, cut, rule))
		{
			if (part->at[part->count - 1] < cut)
				track_add_in_step(part, track, fix - 1, cut, false);
			return_part(result, part);
			part->count = 0;
			track_add_in_step(part, track, fix - 1, cut, true);
		}
		track_add_fix(part, track, fix, track->starts_leg[fix]);
	}
	return_part(result, part);
	return (Datum) 0;
}

static void
check_part_count(double count, const char *argument)
{
	if (count > MAX_PARTS)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("a trajectory can be split into at most %d parts", MAX_PARTS),
				errhint("Give a longer %s.", argument));
}

static double
microseconds_in_legs(const Track *track)
{
	double sum = 0;

	for (int fix = 1; fix < track->count; fix++)
		if (!track->starts_leg[fix])
			sum += microseconds_between(track->at[fix - 1], track->at[fix]);
	return sum;
}

static TimestampTz
next_calendar_cut(const Track *track, TimestampTz start, void *calendar)
{
	return calendar_next_start(calendar, start);
}

PG_FUNCTION_INFO_V1(trajectory_split_every);
Datum
trajectory_split_every(PG_FUNCTION_ARGS)
{
	Calendar calendar =
		calendar_create(PG_GETARG_INTERVAL_P(1), PG_NARGS() > 2 ? text_argument(fcinfo, 2) : NULL);
	Track *track = track_load(PG_GETARG_DATUM(0));

	check_part_count(microseconds_in_legs(track) / (double) calendar.length, "time_slot");
	return return_cut_parts(fcinfo, track, next_calendar_cut, &calendar);
}

/* The length of a part of the step that leaves a fix, as if it were a step of its own. */
static double
length_in_step(const Track *track, int fix, TimestampTz from, TimestampTz to)
{
	return space_distance(track->srid,
						  rect_centre(track->srid, track_rect_in_step(track, fix, from)),
						  rect_centre(track->srid, track_rect_in_step(track, fix, to)));
}

/* The nearest microsecond, by bisection: on the sphere the speed changes within a step. */
static TimestampTz
time_at_length(const Track *track, int fix, TimestampTz from, double length)
{
	TimestampTz early = from;
	TimestampTz late = track->at[fix + 1];

	while (early + 1 < late)
	{
		TimestampTz middle = early + (int64) (((uint64) late - (uint64) early) / 2);

		if (length_in_step(track, fix, from, middle) < length)
			early = middle;
		else
			late = middle;
	}
	return length - length_in_step(track, fix, from, early) <=
				   length_in_step(track, fix, from, late) - length
			   ? early
			   : late;
}

/* A wait at the end of a part belongs to that part, so that the last one is never a mere wait. */
static TimestampTz
next_length_cut(const Track *track, TimestampTz start, void *context)
{
	LengthRule *rule = context;
	double wanted = rule->length + rule->owed;

	for (int fix = track_fix_at_or_before(track, start); fix < track->count; fix++)
	{
		TimestampTz from = Max(start, track->at[fix]);
		TimestampTz cut;
		double whole;

		CHECK_FOR_INTERRUPTS();
		if (track_ends_leg(track, fix))
			continue;
		cut = track->at[fix + 1];
		whole = length_in_step(track, fix, from, cut);
		if (whole > 0 && whole > wanted)
			cut = time_at_length(track, fix, from, wanted);
		cut = Max(cut, start + 1);
		if (cut < track->at[fix + 1])
		{
			rule->owed = Max(wanted - length_in_step(track, fix, from, cut), -rule->length / 2);
			return cut;
		}
		wanted -= whole;
	}
	return DT_NOEND;
}

PG_FUNCTION_INFO_V1(trajectory_split_by_length);
Datum
trajectory_split_by_length(PG_FUNCTION_ARGS)
{
	LengthRule rule = {above_zero(PG_GETARG_FLOAT8(1), MAX_COORDINATE, "length")};
	Track *track = track_load(PG_GETARG_DATUM(0));

	check_part_count(track_length(track) / rule.length, "length");
	return return_cut_parts(fcinfo, track, next_length_cut, &rule);
}

/*
 * A journey runs from the last fix of one stop to the first of the next, but has such a fix only
 * if a step joins the two.
 */
PG_FUNCTION_INFO_V1(trajectory_split_at_stops);
Datum
trajectory_split_at_stops(PG_FUNCTION_ARGS)
{
	double radius = threshold_argument(fcinfo, 1, "radius");
	int64 min_duration = interval_microseconds(PG_GETARG_INTERVAL_P(2), "min_duration");
	ReturnSetInfo *result = result_begin(fcinfo);
	Track *track = track_load(PG_GETARG_DATUM(0));
	Stop *stops;
	int count = track_stops(track, radius, min_duration, &stops);

	for (int next = 0; next <= count; next++)
	{
		FixRange journey = {0, track->count - 1};

		if (next > 0)
			journey.first =
				stops[next - 1].fixes.last + track_ends_leg(track, stops[next - 1].fixes.last);
		if (next < count)
			journey.last = stops[next].fixes.first - track->starts_leg[stops[next].fixes.first];
		if (journey.first <= journey.last)
			return_range(result, track, journey);
	}
	return (Datum) 0;
}
