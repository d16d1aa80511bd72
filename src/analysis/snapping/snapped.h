/*
 * A whole track on the roads: as parts, and as a track again.
 */
#ifndef SNAPPING_SNAPPED_H
#define SNAPPING_SNAPPED_H

#include "analysis/snapping/part.h"

typedef struct SnappedTrack
{
	Track *track;
	int64 *road_ids; /* for each fix: the road from there to the next */
	int capacity;
} SnappedTrack;

/* A list of placed DriveParts. `headings` is as for observe_leg(). */
extern List *snap_track(const RoadNetwork *network, const Track *track, const double *headings,
						double noise);

/* Each part is a leg, with a fix at each of the original's times and at each corner. */
extern SnappedTrack track_of_parts(const RoadNetwork *network, const List *parts);

#endif
