/*
 * Giving the edges of geometries and geographies the vertices that a window needs.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "geometry/great_circle.h"
#include "io/postgis/edges.h"

/* Well short of half a turn, so that no rounding can send a piece the other way. */
#define WIDEST_PIECE 120

/* Adds the vertices that belong strictly between two others. */
typedef void (*EdgeSplitter)(Outline *result, Point from, Point to);

static Outline
split_edges(const Outline *outline, EdgeSplitter split)
{
	Outline result = {0};
	const Point *vertices = outline->vertices;

	for (int i = 0; i < outline->vertex_count; i++)
		check_location(0, vertices[i].x, vertices[i].y);
	for (int i = 0; i < outline->part_count; i++)
	{
		OutlinePart part = outline->parts[i];

		outline_start_part(&result, part.kind);
		for (int j = 0; j < part.vertex_count; j++)
		{
			outline_add_vertex(&result, vertices[j]);
			if (j + 1 < part.vertex_count || part.kind >= PART_SHELL)
				split(&result, vertices[j], vertices[(j + 1) % part.vertex_count]);
		}
		vertices += part.vertex_count;
	}
	return result;
}

static void
split_at_latitude(Outline *result, Point from, Point to, double y)
{
	if (Min(from.y, to.y) < y && y < Max(from.y, to.y))
		outline_add_vertex(result,
						   (Point){interpolate(from.x, to.x, (y - from.y) / (to.y - from.y)), y});
}

static void
split_at_poles(Outline *result, Point from, Point to)
{
	double first = from.y < to.y ? -90 : 90;

	split_at_latitude(result, from, to, first);
	split_at_latitude(result, from, to, -first);
}

/* A part that crosses latitude 90 touches the pole, so it gains nothing by running along there. */
static void
flatten_onto_poles(Outline *outline)
{
	Point *vertices = outline->vertices;

	for (int i = 0; i < outline->part_count; i++)
	{
		OutlinePart part = outline->parts[i];
		bool counts = part.kind == PART_HOLE;

		for (int j = 0; j < part.vertex_count; j++)
			counts |= fabs(vertices[j].y) <= 90;
		for (int j = 0; j < part.vertex_count && counts; j++)
			vertices[j].y = Max(-90, Min(vertices[j].y, 90));
		vertices += part.vertex_count;
	}
}

/* Half a turn goes as it is drawn only if neither end has to be wrapped. */
static void
split_if_wide(Outline *result, Point from, Point to)
{
	double width = fabs(to.x - from.x);
	bool wrapped = fabs(from.x) > 180 || fabs(to.x) > 180;
	int pieces;

	if (width <= (wrapped ? WIDEST_PIECE : 180))
		return;
	check_vertex_count((int64) Min(width / WIDEST_PIECE, PG_INT32_MAX));
	pieces = (int) ceil(width / WIDEST_PIECE);
	for (int i = 1; i < pieces; i++)
		outline_add_vertex(result, (Point){interpolate(from.x, to.x, (double) i / pieces),
										   interpolate(from.y, to.y, (double) i / pieces)});
}

Outline
outline_as_on_map(const Outline *outline)
{
	Outline on_globe = split_edges(outline, split_at_poles);

	flatten_onto_poles(&on_globe);
	return split_edges(&on_globe, split_if_wide);
}

/* An arc of half a turn is halved some 30 times at most. */
static void
split_arc(Outline *result, const GreatArc *arc, Span shares, Point from, Point to)
{
	double share = (shares.first + shares.last) / 2;
	Point middle;

	if (step_follows_great_circle(from, to, GEOGRAPHY_TOLERANCE))
		return;
	check_stack_depth();
	middle = great_arc_point(arc, share);
	split_arc(result, arc, (Span){shares.first, share}, from, middle);
	outline_add_vertex(result, middle);
	split_arc(result, arc, (Span){share, shares.last}, middle, to);
}

static void
split_along_great_circle(Outline *result, Point from, Point to)
{
	GreatArc arc;

	check_location(SRID_SPHERE, from.x, from.y);
	check_location(SRID_SPHERE, to.x, to.y);
	arc = great_arc_between(from, to);
	split_arc(result, &arc, SPAN_WHOLE, from, to);
}

/* Writes each longitude near the one before it, 190 for -170, so that no edge looks wide. */
static void
unwrap_longitudes(Outline *outline)
{
	Point *vertices = outline->vertices;

	for (int i = 0; i < outline->part_count; i++)
	{
		for (int j = 1; j < outline->parts[i].vertex_count; j++)
			vertices[j].x += 360 * rint((vertices[j - 1].x - vertices[j].x) / 360);
		vertices += outline->parts[i].vertex_count;
	}
}

Outline
outline_along_great_circles(const Outline *outline)
{
	Outline result = split_edges(outline, split_along_great_circle);

	unwrap_longitudes(&result);
	return result;
}
