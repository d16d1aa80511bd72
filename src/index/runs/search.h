/*
 * Finding the rows that meet some windows, in all the parts of an index.
 */
#ifndef RUNS_SEARCH_H
#define RUNS_SEARCH_H

#include "index/runs/hits.h"
#include "index/runs/tree_kind.h"

/* A run that stays open from one search to the next, with room for its matches. */
typedef struct OpenRun
{
	Run *run;
	Matches matches;
} OpenRun;

typedef struct RowJudge RowJudge;

/* What searches of one index share. */
typedef struct Searcher
{
	Relation index;
	const TreeKind *kind;
	bool holds_bounds;
	RowJudge *judge;   /* or NULL */
	TimestampTz until; /* windows are opened to end by then */
	MemoryContext memory;
	Meta meta; /* as of searcher_refresh() */
	int open_count;
	OpenRun *open[MAX_PARTS];
} Searcher;

/* Allocates in the current context, which must last as long as the searcher. */
extern Searcher *searcher_create(Relation index);
extern void searcher_refresh(Searcher *searcher);
extern OpenRun *searcher_open_run(Searcher *searcher, const Part *part);
extern void searcher_unpin(Searcher *searcher);

/* For the SRID of the index. A bound says nothing about conditions, so it is opened without them.
 */
extern Window *searcher_open_window(const Searcher *searcher, Datum stored);

/* Whether a window starts before the time from which a record or a run holds as a bound. */
extern bool precedes_record(const Searcher *searcher, const Window *window, const char *record,
							Size size);
extern bool precedes_run(const Searcher *searcher, const Window *window, Run *run);

/*
 * Adds the rows that meet all the stored windows, in the heap's order and once each unless they
 * go to a bitmap. With no window that is every row, NULLs too.
 */
extern void search_index(Searcher *searcher, const Datum *windows, int window_count, HitList *hits);

/* Whether the windows can be opened for the SRID of an index. */
extern bool windows_suit_index(const Meta *meta, const Datum *windows, int count);

/* Into the heap's order, with each row once. */
extern void hit_list_sort(HitList *list);

/* NULL if a list that search_index() has filled lacks the row. */
extern const Hit *hit_list_find(const HitList *list, const ItemPointerData *tid);

#endif
