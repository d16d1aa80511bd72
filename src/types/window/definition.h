/*
 * An stwindow as its user gave it, and its stored form.
 */
#ifndef WINDOW_DEFINITION_H
#define WINDOW_DEFINITION_H

#include "geometry/region.h"
#include "types/window/conditions.h"

/* Version 2 is only for a window that version 1 cannot hold. */
#define WINDOW_VERSION 2

/* A window of plain shapes is read in the SRID of what it is compared with. */
#define NO_SRID (-1)

/* Stored, so the numbers must not change. */
typedef enum WindowShape
{
	SHAPE_EVERYWHERE = 0,
	SHAPE_POINT = 1,
	SHAPE_BOX = 2,
	SHAPE_CIRCLE = 3,
	SHAPE_REGION = 4, /* polygons, lines and points */
	SHAPE_MOVING_BOX = 5,
	SHAPE_TRACK = 6 /* within a radius of a trajectory */
} WindowShape;

typedef struct WindowDefinition
{
	WindowShape shape;
	int32 srid;
	Period period;

	Rect area;		  /* a box, a point, or a circle's centre */
	double radius;	  /* of any shape */
	MovingBox moving; /* in coordinate units a second, also on the sphere */
	Outline outline;
	Datum track; /* a stored trajectory */
	Conditions conditions;
} WindowDefinition;

/* Circles and tracks have always had a radius; version 2 gives the others one. */
static inline bool
window_has_extra_radius(const WindowDefinition *definition)
{
	return definition->radius != 0 && definition->shape != SHAPE_CIRCLE &&
		   definition->shape != SHAPE_TRACK;
}

static inline int
window_version(const WindowDefinition *definition)
{
	return definition->conditions.size > 0 || window_has_extra_radius(definition) ? 2 : 1;
}

extern void check_window_version(int version);

/* Raises the user's error for an invalid definition. */
extern Datum window_store(const WindowDefinition *definition);

/* The outline, the track and the conditions point into the value, which this detoasts. */
extern WindowDefinition window_load(Datum value);

/* The time outside which nothing matches: its period, within the lifetime of its track. */
extern Period stored_window_period(Datum value);

/* Raises the user's error if the shape does not fit on the sphere. */
extern void check_window_on_sphere(const WindowDefinition *definition);

/* Makes the shape a region, or a point if that is all there is. */
extern void window_set_outline(WindowDefinition *definition, Outline outline);

/* A period of one instant; empty if that is infinite. */
extern Period period_of_instant(TimestampTz at);

#endif
