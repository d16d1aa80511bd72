/*
 * An additively weighted Voronoi diagram on a road network.
 */
#ifndef ROUTES_ROAD_DIAGRAM_H
#define ROUTES_ROAD_DIAGRAM_H

#include "analysis/routes/site.h"

typedef struct RoadDiagram RoadDiagram;

/*
 * Places must have been snapped. `outward` measures from the sites instead of to them. Routes
 * longer than `horizon` may be missed.
 */
extern RoadDiagram *road_diagram_build(const RoadGraph *network, SiteList list, bool outward,
									   double horizon);
extern Choice road_diagram_locate(const RoadDiagram *diagram, const RoutePlace *from);

#endif
