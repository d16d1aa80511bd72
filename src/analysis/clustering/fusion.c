/*
 * Fusion clustering, after Kuntala and Raghavan: spatial cores first, then a loop of splits and
 * merges in each. Rows are sorted by their contents at the start, so their order cannot matter.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/float.h"
#include "utils/memutils.h"

#include "analysis/clustering/arrays.h"
#include "analysis/clustering/core.h"
#include "analysis/clustering/cores.h"
#include "analysis/clustering/fusion.h"
#include "geometry/unit_vector.h"

/* The fusion distance has stopped improving when it falls by less than this for each row. */
#define LEAST_IMPROVEMENT 0.001

/* Neither loop has been seen to need so many turns: they bound the time on any input. */
#define MAX_MERGE_ROUNDS 100
#define MAX_SPLIT_ROUNDS 8

#define PRICE_GROWTH 1.5

/* The square root of the number of rows counts whole up to this, and by this share beyond. */
#define WHOLE_ROOT_UP_TO 35
#define ROOT_SHARE 0.35

/* A smaller core has too few seeds to draw a border with. */
#define SMALL_CORE_ROWS 512

/* A cluster is parted at a neck if both sides have so many times the price in inner rows. */
#define NECK_PRICES 3

static inline int
compare_observations(const Observation *a, const Observation *b, const int *width)
{
	if (a->location.x != b->location.x)
		return COMPARE(a->location.x, b->location.x);
	if (a->location.y != b->location.y)
		return COMPARE(a->location.y, b->location.y);
	for (int attribute = 0; attribute < *width; attribute++)
	{
		int order = float8_cmp_internal(a->attributes ? a->attributes[attribute] : NAN,
										b->attributes ? b->attributes[attribute] : NAN);

		if (order != 0)
			return order;
	}
	return 0;
}

#define ST_SORT sort_observations
#define ST_ELEMENT_TYPE Observation
#define ST_COMPARE_ARG_TYPE int
#define ST_COMPARE(a, b, width) compare_observations(a, b, width)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static inline int
compare_sizes(int a, int b, const int *sizes)
{
	return sizes[a] != sizes[b] ? COMPARE(sizes[b], sizes[a]) : COMPARE(a, b);
}

#define ST_SORT sort_largest_first
#define ST_ELEMENT_TYPE int
#define ST_COMPARE_ARG_TYPE int
#define ST_COMPARE(a, b, sizes) compare_sizes(*(a), *(b), sizes)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static ClusterPlace
place_at(Point location, int32 srid, int row)
{
	Vector3 at = vector3_at(srid, location);

	return (ClusterPlace){{at.on[0], at.on[1], at.on[2]}, row, 0};
}

static int
collect_places(const Observation *observations, int count, int32 srid, ClusterPlace *places)
{
	int place_count = 0;

	for (int row = 0; row < count; row++)
	{
		Point location = observations[row].location;

		CHECK_FOR_INTERRUPTS();
		if (row == 0 || location.x != observations[row - 1].location.x ||
			location.y != observations[row - 1].location.y)
			places[place_count++] = place_at(location, srid, row);
		places[place_count - 1].rows++;
	}
	return place_count;
}

/*
 * The price starts low, so that the clearest merges come first. Unless the core is small, no row
 * moves meanwhile: among small clusters moves follow chance, and one row more or less would lead to
 * quite other clusters.
 */
static void
merge_seeds(Core *core, double price)
{
	double offer = core->total_weight + 1;

	for (int round = 0; round < MAX_MERGE_ROUNDS && core->clusters > 1; round++)
	{
		if (core->count < SMALL_CORE_ROWS)
			reassign_rows(core);
		if (!merge_clusters(core, Min(offer, price)) && offer >= price)
			break;
		offer *= PRICE_GROWTH;
	}
}

/* Moves rows and merges clusters until the distance stops improving. Returns it. */
static double
settle_clusters(Core *core, double price)
{
	double distance = INFINITY;

	for (int round = 0; round < MAX_MERGE_ROUNDS; round++)
	{
		double before = distance;
		bool merged;

		reassign_rows(core);
		merged = merge_clusters(core, price);
		distance = fusion_distance(core, price);
		if (core->clusters == 1 || (!merged && before - distance < LEAST_IMPROVEMENT * core->count))
			break;
	}
	return distance;
}

/* Seeds that straddle a corner can join the two clusters that only meet there. */
static double
grow_seeds(Core *core, double price)
{
	double distance;

	merge_seeds(core, price);
	distance = settle_clusters(core, price);
	return part_at_necks(core, NECK_PRICES * price) ? settle_clusters(core, price) : distance;
}

/*
 * What a cluster must save to exist. The first term is the Bayesian information criterion, which
 * refuses differences due to chance. Real data differs a little everywhere, and the second term
 * keeps the number of clusters from growing in proportion to the number of rows.
 */
static double
cluster_price(const Core *core, int partition_rows)
{
	double chance = (core->total_weight + 1) * log(core->count);
	double root = sqrt(partition_rows);
	double detail = Max(Min(root, WHOLE_ROOT_UP_TO), ROOT_SHARE * root);

	return Max(chance, detail) / 2 * core->grain * core->grain;
}

/* Settles the seeds, then splits and settles again for as long as that clearly pays. */
static void
split_and_merge(Core *core, double price)
{
	int *kept = array_new_zeroed(int, core->count);
	double distance = grow_seeds(core, price);

	for (int round = 0; round < MAX_SPLIT_ROUNDS; round++)
	{
		double before = distance;
		int clusters = core->clusters;

		memcpy(kept, core->labels, sizeof(int) * core->count);
		if (!split_clusters(core, false))
			return;
		distance = grow_seeds(core, price);
		if (before - distance < LEAST_IMPROVEMENT * core->count + price)
		{
			core->labels = kept;
			core->clusters = clusters;
			tally_clusters(core);
			return;
		}
	}
}

static void
optimise_core(Core *core, int partition_rows)
{
	double price;

	split_clusters(core, true);
	calibrate_attributes(core);
	if (core->total_weight == 0)
	{
		memset(core->labels, 0, sizeof(int) * core->count);
		return;
	}
	price = cluster_price(core, partition_rows);
	split_and_merge(core, price);
	if (core->clusters == 1)
		return;
	absorb_tails(core);
	part_districts(core, price);
	absorb_scraps(core, price);
}

/* Equal rows can be told apart only by their order, so they must share a cluster. */
static void
unite_equal_rows(Core *core, const Observation *observations)
{
	for (int row = 1; row < core->count; row++)
		if (core->places[row] == core->places[row - 1] &&
			compare_observations(&observations[core->sources[row]],
								 &observations[core->sources[row - 1]], &core->width) == 0)
			core->labels[row] = core->labels[row - 1];
	tally_clusters(core);
}

/* Numbers the core's clusters, the largest first, and advances `next` past them. */
static void
record_core(Core *core, const Observation *observations, Membership *next, Membership *memberships)
{
	int *order = identity_array(core->clusters);
	int *numbers = array_new_zeroed(int, core->clusters);

	sort_largest_first(order, core->clusters, core->sizes);
	for (int rank = 0; rank < core->clusters; rank++)
		numbers[order[rank]] = next->cluster++;
	for (int row = 0; row < core->count; row++)
		memberships[observations[core->sources[row]].position] =
			(Membership){next->core, numbers[core->labels[row]]};
	next->core++;
}

/* The labels that name cores, those with the most rows first. */
static int *
order_cores(const ClusterPlace *places, const int *cores, int place_count, int *core_count)
{
	int *sizes = array_new_zeroed(int, place_count);
	int *order = array_new_zeroed(int, place_count);

	for (int place = 0; place < place_count; place++)
		if (cores[place] != NOISE)
			sizes[cores[place]] += places[place].rows;
	*core_count = 0;
	for (int label = 0; label < place_count; label++)
		if (sizes[label] > 0)
			order[(*core_count)++] = label;
	sort_largest_first(order, *core_count, sizes);
	return order;
}

void
cluster_observations(Observation *observations, int count, int width, int32 srid, double grain,
					 Membership *memberships)
{
	MemoryContext caller = CurrentMemoryContext;
	MemoryContext scratch = AllocSetContextCreate(caller, "fusion core", ALLOCSET_DEFAULT_SIZES);
	ClusterPlace *places = array_new_zeroed(ClusterPlace, count);
	Membership next = {0, 0};
	int place_count, core_count;
	int *cores, *order;
	Groups groups;

	sort_observations(observations, count, &width);
	place_count = collect_places(observations, count, srid, places);
	cores = find_cores(places, place_count);
	groups = groups_of(cores, place_count, place_count);
	order = order_cores(places, cores, place_count, &core_count);

	MemoryContextSwitchTo(scratch);
	for (int rank = 0; rank < core_count; rank++)
	{
		int size = group_size(groups, order[rank]);
		ClusterPlace *own = array_new_zeroed(ClusterPlace, size);
		Core *core;

		for (int i = 0; i < size; i++)
			own[i] = places[groups.members[groups.starts[order[rank]] + i]];
		core = core_create(observations, width, own, size);
		core->grain = grain;
		optimise_core(core, count);
		unite_equal_rows(core, observations);
		record_core(core, observations, &next, memberships);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
}
