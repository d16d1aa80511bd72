/*
 * Checking rows in the heap, with one visit to each page, in the order of the pages.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"

#include "utils/memutils.h"

#include "planner/count_heap.h"
#include "runs/heap_order.h"

typedef struct HeapCheck
{
	Relation heap;
	Snapshot snapshot;
	AttrNumber column;
	Totals *totals;
	MemoryContext page_memory;
} HeapCheck;

static void
move_to_overflow(HeapQueue *queue)
{
	if (queue->overflow == NULL)
		queue->overflow = tuplesort_begin_datum(INT8OID, Int8LessOperator, InvalidOid, false,
												work_mem, NULL, TUPLESORT_NONE);
	for (Size i = 0; i < queue->count; i++)
		tuplesort_putdatum(queue->overflow, Int64GetDatum((int64) queue->hits[i]), false);
	queue->count = 0;
}

/* Sorting takes as much room again. */
static void
make_room(HeapQueue *queue)
{
	if (queue->capacity == 0)
	{
		queue->capacity = 1024;
		queue->hits = palloc(queue->capacity * sizeof(Hit));
	}
	else if (4 * queue->capacity * sizeof(Hit) <= (Size) work_mem * 1024)
	{
		queue->capacity *= 2;
		queue->hits = repalloc_huge(queue->hits, queue->capacity * sizeof(Hit));
	}
	else
		move_to_overflow(queue);
}

void
heap_queue_add(HeapQueue *queue, const ItemPointerData *tid)
{
	if (queue->count == queue->capacity)
		make_room(queue);
	queue->hits[queue->count++] = hit_of(tid, 0);
	queue->total++;
}

void
heap_queue_discard(HeapQueue *queue)
{
	if (queue->overflow != NULL)
		tuplesort_end(queue->overflow);
	if (queue->hits != NULL)
		pfree(queue->hits);
	*queue = (HeapQueue){0};
}

static void
add_values(const HeapCheck *check, HeapTupleData *tuples, int count)
{
	MemoryContext caller = MemoryContextSwitchTo(check->page_memory);

	for (int i = 0; i < count; i++)
	{
		bool is_null;
		Datum value =
			heap_getattr(&tuples[i], check->column, RelationGetDescr(check->heap), &is_null);

		totals_add_value(check->totals, value, is_null);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextReset(check->page_memory);
}

/* The pin keeps the visible tuples in place while their values are read. */
static void
check_page(const HeapCheck *check, const Hit *hits, Size count)
{
	Buffer buffer = ReadBuffer(check->heap, hit_block(hits[0]));
	HeapTupleData visible[MaxHeapTuplesPerPage + 1];
	int found = 0;

	heap_page_prune_opt(check->heap, buffer);
	LockBuffer(buffer, BUFFER_LOCK_SHARE);
	for (Size i = 0; i < count && found <= (int) MaxHeapTuplesPerPage; i++)
	{
		ItemPointerData tid = hit_tid(hits[i]);

		found += heap_hot_search_buffer(&tid, check->heap, buffer, check->snapshot, &visible[found],
										NULL, true);
	}
	LockBuffer(buffer, BUFFER_LOCK_UNLOCK);
	if (OidIsValid(check->totals->type))
		add_values(check, visible, found);
	else
		check->totals->summary.rows += found;
	ReleaseBuffer(buffer);
}

static void
check_sorted(const HeapCheck *check, const Hit *hits, Size count)
{
	LookAhead ahead = {0};

	for (Size start = 0, end = 0; start < count; start = end)
	{
		CHECK_FOR_INTERRUPTS();
		for (; end < count && hit_block(hits[end]) == hit_block(hits[start]); end++)
			look_ahead(&ahead, check->heap, hits, count, end);
		check_page(check, hits + start, end - start);
	}
}

static bool
next_from_overflow(HeapQueue *queue, Hit *hit)
{
	Datum value;
	bool is_null;

#if PG_VERSION_NUM >= 160000
	if (!tuplesort_getdatum(queue->overflow, true, false, &value, &is_null, NULL))
#else
	if (!tuplesort_getdatum(queue->overflow, true, &value, &is_null, NULL))
#endif
		return false;
	*hit = (Hit) DatumGetInt64(value);
	return true;
}

static void
check_overflow(const HeapCheck *check, HeapQueue *queue)
{
	move_to_overflow(queue);
	tuplesort_performsort(queue->overflow);
	do
	{
		queue->count = 0;
		while (queue->count < queue->capacity &&
			   next_from_overflow(queue, &queue->hits[queue->count]))
			queue->count++;
		check_sorted(check, queue->hits, queue->count);
	} while (queue->count == queue->capacity);
}

void
heap_queue_check(HeapQueue *queue, Relation heap, Snapshot snapshot, AttrNumber column,
				 Totals *totals)
{
	HeapCheck check = {heap, snapshot, column, totals};

	if (queue->total == 0)
		return;
	check.page_memory =
		AllocSetContextCreate(CurrentMemoryContext, "count scan page", ALLOCSET_DEFAULT_SIZES);
	if (queue->overflow != NULL)
		check_overflow(&check, queue);
	else
	{
		hits_sort(queue->hits, queue->count);
		check_sorted(&check, queue->hits, queue->count);
	}
	MemoryContextDelete(check.page_memory);
	heap_queue_discard(queue);
}
