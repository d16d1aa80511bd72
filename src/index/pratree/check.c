/*
 * Checking a run's tree against the invariants in README.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/pratree/layout.h"
#include "index/pratree/pratree.h"

typedef struct Checker
{
	Run *run;
	PratreeHeader header;
	RowSet *live; /* according to the row table */
	uint32 next_row;
	uint32 next_leaf;
	uint32 nodes;
} Checker;

/* What a subtree turns out to hold. */
typedef struct Found
{
	Bounds bounds;
	Summary summary;
	bool vacuuming; /* a row is dead in its leaf but not yet in the row table */
} Found;

static void
note_live_row(uint32 row, ItemPointer tid, void *context)
{
	Checker *checker = context;
	BlockNumber block = ItemPointerGetBlockNumber(tid);

	if (block < checker->header.first_heap_block || block > checker->header.last_heap_block)
		index_damaged(checker->run->index, "Heap block %u is outside its run's range.", block);
	row_set_add(checker->live, row);
}

static bool
same_rect(Rect a, Rect b)
{
	return rect_contains(a, b) && rect_contains(b, a);
}

static bool
same_bounds(const Bounds *a, const Bounds *b)
{
	return same_rect(a->area, b->area) && same_rect(a->velocity, b->velocity) &&
		   a->whole_from == b->whole_from && a->whole_until == b->whole_until;
}

static void
check_rows(Checker *checker, const Leaf *leaf, uint32 page, Found *found)
{
	Columns columns = leaf_columns(&checker->header, leaf);

	for (int i = 0; i < columns.count; i++)
	{
		bool listed = row_set_has(checker->live, leaf->first_row + i);

		if (mask_has(&leaf->live, i) && !listed)
			index_damaged(checker->run->index, "Leaf %u of a run counts a dead row.", page);
		if (!(fabs(seconds_between(columns.at[i], checker->header.reference)) <=
			  checker->header.greatest_age))
			index_damaged(checker->run->index, "Leaf %u of a run has a time out of range.", page);
		found->vacuuming |= listed && !mask_has(&leaf->live, i);
	}
}

static Found
check_leaf(Checker *checker, uint32 page)
{
	PGAlignedBlock buffer;
	Leaf *leaf = pratree_copy_leaf(checker->run, &checker->header, page, &buffer);
	Found found = {0};
	double slack;

	if (leaf == NULL)
		return found;
	if (page != checker->next_leaf++ || leaf->first_row != checker->next_row)
		index_damaged(checker->run->index, "Leaf %u of a run is out of order.", page);
	checker->next_row += leaf->count;
	check_rows(checker, leaf, page, &found);

	found.bounds = leaf->bounds;
	found.summary = leaf_summary(&checker->header, leaf);
	slack = leaf->slack;
	leaf_measure(&checker->header, leaf);
	if (!same_bounds(&found.bounds, &leaf->bounds) || slack != leaf->slack)
		index_damaged(checker->run->index, "Leaf %u of a run has the wrong bounds.", page);
	return found;
}

/* Under an unfinished VACUUM the aggregates need only count no fewer rows (invariant 5). */
static void
check_child(const Checker *checker, const PratreeNode *node, uint32 page, int place,
			const Found *found)
{
	const Child *child = &node->children[place];
	Bounds bounds = node_child_bounds(node, place);
	Relation index = checker->run->index;

	if (child->first_row + child->row_count != checker->next_row)
		index_damaged(index, "Node %u of a run has the wrong rows for child %d.", page, place);
	if (!same_bounds(&bounds, &found->bounds))
		index_damaged(index, "Node %u of a run has the wrong bounds for child %d.", page, place);
	if (found->vacuuming ? child->summary.rows < found->summary.rows
						 : !summary_equals(&child->summary, &found->summary))
		index_damaged(index, "Node %u of a run has the wrong aggregates for child %d.", page,
					  place);
}

static Found
check_node(Checker *checker, uint32 page)
{
	PGAlignedBlock buffer;
	const PratreeNode *node = pratree_copy_node(checker->run, page, &buffer);
	Found all = {BOUNDS_EMPTY};

	check_stack_depth();
	checker->nodes++;
	for (int i = 0; node != NULL && i < (int) node->count; i++)
	{
		const Child *child = &node->children[i];
		Found found;

		CHECK_FOR_INTERRUPTS();
		if (child->first_row != checker->next_row)
			index_damaged(checker->run->index, "Node %u of a run is out of order.", page);
		found =
			child->is_leaf ? check_leaf(checker, child->page) : check_node(checker, child->page);
		if (checker->run->stale)
			return all;
		check_child(checker, node, page, i, &found);
		all.bounds = bounds_union(all.bounds, found.bounds);
		all.vacuuming |= found.vacuuming;
		summary_merge(&all.summary, &found.summary);
	}
	if (node != NULL && !same_bounds(&node->bounds, &all.bounds))
		index_damaged(checker->run->index, "Node %u of a run has the wrong bounds.", page);
	return all;
}

/*
 * Raises an error at the first broken invariant, and stops quietly if the run goes stale. Pages are
 * copied, one lock at a time. Reading the row table first and parents before children also suits a
 * VACUUM being replayed.
 */
void
pratree_check_run(Run *run)
{
	Checker checker = {run, pratree_header_of(run), row_set_create(run->head->row_count)};

	if ((checker.header.has_included != 0) != OidIsValid(included_type_of(run->index)))
		index_damaged(run->index, "A run does not match the index's INCLUDE column.");
	run_visit_rows(run, SEGMENT_ROWS, note_live_row, &checker);
	if (!run->stale)
		check_node(&checker, checker.header.root);
	if (!run->stale && (checker.next_row != run->head->row_count ||
						checker.next_leaf != run_segment_pages(run, SEGMENT_LEAVES) ||
						checker.nodes != run_segment_pages(run, SEGMENT_NODES)))
		index_damaged(run->index, "The tree of a run does not reach all of its rows and pages.");
}
