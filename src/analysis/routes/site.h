/*
 * The vocabulary of sequenced routes: places, the weighted sites made of them, and the rule that
 * chooses between two sites.
 */
#ifndef ROUTES_SITE_H
#define ROUTES_SITE_H

#include "analysis/road_graph/nearest.h"

#define MAX_CATEGORIES 1000
#define MAX_SITES 10000000

/* Lengths that differ by less than this share differ by rounding alone, and count as equal. */
#define TIE_TOLERANCE 1e-14

/* The category of a start or a destination. */
#define NO_CATEGORY (-1)

/* The numbers are stored in plans. */
typedef enum Metric
{
	METRIC_EUCLIDEAN = 0,
	METRIC_MANHATTAN = 1,
	METRIC_GEOGRAPHIC = 2
} Metric;

typedef struct RoutePlace
{
	Point location;
	int64 id;
	uint64 curve_key; /* only while places are being sorted */
	int16 category;
	bool is_far;	 /* once snapped: beyond the terrain's max_distance from every road */
	int32 road;		 /* the nearest, once snapped to a network */
	double fraction; /* of that road's length, from its source */
} RoutePlace;

/* A place together with the best way on from it. Following `next` spells out a route. */
typedef struct Site
{
	const RoutePlace *place;
	const struct Site *next;
	double leg;	   /* the distance to `next` */
	double weight; /* the length of the whole rest of the route */
} Site;

typedef struct SiteList
{
	Site *sites;
	int count;
} SiteList;

/* A first stop, as seen from somewhere. */
typedef struct Choice
{
	const Site *site; /* NULL if there is no route */
	double leg;
	double total;
} Choice;

#define NO_CHOICE ((Choice){NULL, INFINITY, INFINITY})

static inline int32
metric_srid(Metric metric)
{
	return metric == METRIC_GEOGRAPHIC ? SRID_SPHERE : 0;
}

static inline double
metric_distance(Metric metric, Point a, Point b)
{
	if (metric == METRIC_MANHATTAN)
		return fabs(a.x - b.x) + fabs(a.y - b.y);
	return space_distance(metric_srid(metric), a, b);
}

static inline Choice
choice_of(const Site *site, double leg)
{
	return (Choice){site, leg, leg + site->weight};
}

static inline Site
site_of(const RoutePlace *place, Choice onward)
{
	return (Site){place, onward.site, onward.leg, onward.total};
}

/* The longest length that still ties with `length`. */
static inline double
tie_limit(double length)
{
	return length * (1 + TIE_TOLERANCE);
}

/* A strict order on the sites of one list. */
static inline bool
site_precedes(const Site *a, const Site *b)
{
	if (a->weight != b->weight)
		return a->weight < b->weight;
	return a->place->id != b->place->id ? a->place->id < b->place->id : a < b;
}

/*
 * The shorter route wins. A tie goes to the site with less left to travel, so a site that has
 * another on its way loses everywhere, even at its own location: its cell is empty.
 */
static inline bool
choice_beats(Choice a, Choice b)
{
	if (a.site == NULL || b.site == NULL)
		return a.site != NULL;
	if (a.total > tie_limit(b.total))
		return false;
	return b.total > tie_limit(a.total) || site_precedes(a.site, b.site);
}

static inline void
choice_improve(Choice *best, Choice other)
{
	if (choice_beats(other, *best))
		*best = other;
}

#endif
