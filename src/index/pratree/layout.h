/*
 * The pages of a pratree run. README gives the invariants.
 */
#ifndef PRATREE_LAYOUT_H
#define PRATREE_LAYOUT_H

#include "port/pg_bitutils.h"

#include "index/pratree/entry.h"
#include "index/runs/run.h"

#define SEGMENT_LEAVES SEGMENT_TREE
#define SEGMENT_NODES ((RunSegment) (SEGMENT_TREE + 1))

/* Every column is padded with zeros to a multiple of the widest vector. */
#define COLUMN_UNIT 8
#define FANOUT 40
#define MAX_LEAF_ROWS 256
#define MASK_WORDS (MAX_LEAF_ROWS / 64)

/*
 * The allowance for rounding, relative to the magnitudes that went into a position: 256 ulps.
 * Whatever is nearer than that to a window's border is left to the operator's own test.
 */
#define ROUNDING 0x1p-44

typedef struct PratreeHeader
{
	TimestampTz reference; /* the time of all bounds; "seconds" count from it */
	double horizon;
	double greatest_age; /* seconds between the reference and any report */
	uint32 root;
	uint32 height;
	uint32 buckets;
	BlockNumber first_heap_block;
	BlockNumber last_heap_block;
	uint8 rectangles; /* leaves have columns for the high corners */
	uint8 has_included;
	TimestampTz last_report; /* 0 in a run of release 1.0 */
} PratreeHeader;

/*
 * Ranges that hold the position at the reference time, rounding included, and the velocity of
 * both corners of every row. Going forward, a low edge moves at the low velocity; going back, at
 * the high one.
 */
typedef struct Bounds
{
	Rect area;
	Rect velocity;
	double whole_from; /* seconds between which no rectangle has crossed edges */
	double whole_until;
} Bounds;

#define BOUNDS_EMPTY ((Bounds){RECT_EMPTY, RECT_EMPTY, -INFINITY, INFINITY})

/* A bit for each row of a leaf or each child of a node. */
typedef struct Mask
{
	uint64 words[MASK_WORDS];
} Mask;

/*
 * Followed by columns: the report times; x, y and their velocities; the same for the high
 * corners; the included values.
 */
typedef struct Leaf
{
	uint32 first_row;
	uint32 count;
	double slack; /* the greatest allowance for rounding among its rows */
	Bounds bounds;
	Mask live;
} Leaf;

typedef struct Child
{
	uint32 page;
	uint32 is_leaf;
	uint32 first_row;
	uint32 row_count; /* dead rows included */
	Summary summary;  /* of the live rows */
} Child;

typedef struct PratreeNode
{
	uint64 count;
	Bounds bounds;
	double area[4][FANOUT]; /* in the order of a Rect's fields */
	double velocity[4][FANOUT];
	double whole_from[FANOUT];
	double whole_until[FANOUT];
	Child children[FANOUT];
} PratreeNode;

/* One corner of many moving boxes. */
typedef struct CornerColumns
{
	const double *x;
	const double *y;
	const double *x_velocity;
	const double *y_velocity;
} CornerColumns;

typedef struct Columns
{
	int count;
	const TimestampTz *at; /* NULL if all are at the reference time */
	CornerColumns low;
	CornerColumns high;
	const IncludedValue *included; /* NULL if there are none */
} Columns;

StaticAssertDecl(sizeof(PratreeHeader) <= TREE_HEADER_SIZE,
				 "the tree's header must fit a run's head");
StaticAssertDecl(FANOUT <= 64 && FANOUT % COLUMN_UNIT == 0, "children must fit a word of a mask");
StaticAssertDecl(sizeof(PratreeNode) <= PAGE_CONTENT_SIZE, "a node must fit a page");

/* Turns the velocities of bounds going forward into those going back. */
static inline Rect
rect_reversed(Rect rect)
{
	return (Rect){rect.x_high, rect.y_high, rect.x_low, rect.y_low};
}

static inline Bounds
bounds_union(Bounds a, Bounds b)
{
	return (Bounds){rect_union(a.area, b.area), rect_union(a.velocity, b.velocity),
					Max(a.whole_from, b.whole_from), Min(a.whole_until, b.whole_until)};
}

static inline bool
mask_has(const Mask *mask, int bit)
{
	return (mask->words[bit / 64] >> (bit % 64)) & 1;
}

static inline void
mask_add(Mask *mask, int bit)
{
	mask->words[bit / 64] |= UINT64CONST(1) << (bit % 64);
}

static inline void
mask_remove(Mask *mask, int bit)
{
	mask->words[bit / 64] &= ~(UINT64CONST(1) << (bit % 64));
}

static inline Mask
mask_of_first(int count)
{
	Mask mask;

	for (int i = 0; i < MASK_WORDS; i++, count -= 64)
		mask.words[i] = count >= 64 ? PG_UINT64_MAX : (UINT64CONST(1) << Max(count, 0)) - 1;
	return mask;
}

static inline Mask
mask_and(Mask a, Mask b)
{
	for (int i = 0; i < MASK_WORDS; i++)
		a.words[i] &= b.words[i];
	return a;
}

static inline Mask
mask_without(Mask a, Mask b)
{
	for (int i = 0; i < MASK_WORDS; i++)
		a.words[i] &= ~b.words[i];
	return a;
}

static inline bool
mask_is_empty(Mask mask)
{
	uint64 any = 0;

	for (int i = 0; i < MASK_WORDS; i++)
		any |= mask.words[i];
	return any == 0;
}

static inline int
mask_count(Mask mask)
{
	int count = 0;

	for (int i = 0; i < MASK_WORDS; i++)
		count += pg_popcount64(mask.words[i]);
	return count;
}

/* Removes and returns the first bit, or returns -1. */
static inline int
mask_pop(Mask *mask)
{
	for (int i = 0; i < MASK_WORDS; i++)
	{
		uint64 word = mask->words[i];

		if (word != 0)
		{
			mask->words[i] = word & (word - 1);
			return i * 64 + pg_rightmost_one_pos64(word);
		}
	}
	return -1;
}

static inline MovingBox
columns_box(const Columns *columns, int i)
{
	const CornerColumns *low = &columns->low;
	const CornerColumns *high = &columns->high;

	return (MovingBox){
		columns->at[i],
		{low->x[i], low->y[i], high->x[i], high->y[i]},
		{low->x_velocity[i], low->y_velocity[i], high->x_velocity[i], high->y_velocity[i]}};
}

extern PratreeHeader pratree_header_of(const Run *run);

extern int leaf_capacity(const PratreeHeader *header);
extern Size leaf_size(const PratreeHeader *header, int count);
extern Columns leaf_columns(const PratreeHeader *header, const Leaf *leaf);
extern void leaf_set_row(const PratreeHeader *header, Leaf *leaf, int row, const MovingBox *box,
						 IncludedValue included);
extern void leaf_measure(const PratreeHeader *header, Leaf *leaf);
extern Summary leaf_summary(const PratreeHeader *header, const Leaf *leaf);

extern Bounds node_child_bounds(const PratreeNode *node, int child);
extern void node_add_child(PratreeNode *node, const Child *child, const Bounds *bounds);
extern Summary node_summary(const PratreeNode *node);

/*
 * These return with the page share-locked, and the pointer is good until run_unlock(). They raise
 * an error for a malformed page, and return NULL, with no lock, if the run is stale.
 */
extern const Leaf *pratree_lock_leaf(Run *run, const PratreeHeader *header, uint32 page);
extern const PratreeNode *pratree_lock_node(Run *run, uint32 page);

/* The same, copied to a buffer and with no lock kept. */
extern Leaf *pratree_copy_leaf(Run *run, const PratreeHeader *header, uint32 page,
							   PGAlignedBlock *buffer);
extern PratreeNode *pratree_copy_node(Run *run, uint32 page, PGAlignedBlock *buffer);

#endif
