/*
 * One core during the second phase: its rows, their links, and the clusters that they form.
 *
 * The fusion distance is the length, in nats, of a description of the core: each row's attributes
 * given its cluster, each row's cluster given those of its neighbours, and a price for each
 * cluster.
 */
#ifndef CLUSTERING_CORE_H
#define CLUSTERING_CORE_H

#include <math.h>

#include "analysis/clustering/observation.h"
#include "analysis/clustering/places.h"

/* Of the values of one attribute that are not missing. */
typedef struct Moments
{
	double count;
	double sum;
	double squares;
} Moments;

typedef struct Core
{
	int count;
	int width;
	int *sources;	/* each row's observation */
	int *places;	/* ascending, in Z-order */
	uint64 *keys;	/* by place: see ZPlace */
	int *links;		/* NEIGHBOURS rows for each row; itself where there are too few */
	double *values; /* `width` for each row, standardised; NaN where missing */
	double *steps;	/* to which each attribute is rounded, or 0 */
	double *weights;
	double total_weight;
	double grain;

	int clusters;
	int *labels;
	int *sizes;		  /* set by tally_clusters(), like the moments */
	Moments *moments; /* `width` for each cluster */
} Core;

static inline int *
row_links(const Core *core, int row)
{
	return core->links + (Size) row * NEIGHBOURS;
}

static inline double *
row_values(const Core *core, int row)
{
	return core->values + (Size) row * core->width;
}

static inline Moments *
cluster_moments(const Core *core, int cluster)
{
	return core->moments + (Size) cluster * core->width;
}

/* How many of a row's neighbours have its label. */
static inline int
agreeing_links(const Core *core, const int *labels, int row)
{
	const int *links = row_links(core, row);
	int agreeing = 0;

	for (int i = 0; i < NEIGHBOURS; i++)
		agreeing += labels[links[i]] == labels[row];
	return agreeing;
}

static inline void
moments_add(Moments *moments, double value)
{
	if (isnan(value))
		return;
	moments->count++;
	moments->sum += value;
	moments->squares += value * value;
}

static inline Moments
moments_union(Moments a, Moments b)
{
	return (Moments){a.count + b.count, a.sum + b.sum, a.squares + b.squares};
}

static inline double
moments_mean(Moments moments)
{
	return moments.sum / Max(moments.count, 1);
}

/* The sum of squared deviations from the mean. */
static inline double
moments_scatter(Moments moments)
{
	return Max(moments.squares - moments.sum * moments_mean(moments), 0);
}

/* core.c */
extern Core *core_create(const Observation *observations, int width, ClusterPlace *places,
						 int count);
extern void tally_clusters(Core *core);
extern void calibrate_attributes(Core *core);

/* distance.c */
extern double attribute_cost(Moments moments);
extern double fusion_distance(const Core *core, double price);
extern void reassign_rows(Core *core);

/* kinds.c */
extern int find_kinds(const Core *core, int *rows, int count, int *kinds, int first_kind);

/* split.c */
extern bool split_clusters(Core *core, bool all);

/* merge.c */
extern bool merge_clusters(Core *core, double price);
extern void absorb_scraps(Core *core, double price);

/* tails.c */
extern void absorb_tails(Core *core);

/* districts.c */
extern void part_districts(Core *core, double least_rows);
extern bool part_at_necks(Core *core, double least_rows);

#endif
