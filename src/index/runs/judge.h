/*
 * A judge knows the rows of an index that holds bounds better than the index does. It lasts for one
 * scan, and answers for that scan's snapshot. The windows that it is given have no conditions.
 */
#ifndef RUNS_JUDGE_H
#define RUNS_JUDGE_H

#include "index/runs/search.h"

/* Is given a lower bound of some rows' distance, and a token for add_rows_of(). */
typedef void (*TokenVisitor)(double distance, void *token, void *context);

struct RowJudge
{
	Relation heap;

	/* The index need find only the rows that match at or before this time. */
	TimestampTz trusted_until;

	/* Adds at least the rows that match after it. */
	void (*add_rows)(RowJudge *judge, const Window *window, HitList *hits);

	/* Offers at least the rows that exist after it, with bounds for those times. */
	void (*offer_rows)(RowJudge *judge, const Window *window, TokenVisitor visit, void *context);
	void (*add_rows_of)(RowJudge *judge, void *token, HitList *hits);

	/* False and infinity for a row that is not visible. */
	bool (*touches)(RowJudge *judge, ItemPointerData tid, const Window *window);
	double (*distance)(RowJudge *judge, ItemPointerData tid, const Window *window);

	void (*close)(RowJudge *judge);
};

/* Returns NULL if the index has none. Allocates in the current memory context. */
extern RowJudge *(*open_judge_hook)(Relation index, Snapshot snapshot);

/* As search_index(), for a searcher with a judge. */
extern void search_with_judge(Searcher *searcher, const Datum *windows, int count, HitList *hits);

#endif
