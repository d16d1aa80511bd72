/*
 * Decoding: the likeliest ways along the roads that explain a leg's observations.
 */
#ifndef SNAPPING_VITERBI_H
#define SNAPPING_VITERBI_H

#include "analysis/snapping/part.h"

/* A list of DriveParts, in the order of time, whose fixes have yet to be placed. */
extern List *viterbi_decode(const RoadNetwork *network, const Observations *seen);

#endif
