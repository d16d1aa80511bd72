/*
 * Periods to and from PostgreSQL's tstzrange and tstzmultirange.
 */
#ifndef GEOMETRY_PERIOD_H
#define GEOMETRY_PERIOD_H

#include "utils/rangetypes.h"

#include "geometry/extent.h"

/* A time_slot of fixed length is counted from here: 3 January 2000. */
#define FIRST_MONDAY (2 * USECS_PER_DAY)

/* Disjoint periods in ascending order. All zeros is the empty list. */
typedef struct PeriodList
{
	int count;
	int capacity;
	Period *periods;
} PeriodList;

extern Period period_from_range(Datum range);
extern Datum period_to_range(Period period);
extern Datum time_range_of_bounds(RangeBound *lower, RangeBound *upper);

extern void period_list_add(PeriodList *list, Period period);
extern void period_list_free(PeriodList *list);
extern Datum period_list_to_multirange(const PeriodList *list);

extern int64 interval_microseconds(const Interval *interval, const char *argument);
extern int64 positive_interval_microseconds(const Interval *interval, const char *argument);

#endif
