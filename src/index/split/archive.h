/*
 * A set of stored tracks that share one budget of boxes.
 */
#ifndef SPLIT_ARCHIVE_H
#define SPLIT_ARCHIVE_H

#include "index/split/assign.h"

/* A track below any of these shares keeps its single box. */
typedef struct Thresholds
{
	double of_mean_volume;
	double of_universe_volume;
	double of_mean_lifetime;
	double of_mean_steps;
} Thresholds;

typedef struct ArchivedTrack
{
	int64 id;
	Datum stored;
	int steps;
	int places;	   /* its fixes, and those that the granularity adds */
	int max_boxes; /* 1 once it is filtered out */
	double seconds;
	double volume; /* of its single box */
} ArchivedTrack;

/* The caller sets the first three fields, and zeros the rest. */
typedef struct TrackSet
{
	SplitMethod method;
	int64 granularity;		   /* microseconds, or 0 */
	const PeriodList *periods; /* of interest, or NULL for all time */

	int count;
	int capacity;
	ArchivedTrack *tracks;
	int32 srid;
	Extent universe;
	MemoryContext scratch;
} TrackSet;

typedef struct BudgetPoint
{
	int64 boxes;
	double volume;
	bool recommended;
} BudgetPoint;

/* Keeps a copy of the stored value. */
extern void archive_add(TrackSet *archive, int64 id, Datum stored);

extern void archive_filter(TrackSet *archive, Thresholds thresholds);

/* Each track's curve, as far as a total can reach. Refuses what is too large before it starts. */
extern VolumeCurve *archive_curves(const TrackSet *archive, int64 total, AssignMethod method);

/*
 * The total volume for budgets from one box a track to one a step. Recommends the budget past
 * which a further box a track removes less than `min_gain` of all the volume that can be removed.
 */
extern int archive_budget_curve(const TrackSet *archive, double min_gain, BudgetPoint **points);

#endif
