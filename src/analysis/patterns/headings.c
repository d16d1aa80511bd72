/*
 * The headings of visits, and the line that divides them at each place.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/patterns/headings.h"

/* A heading and its opposite lie on one axis. Dividing line n runs just before axis n. */
#define AXES (HEADINGS / 2)

/* To one side, to the other, and standing. */
#define DIRECTIONS 3

static uint8
heading_between(int32 srid, Vector3 from, Vector3 to)
{
	Vector3 offset = vector3_minus(to, from);
	double east = offset.on[0];
	double north = offset.on[1];

	if (srid == SRID_SPHERE)
	{
		east = from.on[0] * offset.on[1] - from.on[1] * offset.on[0];
		north = EARTH_RADIUS * offset.on[2];
	}

	/* Due east, north and so on lie in the middles of sectors, where rounding changes nothing. */
	return (int) (atan2(north, east) / (2 * M_PI) * HEADINGS + HEADINGS + 0.5) % HEADINGS;
}

void
find_headings(const Track *track, const Period *visits, int count, Stations *stations,
			  uint8 *headings)
{
	int visit = 0;

	for (int fix = 0; fix < track->count;)
	{
		int next = 1;

		stations->count = 0;
		stations_start(stations, station_of_fix(track, fix));
		fix = stations_follow_leg(stations, track, fix);
		stations_finish(stations);
		for (; visit < count && visits[visit].first <= track->at[fix - 1]; visit++)
		{
			Period period = visits[visit];
			TimestampTz middle =
				time_moved(period.first, microseconds_between(period.first, period.last) / 2);
			const CorridorStation *items = stations->items;

			CHECK_FOR_INTERRUPTS();
			while (next < stations->count - 1 && items[next].at < middle)
				next++;
			headings[visit] =
				stations->count == 1
					? NO_HEADING
					: heading_between(track->srid, items[next - 1].place, items[next].place);
		}
	}
	Assert(visit == count);
}

/* Each visit repels the line, the more strongly the nearer its axis is. */
static uint8
emptiest_line(const uint16 *visits_by_axis)
{
	static const int repulsion[AXES] = {128, 64, 32, 16, 8, 4, 2, 1, 1, 2, 4, 8, 16, 32, 64, 128};
	int costs[AXES] = {0};
	int best = 0;

	for (int axis = 0; axis < AXES; axis++)
		for (int line = 0; line < AXES && visits_by_axis[axis] > 0; line++)
			costs[line] += visits_by_axis[axis] * repulsion[(axis - line + AXES) % AXES];
	for (int line = 1; line < AXES; line++)
		if (costs[line] < costs[best])
			best = line;
	return best;
}

static uint8 *
dividing_lines(const Baskets *baskets, int place_count, const uint8 *headings)
{
	uint16 *counts = array_new_zeroed(uint16, (int64) place_count * AXES);
	uint8 *lines = array_new(uint8, place_count);

	for (int entry = 0; entry < baskets->starts[baskets->trip_count]; entry++)
	{
		int heading = headings[baskets->sources[entry]];
		uint16 *count =
			&counts[baskets->item_keys[baskets->items[entry]].major * AXES + heading % AXES];

		CHECK_FOR_INTERRUPTS();
		if (heading != NO_HEADING && *count < PG_UINT16_MAX)
			(*count)++;
	}
	for (int place = 0; place < place_count; place++)
	{
		CHECK_FOR_INTERRUPTS();
		lines[place] = emptiest_line(counts + (Size) place * AXES);
	}
	pfree(counts);
	return lines;
}

void
split_items_by_direction(Baskets *baskets, int place_count, const uint8 *headings)
{
	uint8 *lines = dividing_lines(baskets, place_count, headings);
	int *numbers = array_new_zeroed(int, (int64) baskets->item_count *DIRECTIONS); /* from 1 */
	Key *keys = NULL;
	int capacity = 0;
	int count = 0;

	for (int entry = 0; entry < baskets->starts[baskets->trip_count]; entry++)
	{
		Key key = baskets->item_keys[baskets->items[entry]];
		int heading = headings[baskets->sources[entry]];
		int direction = heading == NO_HEADING
							? DIRECTIONS - 1
							: (heading - lines[key.major] + HEADINGS) % HEADINGS / AXES;
		int *number = &numbers[(Size) baskets->items[entry] * DIRECTIONS + direction];

		CHECK_FOR_INTERRUPTS();
		if (*number == 0)
		{
			*array_append(keys, count, capacity) = key;
			*number = count;
		}
		baskets->items[entry] = *number - 1;
	}
	if (count > 0)
		pfree(unconstify(Key *, baskets->item_keys));
	baskets->item_keys = keys;
	baskets->item_count = count;
	pfree(numbers);
	pfree(lines);
}
