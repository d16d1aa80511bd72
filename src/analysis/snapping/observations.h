/*
 * What the model sees of a leg of a track. Fixes that noise cannot tell apart are one observation,
 * and a fix that leaps away and back is none.
 */
#ifndef SNAPPING_OBSERVATIONS_H
#define SNAPPING_OBSERVATIONS_H

#include "analysis/snapping/local_plane.h"
#include "geometry/track.h"

typedef struct FixObservation
{
	LocalPlane plane; /* about the mean of its fixes */
	Point heading;	  /* east and north; from 0 to 1 long, as far as it can be trusted */
	double speed;	  /* a brisk one for this part of the track */
	int first_fix;
	int last_fix;
} FixObservation;

typedef struct Observations
{
	const Track *track;
	double noise;
	bool *is_spike; /* for each fix */
	int count;
	int capacity;
	FixObservation *items;
} Observations;

/* `headings` is NULL, or has for each fix its degrees clockwise from north, or NaN. */
extern Observations observe_leg(const Track *leg, const double *headings, double noise);

#endif
