/*
 * Getting onto the roads: what becomes of places that are far from them, and of a start whose
 * nearest road leads nowhere.
 *
 * A strict terrain has no use for anything far. Any other falls back on it, with a notice, so that
 * a call which states no max_distance never fails for that reason.
 */
#ifndef ROUTES_ACCESS_H
#define ROUTES_ACCESS_H

#include "analysis/routes/plan.h"

/* Snaps the places, and leaves out far ones. */
extern void put_places_on_roads(Errands *errands);

extern void check_destination(Terrain terrain, const RoutePlace *destination);
extern void report_far_stop(Terrain terrain, const RoutePlace *place);

/*
 * The best route on any terrain. With roads, it begins on the nearest one that has a route; if none
 * within max_distance has, a notice says so.
 */
extern Choice route_on_diagram(Terrain terrain, Diagram diagram, RoutePlace start);
extern Choice route_of_errands(Errands errands, RoutePlace start, bool round_trip, bool any_order);

#endif
