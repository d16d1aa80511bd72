/*
 * Tests of the length of a track on the sphere, against the sum of its steps' distances.
 */
#include "postgres.h"

#include "base/vector.h"
#include "geometry/sphere_length.h"
#include "unit.h"

#define ROUNDS 20
#define MAX_COUNT 100

/* Fixes within `reach` degrees of the first, with some gaps. Its arrays start at any double. */
static Track
random_track(int count, double latitude, double reach)
{
	int skipped = unit_random_int(0, 3);
	double longitude = 179 * unit_random_double();
	Track *track = track_create(SRID_SPHERE, false, skipped + count);

	for (int fix = -skipped; fix < count; fix++)
	{
		double x = wrap_longitude(longitude + reach * unit_random_double());
		double y = latitude + (fix == 0 ? 0 : reach * unit_random_double());

		track_add(track, fix, rect_of_point(x, Max(Min(y, 90), -90)),
				  fix == 0 || unit_random() % 16 == 0);
	}
	return track_slice(track, skipped, count);
}

static double
checked_length(const Track *track)
{
	double length = sphere_track_length(track);
	double expected = 0;

	for (int fix = 1; fix < track->count; fix++)
		if (!track->starts_leg[fix])
			expected += sphere_distance(track_point(track, fix - 1), track_point(track, fix));
	CHECK(fabs(length - expected) <= 1e-14 * expected);
	return length;
}

/* Of libm these need only the sine and cosine of the first latitude, on which libraries agree. */
static void
test_short_steps(void)
{
	const double latitudes[] = {0, 20, -40, 75};

	for (int round = 0; round < ROUNDS; round++)
		for (int count = 5; count <= MAX_COUNT; count++)
		{
			Track track = random_track(count, latitudes[round % lengthof(latitudes)],
									   0.1 / (1 + round * round));

			unit_digest_double(checked_length(&track));
		}
	CHECK_DIGEST(0xAF404B909142F379);
}

/* Steps on both sides of the series' limits, and near the poles. libm measures some of these. */
static void
test_any_steps(void)
{
	const double reaches[] = {0.01, 0.2, 0.3, 1, 100};
	VectorLevel level = vector_level;

	for (int round = 0; round < ROUNDS; round++)
		for (int count = 1; count <= MAX_COUNT; count++)
		{
			double latitude = 90 * unit_random_double();
			Track track = random_track(count, latitude, reaches[round % lengthof(reaches)]);
			double length = checked_length(&track);

			vector_allow(VECTOR_PORTABLE);
			CHECK(sphere_track_length(&track) == length);
			vector_allow(level);
		}
}

int
main(void)
{
	RUN_AT_EVERY_LEVEL(test_short_steps);
	RUN_AT_EVERY_LEVEL(test_any_steps);
	return unit_status();
}
