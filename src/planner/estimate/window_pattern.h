/*
 * A window's pattern: what can be told of it from the expression that makes it, when that depends
 * on the rows of another table or on parameters. Only constant parts of the expression are
 * evaluated.
 */
#ifndef ESTIMATE_WINDOW_PATTERN_H
#define ESTIMATE_WINDOW_PATTERN_H

#include "nodes/primnodes.h"

#include "geometry/extent.h"

typedef enum WindowForm
{
	PLACE_UNKNOWN,
	PLACE_EVERYWHERE,
	PLACE_CONSTANT,
	PLACE_BOX,	  /* of a known size, somewhere */
	PLACE_CIRCLE, /* of a known radius, somewhere */
	PLACE_TRACK,  /* within a known radius of a trajectory */
	PLACE_MOTION  /* if the statistics of `mover` say that it is one */
} WindowForm;

typedef enum TimeForm
{
	TIME_UNKNOWN,
	TIME_CONSTANT,
	TIME_LENGTH /* so long, sometime */
} TimeForm;

typedef struct WindowPattern
{
	WindowForm place;
	Datum constant; /* a window with that place, at any time */
	Point size;
	double radius;
	Node *mover; /* the expression of the trajectory or motion */

	TimeForm time;
	Period period;
	double seconds;
} WindowPattern;

/* The expression's constants must have been folded. */
extern WindowPattern window_pattern_of(Node *window);

/* The w of where_value(w, ...) and its like; NULL for any other expression. */
extern Node *window_under_condition(Node *window);

#endif
