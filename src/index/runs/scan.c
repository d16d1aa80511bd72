/*
 * Index scans. An unordered scan finds all its rows at the first call and hands them out in the
 * heap's order; an ordered one finds them as they are asked for. Neither keeps a pin between
 * calls, so an idle cursor holds nobody up.
 */
#include "postgres.h"

#include "access/relscan.h"
#include "catalog/pg_type.h"
#include "pgstat.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "index/runs/callbacks.h"
#include "index/runs/heap_order.h"
#include "index/runs/judge.h"
#include "index/runs/nearest.h"

typedef struct ScanState
{
	MemoryContext memory;
	MemoryContext search_memory; /* reset at each rescan */
	Searcher *searcher;
	bool lacks_judge; /* may have one, but has not asked yet */
	bool started;
	HitList hits;
	Size next_hit;
	LookAhead ahead;
	NearestScan *nearest;
} ScanState;

IndexScanDesc
runs_begin_scan(Relation index, int key_count, int order_count)
{
	IndexScanDesc scan = RelationGetIndexScan(index, key_count, order_count);
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "index scan", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	ScanState *state = palloc0(sizeof(ScanState));

	state->memory = memory;
	state->search_memory = AllocSetContextCreate(memory, "index search", 64 * 1024, 64 * 1024,
												 ALLOCSET_DEFAULT_MAXSIZE);
	state->searcher = searcher_create(index);
	state->lacks_judge = state->searcher->holds_bounds && open_judge_hook != NULL;
	scan->xs_orderbyvals = palloc0((order_count + 1) * sizeof(Datum));
	scan->xs_orderbynulls = palloc0((order_count + 1) * sizeof(bool));
	scan->opaque = state;
	MemoryContextSwitchTo(caller);
	return scan;
}

void
runs_rescan(IndexScanDesc scan, ScanKey keys, int key_count, ScanKey orders, int order_count)
{
	ScanState *state = scan->opaque;

	if (keys != NULL && scan->numberOfKeys > 0)
		memmove(scan->keyData, keys, scan->numberOfKeys * sizeof(ScanKeyData));
	if (orders != NULL && scan->numberOfOrderBys > 0)
		memmove(scan->orderByData, orders, scan->numberOfOrderBys * sizeof(ScanKeyData));
	MemoryContextReset(state->search_memory);
	state->started = false;
	state->hits = (HitList){0};
	state->next_hit = 0;
}

/* Not in runs_begin_scan(), which is not told the snapshot. */
static void
open_judge(IndexScanDesc scan)
{
	ScanState *state = scan->opaque;
	MemoryContext caller = MemoryContextSwitchTo(state->memory);

	state->searcher->judge = open_judge_hook(scan->indexRelation, scan->xs_snapshot);
	state->lacks_judge = false;
	MemoryContextSwitchTo(caller);
}

/* Without a pin on what it has found, only such a snapshot is safe from reused row ids. */
static void
announce_scan(IndexScanDesc scan)
{
	if (!IsMVCCSnapshot(scan->xs_snapshot))
		elog(ERROR, "index \"%s\" can be scanned only with an MVCC snapshot",
			 RelationGetRelationName(scan->indexRelation));
	if (((ScanState *) scan->opaque)->lacks_judge)
		open_judge(scan);
	pgstat_count_index_scan(scan->indexRelation);
#if PG_VERSION_NUM >= 180000
	if (scan->instrument)
		scan->instrument->nsearches++;
#endif
}

static void
search_for_keys(IndexScanDesc scan, HitList *hits)
{
	ScanState *state = scan->opaque;
	Datum *windows = palloc((scan->numberOfKeys + 1) * sizeof(Datum));

	for (int i = 0; i < scan->numberOfKeys; i++)
	{
		if (scan->keyData[i].sk_flags & SK_ISNULL)
			return;
		windows[i] = scan->keyData[i].sk_argument;
	}
	if (state->searcher->judge != NULL)
		search_with_judge(state->searcher, windows, scan->numberOfKeys, hits);
	else
		search_index(state->searcher, windows, scan->numberOfKeys, hits);
	meta_check_snapshot(scan->indexRelation, scan->xs_snapshot);
}

static void
start_scan(IndexScanDesc scan)
{
	ScanState *state = scan->opaque;
	ScanKey order = scan->orderByData;

	Assert(scan->numberOfOrderBys <= 1);
	announce_scan(scan);
	if (scan->numberOfKeys > 0 || scan->numberOfOrderBys == 0)
		search_for_keys(scan, &state->hits);
	if (scan->numberOfOrderBys > 0)
		state->nearest =
			nearest_begin(state->searcher, order, scan->numberOfKeys > 0 ? &state->hits : NULL);
	state->started = true;
}

static bool
next_hit(IndexScanDesc scan)
{
	ScanState *state = scan->opaque;
	Hit hit;

	if (state->next_hit == state->hits.count)
		return false;
	look_ahead(&state->ahead, scan->heapRelation, state->hits.hits, state->hits.count,
			   state->next_hit);
	hit = state->hits.hits[state->next_hit++];
	scan->xs_heaptid = hit_tid(hit);
	scan->xs_recheck = (hit & HIT_RECHECK) != 0;
	return true;
}

static bool
next_neighbour(IndexScanDesc scan)
{
	ScanState *state = scan->opaque;
	Neighbour neighbour;
	bool found = nearest_next(state->nearest, &neighbour);

	searcher_unpin(state->searcher);
	meta_check_snapshot(scan->indexRelation, scan->xs_snapshot);
	if (!found)
		return false;
	scan->xs_heaptid = neighbour.tid;
	scan->xs_recheck = neighbour.recheck_conditions;
	scan->xs_recheckorderby = !neighbour.distance_is_exact;
	scan->xs_orderbyvals[0] = Float8GetDatum(neighbour.distance);
	scan->xs_orderbynulls[0] = neighbour.distance_is_null;
	return true;
}

/* amgettuple. Holds no lock or pin on return. */
bool
runs_get_tuple(IndexScanDesc scan, ScanDirection direction)
{
	ScanState *state = scan->opaque;
	MemoryContext caller = MemoryContextSwitchTo(state->search_memory);
	bool found;

	if (!state->started)
		start_scan(scan);
	found = scan->numberOfOrderBys > 0 ? next_neighbour(scan) : next_hit(scan);
	MemoryContextSwitchTo(caller);
	return found;
}

/* amgetbitmap. A row may be counted twice if a merge overtakes the search. */
int64
runs_get_bitmap(IndexScanDesc scan, TIDBitmap *bitmap)
{
	ScanState *state = scan->opaque;
	MemoryContext caller = MemoryContextSwitchTo(state->search_memory);
	HitList hits = {.bitmap = bitmap};

	announce_scan(scan);
	search_for_keys(scan, &hits);
	MemoryContextSwitchTo(caller);
	return (int64) hits.count;
}

void
runs_end_scan(IndexScanDesc scan)
{
	ScanState *state = scan->opaque;

	searcher_unpin(state->searcher);
	if (state->searcher->judge != NULL)
		state->searcher->judge->close(state->searcher->judge);
	MemoryContextDelete(state->memory);
}
