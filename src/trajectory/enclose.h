/*
 * Whether consecutive fixes of a track fit a circle of a given radius. A tree of bounding boxes
 * answers without visiting every fix, so a long range costs about as much as a short one.
 */
#ifndef TRAJECTORY_ENCLOSE_H
#define TRAJECTORY_ENCLOSE_H

#include "trajectory/segment.h"

typedef struct Encloser Encloser;

extern Encloser *encloser_create(const Track *track, double radius);
extern void encloser_free(Encloser *encloser);

/*
 * True if some circle holds the fixes. If none does, no circle holds the fixes from `*culprit`
 * to the end of the range either.
 */
extern bool encloser_fits(const Encloser *encloser, FixRange range, int *culprit);

/* The centre of the smallest circle around fixes that fit. */
extern Point encloser_centre(const Encloser *encloser, FixRange range);

/* True if the circle around a given centre holds the fixes. */
extern bool encloser_holds(const Encloser *encloser, FixRange range, Point centre);

#endif
