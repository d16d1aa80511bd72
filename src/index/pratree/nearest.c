/*
 * Nearest neighbours: lower bounds for subtrees, and the operator's own distances for rows.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/pratree/pratree.h"
#include "index/pratree/target.h"

#define LEAF_REFERENCE (UINT64CONST(1) << 32)

/* These take a bound clear of the rounding in the exact distance. */
#define BOUND_FACTOR (1 - 1e-9)
#define WIDENING_FACTOR 1.001
#define LEAST_METRES 0.1

/* The radii within which a leaf's rows are taken, as multiples of its size. */
#define FIRST_RADIUS (1.0 / 256)
#define RADIUS_GROWTH 4
#define RING_COUNT 5

/* A bound for the rows in a moving box during a period, on a plane. */
static double
distance_to_covers(const Target *target, const MovingBox *box, Period period)
{
	double least = INFINITY;

	for (int i = 0; i < target->cover_count && least > 0; i++)
	{
		const PageProbe *probe = &target->covers[i];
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

/*
 * Works on a copy, so no lock is held while distances are computed. A child's bound must not exceed
 * the operator's distance for any row under it, or rows would come out of order.
 */
static void
push_children(Run *run, const PratreeHeader *header, const Window *window, uint32 page,
			  NearestScan *scan)
{
	PGAlignedBlock buffer;
	const PratreeNode *node = pratree_copy_node(run, page, &buffer);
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

/* The first of a leaf's radii that is beyond a distance, or infinity after the last. */
static double
next_radius(const Leaf *leaf, int32 srid, double distance)
{
	Rect area = leaf->bounds.area;
	double size = Max(area.x_high - area.x_low, area.y_high - area.y_low) *
				  (srid == SRID_SPHERE ? METRES_IN_DEGREE : 1);
	double radius = size * FIRST_RADIUS;

	for (int ring = 0; ring < RING_COUNT; ring++, radius *= RADIUS_GROWTH)
		if (radius > distance && (srid != SRID_SPHERE || radius > LEAST_METRES))
			return radius;
	return INFINITY;
}

static Mask
rows_within(const Run *run, const PratreeHeader *header, const Window *window, const Leaf *leaf,
			double radius)
{
	Columns columns = leaf_columns(header, leaf);
	Target target;
	Mask rows;

	if (isinf(radius))
		return leaf->live;
	target = target_create(window, run->srid, header);
	target_widen(&target, radius * WIDENING_FACTOR);
	rows = possible_rows(&target, leaf, &columns);
	pfree(target.covers);
	return rows;
}

/*
 * An exact distance costs far more than the page test, and most rows of a leaf are never wanted.
 * So only those within a radius are pushed, and the leaf goes back in the queue at that radius.
 * The scan passes over a row that is pushed again.
 */
static void
push_rows(Run *run, const PratreeHeader *header, const Window *window, const Candidate *candidate,
		  NearestScan *scan)
{
	PGAlignedBlock buffer;
	const Leaf *leaf = pratree_copy_leaf(run, header, (uint32) candidate->reference, &buffer);
	Columns columns;
	double radius;
	Mask rows;

	if (leaf == NULL)
		return;
	columns = leaf_columns(header, leaf);
	radius = next_radius(leaf, run->srid, candidate->distance);
	rows = rows_within(run, header, window, leaf, radius);
	if (!mask_is_empty(mask_without(leaf->live, rows)))
		nearest_push(scan, run, (Candidate){radius, CANDIDATE_TREE, NO_ROW, candidate->reference});
	for (int row; (row = mask_pop(&rows)) >= 0;)
	{
		MovingBox box = columns_box(&columns, row);

		nearest_push(scan, run,
					 (Candidate){window_distance_to_motion(window, &box), CANDIDATE_ROW,
								 leaf->first_row + row});
	}
}

/* Pushes what lies under a candidate, or under the root for NULL; nothing if the run is stale. */
void
pratree_expand(Run *run, const Window *window, const Candidate *candidate, NearestScan *scan)
{
	PratreeHeader header = pratree_header_of(run);

	if (candidate == NULL)
		push_children(run, &header, window, header.root, scan);
	else if (candidate->reference & LEAF_REFERENCE)
		push_rows(run, &header, window, candidate, scan);
	else
		push_children(run, &header, window, (uint32) candidate->reference, scan);
}
