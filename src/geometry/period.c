/*
 * Periods to and from PostgreSQL's tstzrange and tstzmultirange.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/int.h"
#include "utils/multirangetypes.h"
#include "utils/rangetypes.h"
#include "utils/timestamp.h"

#include "base/array.h"
#include "geometry/period.h"

/* Type cache entries live as long as the backend. */
static TypeCacheEntry *
range_type(void)
{
	static TypeCacheEntry *entry = NULL;

	if (entry == NULL)
		entry = lookup_type_cache(TSTZRANGEOID, TYPECACHE_RANGE_INFO);
	return entry;
}

/* An open bound is the closed bound one microsecond inward; infinity is no bound at all. */
Period
period_from_range(Datum range)
{
	RangeBound lower;
	RangeBound upper;
	bool empty;
	Period period;

	range_deserialize(range_type(), DatumGetRangeTypeP(range), &lower, &upper, &empty);
	if (empty)
		return PERIOD_EMPTY;
	period.first = lower.infinite ? DT_NOBEGIN : DatumGetTimestampTz(lower.val);
	period.last = upper.infinite ? DT_NOEND : DatumGetTimestampTz(upper.val);
	if (!lower.inclusive && !TIMESTAMP_NOT_FINITE(period.first))
		period.first++;
	if (!upper.inclusive && !TIMESTAMP_NOT_FINITE(period.last))
		period.last--;
	if (period_is_empty(period) || period.first >= END_TIMESTAMP || period.last < MIN_TIMESTAMP)
		return PERIOD_EMPTY;
	return period;
}

Datum
time_range_of_bounds(RangeBound *lower, RangeBound *upper)
{
#if PG_VERSION_NUM >= 160000
	return RangeTypePGetDatum(make_range(range_type(), lower, upper, false, NULL));
#else
	return RangeTypePGetDatum(make_range(range_type(), lower, upper, false));
#endif
}

/* A closed range; an end that no timestamp can express is left unbounded. */
Datum
period_to_range(Period period)
{
	RangeBound lower = {TimestampTzGetDatum(period.first), period.first < MIN_TIMESTAMP,
						period.first >= MIN_TIMESTAMP, true};
	RangeBound upper = {TimestampTzGetDatum(period.last), period.last >= END_TIMESTAMP,
						period.last < END_TIMESTAMP, false};

	if (period_is_empty(period) || period.first >= END_TIMESTAMP || period.last < MIN_TIMESTAMP)
		return RangeTypePGetDatum(make_empty_range(range_type()));
	return time_range_of_bounds(&lower, &upper);
}

/* Periods must come in the order of their starts. One that touches the last is joined to it. */
void
period_list_add(PeriodList *list, Period period)
{
	if (period_is_empty(period))
		return;
	if (list->count > 0 && period.first <= list->periods[list->count - 1].last)
	{
		list->periods[list->count - 1] = period_union(list->periods[list->count - 1], period);
		return;
	}
	*array_append(list->periods, list->count, list->capacity) = period;
}

Datum
period_list_to_multirange(const PeriodList *list)
{
	RangeType **ranges = palloc((list->count + 1) * sizeof(RangeType *));

	for (int i = 0; i < list->count; i++)
		ranges[i] = DatumGetRangeTypeP(period_to_range(list->periods[i]));
	return MultirangeTypePGetDatum(
		make_multirange(TSTZMULTIRANGEOID, range_type(), list->count, ranges));
}

/* The length of an interval that must not be negative: a day is 24 hours, a month 30 days. */
int64
interval_microseconds(const Interval *interval, const char *argument)
{
	int64 days = (int64) interval->month * DAYS_PER_MONTH + interval->day;
	int64 length;

	if (pg_mul_s64_overflow(days, USECS_PER_DAY, &length) ||
		pg_add_s64_overflow(length, interval->time, &length))
		ereport(ERROR, (errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
						errmsg("%s is out of range", argument)));
	if (length < 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("%s must not be negative", argument)));
	return length;
}

int64
positive_interval_microseconds(const Interval *interval, const char *argument)
{
	int64 length = interval_microseconds(interval, argument);

	if (length == 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("%s must be longer than zero", argument)));
	return length;
}

void
period_list_free(PeriodList *list)
{
	if (list->periods != NULL)
		pfree(list->periods);
	*list = (PeriodList){0};
}
