/*
 * The SQL functions for sequenced routes.
 */
#include "postgres.h"

#include "analysis/road_graph/read.h"
#include "analysis/road_graph/sealed_cache.h"
#include "analysis/routes/access.h"
#include "analysis/routes/any_order.h"
#include "analysis/routes/cells.h"
#include "analysis/routes/input.h"
#include "analysis/routes/stored.h"
#include "server/arguments.h"
#include "server/result.h"

#define ABSENT (-1)

/* The positions of the arguments that differ between the forms of a function. */
typedef struct Form
{
	int metric;
	int srid;
	int max_distance;
} Form;

static bool
is_given(FunctionCallInfo fcinfo, int position)
{
	return position != ABSENT && !PG_ARGISNULL(position);
}

/* Whether the answer is NULL, or no rows. Only beside an SRID may the metric be left open. */
static bool
lacks_metric(FunctionCallInfo fcinfo, Form form)
{
	return PG_ARGISNULL(form.srid != ABSENT ? form.srid : form.metric);
}

static Metric
metric_arguments(FunctionCallInfo fcinfo, Form form)
{
	int32 srid;
	Metric metric;

	if (form.srid == ABSENT)
		return read_metric(text_argument(fcinfo, form.metric));
	srid = PG_GETARG_INT32(form.srid);
	check_srid(srid);
	if (PG_ARGISNULL(form.metric))
		return srid == SRID_SPHERE ? METRIC_GEOGRAPHIC : METRIC_EUCLIDEAN;
	metric = read_metric(text_argument(fcinfo, form.metric));
	if ((metric == METRIC_GEOGRAPHIC) != (srid == SRID_SPHERE))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("metric \"%s\" cannot be used with SRID %d",
							   text_argument(fcinfo, form.metric), srid),
						errhint("Leave the metric out: it follows from the SRID.")));
	return metric;
}

static Terrain
terrain_arguments(FunctionCallInfo fcinfo, Form form, int roads_sql)
{
	Terrain terrain = {.metric = metric_arguments(fcinfo, form),
					   .horizon = INFINITY,
					   .is_strict = is_given(fcinfo, form.max_distance)};

	if (terrain.is_strict && PG_ARGISNULL(roads_sql))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("max_distance cannot be used without roads_sql"),
						errdetail("It is the furthest that a place may be from a road.")));
	if (PG_ARGISNULL(roads_sql))
		return terrain;
	if (terrain.metric == METRIC_MANHATTAN)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("metric \"manhattan\" cannot be used with roads_sql"),
						errhint("Use 'euclidean' for roads in a plane, or 'geographic' for "
								"longitudes and latitudes.")));
	terrain.network =
		road_graph_read(fcinfo, text_argument(fcinfo, roads_sql), metric_srid(terrain.metric));
	terrain.max_distance = terrain.is_strict
							   ? threshold_argument(fcinfo, form.max_distance, "max_distance")
							   : usual_max_distance(terrain.network);
	return terrain;
}

static RoutePlace *
destination_argument(FunctionCallInfo fcinfo, int number, Terrain terrain)
{
	RoutePlace *place;

	if (PG_ARGISNULL(number))
		return NULL;
	place = palloc(sizeof(RoutePlace));
	*place = terrain_place(terrain, *PG_GETARG_POINT_P(number));
	check_destination(terrain, place);
	return place;
}

static void
add_route(ReturnSetInfo *result, Terrain terrain, text **names, Choice first)
{
	double distance = first.leg;
	int sequence = 1;

	for (const Site *site = first.site; site != NULL; site = site->next)
	{
		const RoutePlace *place = site->place;
		bool is_destination = place->category == NO_CATEGORY;
		bool nulls[] = {false, is_destination, is_destination, false, false};
		Datum values[] = {Int32GetDatum(sequence++),
						  PointerGetDatum(is_destination ? NULL : names[place->category]),
						  Int64GetDatum(place->id), PointerGetDatum(&place->location),
						  Float8GetDatum(distance)};

		if (place->is_far)
			report_far_stop(terrain, place);
		result_add(result, values, nulls);
		distance += site->leg;
	}
}

static Datum
build_plan(FunctionCallInfo fcinfo, Form form)
{
	enum
	{
		PLACES_SQL,
		CATEGORIES,
		BY_FORM,
		DESTINATION,
		ROADS_SQL
	};
	Errands errands;
	MemoryContext work, caller;
	RoutePlan *plan;
	bytea *value;

	if (PG_ARGISNULL(PLACES_SQL) || PG_ARGISNULL(CATEGORIES) || lacks_metric(fcinfo, form))
		PG_RETURN_NULL();
	work = scratch_memory();
	caller = MemoryContextSwitchTo(work);
	read_categories(PG_GETARG_ARRAYTYPE_P(CATEGORIES), &errands);
	errands.terrain = terrain_arguments(fcinfo, form, ROADS_SQL);
	errands.destination = destination_argument(fcinfo, DESTINATION, errands.terrain);
	read_places(fcinfo, text_argument(fcinfo, PLACES_SQL), &errands);
	plan = plan_build(&errands);
	MemoryContextSwitchTo(caller);
	value = plan_encode(plan);
	MemoryContextDelete(work);
	PG_RETURN_BYTEA_P(value);
}

PG_FUNCTION_INFO_V1(route_plan);
Datum
route_plan(PG_FUNCTION_ARGS)
{
	return build_plan(fcinfo, (Form){.metric = 2, .srid = ABSENT, .max_distance = ABSENT});
}

PG_FUNCTION_INFO_V1(route_plan_with_srid);
Datum
route_plan_with_srid(PG_FUNCTION_ARGS)
{
	return build_plan(fcinfo, (Form){.srid = 2, .max_distance = 5, .metric = 6});
}

PG_FUNCTION_INFO_V1(route_plan_with_max_distance);
Datum
route_plan_with_max_distance(PG_FUNCTION_ARGS)
{
	return build_plan(fcinfo, (Form){.max_distance = 2, .metric = 5, .srid = ABSENT});
}

PG_FUNCTION_INFO_V1(optimal_route_on_plan);
Datum
optimal_route_on_plan(PG_FUNCTION_ARGS)
{
	RoutePlan *plan = sealed_cache_get(&route_plan_kind, fcinfo->flinfo, PG_GETARG_DATUM(0));
	RoutePlace start = terrain_place(plan->terrain, *PG_GETARG_POINT_P(1));
	int32 skip = PG_GETARG_INT32(2);

	if (skip < 0 || skip > plan->stop_count)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("skip must be between 0 and %d, the plan's number of categories",
							   plan->stop_count)));

	/* Looking the row type up in the catalog would take longer than finding the route. */
	InitMaterializedSRF(fcinfo, MAT_SRF_USE_EXPECTED_DESC);
	if (skip < plan->layer_count)
		add_route((ReturnSetInfo *) fcinfo->resultinfo, plan->terrain, plan->names,
				  route_on_diagram(plan->terrain, cached_diagram(plan, skip), start));
	return (Datum) 0;
}

static Datum
find_route(FunctionCallInfo fcinfo, Form form)
{
	enum
	{
		PLACES_SQL,
		CATEGORIES,
		START,
		BY_FORM,
		DESTINATION,
		ROUND_TRIP,
		ANY_ORDER,
		ROADS_SQL
	};
	ReturnSetInfo *result = result_begin(fcinfo);
	Errands errands;
	RoutePlace start;

	for (int i = PLACES_SQL; i < ROADS_SQL; i++)
		if (i == BY_FORM ? lacks_metric(fcinfo, form) : i != DESTINATION && PG_ARGISNULL(i))
			return (Datum) 0;
	if (PG_GETARG_BOOL(ROUND_TRIP) && !PG_ARGISNULL(DESTINATION))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("a round trip cannot also have a destination")));
	read_categories(PG_GETARG_ARRAYTYPE_P(CATEGORIES), &errands);
	if (PG_GETARG_BOOL(ANY_ORDER) && errands.stop_count > MAX_ANY_ORDER_CATEGORIES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("any_order allows at most %d categories, not %d",
							   MAX_ANY_ORDER_CATEGORIES, errands.stop_count)));
	errands.terrain = terrain_arguments(fcinfo, form, ROADS_SQL);
	start = terrain_place(errands.terrain, *PG_GETARG_POINT_P(START));
	errands.destination = destination_argument(fcinfo, DESTINATION, errands.terrain);
	read_places(fcinfo, text_argument(fcinfo, PLACES_SQL), &errands);
	add_route(
		result, errands.terrain, errands.names,
		route_of_errands(errands, start, PG_GETARG_BOOL(ROUND_TRIP), PG_GETARG_BOOL(ANY_ORDER)));
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(optimal_route_once);
Datum
optimal_route_once(PG_FUNCTION_ARGS)
{
	return find_route(fcinfo, (Form){.metric = 3, .srid = ABSENT, .max_distance = ABSENT});
}

PG_FUNCTION_INFO_V1(optimal_route_with_srid);
Datum
optimal_route_with_srid(PG_FUNCTION_ARGS)
{
	return find_route(fcinfo, (Form){.srid = 3, .max_distance = 8, .metric = 9});
}

PG_FUNCTION_INFO_V1(optimal_route_with_max_distance);
Datum
optimal_route_with_max_distance(PG_FUNCTION_ARGS)
{
	return find_route(fcinfo, (Form){.max_distance = 3, .metric = 8, .srid = ABSENT});
}

PG_FUNCTION_INFO_V1(route_plan_stops);
Datum
route_plan_stops(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	RoutePlan *plan = sealed_cache_get(&route_plan_kind, fcinfo->flinfo, PG_GETARG_DATUM(0));

	for (int stop = 0; stop < plan->stop_count; stop++)
	{
		Datum values[] = {Int32GetDatum(stop + 1), PointerGetDatum(plan->names[stop]),
						  Int32GetDatum(plan->layers[stop].list.count)};

		result_add(result, values, NULL);
	}
	return (Datum) 0;
}

static void
add_cell(void *result, const Site *site, const Point *points, int count)
{
	Size size = offsetof(POLYGON, p) + count * sizeof(Point);
	POLYGON *cell = palloc0(size);
	Datum values[] = {Int64GetDatum(site->place->id), PolygonPGetDatum(cell)};
	Rect bounds = RECT_EMPTY;

	SET_VARSIZE(cell, size);
	cell->npts = count;
	memcpy(cell->p, points, count * sizeof(Point));
	for (int i = 0; i < count; i++)
		bounds = rect_union(bounds, rect_of_point(points[i].x, points[i].y));
	cell->boundbox = *rect_to_box(bounds);
	result_add(result, values, NULL);
}

static void
check_bounds(Metric metric, Rect bounds)
{
	check_location(metric_srid(metric), bounds.x_low, bounds.y_low);

	/* As in a window, x from 170 to 190 crosses the antimeridian. */
	if (metric == METRIC_GEOGRAPHIC && bounds.x_high > 180 && bounds.x_high <= bounds.x_low + 360)
		bounds.x_high -= 360;
	check_location(metric_srid(metric), bounds.x_high, bounds.y_high);
}

PG_FUNCTION_INFO_V1(route_cells);
Datum
route_cells(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	RoutePlan *plan = sealed_cache_get(&route_plan_kind, fcinfo->flinfo, PG_GETARG_DATUM(0));
	Rect bounds = rect_of_box(PG_GETARG_BOX_P(1));

	if (plan->terrain.network != NULL)
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("cannot draw the cells of a plan that follows roads"),
						errdetail("Its cells are stretches of road, not areas.")));
	check_bounds(plan->terrain.metric, bounds);
	trace_cells(plan->terrain.metric, plan->layers[0].list, cached_diagram(plan, 0).tree, bounds,
				add_cell, result);
	return (Datum) 0;
}
