/*
 * Dividing time into hours, days, months or the like, by the clock of a time zone.
 */
#include "postgres.h"

#include "common/int.h"
#include "miscadmin.h"
#include "utils/datetime.h"

#include "geometry/period.h"
#include "server/arguments.h"
#include "types/trajectory/calendar.h"

#define UNIX_SECONDS_AT_ZERO ((int64) (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE) * SECS_PER_DAY)

/* How far a zone's clock is ahead of UTC, and when that next changes. */
typedef struct ClockOffset
{
	int64 ahead;
	TimestampTz until;
} ClockOffset;

Calendar
calendar_create(const Interval *time_slot, const char *zone_name)
{
	Calendar calendar = {time_slot->month, positive_interval_microseconds(time_slot, "time_slot")};

	if (time_slot->month != 0 && (time_slot->day != 0 || time_slot->time != 0))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("time_slot must not mix months with days or hours"),
				errhint("Give whole months, or a number of days."));
	if (zone_name != NULL)
		calendar.zone = time_zone_named(zone_name);
	return calendar;
}

static int64
divide_down(int64 value, int64 divisor)
{
	return value / divisor - (value % divisor < 0);
}

static Timestamp
next_month_start(int32 months, Timestamp after)
{
	int64 julian = divide_down(after, USECS_PER_DAY) + POSTGRES_EPOCH_JDATE;
	int64 next;
	int64 next_year;
	int year;
	int month;
	int day;

	j2date((int) Max(julian, 0), &year, &month, &day);
	next = (divide_down((int64) (year - 2000) * MONTHS_PER_YEAR + month - 1, months) + 1) * months;
	next_year = divide_down(next, MONTHS_PER_YEAR);
	month = (int) (next - next_year * MONTHS_PER_YEAR) + 1;
	julian = date2j((int) Min(2000 + next_year, JULIAN_MAXYEAR - 1), month, 1);
	return julian < TIMESTAMP_END_JULIAN ? (julian - POSTGRES_EPOCH_JDATE) * USECS_PER_DAY
										 : DT_NOEND;
}

/* Both times are readings of the local clock. */
static Timestamp
next_local_start(const Calendar *calendar, Timestamp after)
{
	int64 elapsed;
	Timestamp next;

	if (calendar->months != 0)
		return next_month_start(calendar->months, after);
	elapsed = (after - FIRST_MONDAY) % calendar->length;
	if (pg_add_s64_overflow(after, elapsed < 0 ? -elapsed : calendar->length - elapsed, &next) ||
		next >= END_TIMESTAMP)
		return DT_NOEND;
	return next;
}

static ClockOffset
clock_offset(const pg_tz *zone, TimestampTz at)
{
	pg_time_t seconds = divide_down(at, USECS_PER_SEC) + UNIX_SECONDS_AT_ZERO;
	pg_time_t change;
	long before;
	long after;
	int summer_before;
	int summer_after;
	int found;

	if (zone == NULL)
		return (ClockOffset){0, DT_NOEND};
	found = pg_next_dst_boundary(&seconds, &before, &summer_before, &change, &after, &summer_after,
								 zone);
	if (found < 0)
		ereport(ERROR, errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
				errmsg("timestamp out of range"));
	if (found == 0 || change - UNIX_SECONDS_AT_ZERO >= END_TIMESTAMP / USECS_PER_SEC)
		return (ClockOffset){before * USECS_PER_SEC, DT_NOEND};
	return (ClockOffset){before * USECS_PER_SEC, (change - UNIX_SECONDS_AT_ZERO) * USECS_PER_SEC};
}

/*
 * A period also begins when the clock jumps over its start. When the clock is put back, an hour
 * begins again, but a day does not.
 */
TimestampTz
calendar_next_start(const Calendar *calendar, TimestampTz after)
{
	ClockOffset offset = clock_offset(calendar->zone, after);
	Timestamp start = next_local_start(calendar, after + offset.ahead);

	while (start != DT_NOEND && start - offset.ahead >= offset.until)
	{
		TimestampTz change = offset.until;

		CHECK_FOR_INTERRUPTS();
		offset = clock_offset(calendar->zone, change);
		if (change + offset.ahead >= start)
			return change;
		if (calendar->length < USECS_PER_DAY)
			start = next_local_start(calendar, change + offset.ahead - 1);
	}
	return start == DT_NOEND ? DT_NOEND : start - offset.ahead;
}
