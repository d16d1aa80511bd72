/*
 * The inside of a prepared window, for code that must know its shape. Every shape is a core,
 * still or moving, and everything within a radius of it.
 */
#ifndef WINDOW_SHAPE_H
#define WINDOW_SHAPE_H

#include "types/window/definition.h"
#include "types/window/window.h"

struct Window
{
	WindowShape shape; /* never SHAPE_POINT: that is a box, as is a circle of no radius */
	int32 srid;
	Period period; /* empty also for an empty region; for a track, within its life */
	double radius;
	bool may_lack_srid; /* see notice_forgotten_srid() */

	/* Holds a still shape; everywhere for a moving one. On the sphere x may leave [-180, 180]. */
	Rect bounds;

	Rect core;		  /* a box; a circle's centre; a region's bounds */
	Region *region;	  /* a region */
	MovingBox moving; /* a moving box */
	Track *track;	  /* a track, */
	int piece_count;  /* and the extents of its consecutive pieces, without the radius */
	Extent *pieces;

	Conditions conditions;
};

/* A window's place during a part of its period, for the times when its conditions hold. */
static inline Window
window_during(const Window *window, Period period)
{
	Window part = *window;

	part.period = period_intersection(window->period, period);
	return part;
}

static inline bool
window_is_moving(const Window *window)
{
	return window->shape == SHAPE_MOVING_BOX || window->shape == SHAPE_TRACK;
}

/* Holds the core during a period; empty if there is none then. Longitudes are not wrapped. */
extern Rect window_core_during(const Window *window, Period period);

extern Rect window_with_radius(const Window *window, Rect core);

/* The core during a period, with the radius. */
extern Rect window_bounds_during(const Window *window, Period period);

/* Writes the extents, none to two, that hold a rectangle under each of its names. */
extern int window_cover_rect(const Window *window, Rect rect, Period period, Extent *extents);

/* The distance of a step, or `limit` if that is less. */
extern double window_step_distance_below(const Window *window, const Step *step, double limit);

/* The area of a still shape in squared coordinate units; 0 for a moving one. */
extern double window_area(const Window *window);

#endif
