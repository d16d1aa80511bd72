/*
 * Building projected databases. Each step takes time in proportion to the selected rows' size.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/patterns/projection.h"
#include "base/array.h"

#define NO_COLUMN (-1)

/* A column of the parent on its way into a projection. */
typedef struct Survivor
{
	uint64 signature;
	int support;
	int filled;
	int source;
	bool spent;
	int *rows;
} Survivor;

/* Survivors that lie in the same rows. */
typedef struct Group
{
	Survivor *members;
	int count;
	bool spent;
} Group;

static Projection *
projection_create(int row_count, int column_count)
{
	Projection *projection = palloc0(sizeof(Projection));

	projection->row_count = row_count;
	projection->rows = array_new_zeroed(Row, row_count);
	projection->selected = array_new(int, row_count);
	projection->columns = array_new(Column, column_count);
	projection->seen = array_new(int, column_count);
	projection->tallies = array_new_zeroed(ColumnTally, column_count);
	return projection;
}

/* Counts repeats within a trip too, so it may be too high. */
static int *
rough_supports(const Baskets *baskets)
{
	int *supports = array_new_zeroed(int, baskets->item_count);

	for (int i = 0; i < baskets->starts[baskets->trip_count]; i++)
	{
		CHECK_FOR_INTERRUPTS();
		supports[baskets->items[i]]++;
	}
	return supports;
}

static void
fill_rows_from_baskets(Projection *projection, const Baskets *baskets, const int *column_of,
					   int *space)
{
	int *trips_passed = array_new_zeroed(int, projection->column_count);
	int object = 0;

	for (int trip = 0; trip < baskets->trip_count; trip++)
	{
		int count = 0;

		if (trip > 0 && baskets->trip_keys[trip].major != baskets->trip_keys[trip - 1].major)
			object++;
		for (int i = baskets->starts[trip]; i < baskets->starts[trip + 1]; i++)
		{
			int column = column_of[baskets->items[i]];

			CHECK_FOR_INTERRUPTS();
			if (column == NO_COLUMN || trips_passed[column] > trip)
				continue;
			trips_passed[column] = trip + 1;
			space[count++] = column;
		}
		projection->rows[trip] = (Row){trip, object, count, count, space};
		space += count;
	}
	pfree(trips_passed);
}

Projection *
projection_of_baskets(const Baskets *baskets, int min_support)
{
	int *supports = rough_supports(baskets);
	int *column_of = array_new(int, baskets->item_count);
	int column_count = 0;
	Size size = 0;
	Projection *projection;
	int *items;

	for (int item = 0; item < baskets->item_count; item++)
		column_of[item] = supports[item] >= min_support ? column_count++ : NO_COLUMN;
	projection = projection_create(baskets->trip_count, column_count);
	projection->column_count = column_count;
	items = array_new(int, column_count);
	for (int item = 0; item < baskets->item_count; item++)
	{
		int column = column_of[item];

		CHECK_FOR_INTERRUPTS();
		if (column == NO_COLUMN)
			continue;
		items[column] = item;
		projection->columns[column] =
			(Column){.item_count = 1, .sample = column, .items = &items[column]};
		size += supports[item];
	}
	projection->size = size;
	fill_rows_from_baskets(projection, baskets, column_of, array_new(int, size));
	pfree(supports);
	pfree(column_of);
	return projection;
}

void
projection_tally(Projection *projection)
{
	ColumnTally *tallies = projection->tallies;
	int seen_count = 0;

	for (int i = 0; i < projection->seen_count; i++)
		tallies[projection->seen[i]].support = 0;
	for (int i = 0; i < projection->selected_count; i++)
	{
		Row row = projection->rows[projection->selected[i]];
		uint64 signature = scramble((uint64) row.trip + 1);

		CHECK_FOR_INTERRUPTS();
		for (int j = 0; j < row.column_count; j++)
		{
			ColumnTally *tally = &tallies[row.columns[j]];

			if (tally->support == 0)
			{
				*tally = (ColumnTally){.last_object = -1};
				projection->seen[seen_count++] = row.columns[j];
			}
			tally->support++;
			tally->objects += tally->last_object != row.object;
			tally->last_object = row.object;
			tally->signature += signature;
		}
	}
	projection->seen_count = seen_count;
}

/* Depends on the rows alone, so patterns come in one order however the input was ordered. */
static inline int
compare_survivors(const Survivor *a, const Survivor *b)
{
	if (a->support != b->support)
		return COMPARE(a->support, b->support);
	if (a->signature != b->signature)
		return a->signature < b->signature ? -1 : 1;
	return memcmp(a->rows, b->rows, a->support * sizeof(int));
}

#define ST_SORT sort_survivors
#define ST_ELEMENT_TYPE Survivor
#define ST_COMPARE(a, b) compare_survivors(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static int
choose_survivors(Projection *parent, const PatternBounds *bounds, Survivor *survivors)
{
	int count = 0;

	for (int i = 0; i < parent->seen_count; i++)
	{
		int column = parent->seen[i];
		ColumnTally *tally = &parent->tallies[column];

		tally->target = NO_COLUMN;
		if (!tally_is_frequent(tally, bounds) || tally->support == parent->selected_count)
			continue;
		tally->target = count;
		survivors[count++] = (Survivor){.signature = tally->signature,
										.support = tally->support,
										.source = column,
										.spent = column < parent->first_open};
	}
	return count;
}

/* Returns the memory that holds the lists. */
static int *
list_rows_of_survivors(const Projection *parent, Survivor *survivors, int count)
{
	Size size = 0;
	int *space;

	for (int i = 0; i < count; i++)
		size += survivors[i].support;
	space = array_new(int, size);
	for (int i = 0; i < count; i++)
	{
		survivors[i].rows = space;
		space += survivors[i].support;
	}
	for (int i = 0; i < parent->selected_count; i++)
	{
		Row row = parent->rows[parent->selected[i]];

		CHECK_FOR_INTERRUPTS();
		for (int j = 0; j < row.column_count; j++)
		{
			int target = parent->tallies[row.columns[j]].target;

			if (target != NO_COLUMN)
				survivors[target].rows[survivors[target].filled++] = i;
		}
	}
	return space - size;
}

/* A closed itemset holds all of a group or none of it, so one spent member spends the group. */
static int
group_survivors(Survivor *survivors, int count, Group *groups)
{
	int group_count = 0;

	sort_survivors(survivors, count);
	for (int i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (i == 0 || compare_survivors(&survivors[i - 1], &survivors[i]) != 0)
			groups[group_count++] = (Group){.members = &survivors[i]};
		groups[group_count - 1].count++;
		groups[group_count - 1].spent |= survivors[i].spent;
	}
	return group_count;
}

static Column
column_of_group(const Projection *parent, const Group *group)
{
	Column column = {.row_count = group->members->support, .rows = group->members->rows};
	int size = 0;

	column.sample = parent->columns[group->members->source].sample;
	if (group->spent)
		return column;
	for (int i = 0; i < group->count; i++)
		size += parent->columns[group->members[i].source].item_count;
	column.items = array_new(int, size);
	for (int i = 0; i < group->count; i++)
	{
		const Column *source = &parent->columns[group->members[i].source];

		memcpy(column.items + column.item_count, source->items, source->item_count * sizeof(int));
		column.item_count += source->item_count;
	}
	return column;
}

/* The rows must be empty. */
static void
fill_rows_from_columns(Projection *projection)
{
	Size size = 0;
	int *space;

	for (int i = 0; i < projection->column_count; i++)
	{
		const Column *column = &projection->columns[i];

		CHECK_FOR_INTERRUPTS();
		for (int j = 0; j < column->row_count; j++)
			projection->rows[column->rows[j]].column_count++;
		size += column->row_count;
	}
	projection->size = size;
	projection->row_lists = space = array_new(int, size);
	for (int i = 0; i < projection->row_count; i++)
	{
		Row *row = &projection->rows[i];

		row->columns = space;
		space += row->column_count;
		row->column_count = 0;
	}
	for (int i = 0; i < projection->column_count; i++)
	{
		const Column *column = &projection->columns[i];
		int open_items = i < projection->first_open ? 0 : column->item_count;

		CHECK_FOR_INTERRUPTS();
		for (int j = 0; j < column->row_count; j++)
		{
			Row *row = &projection->rows[column->rows[j]];

			row->columns[row->column_count++] = i;
			row->reach += open_items;
		}
	}
}

Projection *
projection_of_selection(Projection *parent, const PatternBounds *bounds)
{
	Survivor *survivors = array_new(Survivor, parent->seen_count);
	int survivor_count = choose_survivors(parent, bounds, survivors);
	Group *groups = array_new(Group, survivor_count);
	int *column_lists = list_rows_of_survivors(parent, survivors, survivor_count);
	int group_count = group_survivors(survivors, survivor_count, groups);
	Projection *projection = projection_create(parent->selected_count, group_count);

	projection->column_lists = column_lists;
	for (int i = 0; i < group_count; i++)
		if (groups[i].spent)
			projection->columns[projection->column_count++] = column_of_group(parent, &groups[i]);
	projection->first_open = projection->column_count;
	for (int i = 0; i < group_count; i++)
		if (!groups[i].spent)
			projection->columns[projection->column_count++] = column_of_group(parent, &groups[i]);
	pfree(groups);
	pfree(survivors);

	for (int i = 0; i < projection->row_count; i++)
	{
		const Row *source = &parent->rows[parent->selected[i]];

		projection->rows[i] = (Row){source->trip, source->object};
	}
	fill_rows_from_columns(projection);
	return projection;
}

void
projection_set_aside(Projection *projection)
{
	pfree(projection->row_lists);
	pfree(projection->column_lists);
	projection->row_lists = projection->column_lists = NULL;
}

void
projection_restore(Projection *projection, Projection *all)
{
	int *space = projection->column_lists = array_new(int, projection->size);

	for (int i = 0; i < projection->column_count; i++)
	{
		Column *column = &projection->columns[i];

		all->tallies[column->sample].target = i;
		column->rows = space;
		space += column->row_count;
		column->row_count = 0;
	}
	for (int i = 0; i < projection->row_count; i++)
	{
		Row *row = &projection->rows[i];
		const Row *whole = &all->rows[row->trip];

		CHECK_FOR_INTERRUPTS();
		*row = (Row){row->trip, row->object};
		for (int j = 0; j < whole->column_count; j++)
		{
			int target = all->tallies[whole->columns[j]].target;
			Column *column;

			/* The targets of columns that are not samples are left over from earlier uses. */
			if (target == NO_COLUMN || target >= projection->column_count)
				continue;
			column = &projection->columns[target];
			if (column->sample == whole->columns[j])
				column->rows[column->row_count++] = i;
		}
	}
	fill_rows_from_columns(projection);
}
