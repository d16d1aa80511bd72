/*
 * Preparing a core for the second phase: linking its rows and standardising their attributes.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"

#include "analysis/clustering/arrays.h"
#include "analysis/clustering/core.h"
#include "analysis/clustering/zorder.h"

/* An attribute with no more distinct values than this names categories; it is not rounded. */
#define MAX_CATEGORIES 8

/* Differences far below an attribute's spread in the core do not matter, however regular. */
#define LEAST_LOCAL_VARIANCE 0.01

#define CORRELATION_SAMPLE 4096

#define ST_SORT sort_values
#define ST_ELEMENT_TYPE double
#define ST_COMPARE(a, b) COMPARE(*(a), *(b))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Most links leave the row's place, however many rows share it, so that places stay connected. */
static void
link_row(Core *core, int row, const int *starts, const Nearest *nearest, uint32 seed)
{
	int *links = row_links(core, row);
	int start = starts[core->places[row]];
	int sharing = starts[core->places[row] + 1] - start;
	int own = Min(sharing - 1, Max(NEIGHBOURS / 3, NEIGHBOURS - nearest->count));

	for (int i = 0; i < NEIGHBOURS; i++)
	{
		uint32 draw = murmurhash32(seed + (uint32) (row - start) * NEIGHBOURS + i);

		if (i < own)
			links[i] = start + (row - start + 1 + (own == sharing - 1 ? i : draw % (sharing - 1))) %
								   sharing;
		else if (nearest->count > 0)
		{
			int other = nearest->places[(i - own) % nearest->count];

			links[i] = starts[other] + draw % (starts[other + 1] - starts[other]);
		}
		else
			links[i] = row;
	}
}

/* What chance decides depends on the place alone, so that other rows cannot change it. */
static void
link_rows(Core *core, const PlaceTree *tree, const ZPlace *order, const int *starts)
{
	int *ranks = array_new(int, tree->count);

	for (int rank = 0; rank < tree->count; rank++)
		ranks[order[rank].place] = rank;
	for (int place = 0; place < tree->count; place++)
	{
		const ClusterPlace *from = &tree->places[place];
		uint32 seed = hash_bytes((const unsigned char *) from->at, sizeof(from->at));
		Nearest nearest;

		place_tree_search(tree, from, place, INFINITY, &nearest);
		for (int i = 0; i < nearest.count; i++)
			nearest.places[i] = ranks[nearest.places[i]];
		for (int row = starts[ranks[place]]; row < starts[ranks[place] + 1]; row++)
			link_row(core, row, starts, &nearest, seed);
	}
	pfree(ranks);
}

static double
rounding_step(const double *sorted, int count)
{
	double step = INFINITY;
	int distinct = 1;

	for (int i = 1; i < count; i++)
		if (sorted[i] > sorted[i - 1])
		{
			step = Min(step, sorted[i] - sorted[i - 1]);
			distinct++;
		}
	return distinct > MAX_CATEGORIES ? step : 0;
}

static void
rescale_attribute(Core *core, int attribute, double origin, double unit)
{
	CHECK_FOR_INTERRUPTS();
	for (int row = 0; row < core->count; row++)
		row_values(core, row)[attribute] = (row_values(core, row)[attribute] - origin) / unit;
	core->steps[attribute] /= unit;
}

/*
 * Brings an attribute to mean 0 and variance 1, or to 0 if it is constant. Wild values are first
 * drawn in, or one of them would flatten all other differences. `sorted` is working space.
 */
static void
standardise_attribute(Core *core, int attribute, double *sorted)
{
	Moments moments = {0};
	int count = 0;
	double low, high, margin;

	/* A quarter of any number leaves room for the differences below. */
	rescale_attribute(core, attribute, 0, 4);
	for (int row = 0; row < core->count; row++)
		if (!isnan(row_values(core, row)[attribute]))
			sorted[count++] = row_values(core, row)[attribute];
	if (count == 0)
		return;
	sort_values(sorted, count);
	core->steps[attribute] = rounding_step(sorted, count);

	low = sorted[(count + 90) / 100];
	high = sorted[count - 1 - (count + 90) / 100];
	margin = high > low ? (high - low) / 2 : sorted[count - 1] - sorted[0];
	low = Max(low - margin, sorted[0]);
	high = Min(high + margin, sorted[count - 1]);
	rescale_attribute(core, attribute, low, high > low ? high - low : 1);
	for (int row = 0; row < core->count; row++)
	{
		double *value = &row_values(core, row)[attribute];

		*value = *value < 0 ? 0 : *value > 1 ? 1 : *value;
		moments_add(&moments, *value);
	}
	if (high > low)
		rescale_attribute(core, attribute, moments_mean(moments),
						  sqrt(moments_scatter(moments) / count));
	core->weights[attribute] = high > low;
}

/* Makes a core of one cluster from the rows of some places, which it reorders. */
Core *
core_create(const Observation *observations, int width, ClusterPlace *places, int count)
{
	Core *core = array_new_zeroed(Core, 1);
	PlaceTree tree = place_tree_build(places, count);
	ZPlace *order = z_order(places, count);
	int *starts = array_new_zeroed(int, count + 1);
	double *sorted;

	core->keys = array_new(uint64, count);
	for (int place = 0; place < count; place++)
	{
		starts[place + 1] = starts[place] + places[order[place].place].rows;
		core->keys[place] = order[place].key;
	}
	core->count = starts[count];
	core->width = width;
	core->sources = array_new_zeroed(int, core->count);
	core->places = array_new_zeroed(int, core->count);
	core->links = array_new_zeroed(int, (Size) core->count *NEIGHBOURS);
	core->values = array_new_zeroed(double, (Size) core->count *width);
	core->steps = array_new_zeroed(double, width);
	core->weights = array_new_zeroed(double, width);
	core->clusters = 1;
	core->labels = array_new_zeroed(int, core->count);

	for (int place = 0; place < count; place++)
		for (int row = starts[place]; row < starts[place + 1]; row++)
		{
			int source = places[order[place].place].first_row + row - starts[place];
			const double *attributes = observations[source].attributes;

			CHECK_FOR_INTERRUPTS();
			core->sources[row] = source;
			core->places[row] = place;
			for (int attribute = 0; attribute < width; attribute++)
				row_values(core, row)[attribute] = attributes ? attributes[attribute] : NAN;
		}
	link_rows(core, &tree, order, starts);
	pfree(order);

	sorted = array_new_zeroed(double, core->count);
	for (int attribute = 0; attribute < width; attribute++)
		standardise_attribute(core, attribute, sorted);
	pfree(sorted);
	return core;
}

/* Drops the empty clusters, keeping the order of the others, and sums up their rows. */
void
tally_clusters(Core *core)
{
	int *numbers = array_new_zeroed(int, core->clusters);
	int used = 0;

	for (int row = 0; row < core->count; row++)
		numbers[core->labels[row]] = 1;
	for (int cluster = 0; cluster < core->clusters; cluster++)
		if (numbers[cluster])
			numbers[cluster] = used++;

	if (core->sizes != NULL)
	{
		pfree(core->sizes);
		pfree(core->moments);
	}
	core->clusters = used;
	core->sizes = array_new_zeroed(int, used);
	core->moments = array_new_zeroed(Moments, (Size) used * core->width);
	for (int row = 0; row < core->count; row++)
	{
		int cluster = numbers[core->labels[row]];

		CHECK_FOR_INTERRUPTS();
		core->labels[row] = cluster;
		core->sizes[cluster]++;
		for (int attribute = 0; attribute < core->width; attribute++)
			moments_add(&cluster_moments(core, cluster)[attribute],
						row_values(core, row)[attribute]);
	}
	pfree(numbers);
}

/* The sums of products of the rows' deviations from their clusters' means, in the lower half. */
static double *
residual_products(const Core *core)
{
	double *products = array_new_zeroed(double, core->width * core->width);
	double residuals[MAX_FUSION_ATTRIBUTES];

	for (int row = 0; row < core->count; row += core->count / CORRELATION_SAMPLE + 1)
	{
		const Moments *moments = cluster_moments(core, core->labels[row]);

		CHECK_FOR_INTERRUPTS();
		for (int a = 0; a < core->width; a++)
		{
			double value = row_values(core, row)[a];

			residuals[a] = isnan(value) ? 0 : value - moments_mean(moments[a]);
			for (int b = 0; b <= a; b++)
				products[a * core->width + b] += residuals[a] * residuals[b];
		}
	}
	return products;
}

/* Attributes that say the same thing share one vote. */
static void
weigh_attributes(Core *core)
{
	double *products = residual_products(core);
	int width = core->width;

	for (int a = 0; a < width; a++)
	{
		double copies = 1;

		for (int b = 0; b < width; b++)
		{
			double product = products[Max(a, b) * width + Min(a, b)];
			double scale = products[a * width + a] * products[b * width + b];

			if (b != a && scale > 1e-12)
				copies += product * product / scale;
		}
		core->weights[a] /= copies;
		core->total_weight += core->weights[a];
	}
	pfree(products);
}

/*
 * Given small clusters of neighbours, makes each attribute's unit its spread among neighbours.
 * An attribute that varies more between regions than within them then counts for more.
 */
void
calibrate_attributes(Core *core)
{
	weigh_attributes(core);
	for (int attribute = 0; attribute < core->width; attribute++)
	{
		double scatter = 0;
		double freedom = 0;

		for (int cluster = 0; cluster < core->clusters; cluster++)
		{
			Moments moments = cluster_moments(core, cluster)[attribute];

			scatter += moments_scatter(moments);
			freedom += Max(moments.count - 1, 0);
		}
		if (freedom > 0)
			rescale_attribute(core, attribute, 0,
							  sqrt(Max(scatter / freedom, LEAST_LOCAL_VARIANCE)));
	}
	tally_clusters(core);
}
