/*
 * From an outline to a region: its edges, which side of each is inside, and their index.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "base/array.h"
#include "geometry/region.h"

/* The edges of a few parts are near their neighbours already; those of more are sorted. */
#define MAX_UNSORTED_PARTS 16

void
check_vertex_count(int64 count)
{
	if (count > MAX_VERTICES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("a window can have at most %d vertices", MAX_VERTICES)));
}

void
outline_start_part(Outline *outline, PartKind kind)
{
	check_vertex_count(outline->part_count + 1);
	*array_append(outline->parts, outline->part_count, outline->part_capacity) =
		(OutlinePart){kind, 0};
}

void
outline_add_vertex(Outline *outline, Point vertex)
{
	CHECK_FOR_INTERRUPTS();
	check_vertex_count(outline->vertex_count + 1);
	*array_append(outline->vertices, outline->vertex_count, outline->vertex_capacity) = vertex;
	outline->parts[outline->part_count - 1].vertex_count++;
}

static void
add_edge(Region *region, Point start, Point end)
{
	region->edges[region->edge_count++] = (Edge){start, end, 0};
}

/* Adds an edge that goes the short way; returns 1 if that leads east over the antimeridian. */
static int
add_sphere_edge(Region *region, Point start, Point end)
{
	double turn;
	double side;
	double y;

	start.x = wrap_longitude(start.x);
	end.x = wrap_longitude(end.x);
	turn = longitude_turn(start.x, end.x);
	if (turn == 0)
	{
		add_edge(region, start, end);
		return 0;
	}
	side = turn / 2;
	y = start.x == side ? start.y
						: interpolate(start.y, end.y, (side - start.x) / (end.x + turn - start.x));
	add_edge(region, start, (Point){side, y});
	add_edge(region, (Point){-side, y}, end);
	return turn > 0 ? 1 : -1;
}

/*
 * A ring with edges from -180 to 180 and back, and no other long ones, is a band around the
 * globe. Taking those edges the short way would leave nothing of it.
 */
bool
ring_is_band(const Point *vertices, int count)
{
	int eastward = 0;
	int westward = 0;

	for (int i = 0; i < count; i++)
	{
		double across = vertices[(i + 1) % count].x - vertices[i].x;

		if (fabs(vertices[i].x) > 180 || (fabs(across) > 180 && fabs(across) != 360))
			return false;
		eastward += across == 360;
		westward += across == -360;
	}
	return eastward == 1 && westward == 1;
}

/* The area between some edges and a horizontal line; positive if they run counterclockwise. */
static double
signed_area(const Edge *edges, int count, double base)
{
	double sum = 0;

	for (int i = 0; i < count; i++)
		sum += (edges[i].start.x - edges[i].end.x) *
			   ((edges[i].start.y - base) + (edges[i].end.y - base));
	return sum / 2;
}

/* A ring that goes round the globe encloses the nearer pole. */
static void
orient_ring(Region *region, int first_edge, int sign, int turns)
{
	Edge *edges = region->edges + first_edge;
	int count = region->edge_count - first_edge;
	double base = edges[0].start.y;
	double area;

	if (turns != 0)
	{
		base = signed_area(edges, count, 0) * turns <= 0 ? 90 : -90;
		region->north_winding += base > 0 ? sign * abs(turns) : 0;
		if (sign > 0)
			region->bounds = rect_union(region->bounds, (Rect){-180, base, 180, base});
	}
	area = signed_area(edges, count, base);
	region->area += sign * fabs(area);
	for (int i = 0; i < count; i++)
		edges[i].weight = area > 0 || (area == 0 && turns * base >= 0) ? sign : -sign;
}

static void
add_part(Region *region, OutlinePart part, const Point *vertices)
{
	int count = part.vertex_count;
	bool ring = part.kind == PART_SHELL || part.kind == PART_HOLE;
	bool wraps = region->srid == SRID_SPHERE && !(ring && ring_is_band(vertices, count));
	int edge_count = ring || count == 1 ? count : count - 1;
	int first_edge = region->edge_count;
	int turns = 0;

	for (int i = 0; i < edge_count; i++)
	{
		Point end = vertices[i + 1 == count ? 0 : i + 1];

		CHECK_FOR_INTERRUPTS();
		if (wraps)
			turns += add_sphere_edge(region, vertices[i], end);
		else
			add_edge(region, vertices[i], end);
	}
	if (ring)
		orient_ring(region, first_edge, part.kind == PART_SHELL ? 1 : -1, turns);
}

/* Where an edge starts along a Z-order curve through the bounds. */
static uint32
z_order(const Edge *edge, const Rect *bounds)
{
	uint32 cells[2] = {(uint32) (PG_UINT16_MAX * ((edge->start.x - bounds->x_low) /
												  (bounds->x_high - bounds->x_low + DBL_MIN))),
					   (uint32) (PG_UINT16_MAX * ((edge->start.y - bounds->y_low) /
												  (bounds->y_high - bounds->y_low + DBL_MIN)))};

	for (int i = 0; i < 2; i++)
	{
		cells[i] = (cells[i] | cells[i] << 8) & 0x00FF00FF;
		cells[i] = (cells[i] | cells[i] << 4) & 0x0F0F0F0F;
		cells[i] = (cells[i] | cells[i] << 2) & 0x33333333;
		cells[i] = (cells[i] | cells[i] << 1) & 0x55555555;
	}
	return cells[0] << 1 | cells[1];
}

static int
compare_edges(const void *a, const void *b, void *bounds)
{
	uint32 first = z_order(a, bounds);
	uint32 second = z_order(b, bounds);

	CHECK_FOR_INTERRUPTS();
	return COMPARE(first, second);
}

static void
build_index(Region *region)
{
	RTreeEntry *entries = array_new(RTreeEntry, region->edge_count);

	for (int i = 0; i < region->edge_count; i++)
		entries[i] = (RTreeEntry){edge_bounds(&region->edges[i]), i};
	region->edge_tree = rtree_build_in_order(entries, region->edge_count);
}

/* A region that avoids the prime meridian may be bounded more tightly across the other one. */
static void
bound_across_antimeridian(Region *region)
{
	double west = 180;
	double east = -180;

	for (int i = 0; i < region->edge_count; i++)
	{
		Rect bounds = edge_bounds(&region->edges[i]);

		if (bounds.x_low > 0)
			west = Min(west, bounds.x_low);
		else if (bounds.x_high < 0)
			east = Max(east, bounds.x_high);
		else
			return;
	}
	if (east + 360 - west < region->bounds.x_high - region->bounds.x_low)
	{
		region->bounds.x_low = west;
		region->bounds.x_high = east + 360 + TURN_MARGIN;
	}
}

Region *
region_build(const Outline *outline, int32 srid)
{
	Region *region = palloc0(sizeof(Region));
	const Point *vertices = outline->vertices;

	region->srid = srid;
	region->bounds = RECT_EMPTY;
	region->edges = palloc((srid == SRID_SPHERE ? 2 : 1) * sizeof(Edge) * outline->vertex_count);
	for (int i = 0; i < outline->part_count; i++)
	{
		add_part(region, outline->parts[i], vertices);
		vertices += outline->parts[i].vertex_count;
	}
	for (int i = 0; i < region->edge_count; i++)
		region->bounds = rect_union(region->bounds, edge_bounds(&region->edges[i]));
	if (outline->part_count > MAX_UNSORTED_PARTS)
		qsort_arg(region->edges, region->edge_count, sizeof(Edge), compare_edges, &region->bounds);
	build_index(region);
	if (srid == SRID_SPHERE)
		bound_across_antimeridian(region);
	return region;
}
