/*
 * The nearest-neighbour scan: one best-first queue over all parts, then the rows that it never
 * reached, which are infinitely far, then the NULLs. If a part turns out stale, the queue is
 * filled again from the metapage, and the rows already returned are passed over.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"

#include "base/array.h"
#include "index/runs/intake.h"
#include "index/runs/judge.h"
#include "index/runs/nearest.h"

/* A bound's distance is rounded in other ways than that of what it holds. */
#define BOUND_FACTOR (1 - 1e-6)
#define BOUND_MARGIN 1e-3

typedef struct Member
{
	uint64 key;
	char status;
} Member;

#define SH_PREFIX key_set
#define SH_ELEMENT_TYPE Member
#define SH_KEY_TYPE uint64
#define SH_KEY key
#define SH_HASH_KEY(table, key) murmurhash32((uint32) (key) ^ (uint32) ((key) >> 32) * 0x9E3779B1U)
#define SH_EQUAL(table, a, b) ((a) == (b))
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

typedef enum Origin
{
	FROM_INDEX,
	FROM_JUDGE, /* the reference is the judge's token */
	JUDGED
} Origin;

/* A row that is not from a run has its Hit as the reference. */
typedef struct Queued
{
	Candidate candidate;
	OpenRun *source;
	Origin origin;
} Queued;

typedef enum Phase
{
	PHASE_QUEUE,
	PHASE_INFINITE,
	PHASE_NULLS
} Phase;

struct NearestScan
{
	Searcher *searcher;
	const Window *window; /* this or the model is set if there is an SRID */
	const void *model;
	const Window *whole; /* for a judge: the window, not cut off where the judge takes over */
	bool has_key;		 /* distances are not all NULL */
	int32 srid;			 /* for which the key is open; NO_SRID if it does not suit the index */
	const HitList *only;
	Phase phase;
	key_set_hash *returned;
	Size returned_count;

	Queued *heap; /* binary, nearest first */
	Size count;
	int capacity;
	key_set_hash *visited;
	OpenRun *expanding; /* its certain matches are the rows that are dealt with */

	HitList rest;
	Size next_in_rest;
};

/* Of equal distances a row comes first, so that nothing is expanded needlessly. */
static inline bool
precedes(const Queued *a, const Queued *b)
{
	if (a->candidate.distance != b->candidate.distance)
		return a->candidate.distance < b->candidate.distance;
	return a->candidate.kind < b->candidate.kind;
}

static void
push(NearestScan *scan, Queued item)
{
	Size hole;

	if (!(item.candidate.distance < INFINITY))
		return;
	array_reserve(scan->heap, scan->capacity, scan->count + 1);
	for (hole = scan->count++; hole > 0 && precedes(&item, &scan->heap[(hole - 1) / 2]);
		 hole = (hole - 1) / 2)
		scan->heap[hole] = scan->heap[(hole - 1) / 2];
	scan->heap[hole] = item;
}

static Queued
pop(NearestScan *scan)
{
	Queued first = scan->heap[0];
	Queued last = scan->heap[--scan->count];
	Size hole = 0;

	for (Size child = 1; child < scan->count; hole = child, child = 2 * hole + 1)
	{
		if (child + 1 < scan->count && precedes(&scan->heap[child + 1], &scan->heap[child]))
			child++;
		if (!precedes(&scan->heap[child], &last))
			break;
		scan->heap[hole] = scan->heap[child];
	}
	scan->heap[hole] = last;
	return first;
}

void
nearest_push(NearestScan *scan, Run *run, Candidate candidate)
{
	if (candidate.row != NO_ROW || candidate.kind != CANDIDATE_TREE)
	{
		run_check_row(run, candidate.row);
		if (row_set_has(scan->expanding->matches.certain, candidate.row))
			return;
	}
	push(scan, (Queued){candidate, scan->expanding});
}

bool
nearest_first_visit(NearestScan *scan, Run *run, Address address)
{
	bool found;

	key_set_insert(scan->visited, (uint64) run->part.head << 32 | address, &found);
	return !found;
}

bool
nearest_wants_row(NearestScan *scan, Run *run, uint32 row)
{
	ItemPointerData tid;

	return scan->only == NULL || (run_row(run, row, &tid) && hit_list_find(scan->only, &tid));
}

static void
push_unknown_row(uint32 row, ItemPointer tid, void *scan)
{
	push(scan, (Queued){{0, CANDIDATE_ROW_AT_LEAST, NO_ROW, hit_of(tid, 0)}});
}

static void
push_record(ItemPointer tid, const char *record, Size size, void *context)
{
	NearestScan *scan = context;
	const Searcher *searcher = scan->searcher;

	if (record != NULL && scan->model != NULL)
		push(scan, (Queued){{searcher->kind->likeness->record_bound(searcher->index, scan->model,
																	record, size),
							 CANDIDATE_ROW_AT_LEAST, NO_ROW, hit_of(tid, 0)}});
	else if (record != NULL && precedes_record(searcher, scan->window, record, size))
		push_unknown_row(0, tid, scan);
	else if (record != NULL)
		push(scan,
			 (Queued){{searcher->kind->record_distance(searcher->index, scan->window, record, size),
					   CANDIDATE_ROW, NO_ROW, hit_of(tid, 0)}});
}

/* Returns false if the run is stale. */
static bool
expand(NearestScan *scan, OpenRun *source, const Candidate *candidate)
{
	scan->expanding = source;
	if (scan->model != NULL)
		scan->searcher->kind->likeness->expand(source->run, scan->model, candidate, scan);
	else
		scan->searcher->kind->expand(source->run, scan->window, candidate, scan);
	return !source->run->stale;
}

static void
push_unknown_record(ItemPointer tid, const char *record, Size size, void *scan)
{
	if (record != NULL)
		push_unknown_row(0, tid, scan);
}

/* For rows of another SRID than the key's. The executor measures those that it can see. */
static bool
push_unknown_part(NearestScan *scan, const Part *part)
{
	OpenRun *open;

	if (part_is_intake(part))
		return intake_visit(scan->searcher->index, part, push_unknown_record, scan);
	open = searcher_open_run(scan->searcher, part);
	if (open == NULL)
		return false;
	run_visit_rows(open->run, part_is_foreign(part) ? SEGMENT_NULLS : SEGMENT_ROWS,
				   push_unknown_row, scan);
	return !open->run->stale;
}

static bool
push_part(NearestScan *scan, const Part *part)
{
	OpenRun *open;

	if (part_is_foreign(part) || scan->srid == NO_SRID || scan->srid != scan->searcher->meta.srid)
		return push_unknown_part(scan, part);
	if (scan->window != NULL &&
		period_is_empty(period_intersection(window_period(scan->window), part->period)))
		return true;
	if (part_is_intake(part))
		return intake_visit(scan->searcher->index, part, push_record, scan);
	open = searcher_open_run(scan->searcher, part);
	if (open == NULL || open->run->head->row_count == 0)
		return open != NULL;
	if (scan->window != NULL && precedes_run(scan->searcher, scan->window, open->run))
		return push_unknown_part(scan, part);
	return expand(scan, open, NULL);
}

static void
push_token(double distance, void *token, void *scan)
{
	push(scan,
		 (Queued){{distance, CANDIDATE_TREE, NO_ROW, (uintptr_t) token}, .origin = FROM_JUDGE});
}

static void
push_rows_of_token(NearestScan *scan, Candidate candidate)
{
	RowJudge *judge = scan->searcher->judge;
	HitList rows = {0};

	judge->add_rows_of(judge, (void *) (uintptr_t) candidate.reference, &rows);
	for (int64 i = 0; i < rows.count; i++)
		push(scan, (Queued){{candidate.distance, CANDIDATE_ROW_AT_LEAST, NO_ROW, rows.hits[i]}});
}

/* Starts again from the metapage, until no part turns out stale. */
static void
fill_queue(NearestScan *scan)
{
	const Meta *meta = &scan->searcher->meta;
	RowJudge *judge = scan->searcher->judge;
	int pushed;

	do
	{
		CHECK_FOR_INTERRUPTS();
		searcher_refresh(scan->searcher);
		scan->count = 0;
		key_set_reset(scan->visited);
		pushed = 0;
		while (pushed < meta->part_count && push_part(scan, &meta->parts[pushed]))
			pushed++;
	} while (pushed < meta->part_count);
	if (scan->whole != NULL && window_period(scan->whole).last > judge->trusted_until)
		judge->offer_rows(judge, scan->whole, push_token, scan);
}

static void
open_window(NearestScan *scan, Datum stored)
{
	Window *window = searcher_open_window(scan->searcher, stored);

	if (scan->searcher->judge != NULL)
	{
		scan->whole = searcher_open_window(scan->searcher, stored);
		window_end_at(window, scan->searcher->judge->trusted_until);
	}
	scan->window = window;
}

static void
open_key(NearestScan *scan, const ScanKeyData *order)
{
	const TreeKind *kind = scan->searcher->kind;
	const Meta *meta = &scan->searcher->meta;

	if (order->sk_strategy == STRATEGY_LIKENESS && kind->likeness == NULL)
		elog(ERROR, "%s has no strategy %d", kind->name, order->sk_strategy);
	if (order->sk_strategy == STRATEGY_LIKENESS)
		scan->model = scan->searcher->holds_bounds
						  ? NULL
						  : kind->likeness->open_model(order->sk_argument, meta->srid);
	else if (windows_suit_index(meta, &order->sk_argument, 1))
		open_window(scan, order->sk_argument);
	scan->srid = scan->model != NULL || scan->window != NULL ? meta->srid : NO_SRID;
}

NearestScan *
nearest_begin(Searcher *searcher, const ScanKeyData *order, const HitList *only)
{
	NearestScan *scan = palloc0(sizeof(NearestScan));

	scan->searcher = searcher;
	scan->only = only;
	scan->returned = key_set_create(CurrentMemoryContext, 32, NULL);
	scan->visited = key_set_create(CurrentMemoryContext, 32, NULL);

	scan->has_key = (order->sk_flags & SK_ISNULL) == 0;
	if (!scan->has_key)
		return scan;
	searcher_refresh(searcher);
	open_key(scan, order);
	fill_queue(scan);
	return scan;
}

/* Whether a row is wanted and new; if so, it counts as returned. */
static bool
take_row(NearestScan *scan, Neighbour *neighbour)
{
	const Hit *wanted = scan->only ? hit_list_find(scan->only, &neighbour->tid) : NULL;
	bool found;

	if (scan->only != NULL && wanted == NULL)
		return false;
	key_set_insert(scan->returned, hit_of(&neighbour->tid, 0), &found);
	neighbour->recheck_conditions = wanted != NULL && (*wanted & HIT_RECHECK) != 0;
	scan->returned_count += !found;
	return !found;
}

/* Deals with a candidate; returns true if it is a live row, and gives its TID. */
static bool
resolve(NearestScan *scan, const Queued *item, ItemPointer tid)
{
	const Candidate *candidate = &item->candidate;
	OpenRun *source = item->source;
	bool live = false;

	if (item->origin == FROM_JUDGE)
	{
		push_rows_of_token(scan, *candidate);
		return false;
	}
	if (source == NULL)
	{
		*tid = hit_tid(candidate->reference);
		return true;
	}
	if (candidate->row != NO_ROW && row_set_has(source->matches.certain, candidate->row))
		return false;
	if (candidate->kind == CANDIDATE_TREE)
		expand(scan, source, candidate);
	else
	{
		row_set_add(source->matches.certain, candidate->row);
		live = run_row(source->run, candidate->row, tid);
	}
	if (source->run->stale)
		fill_queue(scan);
	return live;
}

/* Returns true if there is a judge, and the row has gone back to the queue with its distance. */
static bool
defer_to_judge(NearestScan *scan, const Queued *item, ItemPointer tid)
{
	RowJudge *judge = scan->searcher->judge;

	if (item->origin == JUDGED || scan->whole == NULL)
		return false;
	if (scan->only == NULL || hit_list_find(scan->only, tid) != NULL)
		push(scan,
			 (Queued){{Max(judge->distance(judge, *tid, scan->whole), item->candidate.distance),
					   CANDIDATE_ROW_AT_LEAST, NO_ROW, hit_of(tid, 0)},
					  .origin = JUDGED});
	return true;
}

static bool
next_from_queue(NearestScan *scan, Neighbour *neighbour)
{
	while (scan->count > 0)
	{
		Queued item = pop(scan);

		CHECK_FOR_INTERRUPTS();
		if (!resolve(scan, &item, &neighbour->tid) ||
			defer_to_judge(scan, &item, &neighbour->tid) || !take_row(scan, neighbour))
			continue;
		neighbour->distance_is_null = false;
		neighbour->distance_is_exact =
			item.candidate.kind == CANDIDATE_ROW &&
			(scan->searcher->kind->tests_conditions || scan->window == NULL ||
			 !window_has_conditions(scan->window));
		neighbour->distance = item.candidate.distance;
		if (scan->searcher->holds_bounds)
		{
			neighbour->distance_is_exact = false;
			neighbour->distance = Max(neighbour->distance * BOUND_FACTOR - BOUND_MARGIN, 0);
		}
		return true;
	}
	return false;
}

static bool
next_from_rest(NearestScan *scan, Neighbour *neighbour)
{
	bool nulls = scan->phase == PHASE_NULLS;

	while (scan->next_in_rest < scan->rest.count)
	{
		Hit hit = scan->rest.hits[scan->next_in_rest++];

		CHECK_FOR_INTERRUPTS();
		neighbour->tid = hit_tid(hit);
		if (((hit & HIT_NULL) != 0) != nulls || !take_row(scan, neighbour))
			continue;
		neighbour->distance_is_null = nulls || !scan->has_key;
		neighbour->distance_is_exact = true;
		neighbour->distance = INFINITY;
		return true;
	}
	return false;
}

/* False after the last row. Pages may stay pinned: see searcher_unpin(). */
bool
nearest_next(NearestScan *scan, Neighbour *neighbour)
{
	if (scan->only != NULL && scan->returned_count == scan->only->count)
		return false;
	if (scan->phase == PHASE_QUEUE)
	{
		if (next_from_queue(scan, neighbour))
			return true;
		if (scan->only != NULL)
			scan->rest = *scan->only;
		else
			search_index(scan->searcher, NULL, 0, &scan->rest);
		scan->phase = PHASE_INFINITE;
	}
	if (scan->phase == PHASE_INFINITE)
	{
		if (next_from_rest(scan, neighbour))
			return true;
		scan->phase = PHASE_NULLS;
		scan->next_in_rest = 0;
	}
	return next_from_rest(scan, neighbour);
}
