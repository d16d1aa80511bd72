/*
 * One step of the Viterbi recurrence: the cheapest way to each candidate from any source.
 *
 * The cost of a transition grows in line with its length, so one A* search from all the sources at
 * once serves all pairs. It runs on arcs, not nodes, so that a U-turn can have a price.
 */
#ifndef SNAPPING_SEARCH_H
#define SNAPPING_SEARCH_H

#include "analysis/snapping/labels.h"
#include "analysis/snapping/network.h"
#include "analysis/snapping/observations.h"

#define NO_SOURCE (-1)

/* Where the vehicle may have been at an earlier observation. */
typedef struct SearchSource
{
	int arc;
	double offset;
	double cost;
	int state; /* the caller's */

	/* From that observation to the present one. */
	double straight;
	double timely;	 /* the longest way that there was time for */
	double lateness; /* the cost of each unit of length beyond that */
} SearchSource;

/* Where it may be now. */
typedef struct RoadCandidate
{
	int arc;
	double offset;
	double emission; /* the cost of the observation, if it is here */
	int next_on_arc;

	/* The best so far. The caller sets the cost of coming from no source. */
	double cost; /* without the emission */
	int source;
	int via;		/* the last arc driven to its end, or NO_ARC */
	double reached; /* the offset, or the source's if the vehicle seems to have gone back */
} RoadCandidate;

typedef struct QueuedArc
{
	double estimate;
	int arc;
} QueuedArc;

/* Reused from step to step, for its queue. */
typedef struct Transition
{
	const RoadNetwork *network;
	double noise;

	const LocalPlane *goal;
	double detour_scale; /* the length of a detour that costs 1 */
	const SearchSource *sources;
	int source_count;
	RoadCandidate *candidates;
	int candidate_count;

	/* Private. Both limits are weights. */
	double beam_limit;
	double useful_limit;
	QueuedArc *queue;
	int queue_count;
	int queue_capacity;
} Transition;

extern void transition_search(Transition *step);

/*
 * Appends the arcs that the way to a candidate enters, its own included. Returns whether the first
 * is entered by turning round within the source's road. Valid until the network's next search.
 */
extern bool transition_arcs(const RoadNetwork *network, const RoadCandidate *candidate,
							int source_arc, ItemList *arcs);

#endif
