/*
 * Searching with a judge. Candidates are found for the first window alone, since a row may meet
 * one window before the time that divides the work, and another after it.
 */
#include "postgres.h"

#include "index/runs/heap_order.h"
#include "index/runs/judge.h"

RowJudge *(*open_judge_hook)(Relation index, Snapshot snapshot);

static HitList
find_candidates(Searcher *searcher, Datum stored, const Window *window)
{
	RowJudge *judge = searcher->judge;
	Period period = window_period(window);
	HitList candidates = {0};

	if (period.first <= judge->trusted_until)
	{
		searcher->until = judge->trusted_until;
		search_index(searcher, &stored, 1, &candidates);
		searcher->until = DT_NOEND;
	}
	if (period.last > judge->trusted_until)
	{
		judge->add_rows(judge, window, &candidates);
		hit_list_sort(&candidates);
	}
	return candidates;
}

void
search_with_judge(Searcher *searcher, const Datum *windows, int count, HitList *hits)
{
	RowJudge *judge = searcher->judge;
	HitList candidates;
	LookAhead ahead = {0};
	Window *window;
	int flags;

	searcher_refresh(searcher);
	if (count == 0 || !windows_suit_index(&searcher->meta, windows, count))
	{
		search_index(searcher, windows, count, hits);
		return;
	}
	window = window_open(windows[0], searcher->meta.srid);
	flags = count > 1 || window_has_conditions(window) ? HIT_RECHECK : 0;
	window_drop_conditions(window);
	candidates = find_candidates(searcher, windows[0], window);
	for (int64 i = 0; i < candidates.count; i++)
	{
		ItemPointerData tid = hit_tid(candidates.hits[i]);

		look_ahead(&ahead, judge->heap, candidates.hits, candidates.count, i);
		if (judge->touches(judge, tid, window))
			hit_list_add(hits, &tid, flags);
	}
}
