/*
 * Dividing time into hours, days, months or the like, by the clock of a time zone.
 */
#ifndef TRAJECTORY_CALENDAR_H
#define TRAJECTORY_CALENDAR_H

#include "datatype/timestamp.h"
#include "pgtime.h"

/* Months count from January 2000, and any other period from Monday, 3 January 2000. */
typedef struct Calendar
{
	int32 months;
	int64 length; /* in microseconds; with months, roughly */
	pg_tz *zone;  /* NULL for UTC */
} Calendar;

/* Raises the user's error for a bad time slot or an unknown zone. The zone may be NULL. */
extern Calendar calendar_create(const Interval *time_slot, const char *zone_name);

/* When the first period after a time begins; DT_NOEND if none does. */
extern TimestampTz calendar_next_start(const Calendar *calendar, TimestampTz after);

#endif
