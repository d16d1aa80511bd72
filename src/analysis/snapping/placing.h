/*
 * Giving each fix a place on its part, and each pass its times.
 */
#ifndef SNAPPING_PLACING_H
#define SNAPPING_PLACING_H

#include "analysis/snapping/part.h"

/* Also leaves out the passes at either end that noise alone could have caused. */
extern void place_fixes(DrivePart *part, const Observations *seen);

/* When the vehicle passes a distance between those of a fix and the next. */
extern TimestampTz time_of_passing(const DrivePart *part, int fix, double distance);

#endif
