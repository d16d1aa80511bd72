/*
 * An additively weighted Voronoi diagram, however distance is measured.
 */
#ifndef ROUTES_DIAGRAM_H
#define ROUTES_DIAGRAM_H

#include "analysis/routes/road_diagram.h"
#include "analysis/routes/site_tree.h"

/* How distance is measured. With roads, the metric only says which road is nearest. */
typedef struct Terrain
{
	Metric metric;
	const RoadGraph *network; /* or NULL */
	double horizon;			  /* longer routes are of no interest */
	bool reversed; /* one-way streets run the other way, to measure routes from their ends */

	/* With roads: how far a place may be from one, and whether the user has said so. */
	double max_distance;
	bool is_strict;
} Terrain;

/* One of the two is set. A diagram points into its list of sites. */
typedef struct Diagram
{
	const SiteTree *tree;
	const RoadDiagram *roads;
} Diagram;

static inline bool
within_horizon(Terrain terrain, double length)
{
	return isfinite(length) && length <= terrain.horizon;
}

/* The max_distance of a terrain that is not strict. */
extern double usual_max_distance(const RoadGraph *network);

/* Puts a place on the nearest of the terrain's roads. */
extern void snap_place(Terrain terrain, RoutePlace *place);

extern RoutePlace terrain_place(Terrain terrain, Point location);
extern Diagram diagram_build(Terrain terrain, SiteList list);
extern Diagram diagram_around(Terrain terrain, const RoutePlace *centre);
extern Choice diagram_locate(Diagram diagram, const RoutePlace *from);
extern void drop_hidden_sites(Terrain terrain, SiteList *list);
extern MemoryContext scratch_memory(void);

#endif
