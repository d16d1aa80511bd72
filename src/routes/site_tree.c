/*
 * Finds the site with the least distance plus weight, by branch and bound in a packed tree.
 *
 * A node has two lower bounds. The first is the distance to its box plus its least weight. That
 * is poor when all routes head for one far place, because weights then fall as fast as distances
 * rise. So a node also keeps a plane that lies under its weights; added to a tangent plane of the
 * distance, which is convex, the two slopes cancel.
 *
 * On the sphere, positions are vectors in metres from the centre of the Earth.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "routes/curve.h"
#include "routes/site_tree.h"

#define AXES 3
#define LEAF_SITES 12

/* Bounds are lowered by more than their rounding error: a share, and on the sphere metres too. */
#define BOUND_SLACK 1e-14
#define SPHERE_SLACK 1e-7

/* The arc's slope is unbounded at the antipode, so tangents are taken no farther out than this. */
#define LONGEST_TANGENT_CHORD (1.98 * EARTH_RADIUS)

typedef struct Entry
{
	double at[AXES];
	double weight;
} Entry;

typedef struct TreeNode
{
	double centre[AXES];
	double half[AXES];
	double least_weight;
	double slope[AXES]; /* weight >= base + slope . (at - centre) */
	double base;
	double depth; /* on the sphere, the most that a site lies above or below the centre */
} TreeNode;

struct SiteTree
{
	Metric metric;
	SiteList list;
	Entry *entries;	 /* parallel to the sites */
	TreeNode *nodes; /* the root is 1, and the children of n are 2n and 2n + 1 */
};

/* What a subtree tells its parent while the tree is built. */
typedef struct Summary
{
	double low[AXES];
	double high[AXES];
	double slope_sum[AXES];
} Summary;

typedef struct Search
{
	const SiteTree *tree;
	Point from;
	double at[AXES];
	Choice best;
	double limit;	  /* nothing longer can beat `best` */
	bool first_found; /* stop at the first improvement */
} Search;

static inline double
dot(const double *a, const double *b)
{
	return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void
subtract(const double *a, const double *b, double *difference)
{
	for (int axis = 0; axis < AXES; axis++)
		difference[axis] = a[axis] - b[axis];
}

static void
embed(Metric metric, Point point, double *at)
{
	if (metric == METRIC_GEOGRAPHIC)
	{
		double ring = EARTH_RADIUS * cos(point.y * RADIANS_IN_DEGREE);

		at[0] = ring * cos(point.x * RADIANS_IN_DEGREE);
		at[1] = ring * sin(point.x * RADIANS_IN_DEGREE);
		at[2] = EARTH_RADIUS * sin(point.y * RADIANS_IN_DEGREE);
		return;
	}
	at[0] = point.x;
	at[1] = point.y;
	at[2] = 0;
}

/* A tight lower bound of the arc over a chord. Every term of the arcsine's series is positive. */
static inline double
arc_over(double chord)
{
	double shorter = chord - SPHERE_SLACK;
	double sine = shorter * (0.5 / EARTH_RADIUS);
	double square = sine * sine;

	if (sine < 0.1)
		return shorter * (1 + square * (1.0 / 6 + square * (3.0 / 40 + square * (5.0 / 112))));
	return 2 * EARTH_RADIUS * asin(Min(sine, 1));
}

/* The distance that an offset spans; on the sphere, slightly less. */
static inline double
span(Metric metric, const double *offset)
{
	if (metric == METRIC_MANHATTAN)
		return fabs(offset[0]) + fabs(offset[1]);
	if (metric == METRIC_EUCLIDEAN)
		return sqrt(offset[0] * offset[0] + offset[1] * offset[1]);
	return arc_over(sqrt(dot(offset, offset)));
}

/* A plane under the distance: span(offset + step) >= result + slope . step, for every step. */
static inline double
tangent(Metric metric, const double *offset, double *slope)
{
	double length, scale, rise = 1, height;

	if (metric == METRIC_MANHATTAN)
	{
		for (int axis = 0; axis < AXES; axis++)
			slope[axis] = (offset[axis] > 0) - (offset[axis] < 0);
		return span(metric, offset);
	}
	height = length = sqrt(dot(offset, offset));
	if (metric == METRIC_GEOGRAPHIC)
	{
		double chord = Min(length, LONGEST_TANGENT_CHORD);
		double sine = chord * (0.5 / EARTH_RADIUS);

		rise = 1 / sqrt(1 - sine * sine);
		height = arc_over(chord) + rise * (length - chord);
	}
	/* Below this length the squares have underflowed, and the direction is lost. */
	scale = length > 1e-150 ? rise / length : 0;
	for (int axis = 0; axis < AXES; axis++)
		slope[axis] = offset[axis] * scale;
	return scale > 0 ? height : 0;
}

/* A site's weight rises fastest straight away from its next stop. */
static Summary
summarize_site(const SiteTree *tree, int index)
{
	const Site *next = tree->list.sites[index].next;
	const double *at = tree->entries[index].at;
	Summary summary = {{at[0], at[1], at[2]}, {at[0], at[1], at[2]}, {0}};
	double offset[AXES];

	if (next != NULL)
	{
		embed(tree->metric, next->place->location, offset);
		subtract(at, offset, offset);
		tangent(tree->metric, offset, summary.slope_sum);
	}
	return summary;
}

static void
summary_add(Summary *summary, Summary other)
{
	for (int axis = 0; axis < AXES; axis++)
	{
		summary->low[axis] = Min(summary->low[axis], other.low[axis]);
		summary->high[axis] = Max(summary->high[axis], other.high[axis]);
		summary->slope_sum[axis] += other.slope_sum[axis];
	}
}

static TreeNode
fit_node(const Summary *summary, const Entry *entries, int count)
{
	TreeNode node = {.least_weight = INFINITY, .base = INFINITY};

	for (int axis = 0; axis < AXES; axis++)
	{
		double centre = (summary->low[axis] + summary->high[axis]) / 2;

		node.centre[axis] = centre;
		node.half[axis] = Max(summary->high[axis] - centre, centre - summary->low[axis]);
		node.slope[axis] = summary->slope_sum[axis] / count;
	}
	for (int i = 0; i < count; i++)
	{
		double offset[AXES], base, depth;

		subtract(entries[i].at, node.centre, offset);
		base = entries[i].weight - dot(node.slope, offset);
		depth = fabs(dot(node.centre, offset));
		node.least_weight = Min(node.least_weight, entries[i].weight);
		node.base = Min(node.base, base);
		node.depth = Max(node.depth, depth);
	}
	node.depth /= EARTH_RADIUS;
	return node;
}

static Summary
build_subtree(SiteTree *tree, int node, int first, int count)
{
	Summary summary;

	CHECK_FOR_INTERRUPTS();
	if (count <= LEAF_SITES)
	{
		summary = summarize_site(tree, first);
		for (int i = 1; i < count; i++)
			summary_add(&summary, summarize_site(tree, first + i));
	}
	else
	{
		check_stack_depth();
		summary = build_subtree(tree, 2 * node, first, count / 2);
		summary_add(&summary,
					build_subtree(tree, 2 * node + 1, first + count / 2, count - count / 2));
	}
	tree->nodes[node] = fit_node(&summary, tree->entries + first, count);
	return summary;
}

SiteTree *
site_tree_build(Metric metric, SiteList list)
{
	SiteTree *tree = palloc(sizeof(SiteTree));

	tree->metric = metric;
	tree->list = list;
	tree->entries = palloc(list.count * sizeof(Entry));
	tree->nodes = palloc(packed_tree_size(list.count, LEAF_SITES) * sizeof(TreeNode));
	for (int i = 0; i < list.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		embed(metric, list.sites[i].place->location, tree->entries[i].at);
		tree->entries[i].weight = list.sites[i].weight;
	}
	if (list.count > 0)
		build_subtree(tree, 1, 0, list.count);
	return tree;
}

/* How far below its value at the node's centre a plane of this slope gets at the node's sites. */
static inline double
greatest_fall(Metric metric, const TreeNode *node, double *slope)
{
	double fall = 0;

	if (metric == METRIC_GEOGRAPHIC)
	{
		/* Sites fill a thin shell of the box, so the vertical part of the slope does little. */
		double vertical = dot(slope, node->centre) * (1 / EARTH_RADIUS);

		for (int axis = 0; axis < AXES; axis++)
			slope[axis] -= vertical * node->centre[axis] * (1 / EARTH_RADIUS);
		fall = fabs(vertical) * node->depth + 10 * SPHERE_SLACK;
	}
	for (int axis = 0; axis < AXES; axis++)
		fall += fabs(slope[axis]) * node->half[axis];
	return fall;
}

/* No site under the node has a smaller total. */
static inline double
node_bound(const Search *search, const TreeNode *node)
{
	Metric metric = search->tree->metric;
	double offset[AXES], gap[AXES], slope[AXES];
	double size = node->least_weight, by_box, by_plane;

	subtract(node->centre, search->at, offset);
	for (int axis = 0; axis < AXES; axis++)
	{
		double outside = fabs(offset[axis]) - node->half[axis];

		gap[axis] = (outside + fabs(outside)) / 2;
		size += fabs(offset[axis]) + node->half[axis];
	}
	by_box = span(metric, gap) + node->least_weight - size * BOUND_SLACK;
	if (by_box > search->limit)
		return by_box;

	by_plane = tangent(metric, offset, slope) + node->base - size * BOUND_SLACK;
	for (int axis = 0; axis < AXES; axis++)
		slope[axis] += node->slope[axis];
	by_plane -= greatest_fall(metric, node, slope);
	return Max(by_box, by_plane);
}

static inline void
search_leaf(Search *search, int first, int count)
{
	const SiteTree *tree = search->tree;

	for (int i = first; i < first + count; i++)
	{
		const Site *site = &tree->list.sites[i];
		double offset[AXES], leg;

		subtract(tree->entries[i].at, search->at, offset);
		leg = span(tree->metric, offset);
		if (leg + tree->entries[i].weight > search->limit || site == search->best.site)
			continue;
		if (tree->metric == METRIC_GEOGRAPHIC)
			leg = sphere_distance(search->from, site->place->location);
		if (choice_beats(choice_of(site, leg), search->best))
		{
			search->best = choice_of(site, leg);
			search->limit = search->first_found ? -INFINITY : tie_limit(search->best.total);
		}
	}
}

/* The recursion is as deep as the tree: about 20 levels at MAX_SITES. */
static void
search_subtree(Search *search, int node, int first, int count)
{
	int firsts[2] = {first, first + count / 2};
	int counts[2] = {count / 2, count - count / 2};
	double bounds[2];
	int side;

	if (count <= LEAF_SITES)
	{
		search_leaf(search, first, count);
		return;
	}
	for (side = 0; side < 2; side++)
		bounds[side] = node_bound(search, &search->tree->nodes[2 * node + side]);
	side = bounds[1] < bounds[0];
	for (int turn = 0; turn < 2; turn++, side = 1 - side)
		if (bounds[side] <= search->limit)
			search_subtree(search, 2 * node + side, firsts[side], counts[side]);
}

Choice
site_tree_locate(const SiteTree *tree, Point from)
{
	Search search = {.tree = tree, .from = from, .best = NO_CHOICE, .limit = INFINITY};

	embed(tree->metric, from, search.at);
	search_subtree(&search, 1, 0, tree->list.count);
	return search.best;
}

/* Whether another site beats this one at its own location, which leaves it an empty cell. */
bool
site_tree_hides(const SiteTree *tree, const Site *site)
{
	Search search = {.tree = tree,
					 .from = site->place->location,
					 .best = choice_of(site, 0),
					 .limit = tie_limit(site->weight),
					 .first_found = true};

	memcpy(search.at, tree->entries[site - tree->list.sites].at, sizeof(search.at));
	search_subtree(&search, 1, 0, tree->list.count);
	return search.best.site != site;
}
