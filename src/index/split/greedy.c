/*
 * The greedy split: start with a box for each step, and keep merging the two neighbours whose
 * joint box adds the least volume. O(n log n).
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/split/pieces.h"
#include "index/split/tournament.h"

/* A piece is known by the number of its first step, and so is the cut before it. */
typedef struct Link
{
	int previous;
	int next;
	double volume;
} Link;

static inline double
merging_cost(const PieceList *list, const Link *links, int earlier, int later)
{
	SplitPiece joined = piece_join(&list->pieces[earlier], &list->pieces[later]);

	return piece_volume(&joined, &list->measure) - (links[earlier].volume + links[later].volume);
}

static inline void
remove_cut(PieceList *list, Link *links, Tournament cuts, int cut)
{
	int kept = links[cut].previous;
	int next = links[cut].next;

	list->pieces[kept] = piece_join(&list->pieces[kept], &list->pieces[cut]);
	links[kept].volume = piece_volume(&list->pieces[kept], &list->measure);
	links[kept].next = next;
	tournament_withdraw(cuts, cut);
	if (kept > 0)
		tournament_set(cuts, kept, merging_cost(list, links, links[kept].previous, kept));
	if (next < list->count)
	{
		links[next].previous = kept;
		tournament_set(cuts, next, merging_cost(list, links, kept, next));
	}
}

static double
total_volume(const PieceList *list, const Link *links)
{
	double volume = 0;

	for (int piece = 0; piece < list->count; piece = links[piece].next)
		volume += links[piece].volume;
	return volume;
}

void
split_greedily(PieceList *list, SplitPlan *plan)
{
	Link *links = palloc(list->count * sizeof(Link));
	Tournament cuts = tournament_create(list->count);
	int *planned_cuts = plan_cut_list(plan, plan->max_boxes);
	int boxes = list->count;

	for (int i = 0; i < list->count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		links[i] = (Link){i - 1, i + 1, piece_volume(&list->pieces[i], &list->measure)};
	}
	for (int i = 1; i < list->count; i++)
		tournament_seed(cuts, i, merging_cost(list, links, i - 1, i));
	tournament_start(cuts);

	for (; boxes > plan->max_boxes; boxes--)
	{
		CHECK_FOR_INTERRUPTS();
		remove_cut(list, links, cuts, tournament_winner(cuts));
	}

	plan->volumes[boxes - 1] = total_volume(list, links);
	for (; boxes > 1; boxes--)
	{
		int cut = tournament_winner(cuts);
		double volume =
			plan->volumes[boxes - 1] + merging_cost(list, links, links[cut].previous, cut);

		CHECK_FOR_INTERRUPTS();
		plan->volumes[boxes - 2] = Max(volume, 0);
		planned_cuts[boxes - 2] = list->first_fixes[cut];
		remove_cut(list, links, cuts, cut);
	}
	pfree(links);
	pfree(cuts.ranks);
}
