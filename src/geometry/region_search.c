/*
 * Questions to a region, answered through the index of its edges.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "geometry/region.h"

#define INTERIOR_ROUNDS 6

/* A box of the index; level -1 stands for an edge. Recursion is as deep as the index is high. */
typedef struct Entry
{
	int level;
	int number;
} Entry;

static Entry
root_of(const Region *region)
{
	return (Entry){region->level_count - 1, 0};
}

static int
child_count(const Region *region, Entry entry)
{
	int below = entry.level == 0 ? region->edge_count : region->box_counts[entry.level - 1];

	return Min(REGION_FANOUT, below - entry.number * REGION_FANOUT);
}

static Entry
child_of(Entry entry, int child)
{
	return (Entry){entry.level - 1, entry.number * REGION_FANOUT + child};
}

static Rect
bounds_of(const Region *region, Entry entry)
{
	return entry.level < 0 ? edge_bounds(&region->edges[entry.number])
						   : region->boxes[entry.level][entry.number];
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
winding_above(const Region *region, Entry entry, Point point)
{
	int winding = 0;

	for (int i = 0; i < child_count(region, entry); i++)
	{
		Entry child = child_of(entry, i);
		Rect bounds = bounds_of(region, child);

		if (point.x < bounds.x_low || point.x >= bounds.x_high || point.y > bounds.y_high)
			continue;
		winding += child.level < 0 ? edge_winding(&region->edges[child.number], point)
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
	return region->north_winding + winding_above(region, root_of(region), point) != 0;
}

/* As in the plane. */
static bool
edges_meet(const Region *region, Entry entry, const Sweep *sweep, SpanList *spans)
{
	bool found = false;

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < child_count(region, entry) && !(found && spans == NULL); i++)
	{
		Entry child = child_of(entry, i);
		Sweep bounds;

		if (!rect_overlaps(bounds_of(region, child), sweep->reach))
			continue;
		if (child.level < 0)
		{
			const Edge *edge = &region->edges[child.number];

			found |= sweep_meets_edge(sweep, edge->start, edge->end, spans);
			continue;
		}
		bounds = sweep_of_rect(bounds_of(region, child));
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
	Sweep bounds = sweep_of_rect(bounds_of(region, root_of(region)));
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
		found |= edges_meet(region, root_of(region), &near, spans);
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
							: edges_meet(region, root_of(region), sweep, spans);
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
nearest_edge(const Region *region, Entry entry, const Sweep *sweep, bool exact, double least)
{
	double bounds[REGION_FANOUT] = {0};
	int count = child_count(region, entry);

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < count; i++)
		bounds[i] =
			space_distance_bound(region->srid, sweep->reach, bounds_of(region, child_of(entry, i)));
	for (;;)
	{
		int nearest = 0;
		Entry child;

		for (int i = 1; i < count; i++)
			nearest = bounds[i] < bounds[nearest] ? i : nearest;
		if (bounds[nearest] >= least || (!exact && least <= 0))
			return least;
		child = child_of(entry, nearest);
		if (child.level >= 0)
			least = nearest_edge(region, child, sweep, exact, least);
		else if (exact)
			least = fmin(least, edge_distance(region, &region->edges[child.number], sweep));
		else
			least = bounds[nearest];
		bounds[nearest] = INFINITY;
	}
}

/* The distance of a sweep that does not meet the region, or `limit` if that is less. */
double
region_distance(const Region *region, const Sweep *sweep, double limit)
{
	return nearest_edge(region, root_of(region), sweep, true, limit);
}

/* No sweep inside the rectangle has a smaller distance. May be negative. */
double
region_distance_bound(const Region *region, Rect rect)
{
	Sweep still = sweep_of_rect(rect);
	double bound = nearest_edge(region, root_of(region), &still, false, INFINITY);

	if (bound > 0 && region_contains_point(region, (Point){rect.x_low, rect.y_low}))
		return 0;
	return bound;
}

/* A rectangle about the middle of the bounds that lies well inside; empty if none is found. */
Rect
region_interior(const Region *region)
{
	Rect bounds = bounds_of(region, root_of(region));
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

		if (edges_meet(region, root_of(region), &still, NULL))
			scale.last = share;
		else
		{
			scale.first = share;
			interior = trial;
		}
	}
	return interior;
}
