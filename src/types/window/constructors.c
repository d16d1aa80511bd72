/*
 * The SQL constructors of stwindow.
 */
#include "postgres.h"

#include "fmgr.h"
#include "utils/timestamp.h"

#include "geometry/period.h"
#include "types/trajectory/stored.h"
#include "types/window/definition.h"
#include "types/window/kept.h"
#include "types/window/mistakes.h"

#define RANGE_ARGUMENT(n) period_from_range(PG_GETARG_DATUM(n))
#define INSTANT_ARGUMENT(n) instant_argument(fcinfo, n)

static Datum
store_area(WindowShape shape, Rect area, double radius, Period period)
{
	WindowDefinition definition = {shape, NO_SRID, period, area, radius};

	return window_store(&definition);
}

static Datum
store_box(const BOX *box, Period period)
{
	return store_area(SHAPE_BOX, rect_of_box(box), 0, period);
}

static Datum
store_point(const Point *point, Period period)
{
	return store_area(SHAPE_POINT, rect_of_point(point->x, point->y), 0, period);
}

static Datum
store_circle(const CIRCLE *circle, Period period)
{
	return store_area(SHAPE_CIRCLE, rect_of_point(circle->center.x, circle->center.y),
					  circle->radius, period);
}

static Datum
make_of_polygon(FunctionCallInfo fcinfo, WindowRequest request)
{
	POLYGON *polygon = PG_GETARG_POLYGON_P(0);
	OutlinePart shell = {PART_SHELL, polygon->npts};
	WindowDefinition definition = {SHAPE_REGION, NO_SRID, *(const Period *) request.bytes,
								   .outline = {1, polygon->npts, &shell, polygon->p}};

	return window_store(&definition);
}

static Datum
store_polygon(FunctionCallInfo fcinfo, Period period)
{
	return large_window_made_once(fcinfo, (WindowRequest){&period, sizeof(period)},
								  make_of_polygon);
}

PG_FUNCTION_INFO_V1(stwindow_box_during);
Datum
stwindow_box_during(PG_FUNCTION_ARGS)
{
	return store_box(PG_GETARG_BOX_P(0), RANGE_ARGUMENT(1));
}

PG_FUNCTION_INFO_V1(stwindow_box_at);
Datum
stwindow_box_at(PG_FUNCTION_ARGS)
{
	return store_box(PG_GETARG_BOX_P(0), INSTANT_ARGUMENT(1));
}

PG_FUNCTION_INFO_V1(stwindow_point_during);
Datum
stwindow_point_during(PG_FUNCTION_ARGS)
{
	return store_point(PG_GETARG_POINT_P(0), RANGE_ARGUMENT(1));
}

PG_FUNCTION_INFO_V1(stwindow_point_at);
Datum
stwindow_point_at(PG_FUNCTION_ARGS)
{
	return store_point(PG_GETARG_POINT_P(0), INSTANT_ARGUMENT(1));
}

PG_FUNCTION_INFO_V1(stwindow_circle_during);
Datum
stwindow_circle_during(PG_FUNCTION_ARGS)
{
	return store_circle(PG_GETARG_CIRCLE_P(0), RANGE_ARGUMENT(1));
}

PG_FUNCTION_INFO_V1(stwindow_circle_at);
Datum
stwindow_circle_at(PG_FUNCTION_ARGS)
{
	return store_circle(PG_GETARG_CIRCLE_P(0), INSTANT_ARGUMENT(1));
}

PG_FUNCTION_INFO_V1(stwindow_polygon_during);
Datum
stwindow_polygon_during(PG_FUNCTION_ARGS)
{
	return store_polygon(fcinfo, RANGE_ARGUMENT(1));
}

PG_FUNCTION_INFO_V1(stwindow_polygon_at);
Datum
stwindow_polygon_at(PG_FUNCTION_ARGS)
{
	return store_polygon(fcinfo, INSTANT_ARGUMENT(1));
}

PG_FUNCTION_INFO_V1(stwindow_everywhere_during);
Datum
stwindow_everywhere_during(PG_FUNCTION_ARGS)
{
	return store_area(SHAPE_EVERYWHERE, (Rect){0}, 0, RANGE_ARGUMENT(0));
}

PG_FUNCTION_INFO_V1(stwindow_everywhere_at);
Datum
stwindow_everywhere_at(PG_FUNCTION_ARGS)
{
	return store_area(SHAPE_EVERYWHERE, (Rect){0}, 0, INSTANT_ARGUMENT(0));
}

static Datum
make_of_track(FunctionCallInfo fcinfo, WindowRequest request)
{
	const WindowReach *reach = request.bytes;
	Datum track = PointerGetDatum(PG_GETARG_VARLENA_P(0));
	TrackReader reader = track_reader_open(track);
	WindowDefinition definition = {SHAPE_TRACK, reader.srid, reach->period, .radius = reach->radius,
								   .track = track};

	track_reader_close(&reader);
	return window_store(&definition);
}

PG_FUNCTION_INFO_V1(stwindow_around_track);
Datum
stwindow_around_track(PG_FUNCTION_ARGS)
{
	WindowReach reach = {PG_GETARG_FLOAT8(1), RANGE_ARGUMENT(2)};

	return large_window_made_once(fcinfo, (WindowRequest){&reach, sizeof(reach)}, make_of_track);
}
