/*
 * The first phase. Each dense place is attracted to its densest neighbour, which makes a hill
 * around every peak of density. Hills that no deep valley parts make up a core.
 */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "miscadmin.h"

#include "analysis/clustering/arrays.h"
#include "analysis/clustering/cores.h"

/* A place is sparse if evenly spread places would be this many times denser. */
#define SPARSE_RATIO 8.0

/* A valley is deep if both peaks are this many times denser: more than chance brings about. */
#define VALLEY_RATIO 3.0

/* So many rows are a core even when they touch nothing else. */
#define ISOLATED_CORE_ROWS 16

#define NO_LINK (-1)

typedef struct Terrain
{
	const ClusterPlace *places;
	int count;
	double radius_square;
	int *links;		  /* NEIGHBOURS for each place: the nearest within the radius */
	double *heights;  /* logarithm of the number of rows within the radius */
	double *thinness; /* 1 where places fill the plane, 2 where they lie along a line */
	bool *dense;
	int *parents; /* disjoint sets, whose roots are their peaks */
	int *rows;	  /* of each set */
} Terrain;

/* The paper's z. Among few places it is less, so that a disc holds enough to connect them. */
static double
disc_count(int places)
{
	return Min(sqrt(places), Max(places / 16.0, 3));
}

/* The radius at which the discs are as large as the bounding rectangle, or span a thin one. */
static double
heuristic_radius_square(const ClusterPlace *places, int count)
{
	double discs = disc_count(count);
	double sides[3];
	double area;
	double diameter;

	places_extent(places, count, sides);
	area = Max(sides[0] * sides[1], Max(sides[0], sides[1]) * sides[2]);
	diameter = Max(Max(sides[0], sides[1]), sides[2]) / discs;
	return Max(Max(area / (M_PI * discs), diameter * diameter / 4), DBL_MIN);
}

static inline int *
links_of(const Terrain *terrain, int place)
{
	return terrain->links + (Size) place * NEIGHBOURS;
}

/* Two over the dimension, as estimated from the distances to the nearest places. */
static double
thinness_of(const Nearest *nearest)
{
	double product = 1;

	if (nearest->count < NEIGHBOURS || nearest->squares[0] == 0)
		return 1;
	for (int i = 0; i < NEIGHBOURS - 1; i++)
		product *= Min(nearest->squares[NEIGHBOURS - 1] / nearest->squares[i], 1e4);
	return log(product) / (NEIGHBOURS - 1);
}

/* A crowded disc is not counted, which would be quadratic, but scaled up from its middle. */
static void
measure_densities(Terrain *terrain, const PlaceTree *tree)
{
	double least = terrain->count / disc_count(terrain->count) / SPARSE_RATIO;

	for (int place = 0; place < terrain->count; place++)
	{
		double rows = terrain->places[place].rows;
		Nearest nearest;

		place_tree_search(tree, &terrain->places[place], place, terrain->radius_square, &nearest);
		for (int i = 0; i < NEIGHBOURS; i++)
			links_of(terrain, place)[i] = i < nearest.count ? nearest.places[i] : NO_LINK;
		for (int i = 0; i < nearest.count; i++)
			rows += terrain->places[nearest.places[i]].rows;
		if (nearest.count == NEIGHBOURS)
			rows /= Max(nearest.squares[NEIGHBOURS - 1] / terrain->radius_square, 1e-100);
		terrain->heights[place] = log(rows);
		terrain->thinness[place] = thinness_of(&nearest);
		terrain->dense[place] = rows >= least;
	}
}

static void
smooth_over_links(const Terrain *terrain, double *values)
{
	double *smooth = array_new_zeroed(double, terrain->count);

	for (int place = 0; place < terrain->count; place++)
	{
		const int *links = links_of(terrain, place);
		double sum = values[place];
		int i;

		CHECK_FOR_INTERRUPTS();
		for (i = 0; i < NEIGHBOURS && links[i] != NO_LINK; i++)
			sum += values[links[i]];
		smooth[place] = sum / (i + 1);
	}
	memcpy(values, smooth, sizeof(double) * terrain->count);
	pfree(smooth);
}

static inline bool
is_higher(const Terrain *terrain, int a, int b)
{
	return terrain->heights[a] != terrain->heights[b] ? terrain->heights[a] > terrain->heights[b]
													  : a < b;
}

#define ST_SORT sort_downhill
#define ST_ELEMENT_TYPE int
#define ST_COMPARE_ARG_TYPE Terrain
#define ST_COMPARE(a, b, terrain) (is_higher(terrain, *(b), *(a)) - is_higher(terrain, *(a), *(b)))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Along a line, heights vary twice as much by chance, and there is no way round a dip. */
static bool
is_deep_valley(const Terrain *terrain, int a, int b, int peak)
{
	double saddle = Min(terrain->heights[a], terrain->heights[b]);
	double thinness = Max(1, Min(Max(terrain->thinness[a], terrain->thinness[peak]), 2));

	return terrain->heights[peak] - saddle > log(VALLEY_RATIO) * thinness * thinness;
}

/* Joins the hills of two linked places, unless a deep valley parts them and neither is small. */
static inline void
join_hills(Terrain *terrain, int a, int b, double small)
{
	int peak_a = set_of(terrain->parents, a);
	int peak_b = set_of(terrain->parents, b);
	int high, low;

	if (peak_a == peak_b)
		return;
	high = is_higher(terrain, peak_a, peak_b) ? peak_a : peak_b;
	low = peak_a + peak_b - high;
	if (Min(terrain->rows[low], terrain->rows[high]) >= small && is_deep_valley(terrain, a, b, low))
		return;
	terrain->parents[low] = high;
	terrain->rows[high] += terrain->rows[low];
}

static void
follow_strongest_neighbour(Terrain *terrain, int place)
{
	const int *links = links_of(terrain, place);
	int strongest = place;

	for (int i = 0; i < NEIGHBOURS && links[i] != NO_LINK; i++)
		if (terrain->dense[links[i]] && is_higher(terrain, links[i], strongest))
			strongest = links[i];
	join_hills(terrain, place, strongest, 0);
}

static bool
is_hill_edge(Terrain *terrain, int place)
{
	const int *links = links_of(terrain, place);
	int peak = set_of(terrain->parents, place);

	for (int i = 0; i < NEIGHBOURS && links[i] != NO_LINK; i++)
		if (terrain->dense[links[i]] && set_of(terrain->parents, links[i]) != peak)
			return true;
	return false;
}

/* Joins hills across their edges, the highest saddles first. */
static void
cross_valleys(Terrain *terrain, double small)
{
	int *edges = array_new_zeroed(int, terrain->count);
	int count = 0;

	for (int place = 0; place < terrain->count; place++)
	{
		CHECK_FOR_INTERRUPTS();
		if (terrain->dense[place] && is_hill_edge(terrain, place))
			edges[count++] = place;
	}
	sort_downhill(edges, count, terrain);
	for (int edge = 0; edge < count; edge++)
	{
		const int *links = links_of(terrain, edges[edge]);

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < NEIGHBOURS && links[i] != NO_LINK; i++)
			if (terrain->dense[links[i]])
				join_hills(terrain, edges[edge], links[i], small);
	}
	pfree(edges);
}

static void
grow_hills(Terrain *terrain, int rows)
{
	for (int place = 0; place < terrain->count; place++)
	{
		CHECK_FOR_INTERRUPTS();
		if (terrain->dense[place])
			follow_strongest_neighbour(terrain, place);
	}

	/* A hill's size is known only once every shallow valley has been crossed. */
	cross_valleys(terrain, 0);
	cross_valleys(terrain, sqrt(rows));
}

/* Where most rows lie in small sets, small sets are the cores: a quarter of the median will do. */
static int
least_core_rows(Terrain *terrain, int rows)
{
	int rows_by_size[4 * ISOLATED_CORE_ROWS] = {0};
	int seen = 0;

	for (int place = 0; place < terrain->count; place++)
		if (terrain->parents[place] == place && terrain->rows[place] < (int) lengthof(rows_by_size))
			rows_by_size[terrain->rows[place]] += terrain->rows[place];
	for (int size = 1; size < (int) lengthof(rows_by_size); size++)
	{
		seen += rows_by_size[size];
		if (2 * seen > rows)
			return size / 4 + 1;
	}
	return ISOLATED_CORE_ROWS;
}

/* An unclassified place joins the nearest core within the radius. */
static void
adopt_unclassified(const Terrain *terrain, int *cores)
{
	ClusterPlace *classified = array_new_zeroed(ClusterPlace, terrain->count);
	int count = 0;
	PlaceTree tree;

	/* These copies stand for no rows: each remembers where its original is. */
	for (int place = 0; place < terrain->count; place++)
		if (cores[place] != NOISE)
		{
			classified[count] = terrain->places[place];
			classified[count++].first_row = place;
		}
	tree = place_tree_build(classified, count < terrain->count ? count : 0);
	for (int place = 0; place < terrain->count; place++)
		if (cores[place] == NOISE)
		{
			Nearest nearest;

			place_tree_search(&tree, &terrain->places[place], -1, terrain->radius_square, &nearest);
			if (nearest.count > 0)
				cores[place] = cores[classified[nearest.places[0]].first_row];
		}
	pfree(classified);
}

int *
find_cores(ClusterPlace *places, int count)
{
	PlaceTree tree = place_tree_build(places, count);
	int *cores = array_new_zeroed(int, count);
	int rows = 0;
	int least;
	Terrain terrain = {.places = places,
					   .count = count,
					   .radius_square = heuristic_radius_square(places, count),
					   .links = array_new_zeroed(int, (Size) count *NEIGHBOURS),
					   .heights = array_new_zeroed(double, count),
					   .thinness = array_new_zeroed(double, count),
					   .dense = array_new_zeroed(bool, count),
					   .parents = identity_array(count),
					   .rows = array_new_zeroed(int, count)};

	for (int place = 0; place < count; place++)
	{
		terrain.rows[place] = places[place].rows;
		rows += places[place].rows;
	}
	measure_densities(&terrain, &tree);
	for (int pass = 0; pass < 2; pass++)
	{
		smooth_over_links(&terrain, terrain.heights);
		smooth_over_links(&terrain, terrain.thinness);
	}
	grow_hills(&terrain, rows);
	pfree(terrain.links);

	least = least_core_rows(&terrain, rows);
	for (int place = 0; place < count; place++)
	{
		int peak = set_of(terrain.parents, place);

		cores[place] = terrain.dense[place] && terrain.rows[peak] >= least ? peak : NOISE;
	}
	adopt_unclassified(&terrain, cores);
	return cores;
}
