/*
 * Whether a pratree answers all of a table's conditions, and has all that some aggregates need.
 */
#ifndef PRATREE_COUNT_MATCH_H
#define PRATREE_COUNT_MATCH_H

#include "nodes/pathnodes.h"

/*
 * The windows of the conditions, or NIL unless the index answers them all. Those that a partial
 * index's predicate or a partition's bounds imply are left out.
 */
extern List *windows_for_index(PlannerInfo *root, IndexOptInfo *index);

/* The AggregateKind of each, or NIL unless the index is a pratree on a heap and answers them all.
 */
extern List *kinds_for_index(PlannerInfo *root, IndexOptInfo *index, List *aggregates);

#endif
