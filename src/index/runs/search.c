/*
 * Finding the rows that meet some windows.
 *
 * The search takes no lock beyond each page's. If a part turns out to have been merged away, it
 * reads the metapage again and goes on with the parts that it has not finished. A TID that it
 * found may be vacuumed and reused before the caller gets to it; the new row is younger than the
 * caller's snapshot, and so not seen.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "index/runs/heap_order.h"
#include "index/runs/intake.h"
#include "index/runs/search.h"

typedef struct WindowSearch
{
	Searcher *searcher;
	const Datum *stored;
	int stored_count;
	int32 srid; /* for which the windows are open */
	Window **windows;
	int window_count; /* 0 if they do not suit that SRID: then every row is rechecked */
	HitList *hits;
} WindowSearch;

Searcher *
searcher_create(Relation index)
{
	Searcher *searcher = palloc(sizeof(Searcher));

	searcher->index = index;
	searcher->kind = tree_kind_of(index);
	searcher->holds_bounds = index_holds_bounds(index);
	searcher->judge = NULL;
	searcher->until = DT_NOEND;
	searcher->memory = CurrentMemoryContext;
	searcher->open_count = 0;
	return searcher;
}

/* Reads the metapage, and closes the runs that it no longer lists. */
void
searcher_refresh(Searcher *searcher)
{
	meta_read(searcher->index, &searcher->meta);
	for (int i = searcher->open_count - 1; i >= 0; i--)
	{
		Run *run = searcher->open[i]->run;
		const Part *part = meta_find(&searcher->meta, run->part.id);

		if (part != NULL)
		{
			run->part = *part;
			continue;
		}
		run_close(run);
		searcher->open[i] = searcher->open[--searcher->open_count];
	}
}

/* Returns a run with no matches, or NULL if it is stale. */
OpenRun *
searcher_open_run(Searcher *searcher, const Part *part)
{
	MemoryContext caller;
	OpenRun *open = NULL;
	Run *run;

	for (int i = 0; i < searcher->open_count; i++)
		if (searcher->open[i]->run->part.id == part->id)
		{
			row_set_clear(searcher->open[i]->matches.certain);
			row_set_clear(searcher->open[i]->matches.possible);
			return searcher->open[i];
		}

	caller = MemoryContextSwitchTo(searcher->memory);
	run = run_open(searcher->index, part, searcher->meta.srid);
	if (run != NULL)
	{
		MemoryContextSwitchTo(run->memory);
		open = palloc(sizeof(OpenRun));
		open->run = run;
		open->matches =
			(Matches){row_set_create(run->head->row_count), row_set_create(run->head->row_count)};
		searcher->open[searcher->open_count++] = open;
	}
	MemoryContextSwitchTo(caller);
	return open;
}

void
searcher_unpin(Searcher *searcher)
{
	for (int i = 0; i < searcher->open_count; i++)
		run_unpin(searcher->open[i]->run);
}

Window *
searcher_open_window(const Searcher *searcher, Datum stored)
{
	Window *window = window_open(stored, searcher->meta.srid);

	if (searcher->holds_bounds)
		window_drop_conditions(window);
	if (searcher->until != DT_NOEND)
		window_end_at(window, searcher->until);
	return window;
}

bool
precedes_record(const Searcher *searcher, const Window *window, const char *record, Size size)
{
	return searcher->holds_bounds && searcher->kind->record_bounds_from != NULL &&
		   window_period(window).first <
			   searcher->kind->record_bounds_from(searcher->index, record, size);
}

bool
precedes_run(const Searcher *searcher, const Window *window, Run *run)
{
	return searcher->holds_bounds && searcher->kind->run_bounds_from != NULL &&
		   window_period(window).first < searcher->kind->run_bounds_from(run);
}

static void
add_foreign_row(uint32 row, ItemPointer tid, void *context)
{
	hit_list_add(((WindowSearch *) context)->hits, tid, HIT_RECHECK);
}

static void
add_any_row(uint32 row, ItemPointer tid, void *context)
{
	const WindowSearch *search = context;
	bool doubtful = search->window_count < search->stored_count || search->searcher->holds_bounds;

	hit_list_add(search->hits, tid, doubtful ? HIT_RECHECK : 0);
}

static void
add_null_row(uint32 row, ItemPointer tid, void *context)
{
	const WindowSearch *search = context;

	if (search->stored_count == 0)
		hit_list_add(search->hits, tid, HIT_NULL);
}

static void
test_record(ItemPointer tid, const char *record, Size size, void *context)
{
	const WindowSearch *search = context;
	const Searcher *searcher = search->searcher;

	for (int i = 0; i < search->window_count; i++)
		if (record == NULL ||
			!(precedes_record(searcher, search->windows[i], record, size) ||
			  searcher->kind->record_touches(searcher->index, search->windows[i], record, size)))
			return;
	(record != NULL ? add_any_row : add_null_row)(0, tid, context);
}

#define FOR_EACH_WORD(word, set)                                                                   \
	for (uint32 word = row_set_next_word(set, 0); (word) != NO_ROW;                                \
		 (word) = row_set_next_word(set, (word) + 1))

/* Makes `possible` hold every match, certain or not. */
static void
search_one_window(const WindowSearch *search, Run *run, const Window *window, Matches *matches)
{
	const Searcher *searcher = search->searcher;

	if (precedes_run(searcher, window, run))
		row_set_add_range(matches->possible, 0, run->head->row_count);
	else
		searcher->kind->search_run(run, window, matches);
	FOR_EACH_WORD (word, matches->certain)
		row_set_add_word(matches->possible, word, matches->certain->words[word]);
	if (searcher->holds_bounds ||
		(window_has_conditions(window) && !searcher->kind->tests_conditions))
		row_set_clear(matches->certain);
}

static void
intersect(RowSet *set, const RowSet *other)
{
	FOR_EACH_WORD (word, set)
		set->words[word] &= row_set_word(other, word);
}

/* Each window has a search of its own, since different parts of a row may meet them. */
static void
search_all_windows(const WindowSearch *search, Run *run, Matches *matches)
{
	search_one_window(search, run, search->windows[0], matches);
	for (int i = 1; i < search->window_count && !run->stale; i++)
	{
		Matches more = {row_set_create(run->head->row_count), row_set_create(run->head->row_count)};

		search_one_window(search, run, search->windows[i], &more);
		intersect(matches->certain, more.certain);
		intersect(matches->possible, more.possible);
	}
}

static void
request_row_pages(Run *run, const RowSet *rows)
{
	for (uint32 row = row_set_next(rows, 0); row != NO_ROW && !run->stale;
		 row = row_set_next(rows, (row / ROWS_IN_PAGE + 1) * ROWS_IN_PAGE))
	{
		const char *content = run_request_page(run, SEGMENT_ROWS, row / ROWS_IN_PAGE);

		if (content != NULL)
			__builtin_prefetch(content + row % ROWS_IN_PAGE * sizeof(ItemPointerData));
	}
}

static void
add_matches(Run *run, const Matches *matches, HitList *hits)
{
	uint32 row = row_set_next(matches->possible, 0);

	if (effective_io_concurrency > 0)
		request_row_pages(run, matches->possible);
	while (row != NO_ROW && !run->stale)
	{
		uint32 page = row / ROWS_IN_PAGE;
		uint32 count;
		const ItemPointerData *tids;

		CHECK_FOR_INTERRUPTS();
		tids = run_lock_rows(run, SEGMENT_ROWS, page, &count);
		if (tids == NULL)
			return;
		for (; row != NO_ROW && row / ROWS_IN_PAGE == page;
			 row = row_set_next(matches->possible, row + 1))
		{
			ItemPointerData tid = tids[row % ROWS_IN_PAGE];

			if (row_is_live(run->index, &tid))
				hit_list_add(hits, &tid, row_set_has(matches->certain, row) ? 0 : HIT_RECHECK);
		}
		run_unlock(run);
	}
}

/* Returns false if the part is stale. */
static bool
search_part(WindowSearch *search, const Part *part)
{
	OpenRun *open;

	for (int i = 0; i < search->window_count; i++)
		if (!period_overlaps(window_period(search->windows[i]), part->period))
			return true;
	if (part_is_intake(part))
		return intake_visit(search->searcher->index, part, test_record, search);

	open = searcher_open_run(search->searcher, part);
	if (open == NULL)
		return false;
	if (part_is_foreign(part))
		run_visit_rows(open->run, SEGMENT_NULLS, add_foreign_row, search);
	else if (search->window_count == 0)
	{
		run_visit_rows(open->run, SEGMENT_ROWS, add_any_row, search);
		run_visit_rows(open->run, SEGMENT_NULLS, add_null_row, search);
	}
	else if (open->run->head->row_count > 0)
	{
		search_all_windows(search, open->run, &open->matches);
		if (!open->run->stale)
			add_matches(open->run, &open->matches, search->hits);
	}
	run_unpin(open->run);
	return !open->run->stale;
}

/* Searches the listed parts that are not among the finished ones, which it then replaces. */
static bool
search_parts(WindowSearch *search, PartId *finished, int *finished_count)
{
	const Meta *meta = &search->searcher->meta;
	PartId now_finished[MAX_PARTS];
	int count = 0;

	for (int i = 0; i < meta->part_count; i++)
	{
		bool done = false;

		for (int j = 0; j < *finished_count; j++)
			done |= finished[j] == meta->parts[i].id;
		if (done || search_part(search, &meta->parts[i]))
			now_finished[count++] = meta->parts[i].id;
	}
	memcpy(finished, now_finished, count * sizeof(PartId));
	*finished_count = count;
	return count == meta->part_count;
}

void
hit_list_sort(HitList *list)
{
	int64 kept = 0;

	if (list->count < 2)
		return;
	hits_sort(list->hits, list->count);
	for (int64 i = 1; i < list->count; i++)
		if (list->hits[i] >> HIT_FLAG_BITS != list->hits[kept] >> HIT_FLAG_BITS)
			list->hits[++kept] = list->hits[i];
		else
			list->hits[kept] |= list->hits[i] & HIT_RECHECK;
	list->count = kept + 1;
}

bool
windows_suit_index(const Meta *meta, const Datum *windows, int count)
{
	for (int i = 0; i < count; i++)
		if (meta->srid == NO_SRID || !window_suits_srid(windows[i], meta->srid))
			return false;
	return true;
}

/* Whether a window's SRID is an error is left to the operator, which sees only visible rows. */
static void
open_windows(WindowSearch *search)
{
	const Meta *meta = &search->searcher->meta;

	if (search->srid == meta->srid)
		return;
	search->srid = meta->srid;
	search->window_count =
		windows_suit_index(meta, search->stored, search->stored_count) ? search->stored_count : 0;
	for (int i = 0; i < search->window_count; i++)
		search->windows[i] = searcher_open_window(search->searcher, search->stored[i]);
}

void
search_index(Searcher *searcher, const Datum *windows, int window_count, HitList *hits)
{
	WindowSearch search = {
		searcher, windows, window_count, NO_SRID, palloc((window_count + 1) * sizeof(Window *)),
		0,		  hits};
	PartId finished[MAX_PARTS];
	int finished_count = 0;

	do
	{
		CHECK_FOR_INTERRUPTS();
		searcher_refresh(searcher);
		open_windows(&search);
	} while (!search_parts(&search, finished, &finished_count));
	if (hits->bitmap == NULL)
		hit_list_sort(hits);
}

static int
compare_tids(const void *a, const void *b)
{
	Hit left = *(const Hit *) a >> HIT_FLAG_BITS;
	Hit right = *(const Hit *) b >> HIT_FLAG_BITS;

	return COMPARE(left, right);
}

const Hit *
hit_list_find(const HitList *list, const ItemPointerData *tid)
{
	Hit wanted = hit_of(tid, 0);

	return list->count == 0 ? NULL
							: bsearch(&wanted, list->hits, list->count, sizeof(Hit), compare_tids);
}
