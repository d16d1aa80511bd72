/*
 * The first phase: dense spatial cores.
 */
#ifndef CLUSTERING_CORES_H
#define CLUSTERING_CORES_H

#include "analysis/clustering/places.h"

#define NOISE (-1)

/*
 * Reorders the places and returns the core of each, or NOISE. A core is named by one of its
 * places.
 */
extern int *find_cores(ClusterPlace *places, int count);

#endif
