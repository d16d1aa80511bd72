/*
 * The rows that a search has found.
 */
#ifndef RUNS_HITS_H
#define RUNS_HITS_H

#include "nodes/tidbitmap.h"

#include "base/array.h"

/* A heap TID and flags in one integer, which sorts in the heap's order. */
typedef uint64 Hit;

#define HIT_RECHECK 1
#define HIT_NULL 2
#define HIT_FLAG_BITS 2

static inline Hit
hit_of(const ItemPointerData *tid, int flags)
{
	return ((uint64) ItemPointerGetBlockNumberNoCheck(tid) << 16 | tid->ip_posid) << HIT_FLAG_BITS |
		   flags;
}

static inline ItemPointerData
hit_tid(Hit hit)
{
	ItemPointerData tid;

	ItemPointerSet(&tid, (BlockNumber) (hit >> (16 + HIT_FLAG_BITS)),
				   (uint16) (hit >> HIT_FLAG_BITS));
	return tid;
}

typedef struct HitList
{
	Hit *hits;
	int64 count;
	int capacity;
	TIDBitmap *bitmap; /* if set, the hits go here and are only counted */
} HitList;

static inline void
hit_list_add(HitList *list, ItemPointer tid, int flags)
{
	if (list->bitmap != NULL)
	{
		tbm_add_tuples(list->bitmap, tid, 1, (flags & HIT_RECHECK) != 0);
		list->count++;
		return;
	}
	*array_append(list->hits, list->count, list->capacity) = hit_of(tid, flags);
}

#endif
