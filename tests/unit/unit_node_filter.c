/*
 * Tests of filtering an mvrtree node's entries, against a test of one entry at a time.
 */
#include "postgres.h"

#include "index/mvrtree/filter.h"
#include "unit.h"

#define ROUNDS 300

/* Few values, so that sides often coincide; their neighbours; and what only damage would store. */
static float
random_side(void)
{
	const float awkward[] = {-0.0F,			  0x1p-149F,		   -0x1p-149F,
							 1 + FLT_EPSILON, 1 - FLT_EPSILON / 2, FLT_MAX,
							 INFINITY,		  -INFINITY,		   NAN};

	if (unit_random() % 4 == 0)
		return awkward[unit_random() % lengthof(awkward)];
	return (float) unit_random_int(-1, 1);
}

static Tick
random_tick(void)
{
	return unit_random() % 8 == 0 ? TICK_LIMIT : unit_random_int(TICK_BEFORE_ALL, 4);
}

static NodeFilter
random_bounds(void)
{
	float sides[4];
	Tick one = random_tick();
	Tick other = random_tick();

	for (int i = 0; i < 4; i++)
		sides[i] = random_side();
	return (NodeFilter){{Min(sides[0], sides[1]), Min(sides[2], sides[3]), Max(sides[0], sides[1]),
						 Max(sides[2], sides[3])},
						Min(one, other),
						Max(one, other)};
}

/* It starts at any multiple of four bytes, and its padding looks like entries. */
static const TreeNode *
random_node(int count)
{
	int offset = 4 * unit_random_int(0, 15);
	TreeNode *node = (TreeNode *) ((char *) palloc(offset + node_size(count)) + offset);

	node->count = count;
	for (int i = 0; i < node_stride(count); i++)
	{
		NodeFilter bounds = random_bounds();
		TreeEntry entry = {bounds.box, bounds.first, bounds.last + 1};
		uint32 fields[FIELD_COUNT];

		memcpy(fields, &entry, sizeof(fields));
		for (int column = 0; column < FIELD_COUNT; column++)
			node->columns[column * node_stride(count) + i] = fields[column];
	}
	return node;
}

static bool
overlaps(TreeEntry entry, NodeFilter filter)
{
	return entry.box.x_low <= filter.box.x_high && filter.box.x_low <= entry.box.x_high &&
		   entry.box.y_low <= filter.box.y_high && filter.box.y_low <= entry.box.y_high &&
		   entry.start <= filter.last && filter.first < entry.end;
}

static bool
lies_inside(TreeEntry entry, NodeFilter filter)
{
	return filter.box.x_low <= entry.box.x_low && entry.box.x_high <= filter.box.x_high &&
		   filter.box.y_low <= entry.box.y_low && entry.box.y_high <= filter.box.y_high &&
		   entry.start < filter.last && filter.first < entry.end - 1;
}

static void
test_overlapping_entries(void)
{
	int found = 0;

	for (int round = 0; round < ROUNDS * NODE_CAPACITY; round++)
	{
		const TreeNode *node = random_node(1 + round % NODE_CAPACITY);
		NodeFilter filter = random_bounds();
		Tick least_start = unit_random_int(TICK_BEFORE_ALL, 1);
		uint32 expected = 0;

		for (int i = 0; i < node->count; i++)
			if (overlaps(node_entry(node, i), filter) && node_entry(node, i).start >= least_start)
				expected |= 1U << i;
		CHECK(filter_node(node, &filter, least_start) == expected);
		found += expected != 0;
		unit_digest(expected);
	}
	CHECK(found > 1000);
	CHECK_DIGEST(0x805062EA7B835227);
}

static void
test_entries_inside(void)
{
	int found = 0;

	for (int round = 0; round < ROUNDS * NODE_CAPACITY; round++)
	{
		const TreeNode *node = random_node(1 + round % NODE_CAPACITY);
		NodeFilter interior = random_bounds();
		uint32 entries = PG_UINT32_MAX >> (32 - node->count);
		uint32 expected = 0;

		for (int i = 0; i < node->count; i++)
			if (lies_inside(node_entry(node, i), interior))
				expected |= 1U << i;
		CHECK((filter_node_inside(node, &interior) & entries) == expected);
		found += expected != 0;
		unit_digest(expected);
	}
	CHECK(found > 1000);
	CHECK_DIGEST(0x071184890E9862E5);
}

int
main(void)
{
	RUN_AT_EVERY_LEVEL(test_overlapping_entries);
	RUN_AT_EVERY_LEVEL(test_entries_inside);
	return unit_status();
}
