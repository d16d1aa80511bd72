/*
 * The depth-first search that index scans and the count scan share.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/pratree/pratree.h"
#include "index/pratree/walk.h"

/* What a page's tests have found, for all windows together. */
typedef struct Verdict
{
	Mask possible;
	Mask certain;
} Verdict;

static Verdict
judge_rows(const Walk *walk, const Leaf *leaf, const Columns *columns)
{
	Verdict verdict = {leaf->live, leaf->live};

	for (int i = 0; i < walk->target_count; i++)
	{
		verdict.possible =
			mask_and(verdict.possible, possible_rows(&walk->targets[i], leaf, columns));
		if (mask_is_empty(verdict.possible))
			return (Verdict){0};
		verdict.certain = mask_and(verdict.certain, certain_rows(&walk->targets[i], leaf, columns));
	}
	return verdict;
}

static bool
touches_all(const Walk *walk, const MovingBox *box)
{
	for (int i = 0; i < walk->target_count; i++)
		if (!window_touches_motion(walk->targets[i].window, box))
			return false;
	return true;
}

/*
 * Holds the leaf's share lock for the page test. The operator's own test can take long, so the
 * doubtful rows are copied and wait until the page is unlocked. With `all_match` no row is tested.
 */
static pg_noinline void
walk_leaf(Walk *walk, uint32 page, bool all_match)
{
	const Leaf *leaf = pratree_lock_leaf(walk->run, &walk->header, page);
	MovingBox boxes[MAX_LEAF_ROWS];
	IncludedValue included[MAX_LEAF_ROWS];
	Columns columns;
	Verdict verdict;
	Mask doubtful;
	uint32 first_row;
	bool with_included;

	if (leaf == NULL)
		return;
	walk->counters.nodes_visited++;
	first_row = leaf->first_row;
	columns = leaf_columns(&walk->header, leaf);
	verdict = all_match ? (Verdict){leaf->live, leaf->live} : judge_rows(walk, leaf, &columns);
	doubtful = mask_without(verdict.possible, verdict.certain);
	for (int row; (row = mask_pop(&doubtful)) >= 0;)
		boxes[row] = columns_box(&columns, row);
	with_included = walk->wants_included && !mask_is_empty(verdict.possible);
	if (with_included)
		memcpy(included, columns.included, columns.count * sizeof(IncludedValue));
	run_unlock(walk->run);

	doubtful = mask_without(verdict.possible, verdict.certain);
	for (int row; (row = mask_pop(&doubtful)) >= 0;)
		if (!touches_all(walk, &boxes[row]))
			mask_remove(&verdict.possible, row);
	if (!mask_is_empty(verdict.possible))
		walk->take_rows(walk, first_row, verdict.possible, with_included ? included : NULL);
}

static Verdict
judge_children(const Walk *walk, const PratreeNode *node, bool all_match)
{
	Mask all = mask_of_first((int) node->count);
	Verdict verdict = {all, all};

	for (int i = 0; i < walk->target_count && !all_match; i++)
	{
		verdict.possible = mask_and(verdict.possible, possible_children(&walk->targets[i], node));
		if (mask_is_empty(verdict.possible))
			break;
		verdict.certain = mask_and(verdict.certain, certain_children(&walk->targets[i], node));
	}
	return verdict;
}

/*
 * Holds the node's share lock only to test it and copy the children that may match, so no two pages
 * are ever locked at once. With `all_match` no child is tested.
 */
static void
walk_node(Walk *walk, uint32 page, bool all_match)
{
	const PratreeNode *node;
	Child children[FANOUT];
	Verdict verdict;
	Mask wanted;

	check_stack_depth();
	node = pratree_lock_node(walk->run, page);
	if (node == NULL)
		return;
	walk->counters.nodes_visited++;
	verdict = judge_children(walk, node, all_match);
	wanted = verdict.possible;
	for (int i; (i = mask_pop(&wanted)) >= 0;)
		children[i] = node->children[i];
	run_unlock(walk->run);

	for (int i; !walk->run->stale && (i = mask_pop(&verdict.possible)) >= 0;)
	{
		const Child *child = &children[i];
		bool certain = mask_has(&verdict.certain, i);

		CHECK_FOR_INTERRUPTS();
		if (child->summary.rows == 0)
			continue;
		if (certain && walk->take_subtree(walk, child))
			walk->counters.subtrees_accepted++;
		else if (child->is_leaf)
			walk_leaf(walk, child->page, certain);
		else
			walk_node(walk, child->page, certain);
	}
}

void
walk_run(Walk *walk, Run *run, const Window *const *windows, int window_count)
{
	Assert(window_count > 0 && run->head->row_count > 0);
	walk->run = run;
	walk->header = pratree_header_of(run);
	if (walk->wants_included && !walk->header.has_included)
		index_damaged(run->index, "A run lacks the index's INCLUDE column.");
	walk->targets = palloc(window_count * sizeof(Target));
	walk->target_count = window_count;
	for (int i = 0; i < window_count; i++)
		walk->targets[i] = target_create(windows[i], run->srid, &walk->header);
	walk_node(walk, walk->header.root, false);
}

static bool
match_subtree(Walk *walk, const Child *child)
{
	row_set_add_range(walk->context, child->first_row, child->row_count);
	return true;
}

static void
match_rows(Walk *walk, uint32 first_row, Mask rows, const IncludedValue *included)
{
	int shift = (int) (first_row % 64);

	for (int i = 0; i < MASK_WORDS; i++)
	{
		uint64 low = rows.words[i] << shift;
		uint64 high = shift == 0 ? 0 : rows.words[i] >> (64 - shift);

		if (low != 0)
			row_set_add_word(walk->context, first_row / 64 + i, low);
		if (high != 0)
			row_set_add_word(walk->context, first_row / 64 + i + 1, high);
	}
}

/*
 * Every match is certain, so the executor rechecks none. They are incomplete if the run is stale.
 */
void
pratree_search_run(Run *run, const Window *window, Matches *matches)
{
	Walk walk = {match_subtree, match_rows, matches->certain};

	walk_run(&walk, run, &window, 1);
}
