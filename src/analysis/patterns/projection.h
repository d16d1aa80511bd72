/*
 * A projected database: the trips that can still support a pattern, as rows, and the items that
 * can still matter, as columns. Items that lie in the same rows make one column, so a stretch of
 * road without a junction costs as much as one item.
 */
#ifndef PATTERNS_PROJECTION_H
#define PATTERNS_PROJECTION_H

#include "analysis/patterns/baskets.h"
#include "analysis/patterns/bounds.h"

typedef struct Row
{
	int trip;
	int object; /* the same for the trips of one object, and ascending */
	int reach;	/* how many of its items can still join a pattern */
	int column_count;
	int *columns;
} Row;

typedef struct Column
{
	int item_count;
	int row_count;
	int sample; /* a column of the baskets' projection that lies in the same rows */
	int *items;
	int *rows; /* ascending */
} Column;

/* What a selection of rows holds of a column. */
typedef struct ColumnTally
{
	int support;
	int objects;
	int last_object;
	int target;		  /* private */
	uint64 signature; /* equal for columns that lie in the same selected rows */
} ColumnTally;

/*
 * The columns before `first_open` are spent: the patterns that hold them are found elsewhere.
 * They are kept only to tell whether an itemset is closed, or maximal.
 */
typedef struct Projection
{
	int row_count;
	int column_count;
	int first_open;
	Row *rows;
	Column *columns;

	/* What the rows' and the columns' lists point into. NULL while they are set aside. */
	Size size;
	int *row_lists;
	int *column_lists;

	/* The selection: some rows in ascending order, and the columns that occur in them. */
	int selected_count;
	int *selected;
	int seen_count;
	int *seen;
	ColumnTally *tallies; /* by column */
} Projection;

/* Has a column for each item that is in `min_support` trips. Its columns do not list their rows. */
extern Projection *projection_of_baskets(const Baskets *baskets, int min_support);

/* Brings `seen` and `tallies` up to date with `selected`. */
extern void projection_tally(Projection *projection);

/*
 * The selected rows, with the columns that are frequent in them but not in all of them. The open
 * ones come in ascending order of support.
 */
extern Projection *projection_of_selection(Projection *parent, const PatternBounds *bounds);

/* Frees the lists, which are the bulk of a projection, until projection_restore() is called. */
extern void projection_set_aside(Projection *projection);

/* Lists a projection again from `all`, that of the baskets, whose tallies it uses as scratch. */
extern void projection_restore(Projection *projection, Projection *all);

static inline bool
tally_is_frequent(const ColumnTally *tally, const PatternBounds *bounds)
{
	return tally->support >= bounds->min_support && tally->objects >= bounds->min_objects;
}

#endif
