/*
 * along_great_circles(): adding fixes to long steps, so that they take the shortest way.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "geometry/great_circle.h"
#include "server/arguments.h"
#include "types/trajectory/position.h"
#include "types/trajectory/stored.h"

/* In metres. This already takes a fix for every 200 m. */
#define MIN_TOLERANCE 0.001

/* One step of a track, on its way into another. */
typedef struct BentStep
{
	const Track *track;
	int fix;
	GreatArc arc;
	double tolerance;
	Track *result;
} BentStep;

/* Adds the fixes between the result's last and a later place on the arc. At most 64 calls deep. */
static void
add_fixes_before(const BentStep *step, Point end, TimestampTz end_at)
{
	Track *result = step->result;
	const TimestampTz *times = step->track->at + step->fix;
	uint64 start_at = (uint64) result->at[result->count - 1];
	TimestampTz at = (TimestampTz) (start_at + ((uint64) end_at - start_at) / 2);
	Point middle;

	CHECK_FOR_INTERRUPTS();
	if ((uint64) at == start_at ||
		step_follows_great_circle(track_point(result, result->count - 1), end, step->tolerance))
		return;
	middle = great_arc_point(&step->arc, microseconds_between(times[0], at) /
											 microseconds_between(times[0], times[1]));
	add_fixes_before(step, middle, at);
	track_add_in_step(result, step->track, step->fix, at, false);
	result->x[result->count - 1] = middle.x;
	result->y[result->count - 1] = middle.y;
	add_fixes_before(step, end, end_at);
}

static Track *
track_along_great_circles(const Track *track, double tolerance)
{
	Track *result = track_create_like(track, track->count);

	track_add_fix(result, track, 0, true);
	for (int fix = 1; fix < track->count; fix++)
	{
		Point from = track_point(track, fix - 1);
		Point to = track_point(track, fix);

		CHECK_FOR_INTERRUPTS();
		if (!track->starts_leg[fix] && !step_follows_great_circle(from, to, tolerance))
		{
			BentStep step = {track, fix - 1, great_arc_between(from, to), tolerance, result};

			add_fixes_before(&step, to, track->at[fix]);
		}
		track_add_fix(result, track, fix, track->starts_leg[fix]);
	}
	return result;
}

PG_FUNCTION_INFO_V1(trajectory_along_great_circles);
Datum
trajectory_along_great_circles(PG_FUNCTION_ARGS)
{
	double tolerance =
		within_bounds(PG_GETARG_FLOAT8(1), MIN_TOLERANCE, MAX_COORDINATE, "tolerance");
	Track *track = track_load(PG_GETARG_DATUM(0));

	if (track->srid != SRID_SPHERE)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("great circles need SRID %d, not %d", SRID_SPHERE, track->srid),
				errhint("If x and y are longitude and latitude, use set_srid(track, %d).",
						SRID_SPHERE));
	if (track_has_rectangles(track))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("a moving rectangle cannot follow great circles"));
	return track_store(track_along_great_circles(track, tolerance));
}
