/*
 * The distinct locations of a partition, and a k-d tree that finds the nearest ones.
 */
#ifndef CLUSTERING_PLACES_H
#define CLUSTERING_PLACES_H

/* Enough to keep evenly scattered places connected, and few enough to follow a border. */
#define NEIGHBOURS 12

typedef struct ClusterPlace
{
	double at[3];  /* (x, y, 0), or a point of the unit sphere */
	int first_row; /* its rows are consecutive */
	int rows;
} ClusterPlace;

/* The node of a range of places is stored at the range's middle, where its upper half starts. */
typedef struct PlaceTree
{
	ClusterPlace *places;
	int count;
	uint8 *axes;
	double *cuts;
} PlaceTree;

/* Nearest first. */
typedef struct Nearest
{
	int count;
	int places[NEIGHBOURS];
	double squares[NEIGHBOURS]; /* of the distances */
} Nearest;

extern void places_extent(const ClusterPlace *places, int count, double sides[3]);

/* Reorders `places`, so that those near in the array tend to be near in space. */
extern PlaceTree place_tree_build(ClusterPlace *places, int count);

/* Finds up to NEIGHBOURS places, other than `except`, within a squared distance of `from`. */
extern void place_tree_search(const PlaceTree *tree, const ClusterPlace *from, int except,
							  double limit, Nearest *nearest);

#endif
