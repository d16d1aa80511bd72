/*
 * Sweeps: rectangles whose edges move linearly while a fraction runs from 0 to 1. Every test of
 * a step against a window comes down to a pair of them, or to a sweep and a polygon's edge.
 *
 * Borders are inside, and stay so although positions between fixes are rounded: two sweeps touch
 * if their reaches overlap, which is decided exactly, and the rest holds to within their errors.
 *
 * A function that takes a SpanList returns whether there is any such fraction. It adds all of
 * them to the list, in no order, unless the list is NULL.
 */
#ifndef GEOMETRY_SWEEP_H
#define GEOMETRY_SWEEP_H

#include <float.h>

#include "geometry/space.h"
#include "geometry/step.h"

/* The relative error of an interpolated coordinate. */
#define INTERPOLATION_ERROR (4 * DBL_EPSILON)

typedef struct Sweep
{
	Rect from;
	Rect to;
	Rect reach;	 /* holds every position */
	Point error; /* of a position, along each axis */
} Sweep;

/* A closed range of fractions. Empty when first > last. */
typedef struct Span
{
	double first;
	double last;
} Span;

#define SPAN_WHOLE ((Span){0, 1})

/* All zeros is the empty list. */
typedef struct SpanList
{
	int count;
	int capacity;
	Span *spans;
} SpanList;

/* The fractions that satisfy some linear conditions: as computed, and allowing for errors. */
typedef struct Solution
{
	Span tight;
	Span loose;
} Solution;

#define SOLUTION_WHOLE ((Solution){{0, 1}, {0, 1}})

extern void span_list_add(SpanList *list, Span span);
extern void span_list_sort(SpanList *list);
extern void span_list_free(SpanList *list);

extern Sweep sweep_of_step(const Step *step, int32 srid);
extern Sweep sweep_of_moving_box(const MovingBox *box, Period period);
extern Sweep sweep_part(const Sweep *sweep, Span span);
extern Span sweep_lifespan(const Sweep *sweep, int32 srid);

/* In the plane. */
extern bool sweeps_meet(const Sweep *a, const Sweep *b, SpanList *spans);
extern bool sweeps_within(const Sweep *a, const Sweep *b, double radius, SpanList *spans);
extern bool sweep_meets_edge(const Sweep *sweep, Point start, Point end, SpanList *spans);
extern double sweeps_distance(const Sweep *a, const Sweep *b);
extern double sweep_distance_to_edge(const Sweep *sweep, Point start, Point end);

static inline Sweep
sweep_of_rect(Rect rect)
{
	return (Sweep){rect, rect, rect, {0, 0}};
}

/* A point that travels along an edge. */
static inline Sweep
sweep_of_edge(Point start, Point end)
{
	Rect from = rect_of_point(start.x, start.y);
	Rect to = rect_of_point(end.x, end.y);

	return (Sweep){from, to, rect_union(from, to), {0, 0}};
}

static inline Rect
sweep_at(const Sweep *sweep, double fraction)
{
	return (Rect){interpolate(sweep->from.x_low, sweep->to.x_low, fraction),
				  interpolate(sweep->from.y_low, sweep->to.y_low, fraction),
				  interpolate(sweep->from.x_high, sweep->to.x_high, fraction),
				  interpolate(sweep->from.y_high, sweep->to.y_high, fraction)};
}

static inline Rect
rect_padded(Rect rect, double x, double y)
{
	return (Rect){rect.x_low - x, rect.y_low - y, rect.x_high + x, rect.y_high + y};
}

static inline Rect
rect_common_part(Rect a, Rect b)
{
	return (Rect){Max(a.x_low, b.x_low), Max(a.y_low, b.y_low), Min(a.x_high, b.x_high),
				  Min(a.y_high, b.y_high)};
}

/* The largest absolute coordinate along each axis. */
static inline Point
rect_magnitudes(Rect rect)
{
	return (Point){Max(fabs(rect.x_low), fabs(rect.x_high)),
				   Max(fabs(rect.y_low), fabs(rect.y_high))};
}

/* How far apart two rectangles are along each axis. */
static inline Point
rect_gaps(Rect a, Rect b)
{
	double x = Max(a.x_low - b.x_high, b.x_low - a.x_high);
	double y = Max(a.y_low - b.y_high, b.y_low - a.y_high);

	return (Point){Max(x, 0), Max(y, 0)};
}

static inline bool
span_is_empty(Span span)
{
	return span.first > span.last;
}

/* Keeps the fractions at which a value going linearly from `start` to `end` is not negative. */
static inline void
solution_require(Solution *solution, double start, double end, double error)
{
	double tight;
	double loose;

	if (start >= -error && end >= -error)
		return;
	if (start < -error && end < -error)
	{
		solution->loose.first = INFINITY;
		return;
	}
	tight = start / (start - end);
	loose = (start + error) / (start - end);
	if (start < end)
	{
		solution->tight.first = Max(solution->tight.first, tight);
		solution->loose.first = Max(solution->loose.first, loose);
	}
	else
	{
		solution->tight.last = Min(solution->tight.last, tight);
		solution->loose.last = Min(solution->loose.last, loose);
	}
}

/* Keeps the fractions at which `a`, moved by `shift`, overlaps `b` along x. */
static inline void
solution_require_x(Solution *solution, const Sweep *a, const Sweep *b, double shift, double error)
{
	solution_require(solution, a->from.x_high + shift - b->from.x_low,
					 a->to.x_high + shift - b->to.x_low, error);
	solution_require(solution, b->from.x_high - (a->from.x_low + shift),
					 b->to.x_high - (a->to.x_low + shift), error);
}

static inline void
solution_require_y(Solution *solution, const Sweep *a, const Sweep *b)
{
	double error = a->error.y + b->error.y;

	solution_require(solution, a->from.y_high - b->from.y_low, a->to.y_high - b->to.y_low, error);
	solution_require(solution, b->from.y_high - a->from.y_low, b->to.y_high - a->to.y_low, error);
}

/* What holds only by the errors' leave holds for an instant. */
static inline Span
solution_span(const Solution *solution)
{
	double middle = (solution->loose.first + solution->loose.last) / 2;

	if (span_is_empty(solution->loose))
		return solution->loose;
	return span_is_empty(solution->tight) ? (Span){middle, middle} : solution->tight;
}

static inline bool
solution_report(const Solution *solution, SpanList *spans)
{
	if (span_is_empty(solution->loose))
		return false;
	if (spans != NULL)
		span_list_add(spans, solution_span(solution));
	return true;
}

#endif
