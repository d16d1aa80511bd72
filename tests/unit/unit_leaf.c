/*
 * Tests of filtering a packed leaf's entries, against a test of one entry at a time.
 */
#include "postgres.h"

#include "index/mvrtree/leaf.h"
#include "unit.h"

#define ROUNDS 20

/* A vector of 32 codes may start at the last one. */
#define OVERREAD 31

typedef bool (*LeafTest)(const PackedLeaf *leaf, const CodedFilter *filter, LeafMask *mask);
typedef bool (*AxisTest)(int low, int high, const CodedFilter *filter, LeafAxis axis);

/* The ends of the range, and where a signed byte would wrap. */
static const int16 borders[] = {-1, 0, 1, 127, 128, 254, MAX_CODE, MAX_CODE + 1};

static int16
random_filter_code(void)
{
	return borders[unit_random() % lengthof(borders)];
}

static CodedFilter
random_filter(void)
{
	CodedFilter filter = {0};

	for (LeafAxis axis = 0; axis < LEAF_AXES; axis++)
	{
		int16 one = random_filter_code();
		int16 other = random_filter_code();

		filter.low[axis] = Min(one, other);
		filter.high[axis] = Max(one, other);
	}
	return filter;
}

/* With an odd count the columns start at odd addresses. What follows them looks like codes. */
static PackedLeaf *
random_leaf(int count)
{
	int codes = 2 * LEAF_AXES * count + OVERREAD;
	PackedLeaf *leaf = palloc(offsetof(PackedLeaf, codes) + codes);

	leaf->count = count;
	for (int i = 0; i < codes; i++)
		leaf->codes[i] = (uint8) (unit_random() % 4 == 0 ? unit_random() : random_filter_code());
	return leaf;
}

static bool
overlaps(int low, int high, const CodedFilter *filter, LeafAxis axis)
{
	return low <= filter->high[axis] && high >= filter->low[axis];
}

static bool
lies_inside(int low, int high, const CodedFilter *filter, LeafAxis axis)
{
	if (axis == AXIS_TIME)
		return low < filter->high[axis] && high > filter->low[axis];
	return low > filter->low[axis] && high < filter->high[axis];
}

static LeafMask
one_at_a_time(const PackedLeaf *leaf, const CodedFilter *filter, AxisTest passes)
{
	LeafMask mask = {0};

	for (uint32 i = 0; i < leaf->count; i++)
	{
		bool on_every_axis = true;

		for (LeafAxis axis = 0; axis < LEAF_AXES; axis++)
			on_every_axis &=
				passes(leaf_low_codes(leaf, axis)[i], leaf_high_codes(leaf, axis)[i], filter, axis);
		mask.groups[i / 32] |= (uint32) on_every_axis << i % 32;
	}
	return mask;
}

static void
check_leaves_of_every_size(LeafTest test, AxisTest passes)
{
	int found = 0;

	for (int round = 0; round < ROUNDS * MAX_LEAF_PIECES; round++)
	{
		PackedLeaf *leaf = random_leaf(1 + round % MAX_LEAF_PIECES);
		CodedFilter filter = random_filter();
		LeafMask expected = one_at_a_time(leaf, &filter, passes);
		LeafMask mask;
		bool any = test(leaf, &filter, &mask);

		CHECK(any == (memcmp(&expected, &(LeafMask){0}, sizeof(LeafMask)) != 0));
		for (int group = 0; any && group < leaf_group_count(leaf); group++)
		{
			CHECK(mask.groups[group] == expected.groups[group]);
			unit_digest(mask.groups[group]);
		}
		found += any;
		pfree(leaf);
	}
	CHECK(found > 1000);
}

static void
test_overlapping_entries(void)
{
	check_leaves_of_every_size(leaf_overlapping, overlaps);
	CHECK_DIGEST(0xD92EF0669905D888);
}

static void
test_entries_inside(void)
{
	check_leaves_of_every_size(leaf_inside, lies_inside);
	CHECK_DIGEST(0x56ED43069ECCE6E2);
}

int
main(void)
{
	RUN_AT_EVERY_LEVEL(test_overlapping_entries);
	RUN_AT_EVERY_LEVEL(test_entries_inside);
	return unit_status();
}
