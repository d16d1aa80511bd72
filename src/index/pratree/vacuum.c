/*
 * Taking dead rows out of the leaves, and correcting the aggregates from the bottom up.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/pratree/layout.h"
#include "index/pratree/pratree.h"
#include "index/runs/delay.h"

typedef struct Sweeper
{
	Run *run;
	PratreeHeader header;
	const RowSet *dead;
} Sweeper;

/*
 * Overwrites the start of a page's content, under its exclusive lock and in one WAL record. The
 * content may come from an unlocked copy: the run's claim keeps every other writer away.
 */
static void
replace_page(Run *run, RunSegment segment, uint32 page, const void *content, Size size)
{
	PageChange change = run_change_begin(run, segment, page);

	memcpy(change.content, content, size);
	run_change_end(&change);
}

/* Clears the dead rows in the mask, if any is still set, and returns the summary of the rest. */
static Summary
forget_in_leaf(const Sweeper *sweeper, uint32 page)
{
	PGAlignedBlock buffer;
	Leaf *leaf = pratree_copy_leaf(sweeper->run, &sweeper->header, page, &buffer);
	Mask before;

	Assert(leaf != NULL); /* a claimed run does not go stale */
	before = leaf->live;
	for (uint32 i = 0; i < leaf->count; i++)
		if (row_set_has(sweeper->dead, leaf->first_row + i))
			mask_remove(&leaf->live, (int) i);
	if (memcmp(&before, &leaf->live, sizeof(Mask)) != 0)
		replace_page(sweeper->run, SEGMENT_LEAVES, page, leaf, sizeof(Leaf));
	return leaf_summary(&sweeper->header, leaf);
}

/*
 * An earlier call may have been cut short between a child and its parent, so every summary over a
 * dead row is made anew, whether or not that row is newly dead.
 */
static Summary
forget_in_node(const Sweeper *sweeper, uint32 page)
{
	PGAlignedBlock buffer;
	PratreeNode *node = pratree_copy_node(sweeper->run, page, &buffer);
	bool changed = false;

	Assert(node != NULL);
	check_stack_depth();
	for (uint64 i = 0; i < node->count; i++)
	{
		Child *child = &node->children[i];
		Summary summary;

		if (row_set_next(sweeper->dead, child->first_row) >= child->first_row + child->row_count)
			continue;
		index_delay_point();
		summary = child->is_leaf ? forget_in_leaf(sweeper, child->page)
								 : forget_in_node(sweeper, child->page);
		changed |= !summary_equals(&summary, &child->summary);
		child->summary = summary;
	}
	if (changed)
		replace_page(sweeper->run, SEGMENT_NODES, page, node, sizeof(PratreeNode));
	return node_summary(node);
}

/*
 * The caller holds the run's claim, and marks the rows in the row table only afterwards (invariant
 * 4). One page is locked at a time, and children are changed before their parents, so after an
 * error or a crash an aggregate may count too much but never too little (invariant 5).
 */
void
pratree_forget_rows(Run *run, const RowSet *dead)
{
	Sweeper sweeper = {run, pratree_header_of(run), dead};

	forget_in_node(&sweeper, sweeper.header.root);
}
