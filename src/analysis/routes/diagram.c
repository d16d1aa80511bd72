/*
 * Chooses between the two kinds of diagram, and leaves out sites whose cells are empty.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "analysis/routes/diagram.h"

/* How far a place may usually be from a road: on the sphere, and where the unit is not known. */
#define USUAL_METRES 500
#define USUAL_ROAD_LENGTHS 5
#define USUAL_SHARE_OF_MAP 0.02

/* A context for a diagram that is needed only briefly. */
MemoryContext
scratch_memory(void)
{
	return AllocSetContextCreate(CurrentMemoryContext, "route diagram", ALLOCSET_DEFAULT_SIZES);
}

double
usual_max_distance(const RoadGraph *network)
{
	Rect map = rtree_root(network->segments).entry->area;
	double total = 0;

	if (network->srid == SRID_SPHERE || network->road_count == 0)
		return USUAL_METRES;
	for (int i = 0; i < network->road_count; i++)
		total += road_length(network, &network->roads[i]);
	return fmax(USUAL_ROAD_LENGTHS * total / network->road_count,
				USUAL_SHARE_OF_MAP * hypot(map.x_high - map.x_low, map.y_high - map.y_low));
}

void
snap_place(Terrain terrain, RoutePlace *place)
{
	RoadPoint nearest = road_graph_nearest(terrain.network, place->location);

	CHECK_FOR_INTERRUPTS();
	place->road = nearest.road;
	place->fraction = nearest.fraction;
	place->is_far = nearest.distance > terrain.max_distance;
}

/* A start or a destination, checked and snapped. */
RoutePlace
terrain_place(Terrain terrain, Point location)
{
	RoutePlace place = {.location = location, .category = NO_CATEGORY, .road = NO_ROAD};

	check_location(metric_srid(terrain.metric), location.x, location.y);
	if (terrain.network != NULL)
		snap_place(terrain, &place);
	return place;
}

Diagram
diagram_build(Terrain terrain, SiteList list)
{
	if (terrain.network != NULL)
		return (Diagram){
			.roads = road_diagram_build(terrain.network, list, terrain.reversed, terrain.horizon)};
	return (Diagram){.tree = site_tree_build(terrain.metric, list)};
}

/* A diagram in which locating a place gives its distance from `centre`. */
Diagram
diagram_around(Terrain terrain, const RoutePlace *centre)
{
	SiteList list = {palloc0(sizeof(Site)), 1};

	list.sites[0].place = centre;
	terrain.reversed = true;
	return diagram_build(terrain, list);
}

Choice
diagram_locate(Diagram diagram, const RoutePlace *from)
{
	CHECK_FOR_INTERRUPTS();
	if (diagram.roads != NULL)
		return road_diagram_locate(diagram.roads, from);
	return site_tree_locate(diagram.tree, from->location);
}

static bool
diagram_hides(Diagram diagram, const Site *site)
{
	Choice best;

	CHECK_FOR_INTERRUPTS();
	if (diagram.tree != NULL)
		return site_tree_hides(diagram.tree, site);
	best = road_diagram_locate(diagram.roads, site->place);
	return best.site != NULL && site_precedes(best.site, site);
}

/* Keeps the order of the other sites, but moves them: nothing may point to them yet. */
void
drop_hidden_sites(Terrain terrain, SiteList *list)
{
	MemoryContext scratch = scratch_memory();
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Diagram diagram = diagram_build(terrain, *list);
	bool *hidden = palloc(list->count * sizeof(bool));
	int kept = 0;

	for (int i = 0; i < list->count; i++)
		hidden[i] = diagram_hides(diagram, &list->sites[i]);
	for (int i = 0; i < list->count; i++)
		if (!hidden[i])
			list->sites[kept++] = list->sites[i];
	list->count = kept;
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}
