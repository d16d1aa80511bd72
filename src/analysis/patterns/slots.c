/*
 * Finding the slot of a time.
 */
#include "postgres.h"

#include "utils/datetime.h"

#include "analysis/patterns/slots.h"
#include "base/floor.h"

#define UNIX_TIME_OF_EPOCH ((int64) (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE) * SECS_PER_DAY)
#define USECS_PER_WEEK (7 * USECS_PER_DAY)

/* Timestamps count from a Saturday. */
#define FIRST_MONDAY (2 * USECS_PER_DAY)

/* The Gregorian calendar repeats after 400 years. */
#define DAYS_PER_ERA 146097

/* Where a local time lies in its cycle. */
typedef struct Phase
{
	int64 elapsed;
	int64 length;
} Phase;

static Phase
phase_in_month(int64 local)
{
	int day_of_era = (int) floor_remainder(floor_quotient(local, USECS_PER_DAY), DAYS_PER_ERA);
	int year;
	int month;
	int day;

	j2date(POSTGRES_EPOCH_JDATE + day_of_era, &year, &month, &day);
	return (Phase){(day - 1) * USECS_PER_DAY + floor_remainder(local, USECS_PER_DAY),
				   day_tab[isleap(year)][month - 1] * USECS_PER_DAY};
}

static Phase
phase_in_cycle(Cycle cycle, int64 local)
{
	switch (cycle)
	{
		case CYCLE_HOUR:
			return (Phase){floor_remainder(local, USECS_PER_HOUR), USECS_PER_HOUR};
		case CYCLE_DAY:
			return (Phase){floor_remainder(local, USECS_PER_DAY), USECS_PER_DAY};
		case CYCLE_WEEK:
			return (Phase){floor_remainder(local - FIRST_MONDAY, USECS_PER_WEEK), USECS_PER_WEEK};
		case CYCLE_MONTH:
			return phase_in_month(local);
	}
	pg_unreachable();
}

/* Local time less UTC. Sets how long that lasts, or some time longer than any cycle. */
static int64
zone_offset(const pg_tz *zone, TimestampTz at, int64 *lasts)
{
	pg_time_t second = floor_quotient(at, USECS_PER_SEC) + UNIX_TIME_OF_EPOCH;
	pg_time_t change;
	long offset;
	long next_offset;
	int summer;
	int next_summer;
	int found =
		pg_next_dst_boundary(&second, &offset, &summer, &change, &next_offset, &next_summer, zone);

	if (found < 0)
		ereport(ERROR, (errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
						errmsg("a time is out of range for time_zone")));
	*lasts = PG_INT64_MAX;
	if (found > 0 && change - second < SECS_PER_YEAR)
		*lasts = (change - second) * USECS_PER_SEC - floor_remainder(at, USECS_PER_SEC);
	return offset * USECS_PER_SEC;
}

int64
longest_cycle(Cycle cycle)
{
	static const int64 longest[] = {[CYCLE_HOUR] = USECS_PER_HOUR,
									[CYCLE_DAY] = USECS_PER_DAY,
									[CYCLE_WEEK] = USECS_PER_WEEK,
									[CYCLE_MONTH] = LONGEST_MONTH};

	return longest[cycle];
}

int64
slot_clock_phase(const SlotClock *clock, TimestampTz at)
{
	int64 lasts;

	return phase_in_cycle(clock->cycle, at + zone_offset(clock->zone, at, &lasts)).elapsed;
}

void
slot_clock_move(SlotClock *clock, TimestampTz at)
{
	int64 lasts;
	Phase phase;

	/* The only slot never ends, so a long step need not be followed through every cycle. */
	if (clock->slot_length >= longest_cycle(clock->cycle))
	{
		clock->slot = 0;
		clock->since = MIN_TIMESTAMP;
		clock->until = END_TIMESTAMP;
		return;
	}
	phase = phase_in_cycle(clock->cycle, at + zone_offset(clock->zone, at, &lasts));
	lasts = Min(lasts, phase.length - phase.elapsed);
	lasts = Min(lasts, clock->slot_length - phase.elapsed % clock->slot_length);
	clock->slot = phase.elapsed / clock->slot_length;
	clock->since = at;
	clock->until = Min(at, END_TIMESTAMP - lasts) + lasts;
}
