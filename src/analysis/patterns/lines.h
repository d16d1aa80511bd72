/*
 * The lines along which corridors are sought: first a walk's own, then the middle of its company.
 */
#ifndef PATTERNS_LINES_H
#define PATTERNS_LINES_H

#include "analysis/patterns/stretch.h"

/* The walk with its noise smoothed. Sets `stations` to the walk's station at each point. */
extern TripLine line_of_walk(const Traffic *traffic, const TripWalk *walk, int **stations);

/* The mean path and times of a stretch's passes, on the date of the first. */
extern TripLine line_of_stretch(const Traffic *traffic, const TripLine *line,
								const Stretch *stretch);

extern Track *route_of_line(const Traffic *traffic, const TripLine *line);

#endif
