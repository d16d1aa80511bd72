/*
 * Nearest neighbours: lower bounds for subtrees, and the operator's own distances for rows.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "pratree/pratree.h"
#include "pratree/target.h"

#define LEAF_REFERENCE (UINT64CONST(1) << 32)

/* Takes a bound clear of the rounding in the exact distance. */
#define BOUND_FACTOR (1 - 1e-9)

/* A bound for the rows in a moving box during a period, on a plane. */
static double
distance_to_covers(const Target *target, const MovingBox *box, Period period)
{
	double least = INFINITY;

	for (int i = 0; i < target->cover_count && least > 0; i++)
	{
		const Probe *probe = &target->covers[i];
		MovingBox cover = {probe->reference, probe->area, probe->velocity};
		Period shared = period_intersection(period, probe->period);

		if (!period_is_empty(shared))
			least = Min(least, moving_boxes_approach(box, &cover, shared, box->at).distance);
	}
	return least * BOUND_FACTOR;
}

static double
bound_during(const Target *target, const MovingBox *box, Period period)
{
	if (target->sphere)
		return window_sphere_distance_bound(target->window, box, period) * BOUND_FACTOR;
	return distance_to_covers(target, box, period);
}

static void
push_children(Run *run, const TreeHeader *header, const Window *window, uint32 page,
			  NearestScan *scan)
{
	PGAlignedBlock buffer;
	const TreeNode *node = pratree_copy_node(run, page, &buffer);
	Target target = target_create(window, run->srid, header);

	for (int i = 0; node != NULL && i < (int) node->count; i++)
	{
		const Child *child = &node->children[i];
		Bounds bounds = node_child_bounds(node, i);
		MovingBox future = {header->reference, bounds.area, bounds.velocity};
		MovingBox past = {header->reference, bounds.area, rect_reversed(bounds.velocity)};
		double after;
		double before;

		CHECK_FOR_INTERRUPTS();
		if (child->summary.rows == 0)
			continue;
		after = bound_during(&target, &future, (Period){header->reference, DT_NOEND});
		before = bound_during(&target, &past, (Period){DT_NOBEGIN, header->reference});
		nearest_push(scan, run,
					 (Candidate){Min(after, before), CANDIDATE_TREE, NO_ROW,
								 child->page | (child->is_leaf ? LEAF_REFERENCE : 0)});
	}
	pfree(target.covers);
}

static void
push_rows(Run *run, const TreeHeader *header, const Window *window, uint32 page, NearestScan *scan)
{
	PGAlignedBlock buffer;
	Leaf *leaf = pratree_copy_leaf(run, header, page, &buffer);
	Columns columns;

	if (leaf == NULL)
		return;
	columns = leaf_columns(header, leaf);
	for (int row; (row = mask_pop(&leaf->live)) >= 0;)
	{
		MovingBox box = columns_box(&columns, row);

		nearest_push(scan, run,
					 (Candidate){window_distance_to_motion(window, &box), CANDIDATE_ROW,
								 leaf->first_row + row});
	}
}

void
pratree_expand(Run *run, const Window *window, const Candidate *candidate, NearestScan *scan)
{
	TreeHeader header = pratree_header_of(run);
	uint64 reference = candidate != NULL ? candidate->reference : header.root;

	if (reference & LEAF_REFERENCE)
		push_rows(run, &header, window, (uint32) reference, scan);
	else
		push_children(run, &header, window, (uint32) reference, scan);
}
