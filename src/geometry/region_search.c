/*
 * Questions to a region, answered through the index of its edges. Recursion is as deep as that
 * tree is high.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "geometry/region.h"

#define INTERIOR_ROUNDS 6

/* Of a step: a microsecond in ten days. */
#define LEAST_SPAN 1e-12

/* In metres: a path that bends by less is taken as straight. */
#define LEAST_BEND 1e-3

static const Edge *
edge_of(const Region *region, RTreeNode leaf)
{
	return &region->edges[leaf.entry->item];
}

/* What an edge that spans the point's x adds to the winding, if it passes above the point. */
static int
edge_winding(const Edge *edge, Point point)
{
	double left = (edge->end.x - edge->start.x) * (point.y - edge->start.y) -
				  (edge->end.y - edge->start.y) * (point.x - edge->start.x);
	bool below_all = point.y < Min(edge->start.y, edge->end.y);

	if (edge->start.x > edge->end.x)
		return below_all || left > 0 ? edge->weight : 0;
	return below_all || left < 0 ? -edge->weight : 0;
}

static int
winding_above(const Region *region, RTreeNode node, Point point)
{
	int winding = 0;

	for (int i = 0; i < rtree_child_count(region->edge_tree, node); i++)
	{
		RTreeNode child = rtree_child(region->edge_tree, node, i);
		Rect bounds = child.entry->area;

		if (point.x < bounds.x_low || point.x >= bounds.x_high || point.y > bounds.y_high)
			continue;
		winding += child.level == 0 ? edge_winding(edge_of(region, child), point)
									: winding_above(region, child, point);
	}
	return winding;
}

/* A point on an edge may get either answer. */
bool
region_contains_point(const Region *region, Point point)
{
	point.y = region->srid == SRID_SPHERE ? Max(-90, Min(point.y, 90)) : point.y;
	if (point.y < region->bounds.y_low || point.y > region->bounds.y_high)
		return false;
	if (region->srid == SRID_SPHERE)
	{
		point.x = wrap_longitude(point.x);
		if (point.x == 180)
			point.x = -180;
	}
	return region->north_winding + winding_above(region, rtree_root(region->edge_tree), point) != 0;
}

/* As in the plane. */
static bool
edges_meet(const Region *region, RTreeNode node, const Sweep *sweep, SpanList *spans)
{
	bool found = false;

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < rtree_child_count(region->edge_tree, node) && !(found && spans == NULL);
		 i++)
	{
		RTreeNode child = rtree_child(region->edge_tree, node, i);
		Sweep bounds;

		if (!rect_overlaps(child.entry->area, sweep->reach))
			continue;
		if (child.level == 0)
		{
			const Edge *edge = edge_of(region, child);

			found |= sweep_meets_edge(sweep, edge->start, edge->end, spans);
			continue;
		}
		bounds = sweep_of_rect(child.entry->area);
		if (sweeps_meet(sweep, &bounds, NULL))
			found |= edges_meet(region, child, sweep, spans);
	}
	return found;
}

static Sweep
turned(const Sweep *sweep, double turns)
{
	Sweep result = *sweep;
	Rect *rects[] = {&result.from, &result.to, &result.reach};
	double rounding = 360 * fabs(turns) * INTERPOLATION_ERROR;

	for (int i = 0; i < (int) lengthof(rects); i++)
	{
		rects[i]->x_low -= 360 * turns;
		rects[i]->x_high -= 360 * turns;
	}
	result.reach = rect_padded(result.reach, rounding, 0);
	result.error.x += rounding;
	return result;
}

static bool
border_meets_on_sphere(const Region *region, const Sweep *sweep, SpanList *spans)
{
	Sweep bounds = sweep_of_rect(rtree_root(region->edge_tree).entry->area);
	Solution level = SOLUTION_WHOLE;
	bool found = sphere_sweeps_meet_at_poles(sweep, &bounds, spans);
	double margin = TURN_MARGIN + sweep->error.x;
	double first;
	double count;
	Rect passed;

	solution_require_y(&level, sweep, &bounds);
	if (span_is_empty(level.loose))
		return found;
	passed = rect_union(sweep_at(sweep, level.loose.first), sweep_at(sweep, level.loose.last));
	first = ceil((passed.x_low - margin - 180) / 360);
	count = floor((passed.x_high + margin + 180) / 360) - first + 1;
	if (spans != NULL)
		check_turn_count(count);
	for (int i = 0; i < count && !(found && spans == NULL); i++)
	{
		Sweep near = turned(sweep, first + i);

		check_turn_count(i);
		found |= edges_meet(region, rtree_root(region->edge_tree), &near, spans);
	}
	return found;
}

/* While a sweep is clear of all edges, any one of its points tells whether it is inside. */
static bool
inside_during(const Region *region, const Sweep *sweep, Span clear, SpanList *spans)
{
	Rect rect = sweep_at(sweep, (clear.first + clear.last) / 2);

	if (!region_contains_point(region, (Point){rect.x_low, rect.y_low}))
		return false;
	if (spans != NULL)
		span_list_add(spans, clear);
	return true;
}

/* A list must be empty at first. */
bool
region_meets_sweep(const Region *region, const Sweep *sweep, SpanList *spans)
{
	bool meets_border = region->srid == SRID_SPHERE
							? border_meets_on_sphere(region, sweep, spans)
							: edges_meet(region, rtree_root(region->edge_tree), sweep, spans);
	double clear_from = 0;

	if (!meets_border)
		return inside_during(region, sweep, SPAN_WHOLE, spans);
	if (spans == NULL)
		return true;
	span_list_sort(spans);
	for (int i = 0, count = spans->count; i <= count; i++)
	{
		Span contact = i < count ? spans->spans[i] : (Span){1, 1};

		CHECK_FOR_INTERRUPTS();
		if (contact.first > clear_from)
			inside_during(region, sweep, (Span){clear_from, contact.first}, spans);
		clear_from = Max(clear_from, contact.last);
	}
	return true;
}

static double
edge_distance(const Region *region, const Edge *edge, const Sweep *sweep)
{
	return region->srid == SRID_SPHERE
			   ? sphere_sweep_distance_to_edge(sweep, edge->start, edge->end)
			   : sweep_distance_to_edge(sweep, edge->start, edge->end);
}

/* Visits the nearest boxes first. Unless `exact`, an edge is as near as its bounds. */
static double
nearest_edge(const Region *region, RTreeNode node, const Sweep *sweep, bool exact, double least)
{
	double bounds[RTREE_FANOUT] = {0};
	int count = rtree_child_count(region->edge_tree, node);

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < count; i++)
		bounds[i] = space_distance_bound(region->srid, sweep->reach,
										 rtree_child(region->edge_tree, node, i).entry->area);
	for (;;)
	{
		int nearest = 0;
		RTreeNode child;

		for (int i = 1; i < count; i++)
			nearest = bounds[i] < bounds[nearest] ? i : nearest;
		if (bounds[nearest] >= least || (!exact && least <= 0))
			return least;
		child = rtree_child(region->edge_tree, node, nearest);
		if (child.level > 0)
			least = nearest_edge(region, child, sweep, exact, least);
		else if (exact)
			least = fmin(least, edge_distance(region, edge_of(region, child), sweep));
		else
			least = bounds[nearest];
		bounds[nearest] = INFINITY;
	}
}

/* The distance of a sweep that does not meet the region, or `limit` if that is less. */
double
region_distance(const Region *region, const Sweep *sweep, double limit)
{
	return nearest_edge(region, rtree_root(region->edge_tree), sweep, true, limit);
}

/* edge_distance() is only for a sweep that does not cross the edge. */
static bool
is_near_edge(const Region *region, const Edge *edge, const Sweep *sweep, double radius)
{
	double turn = 0;

	if (region->srid == SRID_SPHERE)
		turn =
			360 * rint((sweep->from.x_low + sweep->to.x_low - edge->start.x - edge->end.x) / 720);
	return sweep_meets_edge(sweep, (Point){edge->start.x + turn, edge->start.y},
							(Point){edge->end.x + turn, edge->end.y}, NULL) ||
		   edge_distance(region, edge, sweep) <= radius;
}

/* How far a sweep can stray, on the sphere, from a great circle between its ends. */
static double
bend_of(const Region *region, const Sweep *sweep)
{
	double degrees =
		fabs(sweep->to.x_low - sweep->from.x_low) + fabs(sweep->to.y_low - sweep->from.y_low);

	return region->srid == SRID_SPHERE ? degrees * METRES_IN_DEGREE * degrees * RADIANS_IN_DEGREE
									   : 0;
}

/*
 * The surroundings of an edge are convex, so a straight path between two of its places is in it.
 * The ends keep the sweep's errors, or a path that is near by those alone would be halved for ever.
 */
static void
add_spans_near_edge(const Region *region, const Edge *edge, const Sweep *whole, Span span,
					double radius, SpanList *spans)
{
	Sweep part = sweep_part(whole, span);
	Sweep from = sweep_part(whole, (Span){span.first, span.first});
	Sweep to = sweep_part(whole, (Span){span.last, span.last});
	double bend = bend_of(region, &part);
	double inner = bend < LEAST_BEND ? radius : radius - bend;
	double middle = (span.first + span.last) / 2;

	CHECK_FOR_INTERRUPTS();
	if (!is_near_edge(region, edge, &part, radius))
		return;
	if (span.last - span.first < LEAST_SPAN ||
		(inner >= 0 && is_near_edge(region, edge, &from, inner) &&
		 is_near_edge(region, edge, &to, inner)))
	{
		span_list_add(spans, span);
		return;
	}
	add_spans_near_edge(region, edge, whole, (Span){span.first, middle}, radius, spans);
	add_spans_near_edge(region, edge, whole, (Span){middle, span.last}, radius, spans);
}

static bool
edges_within(const Region *region, RTreeNode node, const Sweep *sweep, double radius,
			 SpanList *spans)
{
	bool found = false;

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < rtree_child_count(region->edge_tree, node) && !(found && spans == NULL);
		 i++)
	{
		RTreeNode child = rtree_child(region->edge_tree, node, i);

		if (space_distance_bound(region->srid, sweep->reach, child.entry->area) > radius)
			continue;
		if (child.level > 0)
			found |= edges_within(region, child, sweep, radius, spans);
		else if (is_near_edge(region, edge_of(region, child), sweep, radius))
		{
			found = true;
			if (spans != NULL)
				add_spans_near_edge(region, edge_of(region, child), sweep, SPAN_WHOLE, radius,
									spans);
		}
	}
	return found;
}

/* As region_meets_sweep(), for everything within a distance of the region. */
bool
region_within(const Region *region, const Sweep *sweep, double radius, SpanList *spans)
{
	bool meets = region_meets_sweep(region, sweep, spans);

	if (radius == 0 || (meets && spans == NULL))
		return meets;
	return edges_within(region, rtree_root(region->edge_tree), sweep, radius, spans) || meets;
}

/* No sweep inside the rectangle has a smaller distance. May be negative. */
double
region_distance_bound(const Region *region, Rect rect)
{
	Sweep still = sweep_of_rect(rect);
	double bound = nearest_edge(region, rtree_root(region->edge_tree), &still, false, INFINITY);

	if (bound > 0 && region_contains_point(region, (Point){rect.x_low, rect.y_low}))
		return 0;
	return bound;
}

/* A rectangle about the middle of the bounds that lies well inside; empty if none is found. */
Rect
region_interior(const Region *region)
{
	Rect bounds = rtree_root(region->edge_tree).entry->area;
	Point middle = {(bounds.x_low + bounds.x_high) / 2, (bounds.y_low + bounds.y_high) / 2};
	Point size = rect_magnitudes(bounds);
	Rect interior = RECT_EMPTY;
	Span scale = SPAN_WHOLE;

	if (!region_contains_point(region, middle))
		return interior;
	for (int round = 0; round < INTERIOR_ROUNDS; round++)
	{
		double share = (scale.first + scale.last) / 2;
		Rect trial =
			rect_padded(rect_of_point(middle.x, middle.y), share * (bounds.x_high - middle.x),
						share * (bounds.y_high - middle.y));
		Sweep still = sweep_of_rect(rect_padded(trial, 1e-12 * size.x, 1e-12 * size.y));

		if (edges_meet(region, rtree_root(region->edge_tree), &still, NULL))
			scale.last = share;
		else
		{
			scale.first = share;
			interior = trial;
		}
	}
	return interior;
}
