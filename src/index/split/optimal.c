/*
 * The optimal split, by dynamic programming: the best k boxes for the first steps are the best
 * k - 1 for some of them and one box for the rest. O(n^2 k).
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/split/pieces.h"

/* Both arrays have a row for each number of boxes, and in it a cell for each last step. */
typedef struct SplitTable
{
	Size steps;
	double *volumes;
	int *last_cuts; /* the first step of the last box */
} SplitTable;

/* Sets tails[i] to the volume of one box for the steps from i to `last`. */
static void
measure_tails(const PieceList *list, int last, double *tails)
{
	SplitPiece tail = list->pieces[last];

	for (int first = last; first >= 0; first--)
	{
		tail = piece_join(&list->pieces[first], &tail);
		tails[first] = piece_volume(&tail, &list->measure);
	}
}

static void
fill_cell(SplitTable *table, int boxes, int last, const double *tails)
{
	const double *heads = table->volumes + (boxes - 2) * table->steps;
	Size cell = (boxes - 1) * table->steps + last;
	double least = INFINITY;
	int best = last;

	for (int cut = boxes - 1; cut <= last; cut++)
	{
		double volume = heads[cut - 1] + tails[cut];

		if (volume < least)
		{
			least = volume;
			best = cut;
		}
	}
	table->volumes[cell] = least;
	table->last_cuts[cell] = best;
}

static void
trace_cuts(const SplitTable *table, const PieceList *list, int boxes, int *cuts)
{
	for (int last = list->count - 1; boxes > 1; boxes--)
	{
		int cut = table->last_cuts[(boxes - 1) * table->steps + last];

		cuts[boxes - 2] = list->first_fixes[cut];
		last = cut - 1;
	}
}

void
split_optimally(const PieceList *list, SplitPlan *plan)
{
	Size cells = (Size) list->count * plan->max_boxes;
	SplitTable table = {list->count, palloc(cells * sizeof(double)), palloc(cells * sizeof(int))};
	double *tails = palloc(list->count * sizeof(double));

	for (int last = 0; last < list->count; last++)
	{
		CHECK_FOR_INTERRUPTS();
		measure_tails(list, last, tails);
		table.volumes[last] = tails[0];
		for (int boxes = 2; boxes <= Min(plan->max_boxes, last + 1); boxes++)
			fill_cell(&table, boxes, last, tails);
	}
	for (int boxes = 1; boxes <= plan->max_boxes; boxes++)
	{
		plan->volumes[boxes - 1] = table.volumes[boxes * table.steps - 1];
		trace_cuts(&table, list, boxes, plan_cut_list(plan, boxes));
	}
	pfree(tails);
	pfree(table.volumes);
	pfree(table.last_cuts);
}
