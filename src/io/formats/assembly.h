/*
 * Making one track of the batches of one id. All of it is in the memory context that is current.
 */
#ifndef FORMATS_ASSEMBLY_H
#define FORMATS_ASSEMBLY_H

#include "geometry/track.h"
#include "io/formats/batch.h"

typedef struct TrackRules
{
	int32 srid;
	bool rectangles; /* also for a track that has only points */
	int64 max_gap;	 /* microseconds, or NO_MAX_GAP */
} TrackRules;

typedef struct Assembly Assembly;

extern Assembly *assembly_create(void);
extern void assembly_add(Assembly *assembly, TextSpan batch);

/*
 * Of several fixes at one time the track has the one that trajectory_agg() would keep. A leg starts
 * after a long pause, and where the segment changes. NULL if there are no fixes.
 */
extern Track *assembly_track(Assembly *assembly, const TrackRules *rules);

/* The last reading of each fact as JSON, or NULL. Adds the names of those that changed to a list.
 */
extern char *assembly_facts(const Assembly *assembly, List **changed);

#endif
