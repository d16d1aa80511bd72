/*
 * The rows that the count scan must look up in the heap: gathered in any order, and then checked
 * page by page.
 */
#ifndef PLANNER_COUNT_HEAP_H
#define PLANNER_COUNT_HEAP_H

#include "utils/snapshot.h"
#include "utils/tuplesort.h"

#include "planner/count_totals.h"
#include "runs/search.h"

/* All zeros is an empty queue. It allocates in the current memory context. */
typedef struct HeapQueue
{
	int64 total;
	Hit *hits;
	Size count;
	Size capacity;
	Tuplesortstate *overflow; /* takes the rows whenever they fill work_mem */
} HeapQueue;

extern void heap_queue_add(HeapQueue *queue, const ItemPointerData *tid);
extern void heap_queue_discard(HeapQueue *queue);

/*
 * Adds the rows that a snapshot sees to the totals, and leaves the queue empty. `column` is the
 * heap's column for the amounts.
 */
extern void heap_queue_check(HeapQueue *queue, Relation heap, Snapshot snapshot, AttrNumber column,
							 Totals *totals);

#endif
