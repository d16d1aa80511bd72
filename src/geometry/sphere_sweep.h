/*
 * Sweeps and rectangles on the sphere. A longitude may have any value and names the same
 * meridian every 360 degrees, a pole is one place, and distances are great-circle metres.
 */
#ifndef GEOMETRY_SPHERE_SWEEP_H
#define GEOMETRY_SPHERE_SWEEP_H

#include "geometry/sweep.h"

#define RECT_GLOBE ((Rect){-180, -90, 180, 90})

/* In degrees: more than any rounding of a longitude that is moved by a turn. */
#define TURN_MARGIN 1e-9

/* In metres: more than any error of a computed distance toward zero. */
#define SPHERE_MARGIN 1e-5

extern void check_turn_count(double turns);

extern double sphere_rect_distance(Rect a, Rect b);
extern double sphere_rect_distance_bound(Rect a, Rect b);
extern Rect sphere_rect_widened(Rect rect, double metres);
extern int sphere_rect_cover(Rect rect, Rect *parts);

extern bool sphere_sweeps_meet(const Sweep *a, const Sweep *b, SpanList *spans);
extern bool sphere_sweeps_meet_at_poles(const Sweep *a, const Sweep *b, SpanList *spans);
extern bool sphere_sweeps_within(const Sweep *a, const Sweep *b, double radius, SpanList *spans);
extern double sphere_sweeps_distance(const Sweep *a, const Sweep *b);
extern double sphere_sweep_distance_to_edge(const Sweep *sweep, Point start, Point end);

/* Holds everything within a distance of the rectangle. */
static inline Rect
space_rect_widened(int32 srid, Rect rect, double distance)
{
	return srid == SRID_SPHERE ? sphere_rect_widened(rect, distance)
							   : rect_padded(rect, distance, distance);
}

/* Never more than the distance that is computed between any sweeps inside the rectangles. */
static inline double
space_distance_bound(int32 srid, Rect a, Rect b)
{
	Point gaps;
	Point size;

	if (srid == SRID_SPHERE)
		return sphere_rect_distance_bound(a, b);
	gaps = rect_gaps(a, b);
	size = rect_magnitudes(rect_union(a, b));
	if (isinf(size.x + size.y))
		return 0;
	return sqrt(gaps.x * gaps.x + gaps.y * gaps.y) - 16 * INTERPOLATION_ERROR * (size.x + size.y);
}

#endif
