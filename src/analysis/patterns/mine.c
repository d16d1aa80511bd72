/*
 * Prefix-preserving closure extension over projected databases.
 *
 * A node of the search has an itemset and a selection of rows that all hold it. It answers for
 * the patterns made of that itemset and some open columns. Every trip that supports such a
 * pattern is selected, while a trip too short for one may be dropped. Hence:
 *
 * - An open column that lies in all selected rows belongs to all of the node's patterns.
 * - If a spent column lies in all of them, none of the node's itemsets is closed.
 *
 * A child adds one open column, which is then spent for its later siblings, so no pattern is
 * reached twice and none has to be remembered.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "analysis/patterns/mine.h"
#include "analysis/patterns/projection.h"
#include "base/array.h"

/* Dropping rows makes columns rare, which shortens other rows. What is left is left to children. */
#define MAX_PRUNING_ROUNDS 4

/*
 * Where many trips differ in a few items, the search goes deep through projections that hardly
 * shrink. So those that wait for a child may hold this many times the input, or work_mem if that is
 * more. One that would take over this fraction of the room left is set aside and listed again.
 */
#define ROOM_FACTOR 8

typedef struct Miner
{
	Projection *all;
	Size room; /* in the units of Projection.size */
	PatternBounds bounds;
	PatternReceiver receive;
	void *argument;
	MemoryContext receiver_memory;
	int64 found;
	int *items; /* the itemset of the current node, which starts with its parent's */
	int *trips;
} Miner;

/* The frequent columns of a selection. */
typedef struct Outlook
{
	int shared_items;	/* open, and in all rows */
	int optional_items; /* open, and in some */
	bool spent_in_all;
	bool spent_in_some;
} Outlook;

static void explore(Miner *miner, Projection *projection, int length);

static bool
rows_are_frequent(const Projection *projection, const int *rows, int count,
				  const PatternBounds *bounds)
{
	int objects = 1;

	if (count < bounds->min_support)
		return false;
	for (int i = 1; i < count && objects < bounds->min_objects; i++)
		objects += projection->rows[rows[i]].object != projection->rows[rows[i - 1]].object;
	return objects >= bounds->min_objects;
}

static Outlook
survey(Projection *projection, const PatternBounds *bounds)
{
	Outlook outlook = {0};

	projection_tally(projection);
	for (int i = 0; i < projection->seen_count; i++)
	{
		int column = projection->seen[i];
		const ColumnTally *tally = &projection->tallies[column];
		bool in_all = tally->support == projection->selected_count;

		if (!tally_is_frequent(tally, bounds))
			continue;
		if (column < projection->first_open)
		{
			outlook.spent_in_some = true;
			outlook.spent_in_all |= in_all;
		}
		else if (in_all)
			outlook.shared_items += projection->columns[column].item_count;
		else
			outlook.optional_items += projection->columns[column].item_count;
	}
	return outlook;
}

/* Lists the selected rows that have `wanted` items in frequent open columns. */
static int
list_long_rows(const Projection *projection, const PatternBounds *bounds, int wanted, int *rows)
{
	int count = 0;

	for (int i = 0; i < projection->selected_count; i++)
	{
		const Row *row = &projection->rows[projection->selected[i]];
		int items = 0;

		CHECK_FOR_INTERRUPTS();
		for (int j = row->column_count - 1; j >= 0 && items < wanted; j--)
		{
			int column = row->columns[j];

			if (column >= projection->first_open &&
				tally_is_frequent(&projection->tallies[column], bounds))
				items += projection->columns[column].item_count;
		}
		if (items >= wanted)
			rows[count++] = projection->selected[i];
	}
	return count;
}

/* Drops the rows that cannot support a pattern of the node. Returns whether there were any. */
static bool
narrow_selection(Miner *miner, Projection *projection, Outlook outlook, int length)
{
	const PatternBounds *bounds = &miner->bounds;
	int missing = bounds->min_length - length;
	int before = projection->selected_count;

	if (outlook.optional_items == 0)
		return false;

	/* If all open columns together are frequent, nothing less is maximal. */
	if (bounds->maximal_only)
	{
		int count = list_long_rows(projection, bounds,
								   outlook.shared_items + outlook.optional_items, miner->trips);

		if (rows_are_frequent(projection, miner->trips, count, bounds))
			missing = outlook.shared_items + outlook.optional_items;
	}
	if (missing > outlook.shared_items)
		projection->selected_count =
			list_long_rows(projection, bounds, missing, projection->selected);
	return projection->selected_count < before;
}

/* Narrows the selection and surveys what remains. False if the node has no pattern. */
static bool
prune(Miner *miner, Projection *projection, int length, Outlook *outlook)
{
	const PatternBounds *bounds = &miner->bounds;

	for (int round = 0;; round++)
	{
		if (!rows_are_frequent(projection, projection->selected, projection->selected_count,
							   bounds))
			return false;
		*outlook = survey(projection, bounds);
		if (outlook->spent_in_all ||
			length + outlook->shared_items + outlook->optional_items < bounds->min_length)
			return false;
		if (round == MAX_PRUNING_ROUNDS || !narrow_selection(miner, projection, *outlook, length))
			return true;
	}
}

/* Returns the new length. */
static int
close_itemset(Miner *miner, const Projection *projection, int length)
{
	for (int i = 0; i < projection->seen_count; i++)
	{
		const Column *column = &projection->columns[projection->seen[i]];

		if (projection->tallies[projection->seen[i]].support < projection->selected_count)
			continue;
		memcpy(miner->items + length, column->items, column->item_count * sizeof(int));
		length += column->item_count;
	}
	return length;
}

static void
too_many_patterns(const PatternBounds *bounds)
{
	ereport(ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("there are more than %lld patterns: raise min_length, min_support or "
					"min_objects",
					(long long) bounds->max_patterns),
			 errdetail("They are now %d, %d and %d.", bounds->min_length, bounds->min_support,
					   bounds->min_objects),
			 bounds->maximal_only
				 ? errhint("To get all of the patterns, raise max_patterns.")
				 : errhint("Set maximal_only to leave out the parts of longer patterns. To get "
						   "all of the patterns, raise max_patterns.")));
}

static void
report(Miner *miner, const Projection *projection, int length)
{
	Pattern pattern = {length, miner->items, projection->selected_count, miner->trips};
	MemoryContext caller;

	if (miner->found++ == miner->bounds.max_patterns)
		too_many_patterns(&miner->bounds);
	for (int i = 0; i < projection->selected_count; i++)
		miner->trips[i] = projection->rows[projection->selected[i]].trip;
	caller = MemoryContextSwitchTo(miner->receiver_memory);
	miner->receive(&pattern, miner->argument);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(miner->receiver_memory);
}

/* Rarest first: a long pattern is then found at once, not by way of its parts. */
static void
extend_by_each_column(Miner *miner, Projection *projection, int length)
{
	for (; projection->first_open < projection->column_count; projection->first_open++)
	{
		const Column *column = &projection->columns[projection->first_open];

		CHECK_FOR_INTERRUPTS();
		if (projection->row_lists == NULL)
			projection_restore(projection, miner->all);
		projection->selected_count = 0;
		for (int i = 0; i < column->row_count; i++)
		{
			Row *row = &projection->rows[column->rows[i]];

			if (length + row->reach >= miner->bounds.min_length)
				projection->selected[projection->selected_count++] = column->rows[i];
			row->reach -= column->item_count;
		}
		explore(miner, projection, length);
	}
}

static void
explore_children(Miner *miner, Projection *projection, int length)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "projection", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	Projection *child = projection_of_selection(projection, &miner->bounds);
	Size room = miner->room;

	if (projection != miner->all)
	{
		if (projection->size > room / ROOM_FACTOR)
			projection_set_aside(projection);
		else
			miner->room -= projection->size;
	}
	extend_by_each_column(miner, child, length);
	miner->room = room;
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
}

/* Reports the patterns of the node that has the selected rows and the first `length` items. */
static void
explore(Miner *miner, Projection *projection, int length)
{
	Outlook outlook;
	bool maximal;

	check_stack_depth();
	if (!prune(miner, projection, length, &outlook))
		return;
	length = close_itemset(miner, projection, length);
	maximal = outlook.optional_items == 0 && !outlook.spent_in_some;
	if (length >= miner->bounds.min_length && (maximal || !miner->bounds.maximal_only))
		report(miner, projection, length);
	if (outlook.optional_items > 0)
		explore_children(miner, projection, length);
}

void
mine_patterns(const Baskets *baskets, const PatternBounds *bounds, PatternReceiver receive,
			  void *argument)
{
	Projection *all = projection_of_baskets(baskets, Max(bounds->min_support, bounds->min_objects));
	Miner miner = {.all = all, .bounds = *bounds, .receive = receive, .argument = argument};

	miner.room = Max(ROOM_FACTOR * all->size, (Size) work_mem * 1024 / (2 * sizeof(int)));
	miner.receiver_memory =
		AllocSetContextCreate(CurrentMemoryContext, "pattern", ALLOCSET_DEFAULT_SIZES);
	miner.items = array_new(int, all->column_count);
	miner.trips = array_new(int, all->row_count);
	for (int row = 0; row < all->row_count; row++)
		all->selected[all->selected_count++] = row;
	explore(&miner, all, 0);
	MemoryContextDelete(miner.receiver_memory);
}
