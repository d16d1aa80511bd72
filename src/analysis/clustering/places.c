/*
 * A k-d tree over places, split at the median of the longest side.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/clustering/arrays.h"
#include "analysis/clustering/places.h"

#define LEAF_PLACES 12

typedef struct Search
{
	const PlaceTree *tree;
	const double *from;
	int except;
	double limit;
	Nearest *nearest;
} Search;

/* The sides of the bounding box of at least one place. */
void
places_extent(const ClusterPlace *places, int count, double sides[3])
{
	for (int axis = 0; axis < 3; axis++)
	{
		double low = places[0].at[axis];
		double high = low;

		for (int i = 1; i < count; i++)
		{
			low = Min(low, places[i].at[axis]);
			high = Max(high, places[i].at[axis]);
		}
		sides[axis] = high - low;
	}
}

#define SELECT_NAME select_place
#define SELECT_ITEM ClusterPlace
#define SELECT_KEY_TYPE double
#define SELECT_KEY(place, axis) ((place).at[axis])
#include "base/select.h"

static void
build_range(PlaceTree *tree, int start, int end)
{
	int middle = start + (end - start) / 2;
	int axis = 0;
	double sides[3];

	if (end - start <= LEAF_PLACES)
		return;
	check_stack_depth();
	places_extent(tree->places + start, end - start, sides);
	for (int other = 1; other < 3; other++)
		if (sides[other] > sides[axis])
			axis = other;
	select_place(tree->places + start, end - start, middle - start, axis);
	tree->axes[middle] = axis;
	tree->cuts[middle] = tree->places[middle].at[axis];
	build_range(tree, start, middle);
	build_range(tree, middle, end);
}

PlaceTree
place_tree_build(ClusterPlace *places, int count)
{
	PlaceTree tree = {places, count, array_new_zeroed(uint8, count),
					  array_new_zeroed(double, count)};

	build_range(&tree, 0, count);
	return tree;
}

/* Ties go to the place whose rows come first, which does not depend on the shape of the tree. */
static inline bool
comes_before(const Search *search, int place, double square, int slot)
{
	const ClusterPlace *places = search->tree->places;

	if (square != search->nearest->squares[slot])
		return square < search->nearest->squares[slot];
	return places[place].first_row < places[search->nearest->places[slot]].first_row;
}

static inline void
offer_place(Search *search, int place)
{
	Nearest *nearest = search->nearest;
	const double *at = search->tree->places[place].at;
	double x = at[0] - search->from[0];
	double y = at[1] - search->from[1];
	double z = at[2] - search->from[2];
	double square = x * x + y * y + z * z;
	int slot;

	if (square > search->limit || place == search->except ||
		(nearest->count == NEIGHBOURS && !comes_before(search, place, square, NEIGHBOURS - 1)))
		return;
	slot = nearest->count < NEIGHBOURS ? nearest->count++ : NEIGHBOURS - 1;
	for (; slot > 0 && comes_before(search, place, square, slot - 1); slot--)
	{
		nearest->squares[slot] = nearest->squares[slot - 1];
		nearest->places[slot] = nearest->places[slot - 1];
	}
	nearest->squares[slot] = square;
	nearest->places[slot] = place;
	if (nearest->count == NEIGHBOURS)
		search->limit = nearest->squares[NEIGHBOURS - 1];
}

/* The depth is the logarithm of the count, and building has checked the stack for it. */
static void
search_range(Search *search, int start, int end)
{
	int middle = start + (end - start) / 2;
	double beyond;

	if (end - start <= LEAF_PLACES)
	{
		for (int place = start; place < end; place++)
			offer_place(search, place);
		return;
	}
	beyond = search->from[search->tree->axes[middle]] - search->tree->cuts[middle];
	search_range(search, beyond < 0 ? start : middle, beyond < 0 ? middle : end);
	if (beyond * beyond <= search->limit)
		search_range(search, beyond < 0 ? middle : start, beyond < 0 ? end : middle);
}

void
place_tree_search(const PlaceTree *tree, const ClusterPlace *from, int except, double limit,
				  Nearest *nearest)
{
	Search search = {tree, from->at, except, limit, nearest};

	CHECK_FOR_INTERRUPTS();
	nearest->count = 0;
	search_range(&search, 0, tree->count);
}
