/*
 * Choosing where to cut a set of pieces in two, so that windows meet as little as possible of the
 * two halves. The cut may be by place or time, or set large or long pieces apart from the rest.
 */
#ifndef MVRTREE_DIVISION_H
#define MVRTREE_DIVISION_H

#include "index/mvrtree/tree.h"

typedef enum Measure
{
	MEASURE_X, /* of the middle, as are the next two */
	MEASURE_Y,
	MEASURE_TIME,
	MEASURE_WIDTH,
	MEASURE_HEIGHT,
	MEASURE_DURATION,
	MEASURE_COUNT
} Measure;

#define AXIS_COUNT MEASURE_WIDTH

/* A piece's box and lifetime, in finite numbers that only steer the cuts. */
typedef struct Cuboid
{
	float low[AXIS_COUNT];
	uint32 item; /* the caller's own */
	float high[AXIS_COUNT];
	uint32 weight;
} Cuboid;

/* The sides of a typical window. */
typedef struct WindowSize
{
	float sides[AXIS_COUNT];
} WindowSize;

/* The first `below` cuboids have a measure of at most `at`, and the others of at least that. */
typedef struct Division
{
	Measure measure;
	float at;
	int below;
	int64 weight_below;
	int parts_below;
} Division;

static inline float
cuboid_measure(const Cuboid *cuboid, Measure measure)
{
	if (measure < AXIS_COUNT)
		return cuboid->high[measure] + cuboid->low[measure];
	return cuboid->high[measure - AXIS_COUNT] - cuboid->low[measure - AXIS_COUNT];
}

extern Cuboid cuboid_of(const TreeEntry *entry, uint32 item, uint32 weight);

/* A window in proportion to the pieces, whatever a few outliers are. Reorders their sample. */
extern WindowSize typical_window(Cuboid *sample, int count, double pieces);

/* Cuboids that are to end up in `parts` parts of equal weight. */
typedef struct CuboidSet
{
	Cuboid *cuboids;
	int count;
	int64 weight;
	int parts;
} CuboidSet;

/*
 * Reorders two or more cuboids, for two or more parts; both halves get some of each. At most
 * `most_examined` of the cuboids are looked at to choose.
 */
extern Division divide_cuboids(CuboidSet set, int most_examined, WindowSize window);

/* The same for a cut by place alone, across the wider side, that halves the parts. */
extern Division divide_by_place(CuboidSet set);

static inline CuboidSet
cuboids_below(CuboidSet set, Division division)
{
	return (CuboidSet){set.cuboids, division.below, division.weight_below, division.parts_below};
}

static inline CuboidSet
cuboids_above(CuboidSet set, Division division)
{
	return (CuboidSet){set.cuboids + division.below, set.count - division.below,
					   set.weight - division.weight_below, set.parts - division.parts_below};
}

#endif
