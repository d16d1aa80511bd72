/*
 * lies_within(), and the least and greatest start of a track that passes it and meets a window.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/int.h"
#include "utils/date.h"
#include "utils/timestamp.h"

#include "base/floor.h"
#include "geometry/period.h"
#include "planner/pruning/starts.h"
#include "server/arguments.h"
#include "types/trajectory/reader.h"
#include "types/window/definition.h"

/* Infinite if it overflows. `length` is not negative. */
static TimestampTz
time_after(TimestampTz at, int64 length)
{
	return pg_add_s64_overflow(at, length, &at) ? DT_NOEND : at;
}

static TimestampTz
time_before(TimestampTz at, int64 length)
{
	return pg_sub_s64_overflow(at, length, &at) ? DT_NOBEGIN : at;
}

int64
longest_microseconds(const Interval *interval, const char *argument)
{
	int64 extra_days = Min(Max(interval->month, 0), PG_INT64_MAX / USECS_PER_DAY);

	return time_after(interval_microseconds(interval, argument), extra_days * USECS_PER_DAY);
}

/*
 * Null only without a track. A track without a start must fail a CHECK, or it would be in a
 * partition that every window skips.
 */
static Datum
lies_within(FunctionCallInfo fcinfo, TimestampTz start)
{
	int64 span;
	int64 slack;
	Period period;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	if (any_argument_is_null(fcinfo, PG_NARGS()))
		PG_RETURN_BOOL(false);
	span = longest_microseconds(PG_GETARG_INTERVAL_P(2), "span");
	slack = longest_microseconds(PG_GETARG_INTERVAL_P(3), "slack");
	period = track_reader_open(PG_GETARG_DATUM(0)).extent.period;
	PG_RETURN_BOOL(!TIMESTAMP_NOT_FINITE(start) && start <= time_after(period.first, slack) &&
				   start >= time_before(period.last, time_after(span, slack)));
}

PG_FUNCTION_INFO_V1(lies_within_of_time);
Datum
lies_within_of_time(PG_FUNCTION_ARGS)
{
	return lies_within(fcinfo, PG_ARGISNULL(1) ? DT_NOEND : PG_GETARG_TIMESTAMPTZ(1));
}

PG_FUNCTION_INFO_V1(lies_within_of_date);
Datum
lies_within_of_date(PG_FUNCTION_ARGS)
{
	TimestampTz midnight;

	if (PG_ARGISNULL(1) || pg_mul_s64_overflow(PG_GETARG_DATEADT(1), USECS_PER_DAY, &midnight))
		midnight = DT_NOEND;
	return lies_within(fcinfo, midnight);
}

/* The day of the nearest midnight on the inner side of a bound. */
static DateADT
date_within(TimestampTz bound, bool is_upper)
{
	if (TIMESTAMP_NOT_FINITE(bound))
		return TIMESTAMP_IS_NOBEGIN(bound) ? DATEVAL_NOBEGIN : DATEVAL_NOEND;
	return (DateADT) (is_upper ? floor_quotient(bound, USECS_PER_DAY)
							   : -floor_quotient(-bound, USECS_PER_DAY));
}

/*
 * A window's end plus an interval, or its start less one, in the type of the last argument. Beyond
 * the range of timestamps a bound is rounded outward.
 */
PG_FUNCTION_INFO_V1(stwindow_start_bound);
Datum
stwindow_start_bound(PG_FUNCTION_ARGS)
{
	Period period = stored_window_period(PG_GETARG_DATUM(0));
	int64 reach = interval_microseconds(PG_GETARG_INTERVAL_P(1), "span");
	bool is_upper = PG_GETARG_BOOL(2);
	Oid type = get_fn_expr_argtype(fcinfo->flinfo, 3);
	TimestampTz bound = is_upper ? period.last : period.first;

	if (type != DATEOID && type != TIMESTAMPOID && type != TIMESTAMPTZOID)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("a start must be a date, timestamp or timestamptz"));
	if (!TIMESTAMP_NOT_FINITE(bound))
	{
		bound = is_upper ? time_after(bound, reach) : time_before(bound, reach);
		if (!IS_VALID_TIMESTAMP(bound))
			bound = is_upper ? DT_NOEND : DT_NOBEGIN;
	}
	return type == DATEOID ? DateADTGetDatum(date_within(bound, is_upper))
						   : TimestampTzGetDatum(bound);
}
