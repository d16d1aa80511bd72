/*
 * The two forms of linear movement: between two fixes, and at a velocity for all time. In both
 * a point is a rectangle of no size.
 *
 * Movement is linear in the coordinates, on the sphere too. There a longitude may leave
 * [-180, 180] so that the movement is continuous; it names the same meridian 360 degrees away.
 */
#ifndef GEOMETRY_STEP_H
#define GEOMETRY_STEP_H

#include "geometry/extent.h"

/* A lone fix is a step whose period is one instant, with `from` equal to `to`. */
typedef struct Step
{
	Period period;
	Rect from;
	Rect to;
} Step;

/* Each edge has its own velocity, in coordinate units a second. Empty while edges are crossed. */
typedef struct MovingBox
{
	TimestampTz at;
	Rect area;
	Rect velocity;
} MovingBox;

/* Exact at both ends, and never outside them. */
static inline double
interpolate(double from, double to, double fraction)
{
	double value = fraction >= 1 ? to : from + (to - from) * fraction;

	return from <= to ? Min(value, to) : Max(value, to);
}

/* `at` must lie in the step's period. */
static inline double
step_fraction(const Step *step, TimestampTz at)
{
	if (at <= step->period.first)
		return 0;
	return microseconds_between(step->period.first, at) /
		   microseconds_between(step->period.first, step->period.last);
}

static inline Rect
step_rect_at_fraction(const Step *step, double fraction)
{
	return (Rect){interpolate(step->from.x_low, step->to.x_low, fraction),
				  interpolate(step->from.y_low, step->to.y_low, fraction),
				  interpolate(step->from.x_high, step->to.x_high, fraction),
				  interpolate(step->from.y_high, step->to.y_high, fraction)};
}

static inline Rect
step_rect_at(const Step *step, TimestampTz at)
{
	return step_rect_at_fraction(step, step_fraction(step, at));
}

static inline Rect
moving_box_at(const MovingBox *box, TimestampTz at)
{
	double seconds = seconds_between(box->at, at);

	return (Rect){box->area.x_low + box->velocity.x_low * seconds,
				  box->area.y_low + box->velocity.y_low * seconds,
				  box->area.x_high + box->velocity.x_high * seconds,
				  box->area.y_high + box->velocity.y_high * seconds};
}

#endif
