/*
 * Counting from a pratree. A run whose heap pages are all-visible is counted from its aggregates;
 * in another, each matching row is counted if its page is all-visible and else checked in the heap.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "pgstat.h"
#include "storage/predicate.h"

#include "index/pratree/count/recheck.h"
#include "index/pratree/count/rows.h"
#include "index/runs/intake.h"

/* One attempt at a count, on one reading of the metapage. */
typedef struct Count
{
	Counter *counter;
	const Window **windows;
	int window_count;
	Totals totals;
	HeapQueue unsure;

	const Visibility *visibility; /* for the current run; NULL if the copy does not speak for it */
	bool all_visible;
} Count;

Counter *
counter_create(Relation heap, Relation index, Snapshot snapshot, bool with_included)
{
	Counter *counter = palloc0(sizeof(Counter));

	counter->heap = heap;
	counter->snapshot = snapshot;
	counter->searcher = searcher_create(index);
	counter->included_type = with_included ? included_type_of(index) : InvalidOid;
	return counter;
}

static int
find_vouched(const Counter *counter, PartId id)
{
	for (int i = 0; i < counter->vouched_count; i++)
		if (counter->vouched[i] == id)
			return i;
	return -1;
}

static bool
all_runs_vouched(const Counter *counter)
{
	const Meta *meta = &counter->searcher->meta;

	for (int i = 0; i < meta->part_count; i++)
		if (!part_is_intake(&meta->parts[i]) && find_vouched(counter, meta->parts[i].id) < 0)
			return false;
	return true;
}

/*
 * The interlock of README.md: the visibility map is copied between two readings of the metapage,
 * and speaks only for the runs that both list. The snapshot must have been taken before. An earlier
 * copy is kept while it speaks for every run.
 */
static void
read_parts(Counter *counter)
{
	Searcher *searcher = counter->searcher;
	MemoryContext caller;

	searcher_refresh(searcher);
	if (all_runs_vouched(counter))
		return;

	counter->vouched_count = searcher->meta.part_count;
	for (int i = 0; i < counter->vouched_count; i++)
	{
		counter->vouched[i] = searcher->meta.parts[i].id;
		counter->run_visibility[i] = RUN_NOT_LOOKED_AT;
	}
	if (counter->visibility != NULL)
		pfree(counter->visibility);
	caller = MemoryContextSwitchTo(searcher->memory);
	counter->visibility = visibility_copy(counter->heap);
	MemoryContextSwitchTo(caller);
	searcher_refresh(searcher);
}

static inline void
add_row(Count *count, const IncludedValue *value)
{
	if (value != NULL)
		summary_add(&count->totals.summary, *value);
	else
		count->totals.summary.rows++;
}

/*
 * Counts the live rows whose heap pages the copy has as all-visible, and queues the others. One
 * page of the row table is share-locked at a time; queueing may ask for the heap's size, so it
 * waits until none is. `included`, if given, has a value for each bit of the mask.
 */
static void
take_by_tid(Count *count, Run *run, uint32 first_row, Mask rows, const IncludedValue *included)
{
	ItemPointerData unsure[MAX_LEAF_ROWS];
	int unsure_count = 0;
	int bit = mask_pop(&rows);

	while (bit >= 0)
	{
		uint32 page = (first_row + bit) / ROWS_IN_PAGE;
		uint32 rows_in_page;
		const ItemPointerData *tids = run_lock_rows(run, SEGMENT_ROWS, page, &rows_in_page);

		if (tids == NULL)
			return;
		for (; bit >= 0 && (first_row + bit) / ROWS_IN_PAGE == page; bit = mask_pop(&rows))
		{
			ItemPointerData tid = tids[(first_row + bit) % ROWS_IN_PAGE];
			const IncludedValue *value = included != NULL ? &included[bit] : NULL;
			bool index_has_value = value == NULL || value->kind != INCLUDED_WIDE;

			if (!row_is_live(run->index, &tid))
				continue;
			if (count->visibility != NULL && index_has_value &&
				visibility_of_block(count->visibility, ItemPointerGetBlockNumber(&tid)))
				add_row(count, value);
			else
				unsure[unsure_count++] = tid;
		}
		run_unlock(run);
	}
	for (int i = 0; i < unsure_count; i++)
		heap_queue_add(&count->unsure, &unsure[i]);
}

static void
take_rows(Walk *walk, uint32 first_row, Mask rows, const IncludedValue *included)
{
	Count *count = walk->context;
	Mask wide = {0};

	if (!count->all_visible)
		take_by_tid(count, walk->run, first_row, rows, included);
	else if (included == NULL)
		count->totals.summary.rows += mask_count(rows);
	else
	{
		for (int row; (row = mask_pop(&rows)) >= 0;)
			if (included[row].kind == INCLUDED_WIDE)
				mask_add(&wide, row);
			else
				add_row(count, &included[row]);
		if (!mask_is_empty(wide))
			take_by_tid(count, walk->run, first_row, wide, included);
	}
}

/*
 * Aggregates are trusted only in a run that is all-visible, where VACUUM can change nothing, and
 * only if they hold every value. A count of rows can do with the subtree's range of the row table.
 */
static bool
take_subtree(Walk *walk, const Child *child)
{
	Count *count = walk->context;

	if (walk->wants_included)
	{
		if (!count->all_visible || child->summary.wide > 0)
			return false;
		summary_merge(&count->totals.summary, &child->summary);
	}
	else if (count->all_visible)
		count->totals.summary.rows += child->summary.rows;
	else
		for (uint32 done = 0; done < child->row_count && !walk->run->stale; done += MAX_LEAF_ROWS)
		{
			CHECK_FOR_INTERRUPTS();
			take_by_tid(count, walk->run, child->first_row + done,
						mask_of_first((int) Min(child->row_count - done, MAX_LEAF_ROWS)), NULL);
		}
	return true;
}

static bool
run_is_all_visible(Counter *counter, const Run *run, int vouched)
{
	RunVisibility *known = &counter->run_visibility[vouched];

	if (*known == RUN_NOT_LOOKED_AT)
	{
		PratreeHeader header = pratree_header_of(run);

		*known = visibility_of_range(counter->visibility, header.first_heap_block,
									 header.last_heap_block)
					 ? RUN_ALL_VISIBLE
					 : RUN_PARTLY_VISIBLE;
	}
	return *known == RUN_ALL_VISIBLE;
}

/* False if the run is stale, and the totals then are worthless. Leaves no page pinned. */
static bool
count_run(Count *count, const Part *part)
{
	Counter *counter = count->counter;
	OpenRun *open = searcher_open_run(counter->searcher, part);
	int vouched = find_vouched(counter, part->id);
	Walk walk = {take_subtree, take_rows, count, OidIsValid(counter->included_type),
				 counter->walked};

	if (open == NULL || open->run->head->row_count == 0)
		return open != NULL;
	count->visibility = vouched >= 0 ? counter->visibility : NULL;
	count->all_visible = vouched >= 0 && run_is_all_visible(counter, open->run, vouched);
	walk_run(&walk, open->run, count->windows, count->window_count);
	counter->walked = walk.counters;
	run_unpin(open->run);
	return !open->run->stale;
}

/* The copy of the visibility map never speaks for an intake, so its matches go to the heap. */
static void
take_record(ItemPointer tid, const char *record, Size size, void *context)
{
	Count *count = context;
	const Searcher *searcher = count->counter->searcher;

	for (int i = 0; i < count->window_count; i++)
		if (record == NULL ||
			!searcher->kind->record_touches(searcher->index, count->windows[i], record, size))
			return;
	heap_queue_add(&count->unsure, tid);
}

static int
compare_pages(const void *a, const void *b)
{
	uint32 left = ((const Part *) a)->pages;
	uint32 right = ((const Part *) b)->pages;

	return (left > right) - (left < right);
}

/* Returns false if a part is stale. Small parts are merged away soonest, so they go first. */
static bool
count_parts(Count *count)
{
	Searcher *searcher = count->counter->searcher;
	Meta *meta = &searcher->meta;

	qsort(meta->parts, meta->part_count, sizeof(Part), compare_pages);
	for (int i = 0; i < meta->part_count; i++)
	{
		const Part *part = &meta->parts[i];

		if (part_is_intake(part) ? !intake_visit(searcher->index, part, take_record, count)
								 : !count_run(count, part))
			return false;
	}
	return true;
}

static bool
can_answer_alone(const Meta *meta, const Datum *windows, int window_count)
{
	for (int i = 0; i < meta->part_count; i++)
		if (part_is_foreign(&meta->parts[i]))
			return false;
	return windows_suit_index(meta, windows, window_count);
}

/* Starts again whenever a part turns out stale, and reads the heap only once all are counted. */
static bool
count_from_index(Count *count, const Datum *windows)
{
	Counter *counter = count->counter;
	Searcher *searcher = counter->searcher;
	Totals none = count->totals;

	do
	{
		CHECK_FOR_INTERRUPTS();
		heap_queue_discard(&count->unsure);
		count->totals = none;
		read_parts(counter);
		if (!can_answer_alone(&searcher->meta, windows, count->window_count))
			return false;
		for (int i = 0; i < count->window_count; i++)
			count->windows[i] = window_open(windows[i], searcher->meta.srid);
	} while (!count_parts(count));

	counter->heap_checks += count->unsure.total;
	pgstat_count_index_tuples(searcher->index, count->totals.summary.rows + count->unsure.total);
	heap_queue_check(&count->unsure, counter->snapshot,
					 OidIsValid(none.type) ? searcher->index->rd_index->indkey.values[1] : 0,
					 &count->totals);
	return true;
}

/* In a serializable transaction this takes predicate locks on the table and the index first. */
Totals
counter_count(Counter *counter, const Datum *windows, int window_count)
{
	Relation index = counter->searcher->index;
	Count count = {counter,
				   palloc(window_count * sizeof(Window *)),
				   window_count,
				   {.type = counter->included_type, .memory = CurrentMemoryContext},
				   {counter->heap}};

	/* Which rows were read is not recorded, so a serializable transaction has read them all. */
	PredicateLockRelation(counter->heap, counter->snapshot);
	PredicateLockRelation(index, counter->snapshot);
	pgstat_count_index_scan(index);

	if (!count_from_index(&count, windows))
		count.totals = count_with_recheck(counter->searcher, counter->heap, counter->snapshot,
										  counter->included_type, windows, window_count);
	meta_check_snapshot(index, counter->snapshot);
	return count.totals;
}
