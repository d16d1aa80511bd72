/*
 * An order of places that no other place can disturb: that of a Z-order curve through cubes whose
 * sides and corners are multiples of a power of two.
 */
#ifndef CLUSTERING_ZORDER_H
#define CLUSTERING_ZORDER_H

#include "analysis/clustering/places.h"

typedef struct ZPlace
{
	uint64 key; /* places share a cube if their keys agree above some bit */
	int place;
} ZPlace;

/* The places in that order. */
extern ZPlace *z_order(const ClusterPlace *places, int count);

#endif
