/*
 * Windows from geometries and geographies.
 */
#include "postgres.h"

#include "geometry/period.h"
#include "io/postgis/calls.h"
#include "io/postgis/edges.h"
#include "types/window/definition.h"
#include "types/window/kept.h"
#include "types/window/mistakes.h"

static Outline
outline_for_window(const WkbGeometry *shape, bool geography)
{
	if (!geography)
		return shape->srid == SRID_SPHERE ? outline_as_on_map(&shape->outline) : shape->outline;
	if (shape->srid != SRID_SPHERE)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("a geography needs SRID %d to become a window, not %d", SRID_SPHERE,
					   shape->srid),
				errhint("ST_Transform(area::geometry, %d)::geography converts it.", SRID_SPHERE));
	return outline_along_great_circles(&shape->outline);
}

static Datum
make_window(FunctionCallInfo fcinfo, const WindowReach *reach, bool geography)
{
	WkbGeometry shape = geometry_argument(fcinfo, 0);
	WindowDefinition definition = {
		.srid = shape.srid, .period = reach->period, .radius = reach->radius};

	window_set_outline(&definition, outline_for_window(&shape, geography));
	return window_store(&definition);
}

static Datum
make_of_geometry(FunctionCallInfo fcinfo, WindowRequest request)
{
	return make_window(fcinfo, request.bytes, false);
}

static Datum
make_of_geography(FunctionCallInfo fcinfo, WindowRequest request)
{
	return make_window(fcinfo, request.bytes, true);
}

static Datum
window_for(FunctionCallInfo fcinfo, bool geography, WindowReach reach)
{
	return window_made_once(fcinfo, call_site_memory(fcinfo),
							(WindowRequest){&reach, sizeof(reach)},
							geography ? make_of_geography : make_of_geometry);
}

/* The period is the last argument, and a radius may come before it. */
static Datum
answer_during(FunctionCallInfo fcinfo, bool geography)
{
	return window_for(fcinfo, geography,
					  (WindowReach){PG_NARGS() > 2 ? PG_GETARG_FLOAT8(1) : 0,
									period_from_range(PG_GETARG_DATUM(PG_NARGS() - 1))});
}

static Datum
answer_at(FunctionCallInfo fcinfo, bool geography)
{
	return window_for(fcinfo, geography, (WindowReach){0, instant_argument(fcinfo, 1)});
}

PG_FUNCTION_INFO_V1(postgis_window_during);
Datum
postgis_window_during(PG_FUNCTION_ARGS)
{
	return answer_during(fcinfo, false);
}

PG_FUNCTION_INFO_V1(postgis_window_at);
Datum
postgis_window_at(PG_FUNCTION_ARGS)
{
	return answer_at(fcinfo, false);
}

PG_FUNCTION_INFO_V1(postgis_geography_window_during);
Datum
postgis_geography_window_during(PG_FUNCTION_ARGS)
{
	return answer_during(fcinfo, true);
}

PG_FUNCTION_INFO_V1(postgis_geography_window_at);
Datum
postgis_geography_window_at(PG_FUNCTION_ARGS)
{
	return answer_at(fcinfo, true);
}
