/*
 * Deciding whether, and how, two road networks match.
 */
#ifndef ROADS_MATCH_H
#define ROADS_MATCH_H

#include "roads/alignment.h"

/* False unless one alignment is beyond chance and clearly better than any other. */
extern bool match_networks(const MatchProblem *problem, Alignment *match);

/* The alignment's map between the networks' own coordinates. */
extern Affine match_transform(const MatchProblem *problem, const Alignment *match);

#endif
