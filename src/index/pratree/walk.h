/*
 * Walking a run's tree to find exactly the rows that meet some windows.
 */
#ifndef PRATREE_WALK_H
#define PRATREE_WALK_H

#include "index/pratree/target.h"

typedef struct WalkCounters
{
	int64 nodes_visited; /* leaves included */
	int64 subtrees_accepted;
} WalkCounters;

typedef struct Walk Walk;

/* The callbacks are called with no page locked, in the order of the rows. */
struct Walk
{
	/* Every row under the child matches. Returning false asks for them leaf by leaf instead. */
	bool (*take_subtree)(Walk *walk, const Child *child);

	/* `included` is for all the leaf's rows, and is NULL unless `wants_included`. */
	void (*take_rows)(Walk *walk, uint32 first_row, Mask rows, const IncludedValue *included);

	void *context;
	bool wants_included;
	WalkCounters counters;

	Run *run; /* set by walk_run() */
	PratreeHeader header;
	Target *targets;
	int target_count;
};

/* Stops early if the run turns out stale. There is at least one window, and one row in the run. */
extern void walk_run(Walk *walk, Run *run, const Window *const *windows, int window_count);

#endif
