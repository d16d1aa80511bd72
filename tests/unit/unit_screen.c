/*
 * Tests of the screen, against one step at a time in double precision. The boxes and discs only
 * just reach the track, or only just fail to.
 */
#include "postgres.h"

#include "base/vector.h"
#include "geometry/screen.h"
#include "unit.h"

#define ROUNDS 12

/* Tracks start within `extent` of 0, 0, and take steps of up to `stride`. */
typedef struct World
{
	int32 srid;
	double extent;
	double stride;
} World;

/* The part of a step that is in a period, relative to a centre. */
typedef struct Segment
{
	Point from;
	Point change;
} Segment;

/* Some steps stand still, and some are of the full stride. */
static double
random_change(World world)
{
	return world.stride * (unit_random() % 8 == 0 ? unit_random_int(-1, 1) : unit_random_double());
}

static Point
random_step_from(Point place, World world)
{
	place.x += random_change(world);
	place.y += random_change(world);
	if (world.srid == SRID_SPHERE)
		place = (Point){wrap_longitude(place.x), Max(Min(place.y, 90), -90)};
	return place;
}

static Track *
random_track(World world, int steps)
{
	Track *track = track_create(world.srid, false, steps + 1);
	Point place = random_step_from((Point){0, 0}, (World){world.srid, 0, world.extent});
	TimestampTz at = 0;

	for (int fix = 0; fix <= steps; fix++)
	{
		track_add(track, at, rect_of_point(place.x, place.y), fix == 0);
		at += unit_random() % 16 == 0 ? 1 : unit_random_int(1, 60000000);
		place = random_step_from(place, world);
	}
	return track;
}

/* At a fix, a microsecond from one, or further off. */
static TimestampTz
random_time(const Track *track)
{
	TimestampTz at = track->at[unit_random() % track->count];
	int reach = unit_random() % 2 == 0 ? 1 : 30000000;

	return at + unit_random_int(-reach, reach);
}

static Period
random_period(const Track *track)
{
	TimestampTz one = random_time(track);
	TimestampTz other = unit_random() % 4 == 0 ? one : random_time(track);

	return (Period){Min(one, other), Max(one, other)};
}

/* From 1/2 to 3/2, and often within a float's rounding of 1. */
static double
random_near_one(void)
{
	double scale = 1 << unit_random_int(1, 24);

	return 1 + unit_random_double() / scale;
}

/* False if no part of the step is in the period. */
static bool
segment_of(const Track *track, int fix, const ScreenDisc *disc, Segment *segment)
{
	Step step = track_step(track, fix);
	TimestampTz start = track->at[fix];
	double duration = (double) (track->at[Min(fix + 1, track->count - 1)] - start);
	double first = Max((double) (disc->period.first - start), 0);
	double last = Min((double) (disc->period.last - start), duration);
	double elapsed = first + (double) (start - disc->period.first);
	Point speed = {(step.to.x_low - step.from.x_low) / Max(duration, 1),
				   (step.to.y_low - step.from.y_low) / Max(duration, 1)};

	segment->from.x =
		step.from.x_low - disc->centre.x + speed.x * first - disc->velocity.x * elapsed;
	segment->from.y =
		step.from.y_low - disc->centre.y + speed.y * first - disc->velocity.y * elapsed;
	segment->change.x = (speed.x - disc->velocity.x) * (last - first);
	segment->change.y = (speed.y - disc->velocity.y) * (last - first);
	return first <= last;
}

static double
segment_distance(Segment segment, double shrink)
{
	Point from = {segment.from.x * shrink, segment.from.y};
	Point change = {segment.change.x * shrink, segment.change.y};
	double square = change.x * change.x + change.y * change.y;
	double along = square > 0 ? -(from.x * change.x + from.y * change.y) / square : 0;

	along = Max(Min(along, 1), 0);
	from = (Point){from.x + along * change.x, from.y + along * change.y};
	return sqrt(from.x * from.x + from.y * from.y);
}

/* Half the side of the least square that it meets: at one of its ends, or on a diagonal. */
static double
segment_half_side(Segment segment)
{
	Point from = segment.from;
	Point change = segment.change;
	double alongs[] = {0, 1, (from.y - from.x) / (change.x - change.y),
					   -(from.y + from.x) / (change.x + change.y)};
	double least = INFINITY;

	for (Size i = 0; i < lengthof(alongs); i++)
		if (alongs[i] >= 0 && alongs[i] <= 1)
			least = Min(least, Max(fabs(from.x + alongs[i] * change.x),
								   fabs(from.y + alongs[i] * change.y)));
	return least;
}

static double
track_distance(const Track *track, const ScreenDisc *disc)
{
	int laps = track->srid == SRID_SPHERE ? 1 : 0;
	double least = INFINITY;
	Segment segment;

	for (int fix = 0; fix < track->count; fix++)
		for (int lap = -laps; lap <= laps && segment_of(track, fix, disc, &segment); lap++)
		{
			segment.from.x += 360 * lap;
			least = Min(least, segment_distance(segment, disc->shrink));
		}
	return least;
}

/* Half the height of the least box that it meets, of those twice as wide as high. */
static double
track_half_height(const Track *track, const ScreenDisc *disc)
{
	double least = INFINITY;
	Segment segment;

	for (int fix = 0; fix < track->count; fix++)
		if (segment_of(track, fix, disc, &segment))
		{
			segment.from.x /= 2;
			segment.change.x /= 2;
			least = Min(least, segment_half_side(segment));
		}
	return least;
}

/* A size of at least `needed` reaches the track. */
static void
check_verdict(Verdict verdict, double size, double needed, int *verdicts)
{
	CHECK(verdict != VERDICT_MISS || size < needed);
	CHECK(verdict != VERDICT_HIT || size >= needed);
	verdicts[verdict]++;
	unit_digest(verdict);
}

static void
check_box(const Track *track, const StepLanes *lanes, ScreenDisc place, int *verdicts)
{
	double needed = track_half_height(track, &place);
	double size = (isinf(needed) ? 1 : needed) * random_near_one();
	ScreenBox box = {place.period, place.centre, {2 * size, size}, {2 * size, size}};

	check_verdict(screen_box(lanes, &box), size, needed, verdicts);
}

static void
check_disc(const Track *track, const StepLanes *lanes, ScreenDisc disc, int *verdicts)
{
	double needed = track_distance(track, &disc);

	disc.inner = disc.outer = (isinf(needed) ? 1 : needed) * random_near_one();
	check_verdict(screen_disc(lanes, &disc), disc.outer, needed, verdicts);
	if (disc.velocity.x == 0 && disc.velocity.y == 0)
	{
		double least = screen_least_distance(lanes, &disc);

		CHECK(least >= 0 && least <= needed);
		unit_digest_double(least);
	}
}

static void
check_track(const Track *track, World world, int *verdicts)
{
	ScreenDisc disc = {random_period(track), .shrink = 1};
	StepLanes lanes;

	CHECK(step_lanes_of_track(track, &lanes));
	if (unit_random() % 4 == 0)
	{
		disc.period = (Period){0, track->at[track->count - 1]};
		lanes.timed = false;
	}
	disc.centre = track_point(track, unit_random_int(0, track->count - 1));
	disc.centre = random_step_from(disc.centre, world);
	if (world.srid == SRID_SPHERE)
		disc.shrink = fabs(unit_random_double());
	check_box(track, &lanes, disc, verdicts);
	check_disc(track, &lanes, disc, verdicts);
	if (world.srid != SRID_SPHERE && lanes.timed)
	{
		disc.velocity = random_step_from((Point){0, 0}, (World){0, 0, world.stride / 1e8});
		check_disc(track, &lanes, disc, verdicts);
	}
}

static void
check_tracks_of_every_length(World world)
{
	int verdicts[VERDICT_HIT + 1] = {0};

	for (int round = 0; round < ROUNDS; round++)
		for (int steps = 0; steps <= MAX_SCREENED_STEPS; steps++)
		{
			Track *track = random_track(world, steps);

			check_track(track, world, verdicts);
			track_free(track);
		}
	for (Size i = 0; i < lengthof(verdicts); i++)
		CHECK(verdicts[i] > 50);
}

static void
test_planes(void)
{
	check_tracks_of_every_length((World){0, 1, 1e-6});
	check_tracks_of_every_length((World){0, 5e6, 300});
	check_tracks_of_every_length((World){0, 1e12, 1e11});
	CHECK_DIGEST(0xA642CDE822A39F2D);
}

static void
test_a_town_on_the_sphere(void)
{
	check_tracks_of_every_length((World){SRID_SPHERE, 80, 0.01});
	CHECK_DIGEST(0x9A76D771256E1093);
}

/*
 * A step on the far side of the globe loosens the bounds of the others in its vector. The digest is
 * therefore that of four lanes; eight give other bounds, which must be as sound.
 */
static void
test_the_whole_globe(void)
{
	check_tracks_of_every_length((World){SRID_SPHERE, 180, 20});
	check_tracks_of_every_length((World){SRID_SPHERE, 180, 180});
	if (vector_level < VECTOR_AVX2)
		CHECK_DIGEST(0xB3DAEECE3960E360);
}

int
main(void)
{
	RUN_AT_EVERY_LEVEL(test_planes);
	RUN_AT_EVERY_LEVEL(test_a_town_on_the_sphere);
	RUN_AT_EVERY_LEVEL(test_the_whole_globe);
	return unit_status();
}
