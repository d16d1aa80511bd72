/*
 * A route plan in memory: for each suffix of a sequence of categories, the sites of its diagram.
 */
#ifndef ROUTES_PLAN_H
#define ROUTES_PLAN_H

#include "analysis/routes/diagram.h"

/* The categories to visit, and the places that belong to them. */
typedef struct Errands
{
	Terrain terrain;
	int stop_count;
	text **names;		/* for each stop */
	int *category;		/* for each stop, the first stop with the same name */
	RoutePlace *places; /* in curve order; their `category` is such a first stop */
	int place_count;
	const RoutePlace *destination; /* or NULL */
} Errands;

typedef struct Layer
{
	SiteList list;
	RoutePlace *places; /* in a decoded plan, parallel to the sites */
	Diagram diagram;	/* in a decoded plan, made on first use */
} Layer;

/* Layer i serves the stops from i on. A destination is one more layer, of one site. */
typedef struct RoutePlan
{
	Terrain terrain;
	int stop_count;
	text **names;
	int layer_count;
	Layer *layers;
} RoutePlan;

extern void check_site_count(int64 count);
extern SiteList destination_sites(const Errands *errands);
extern Choice way_on(const Diagram *onward, const RoutePlace *place);
extern RoutePlan *plan_build(const Errands *errands);

#endif
