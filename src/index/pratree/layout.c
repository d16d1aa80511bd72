/*
 * Filling in, measuring and reading leaves and nodes.
 */
#include "postgres.h"

#include "index/pratree/layout.h"

#define CORNER_COLUMNS 4

PratreeHeader
pratree_header_of(const Run *run)
{
	PratreeHeader header;

	memcpy(&header, run->head->tree_header, sizeof(header));
	return header;
}

static inline Size
row_size(const PratreeHeader *header)
{
	return sizeof(TimestampTz) + sizeof(double) * CORNER_COLUMNS * (header->rectangles ? 2 : 1) +
		   (header->has_included ? sizeof(IncludedValue) : 0);
}

int
leaf_capacity(const PratreeHeader *header)
{
	int rows = (int) ((PAGE_CONTENT_SIZE - sizeof(Leaf)) / row_size(header));

	return Min(rows - rows % COLUMN_UNIT, MAX_LEAF_ROWS);
}

Size
leaf_size(const PratreeHeader *header, int count)
{
	return sizeof(Leaf) + row_size(header) * TYPEALIGN(COLUMN_UNIT, count);
}

static inline CornerColumns
corner_columns(const double *first, Size stride)
{
	return (CornerColumns){first, first + stride, first + 2 * stride, first + 3 * stride};
}

Columns
leaf_columns(const PratreeHeader *header, const Leaf *leaf)
{
	Size stride = TYPEALIGN(COLUMN_UNIT, leaf->count);
	const TimestampTz *at = (const TimestampTz *) (leaf + 1);
	const double *low = (const double *) (at + stride);
	const double *high = header->rectangles ? low + CORNER_COLUMNS * stride : low;

	return (Columns){
		(int) leaf->count, at, corner_columns(low, stride), corner_columns(high, stride),
		header->has_included ? (const IncludedValue *) (high + CORNER_COLUMNS * stride) : NULL};
}

/* The leaf's count must be final. */
void
leaf_set_row(const PratreeHeader *header, Leaf *leaf, int row, const MovingBox *box,
			 IncludedValue included)
{
	Size stride = TYPEALIGN(COLUMN_UNIT, leaf->count);
	TimestampTz *at = (TimestampTz *) (leaf + 1);
	double *corner = (double *) (at + stride);

	Assert(row >= 0 && row < (int) leaf->count);
	at[row] = box->at;
	corner[row] = box->area.x_low;
	corner[row + stride] = box->area.y_low;
	corner[row + 2 * stride] = box->velocity.x_low;
	corner[row + 3 * stride] = box->velocity.y_low;
	if (header->rectangles)
	{
		corner += CORNER_COLUMNS * stride;
		corner[row] = box->area.x_high;
		corner[row + stride] = box->area.y_high;
		corner[row + 2 * stride] = box->velocity.x_high;
		corner[row + 3 * stride] = box->velocity.y_high;
	}
	if (header->has_included)
		((IncludedValue *) (corner + CORNER_COLUMNS * stride))[row] = included;
}

static void
measure_corners(const PratreeHeader *header, const Columns *columns, const CornerColumns *corner,
				Leaf *leaf)
{
	Rect area = leaf->bounds.area;
	Rect velocity = leaf->bounds.velocity;
	double greatest = leaf->slack;

	for (int i = 0; i < columns->count; i++)
	{
		double seconds = seconds_between(columns->at[i], header->reference);
		double across = corner->x_velocity[i] * seconds;
		double up = corner->y_velocity[i] * seconds;
		double x = corner->x[i] + across;
		double y = corner->y[i] + up;
		double slack =
			ROUNDING * (fabs(corner->x[i]) + fabs(corner->y[i]) + fabs(across) + fabs(up));

		area = rect_union(area, (Rect){x - slack, y - slack, x + slack, y + slack});
		velocity =
			rect_union(velocity, rect_of_point(corner->x_velocity[i], corner->y_velocity[i]));
		greatest = Max(greatest, slack);
	}
	leaf->bounds.area = area;
	leaf->bounds.velocity = velocity;
	leaf->slack = greatest;
}

/* Narrows the time in which all is whole to when a width, known at `age`, is clearly positive. */
static void
keep_while_whole(Bounds *bounds, double width, double growth, double age, double slack)
{
	double vanishes;

	if (growth == 0)
		return;
	vanishes = age - (width - 2 * slack) / growth;
	if (growth > 0)
		bounds->whole_from = Max(bounds->whole_from, vanishes + ROUNDING * fabs(vanishes));
	else
		bounds->whole_until = Min(bounds->whole_until, vanishes - ROUNDING * fabs(vanishes));
}

/* Sets the bounds and the slack from the rows, dead ones included. */
void
leaf_measure(const PratreeHeader *header, Leaf *leaf)
{
	Columns columns = leaf_columns(header, leaf);

	leaf->bounds = BOUNDS_EMPTY;
	leaf->slack = 0;
	measure_corners(header, &columns, &columns.low, leaf);
	if (!header->rectangles)
		return;
	measure_corners(header, &columns, &columns.high, leaf);
	for (int i = 0; i < columns.count; i++)
	{
		MovingBox box = columns_box(&columns, i);
		double age = seconds_between(header->reference, box.at);

		keep_while_whole(&leaf->bounds, box.area.x_high - box.area.x_low,
						 box.velocity.x_high - box.velocity.x_low, age, leaf->slack);
		keep_while_whole(&leaf->bounds, box.area.y_high - box.area.y_low,
						 box.velocity.y_high - box.velocity.y_low, age, leaf->slack);
	}
}

Summary
leaf_summary(const PratreeHeader *header, const Leaf *leaf)
{
	const IncludedValue *included = leaf_columns(header, leaf).included;
	Mask live = leaf->live;
	Summary summary = {0};

	if (included == NULL)
		return (Summary){.rows = mask_count(live)};
	for (int row; (row = mask_pop(&live)) >= 0;)
		summary_add(&summary, included[row]);
	return summary;
}

static inline Rect
rect_in_columns(const double columns[4][FANOUT], int child)
{
	return (Rect){columns[0][child], columns[1][child], columns[2][child], columns[3][child]};
}

static inline void
set_rect_in_columns(double columns[4][FANOUT], uint64 child, Rect rect)
{
	columns[0][child] = rect.x_low;
	columns[1][child] = rect.y_low;
	columns[2][child] = rect.x_high;
	columns[3][child] = rect.y_high;
}

Bounds
node_child_bounds(const PratreeNode *node, int child)
{
	return (Bounds){rect_in_columns(node->area, child), rect_in_columns(node->velocity, child),
					node->whole_from[child], node->whole_until[child]};
}

/* A node starts as all zeros. */
void
node_add_child(PratreeNode *node, const Child *child, const Bounds *bounds)
{
	uint64 place = node->count++;

	Assert(place < FANOUT);
	set_rect_in_columns(node->area, place, bounds->area);
	set_rect_in_columns(node->velocity, place, bounds->velocity);
	node->whole_from[place] = bounds->whole_from;
	node->whole_until[place] = bounds->whole_until;
	node->children[place] = *child;
	node->bounds = place == 0 ? *bounds : bounds_union(node->bounds, *bounds);
}

Summary
node_summary(const PratreeNode *node)
{
	Summary summary = {0};

	for (uint64 i = 0; i < node->count; i++)
		summary_merge(&summary, &node->children[i].summary);
	return summary;
}

static inline bool
rows_are_in_run(const Run *run, uint32 first, uint32 count)
{
	return count > 0 && (uint64) first + count <= run->head->row_count;
}

static bool
leaf_is_sound(const Run *run, const PratreeHeader *header, const Leaf *leaf, Size size)
{
	bool has_its_size = size >= sizeof(Leaf) && leaf->count <= MAX_LEAF_ROWS &&
						size == leaf_size(header, (int) leaf->count);

	return has_its_size && rows_are_in_run(run, leaf->first_row, leaf->count) &&
		   mask_is_empty(mask_without(leaf->live, mask_of_first((int) leaf->count)));
}

const Leaf *
pratree_lock_leaf(Run *run, const PratreeHeader *header, uint32 page)
{
	Size size;
	const Leaf *leaf = (const Leaf *) run_lock(run, SEGMENT_LEAVES, make_address(page, 0), &size);

	if (leaf != NULL && !leaf_is_sound(run, header, leaf, size))
		index_damaged(run->index, "Leaf %u of a run is malformed.", page);
	return leaf;
}

/* A child is written before its parent, so following children cannot go round in a circle. */
static bool
children_are_sound(const Run *run, const PratreeNode *node, uint32 page)
{
	for (uint64 i = 0; i < node->count; i++)
	{
		const Child *child = &node->children[i];

		if (child->page >= (child->is_leaf ? run_segment_pages(run, SEGMENT_LEAVES) : page) ||
			!rows_are_in_run(run, child->first_row, child->row_count))
			return false;
	}
	return true;
}

const PratreeNode *
pratree_lock_node(Run *run, uint32 page)
{
	Size size;
	const PratreeNode *node =
		(const PratreeNode *) run_lock(run, SEGMENT_NODES, make_address(page, 0), &size);

	if (node != NULL && (size != sizeof(PratreeNode) || node->count == 0 || node->count > FANOUT ||
						 !children_are_sound(run, node, page)))
		index_damaged(run->index, "Node %u of a run is malformed.", page);
	return node;
}

Leaf *
pratree_copy_leaf(Run *run, const PratreeHeader *header, uint32 page, PGAlignedBlock *buffer)
{
	const Leaf *leaf = pratree_lock_leaf(run, header, page);

	if (leaf == NULL)
		return NULL;
	memcpy(buffer->data, leaf, leaf_size(header, (int) leaf->count));
	run_unlock(run);
	return (Leaf *) buffer->data;
}

PratreeNode *
pratree_copy_node(Run *run, uint32 page, PGAlignedBlock *buffer)
{
	const PratreeNode *node = pratree_lock_node(run, page);

	if (node == NULL)
		return NULL;
	memcpy(buffer->data, node, sizeof(PratreeNode));
	run_unlock(run);
	return (PratreeNode *) buffer->data;
}
