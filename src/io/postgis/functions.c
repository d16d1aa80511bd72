/*
 * Trajectories and motions from geometries, and geometries from trajectories.
 */
#include "postgres.h"

#include "utils/timestamp.h"

#include "io/postgis/calls.h"
#include "types/motion/motion.h"
#include "types/trajectory/collect.h"
#include "types/trajectory/stored.h"
#include "types/trajectory/text.h"
#include "types/trajectory/value_arguments.h"

extern Datum trajectory_agg_point(PG_FUNCTION_ARGS);

PG_FUNCTION_INFO_V1(postgis_trajectory_to_geometry);
Datum
postgis_trajectory_to_geometry(PG_FUNCTION_ARGS)
{
	StringInfoData bytes;

	initStringInfo(&bytes);
	wkb_write_track(&bytes, track_load(PG_GETARG_DATUM(0)));
	return geometry_result(fcinfo, &bytes);
}

PG_FUNCTION_INFO_V1(postgis_geometry_to_trajectory);
Datum
postgis_geometry_to_trajectory(PG_FUNCTION_ARGS)
{
	WkbGeometry geometry = geometry_argument(fcinfo, 0);
	Track *track = wkb_to_track(&geometry);

	if (track == NULL)
		PG_RETURN_NULL();
	return track_store(track);
}

PG_FUNCTION_INFO_V1(postgis_motion_of_point);
Datum
postgis_motion_of_point(PG_FUNCTION_ARGS)
{
	WkbGeometry geometry = geometry_argument(fcinfo, 0);
	Point *velocity = PG_GETARG_POINT_P(1);
	Motion motion = {.srid = geometry.srid, .at = PG_GETARG_TIMESTAMPTZ(2)};
	Point location;

	if (!wkb_to_point(&geometry, &location))
		PG_RETURN_NULL();
	wkb_refuse_z(&geometry);
	motion.area = rect_of_point(location.x, location.y);
	motion.velocity = rect_of_point(velocity->x, velocity->y);
	return motion_store(&motion);
}

PG_FUNCTION_INFO_V1(postgis_motion_of_bounds);
Datum
postgis_motion_of_bounds(PG_FUNCTION_ARGS)
{
	WkbGeometry geometry = geometry_argument(fcinfo, 0);
	Point *low = PG_GETARG_POINT_P(1);
	Point *high = PG_GETARG_POINT_P(2);
	Motion motion = {geometry.srid,
					 true,
					 PG_GETARG_TIMESTAMPTZ(3),
					 RECT_EMPTY,
					 {low->x, low->y, high->x, high->y}};

	if (geometry.outline.vertex_count == 0)
		PG_RETURN_NULL();
	wkb_refuse_z(&geometry);
	for (int i = 0; i < geometry.outline.vertex_count; i++)
	{
		Point vertex = geometry.outline.vertices[i];

		check_location(0, vertex.x, vertex.y);
		motion.area = rect_union(motion.area, rect_of_point(vertex.x, vertex.y));
	}
	return motion_store(&motion);
}

static void
add_reading(const char *name, Interpolation interpolation, Reading reading, void *state)
{
	collection_set_reading(state, name, interpolation, reading);
}

/* Of the fix that was added last. A value named altitude overrides Z. */
static void
add_readings(FunctionCallInfo fcinfo, const WkbGeometry *point, FixCollection *state)
{
	if (!isnan(wkb_height(point, 0)))
		add_reading(ALTITUDE, INTERPOLATE_LINEAR, (Reading){wkb_height(point, 0)}, state);
	if (PG_NARGS() > 5)
		visit_value_arguments(inner_call(fcinfo), 5, add_reading, state);
}

/* Hands a row on to the aggregate of points. An argument number of 0 means there is none. */
static Datum
add_row(FunctionCallInfo fcinfo, int srid_argument, int gap_argument)
{
	LOCAL_FCINFO(call, 5);
	WkbGeometry geometry = {0};
	Point location;
	bool located;
	Datum state;

	if (!PG_ARGISNULL(1))
		geometry = geometry_argument(fcinfo, 1);
	located = wkb_to_point(&geometry, &location);
	InitFunctionCallInfoData(*call, NULL, 5, InvalidOid, fcinfo->context, NULL);
	call->args[0] = fcinfo->args[0];
	call->args[1] = (NullableDatum){PointPGetDatum(&location), !located};
	call->args[2] = fcinfo->args[2];
	call->args[3] = srid_argument > 0 ? fcinfo->args[srid_argument]
									  : (NullableDatum){Int32GetDatum(geometry.srid), false};
	call->args[4] = gap_argument > 0 ? fcinfo->args[gap_argument] : (NullableDatum){0, true};
	if (located && geometry.srid != 0 && !call->args[3].isnull)
		check_same_srid(geometry.srid, DatumGetInt32(call->args[3].value));
	state = trajectory_agg_point(call);
	if (located && !call->args[2].isnull && !call->args[3].isnull)
		add_readings(fcinfo, &geometry, (FixCollection *) DatumGetPointer(state));
	fcinfo->isnull = call->isnull;
	return state;
}

/* The state, a geometry, a time, and perhaps the longest pause. */
PG_FUNCTION_INFO_V1(postgis_trajectory_agg);
Datum
postgis_trajectory_agg(PG_FUNCTION_ARGS)
{
	return add_row(fcinfo, 0, PG_NARGS() > 3 ? 3 : 0);
}

/* The same with an SRID after the time, and perhaps readings at the end. */
PG_FUNCTION_INFO_V1(postgis_trajectory_agg_in_srid);
Datum
postgis_trajectory_agg_in_srid(PG_FUNCTION_ARGS)
{
	return add_row(fcinfo, 3, PG_NARGS() > 4 ? 4 : 0);
}
