/*
 * Leaves out places that are far from the roads, and finds a road to start on.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "analysis/routes/access.h"
#include "analysis/routes/question.h"
#include "base/array.h"

#define CHOOSE_MAX_DISTANCE "Set max_distance to choose how far from a road a place may be."

/* The places on roads at which a route from one location may begin, nearest first. */
typedef struct Starts
{
	int count;
	RoutePlace *places;
} Starts;

static void
require_near_places(const Errands *errands, const bool *has_near)
{
	for (int stop = 0; stop < errands->stop_count; stop++)
		if (!has_near[errands->category[stop]])
			ereport(ERROR,
					(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					 errmsg("no place of category \"%s\" is within %g of a road",
							text_to_cstring(errands->names[stop]), errands->terrain.max_distance),
					 errhint("Raise max_distance, or check that places and roads have the "
							 "same coordinates.")));
}

void
put_places_on_roads(Errands *errands)
{
	bool *has_near = palloc0(errands->stop_count * sizeof(bool));
	RoutePlace *places = errands->places;
	int kept = 0;
	int left_out;

	for (int i = 0; i < errands->place_count; i++)
	{
		snap_place(errands->terrain, &places[i]);
		has_near[places[i].category] |= !places[i].is_far;
	}
	if (errands->terrain.is_strict)
		require_near_places(errands, has_near);
	for (int i = 0; i < errands->place_count; i++)
		if (!places[i].is_far || !has_near[places[i].category])
			places[kept++] = places[i];
	left_out = errands->place_count - kept;
	errands->place_count = kept;
	if (left_out > 0 && !errands->terrain.is_strict)
		ereport(NOTICE, (errmsg_plural("left out %d place that is more than %g from any road",
									   "left out %d places that are more than %g from any road",
									   left_out, left_out, errands->terrain.max_distance),
						 errhint(CHOOSE_MAX_DISTANCE)));
}

void
check_destination(Terrain terrain, const RoutePlace *destination)
{
	if (destination->is_far && terrain.is_strict)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("destination (%.15g, %.15g) is more than %g from any road",
						destination->location.x, destination->location.y, terrain.max_distance),
				 errhint("Raise max_distance.")));
}

void
report_far_stop(Terrain terrain, const RoutePlace *place)
{
	ereport(NOTICE,
			(errmsg("the route stops at (%.15g, %.15g), which is more than %g from any road",
					place->location.x, place->location.y, terrain.max_distance),
			 errdetail("The way from the road to it is not counted."),
			 errhint(CHOOSE_MAX_DISTANCE)));
}

static bool
may_start(Terrain terrain, const RoutePlace *start)
{
	if (!start->is_far)
		return true;
	ereport(NOTICE, (errmsg("start (%.15g, %.15g) is more than %g from any road", start->location.x,
							start->location.y, terrain.max_distance),
					 terrain.is_strict ? errdetail("It gets no route.")
									   : errdetail("The way from it to the road is not counted.")));
	return !terrain.is_strict;
}

static Choice
report_no_route(Terrain terrain, const RoutePlace *start)
{
	ereport(NOTICE,
			(errmsg("no route leads from (%.15g, %.15g)", start->location.x, start->location.y),
			 errdetail("From no road near it can every stop be reached. The max_distance is %g.",
					   terrain.max_distance),
			 errhint("Look for one-way dead ends, and for roads that are not connected.")));
	return NO_CHOICE;
}

static int
compare_feet(const void *first, const void *second)
{
	const RoadFoot *a = first;
	const RoadFoot *b = second;

	CHECK_FOR_INTERRUPTS();
	return a->distance != b->distance ? COMPARE(a->distance, b->distance)
									  : COMPARE(a->vertex, b->vertex);
}

static Starts
other_starts(Terrain terrain, RoutePlace start)
{
	RoadFeet near = {0};
	double reach = terrain.max_distance;
	Starts starts;

	if (start.is_far)
		reach += road_graph_nearest(terrain.network, start.location).distance;
	road_graph_near(terrain.network, start.location, reach, &near);
	if (near.count > 1)
		qsort(near.feet, near.count, sizeof(RoadFoot), compare_feet);
	starts = (Starts){near.count, array_new(RoutePlace, near.count)};
	for (int i = 0; i < near.count; i++)
	{
		RoadPoint point = road_point_at_foot(terrain.network, near.feet[i]);

		start.road = point.road;
		start.fraction = point.fraction;
		starts.places[i] = start;
	}
	return starts;
}

Choice
route_on_diagram(Terrain terrain, Diagram diagram, RoutePlace start)
{
	Choice best;
	Starts others;

	if (!may_start(terrain, &start))
		return NO_CHOICE;
	best = diagram_locate(diagram, &start);
	if (best.site != NULL || terrain.network == NULL)
		return best;
	others = other_starts(terrain, start);
	for (int i = 0; i < others.count && best.site == NULL; i++)
		best = diagram_locate(diagram, &others.places[i]);
	return best.site != NULL ? best : report_no_route(terrain, &start);
}

/* Keeps its memory only if there is a route. */
static Choice
try_start(Errands errands, RoutePlace start, bool round_trip, bool any_order)
{
	MemoryContext memory = scratch_memory();
	MemoryContext caller = MemoryContextSwitchTo(memory);
	RoutePlace *lasting = palloc(sizeof(RoutePlace));
	Choice best;

	*lasting = start;
	lasting->is_far = false; /* may_start() has said so */
	if (round_trip)
		errands.destination = lasting;
	best = answer_question(&errands, lasting, any_order);
	MemoryContextSwitchTo(caller);
	if (best.site == NULL)
		MemoryContextDelete(memory);
	return best;
}

/*
 * A start that can be reached from one that has no route has none either. For a round trip it must
 * also lead back there.
 */
static void
rule_out_starts(Terrain terrain, RoutePlace failed, bool round_trip, Starts *starts)
{
	MemoryContext scratch = scratch_memory();
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Site site = {.place = &failed};
	Diagram from_failed = diagram_around(terrain, &failed);
	Diagram to_failed = round_trip ? diagram_build(terrain, (SiteList){&site, 1}) : (Diagram){0};
	int kept = 0;

	for (const RoutePlace *start = starts->places; start < starts->places + starts->count; start++)
		if (diagram_locate(from_failed, start).site == NULL ||
			(round_trip && diagram_locate(to_failed, start).site == NULL))
			starts->places[kept++] = *start;
	starts->count = kept;
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

Choice
route_of_errands(Errands errands, RoutePlace start, bool round_trip, bool any_order)
{
	Choice best;
	Starts others;

	if (!may_start(errands.terrain, &start))
		return NO_CHOICE;
	best = try_start(errands, start, round_trip, any_order);
	if (best.site != NULL || errands.terrain.network == NULL)
		return best;
	others = other_starts(errands.terrain, start);
	while (best.site == NULL)
	{
		rule_out_starts(errands.terrain, start, round_trip, &others);
		if (others.count == 0)
			return report_no_route(errands.terrain, &start);
		start = *others.places++;
		others.count--;
		best = try_start(errands, start, round_trip, any_order);
	}
	return best;
}
