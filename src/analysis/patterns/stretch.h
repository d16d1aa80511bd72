/*
 * Choosing the stretch of a line that its passes share best.
 */
#ifndef PATTERNS_STRETCH_H
#define PATTERNS_STRETCH_H

#include "analysis/patterns/passes.h"

/* A corridor is distinct if at least this share of it lies along no earlier one. */
#define LEAST_NEW_SHARE 0.25

typedef struct StretchBounds
{
	int least_steps;
	int min_support;
	int min_objects;
} StretchBounds;

/* The points from `first` to `last`, and one pass of each trip that runs along all of them. */
typedef struct Stretch
{
	double score; /* 0 if there is no stretch */
	int first;
	int last;
	int support;
	TripPass *passes; /* in the order of their trips */
} Stretch;

/*
 * Of the stretches within the bounds, the one with the highest support times squared length: a
 * whole route beats its parts, unless they carry far more trips. Its passes lie within one slot of
 * time. `taken`, unless NULL, tells which points are not new.
 */
extern Stretch best_stretch(const Traffic *traffic, const TripLine *line, Passes passes,
							const StretchBounds *bounds, const bool *taken);

#endif
