/*
 * Still regions made of points, lines and polygons, with an index of their edges.
 *
 * A place is inside when the rings wind around it: shells count one and holes minus one,
 * whichever way they are drawn, so parts may overlap.
 */
#ifndef GEOMETRY_REGION_H
#define GEOMETRY_REGION_H

#include "geometry/sphere_sweep.h"
#include "geometry/rtree.h"

#define MAX_VERTICES 10000000

/* Stored, so the numbers must not change. A hole belongs to the last shell before it. */
typedef enum PartKind
{
	PART_POINT = 0,
	PART_LINE = 1,
	PART_SHELL = 2,
	PART_HOLE = 3
} PartKind;

typedef struct OutlinePart
{
	int32 kind;
	int32 vertex_count; /* a ring closes by itself */
} OutlinePart;

/* A region as it was drawn. All zeros is the empty one. */
typedef struct Outline
{
	int part_count;
	int vertex_count;
	OutlinePart *parts;
	Point *vertices;
	int part_capacity;
	int vertex_capacity;
} Outline;

typedef struct Edge
{
	Point start;
	Point end;
	int weight; /* 1 with the inside on its left, -1 on its right, 0 for a line or point */
} Edge;

/* On the sphere all edges lie in [-180, 180]: those that crossed the antimeridian are cut. */
typedef struct Region
{
	int32 srid;
	int edge_count;
	Edge *edges;
	int north_winding; /* above all edges; not 0 if a ring goes round the north pole */
	Rect bounds;	   /* on the sphere x_high may pass 180 */
	double area;	   /* in coordinate units; overlaps count twice */

	RTree *edge_tree; /* items are positions in `edges` */
} Region;

extern void outline_start_part(Outline *outline, PartKind kind);
extern void outline_add_vertex(Outline *outline, Point vertex);
extern void check_vertex_count(int64 count);

extern bool ring_is_band(const Point *vertices, int count);

/* The outline must not be empty. */
extern Region *region_build(const Outline *outline, int32 srid);

extern bool region_contains_point(const Region *region, Point point);
extern bool region_meets_sweep(const Region *region, const Sweep *sweep, SpanList *spans);
extern bool region_within(const Region *region, const Sweep *sweep, double radius, SpanList *spans);
extern double region_distance(const Region *region, const Sweep *sweep, double limit);
extern double region_distance_bound(const Region *region, Rect rect);
extern Rect region_interior(const Region *region);

static inline Rect
edge_bounds(const Edge *edge)
{
	return sweep_of_edge(edge->start, edge->end).reach;
}

#endif
