/*
 * Douglas and Peucker's simplification, in a tile's units.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "base/array.h"
#include "geometry/polyline.h"
#include "io/tiles/simplify.h"

/* The method is quadratic at worst, so longer lines are simplified in stretches. */
#define MAX_STRETCH 1024

/* A number's range along the trace is told apart in so many grades. */
#define VALUE_GRADES 32

static inline double
square_error(const TileVertex *first, const TileVertex *last, const TileVertex *vertex,
			 bool in_time)
{
	double fraction;
	Point off;

	if (!in_time || last->second <= first->second)
		return segment_foot(first->place, last->place, vertex->place, 1).square_distance;
	fraction = (vertex->second - first->second) / (last->second - first->second);
	off.x = first->place.x + (last->place.x - first->place.x) * fraction - vertex->place.x;
	off.y = first->place.y + (last->place.y - first->place.y) * fraction - vertex->place.y;
	return off.x * off.x + off.y * off.y;
}

/* The vertex between two others that is worst left out; `first` if all may be. */
static int
worst_vertex(const TileVertex *vertices, int first, int last, double tolerance, bool in_time)
{
	double worst_error = tolerance * tolerance;
	int worst = first;

	for (int i = first + 1; i < last; i++)
	{
		double error = square_error(&vertices[first], &vertices[last], &vertices[i], in_time);

		if (error > worst_error)
		{
			worst_error = error;
			worst = i;
		}
	}
	return worst;
}

static double
value_grade(const Trace *trace)
{
	double least = INFINITY;
	double greatest = -INFINITY;

	for (int i = 0; i < trace->count && trace->interpolation != INTERPOLATE_LABEL; i++)
	{
		least = fmin(least, trace->vertices[i].reading.number);
		greatest = fmax(greatest, trace->vertices[i].reading.number);
	}
	return (greatest - least) / VALUE_GRADES;
}

static bool
readings_differ(Interpolation interpolation, Reading a, Reading b, double grade)
{
	if (reading_exists(interpolation, a) != reading_exists(interpolation, b))
		return true;
	if (interpolation == INTERPOLATE_LABEL)
		return a.label != NULL && strcmp(a.label, b.label) != 0;
	return fabs(a.number - b.number) > grade;
}

/* A number's change counts only a visible way from the last, or noise would keep every vertex. */
static void
keep_changes(const Trace *trace, double tolerance, bool *kept)
{
	const TileVertex *vertices = trace->vertices;
	double grade = value_grade(trace);
	int since = 0;

	for (int i = 1; i < trace->count - 1; i++)
	{
		bool is_visible =
			trace->interpolation == INTERPOLATE_LABEL ||
			space_distance(0, vertices[since].place, vertices[i].place) > 2 * tolerance;

		kept[i] |= is_visible && readings_differ(trace->interpolation, vertices[since + 1].reading,
												 vertices[i + 1].reading, grade);
		if (kept[i])
			since = i;
	}
}

/* Marks the vertices that stay whatever the tolerance. */
static bool *
fixed_vertices(const Trace *trace)
{
	bool *kept = array_new(bool, trace->count);

	for (int i = 0; i < trace->count; i++)
		kept[i] = i % MAX_STRETCH == 0 || i == trace->count - 1 || trace->vertices[i].starts_part ||
				  trace->vertices[i + 1].starts_part;
	return kept;
}

void
trace_simplify(Trace *trace, double tolerance, bool in_time)
{
	TileVertex *vertices = trace->vertices;
	bool *kept;
	int count = 1;

	if (trace->count <= 2)
		return;
	kept = fixed_vertices(trace);
	if (trace->has_value)
		keep_changes(trace, tolerance, kept);
	for (int first = 0; first < trace->count - 1;)
	{
		int last = first + 1;
		int worst;

		CHECK_FOR_INTERRUPTS();
		while (!kept[last])
			last++;
		worst = worst_vertex(vertices, first, last, tolerance, in_time);
		if (worst != first)
		{
			kept[worst] = true;
			continue;
		}
		vertices[count++] = vertices[last];
		first = last;
	}
	trace->count = count;
}
