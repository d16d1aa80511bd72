/*
 * Tests of unpacking a chunk into lanes, against the fixes that were packed.
 */
#include "postgres.h"

#include "types/trajectory/chunk.h"
#include "types/trajectory/chunk_lanes.h"
#include "unit.h"

/* One more than the lanes take. */
#define MAX_BITS 26

#define ALL_TIME ((Period){MIN_TIMESTAMP, END_TIMESTAMP})

/* Differences of so many bits, often the least or the greatest. */
static double
random_change(int bits)
{
	int greatest = (1 << bits) - 1;

	if (unit_random() % 4 == 0)
		return unit_random() % 2 == 0 ? 0 : greatest;
	return unit_random_int(0, greatest);
}

/* In whole units; x goes both ways, and y has narrower differences. */
static Track *
random_track(int steps, int bits)
{
	Track *track = track_create(0, false, steps + 1);
	TimestampTz at = unit_random_int(0, 1000000);
	Point place = {unit_random_int(-1000, 1000), 7};

	for (int fix = 0; fix <= steps; fix++)
	{
		track_add(track, at, rect_of_point(place.x, place.y), fix == 0);
		at += 1 + (int64) random_change(bits);
		place.x += random_change(bits) - ((1 << bits) >> 1);
		place.y -= random_change(bits / 2);
	}
	return track;
}

/* The chunk starts at any byte, and just as much follows it as may be read. */
static bool
unpack(const Track *track, Period all_of, StepLanes *lanes)
{
	uint8 chunk[CHUNK_MAX_SIZE(MAX_SCREENED_STEPS + 1)];
	Size size = chunk_encode(track, chunk);
	int offset = unit_random_int(0, 15);
	uint8 *room = palloc(offset + size + CHUNK_LANES_OVERREAD);
	bool unpacked;

	memcpy(room + offset, chunk, size);
	memset(lanes, 0xFF, sizeof(StepLanes));
	unpacked = chunk_to_lanes(room + offset, size, 0, all_of, lanes);
	pfree(room);
	return unpacked;
}

/* The padding is in the digest too, since the screen computes with it. */
static void
check_axis(const StepAxis *axis, const double *values, int steps)
{
	for (int i = 0; i < steps; i++)
	{
		CHECK(axis->start[i] == (float) ((values[i] - values[0]) / axis->unit));
		CHECK(axis->change[i] == (float) ((values[i + 1] - values[i]) / axis->unit));
	}
	for (int i = 0; i < (int) TYPEALIGN(8, steps); i++)
	{
		CHECK(isfinite(axis->start[i]) && isfinite(axis->change[i]));
		unit_digest_double(axis->start[i]);
		unit_digest_double(axis->change[i]);
	}
}

static void
check_lanes(const StepLanes *lanes, const Track *track)
{
	double times[MAX_SCREENED_STEPS + 1];

	CHECK(lanes->count == track->count - 1 && lanes->first == track->at[0]);
	CHECK(lanes->x.origin == track->x[0] && lanes->y.origin == track->y[0]);
	check_axis(&lanes->x, track->x, lanes->count);
	check_axis(&lanes->y, track->y, lanes->count);
	for (int fix = 0; fix < track->count; fix++)
		times[fix] = (double) track->at[fix];
	if (lanes->timed)
		check_axis(&lanes->time, times, lanes->count);
}

/* Only those may be refused whose sums could come near to 32 bits, or that are too wide. */
static void
test_every_count_and_width(void)
{
	for (int steps = 1; steps <= MAX_SCREENED_STEPS; steps++)
		for (int bits = 0; bits <= MAX_BITS; bits++)
		{
			Track *track = random_track(steps, bits);
			bool timed = unit_random() % 4 != 0;
			StepLanes lanes;

			if (unpack(track, timed ? (Period){0, 0} : ALL_TIME, &lanes))
			{
				CHECK(lanes.timed == timed);
				check_lanes(&lanes, track);
			}
			else
				CHECK(bits == MAX_BITS || TYPEALIGN(8, steps) << bits >= 1 << 30);
			track_free(track);
		}
	CHECK_DIGEST(0x2D22EFBC9A89E5BA);
}

int
main(void)
{
	RUN_AT_EVERY_LEVEL(test_every_count_and_width);
	return unit_status();
}
