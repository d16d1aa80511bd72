/*
 * The cost of a set of pieces is their weight times the chance that a window meets their bounds.
 * For each measure the pieces are put into a few bins, and every cut between two bins is priced.
 */
#include "postgres.h"

#include "index/mvrtree/division.h"

#define BINS 8

/* Sums and differences of coordinates must stay finite. */
#define MAX_SIDE (FLT_MAX / 8)

/* In mean pieces: larger ones do not count toward the typical window. */
#define OUTLYING_SIZE 16

/* The typical window's sides and duration, in those of a typical piece. */
#define WINDOW_SIDE 0.25
#define WINDOW_DURATION 2

/*
 * It lasts at least as long as it takes for so many pieces to come, which fill some tens of leaves.
 * Otherwise a few objects' logs would be cut by time alone, and a question about a place read most.
 */
#define PIECES_IN_WINDOW_DURATION 4096

typedef struct Bin
{
	float low[4];
	float high[4];
	int64 weight;
} Bin;

#define EMPTY_BIN                                                                                  \
	((Bin){{INFINITY, INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY, -INFINITY}})

/* So many pieces, evenly spaced among all. */
typedef struct Examined
{
	const Cuboid *cuboids;
	int count;
	int stride;
} Examined;

typedef struct Choice
{
	Measure measure;
	double share; /* of the weight that lies below the cut */
	double cost;
} Choice;

#define SELECT_NAME select_cuboid
#define SELECT_ITEM Cuboid
#define SELECT_KEY_TYPE float
#define SELECT_KEY(cuboid, measure) cuboid_measure(&(cuboid), measure)
#include "base/select.h"

static float
finite_side(float side)
{
	return Max(-MAX_SIDE, Min(side, MAX_SIDE));
}

Cuboid
cuboid_of(const TreeEntry *entry, uint32 item, uint32 weight)
{
	return (Cuboid){{finite_side(entry->box.x_low), finite_side(entry->box.y_low), entry->start},
					item,
					{finite_side(entry->box.x_high), finite_side(entry->box.y_high), entry->end},
					weight};
}

static double
mean_up_to(const Cuboid *cuboids, int count, Measure measure, double most)
{
	double sum = 0;

	for (int i = 0; i < count; i++)
		if (cuboid_measure(&cuboids[i], measure) <= most)
			sum += cuboid_measure(&cuboids[i], measure);
	return sum / count;
}

static double
typical(const Cuboid *cuboids, int count, Measure measure)
{
	double mean = mean_up_to(cuboids, count, measure, INFINITY);

	mean = mean_up_to(cuboids, count, measure, OUTLYING_SIZE * mean);
	return mean_up_to(cuboids, count, measure, OUTLYING_SIZE * mean);
}

/* The time of the middle nine tenths, so that wild times do not count, scaled to all. */
static double
usual_span(Cuboid *cuboids, int count)
{
	int early = count / 20;
	int late = count - 1 - early;
	double first;

	select_cuboid(cuboids, count, early, MEASURE_TIME);
	first = cuboid_measure(&cuboids[early], MEASURE_TIME) / 2;
	select_cuboid(cuboids, count, late, MEASURE_TIME);
	return (cuboid_measure(&cuboids[late], MEASURE_TIME) / 2 - first) / 0.9;
}

WindowSize
typical_window(Cuboid *sample, int count, double pieces)
{
	double side =
		(typical(sample, count, MEASURE_WIDTH) + typical(sample, count, MEASURE_HEIGHT)) / 2;
	double duration = fmax(WINDOW_DURATION * typical(sample, count, MEASURE_DURATION),
						   usual_span(sample, count) * PIECES_IN_WINDOW_DURATION / pieces);

	side = Max(WINDOW_SIDE * side, FLT_MIN);
	return (WindowSize){{side, side, duration}};
}

static inline void
bin_add(Bin *bin, const float *low, const float *high, int64 weight)
{
	for (int axis = 0; axis < AXIS_COUNT; axis++)
	{
		bin->low[axis] = Min(bin->low[axis], low[axis]);
		bin->high[axis] = Max(bin->high[axis], high[axis]);
	}
	bin->weight += weight;
}

static inline double
bin_cost(const Bin *bin, const WindowSize *window)
{
	double cost = (double) bin->weight;

	for (int axis = 0; axis < AXIS_COUNT; axis++)
		cost *= (double) bin->high[axis] - bin->low[axis] + window->sides[axis];
	return cost;
}

/* Sizes are binned by their logarithm, for which the bits of a float4 are near enough. */
static pg_attribute_always_inline float
binned_measure(const Cuboid *cuboid, Measure measure, const WindowSize *window)
{
	float value = cuboid_measure(cuboid, measure);
	int32 bits;

	if (measure < AXIS_COUNT)
		return value;
	value += window->sides[measure - AXIS_COUNT];
	memcpy(&bits, &value, sizeof(bits));
	return (float) bits;
}

/* False if the pieces do not differ in the measure. */
static pg_attribute_always_inline bool
fill_bins(const Examined *examined, Measure measure, const WindowSize *window, Bin *bins)
{
	const Cuboid *end = examined->cuboids + (Size) examined->count * examined->stride;
	float least = INFINITY;
	float most = -INFINITY;
	double scale;

	for (const Cuboid *cuboid = examined->cuboids; cuboid < end; cuboid += examined->stride)
	{
		least = Min(least, binned_measure(cuboid, measure, window));
		most = Max(most, binned_measure(cuboid, measure, window));
	}
	if (!(least < most))
		return false;
	scale = (BINS - 0.001) / ((double) most - least);
	for (int bin = 0; bin < BINS; bin++)
		bins[bin] = EMPTY_BIN;
	for (const Cuboid *cuboid = examined->cuboids; cuboid < end; cuboid += examined->stride)
		bin_add(&bins[(int) (((double) binned_measure(cuboid, measure, window) - least) * scale)],
				cuboid->low, cuboid->high, cuboid->weight);
	return true;
}

/* A cut that leaves less weight than `least` on a side will in the end leave that much there. */
static pg_attribute_always_inline void
consider_measure(const Examined *examined, Measure measure, const WindowSize *window, double least,
				 Choice *best)
{
	Bin bins[BINS];
	Bin above[BINS];
	Bin below = EMPTY_BIN;

	if (!fill_bins(examined, measure, window, bins))
		return;
	above[BINS - 1] = bins[BINS - 1];
	for (int bin = BINS - 2; bin > 0; bin--)
	{
		above[bin] = above[bin + 1];
		bin_add(&above[bin], bins[bin].low, bins[bin].high, bins[bin].weight);
	}
	for (int bin = 1; bin < BINS; bin++)
	{
		double cost;

		bin_add(&below, bins[bin - 1].low, bins[bin - 1].high, bins[bin - 1].weight);
		cost = bin_cost(&below, window) * Max(1, least / (double) below.weight) +
			   bin_cost(&above[bin], window) * Max(1, least / (double) above[bin].weight);
		if (cost < best->cost)
			*best = (Choice){
				measure, (double) below.weight / (double) (below.weight + above[bin].weight), cost};
	}
}

/*
 * Each round selects the rank at which the weight would be reached if all weighed alike, but a
 * little beyond it toward the middle, so that the range that is left is short.
 */
static Division
cut_at_parts(CuboidSet set, Measure measure, int parts_below)
{
	int64 wanted = set.weight * parts_below / set.parts;
	Division division = {measure, .parts_below = parts_below};
	int64 weight = set.weight;
	int count = set.count;

	while (count > 1)
	{
		Cuboid *range = set.cuboids + division.below;
		double share = (double) (wanted - division.weight_below) / (double) weight;
		int rank = (int) (share * count + copysign(count / 32.0, 0.5 - share) + 0.5);
		int64 lighter = 0;

		rank = Max(1, Min(rank, count - 1));
		select_cuboid(range, count, rank, measure);
		for (int i = 0; i < rank; i++)
			lighter += range[i].weight;
		if (division.weight_below + lighter > wanted)
		{
			count = rank;
			weight = lighter;
			continue;
		}
		division.below += rank;
		division.weight_below += lighter;
		count -= rank;
		weight -= lighter;
	}

	/* The one that is left straddles the cut. */
	division.at = cuboid_measure(&set.cuboids[division.below], measure);
	if (division.below == 0 ||
		(division.below < set.count - 1 && 2 * (wanted - division.weight_below) > weight))
		division.weight_below += set.cuboids[division.below++].weight;
	return division;
}

Division
divide_cuboids(CuboidSet set, int most_examined, WindowSize window)
{
	int stride = (set.count - 1) / most_examined + 1;
	Examined examined = {set.cuboids, set.count / stride, stride};
	Choice best = {MEASURE_TIME, 0.5, INFINITY};
	double least = (double) set.weight / stride / set.parts;

	Assert(set.count > 1 && set.parts > 1);
	consider_measure(&examined, MEASURE_X, &window, least, &best);
	consider_measure(&examined, MEASURE_Y, &window, least, &best);
	consider_measure(&examined, MEASURE_TIME, &window, least, &best);
	consider_measure(&examined, MEASURE_WIDTH, &window, least, &best);
	consider_measure(&examined, MEASURE_HEIGHT, &window, least, &best);
	consider_measure(&examined, MEASURE_DURATION, &window, least, &best);
	return cut_at_parts(set, best.measure,
						Max(1, Min((int) rint(best.share * set.parts), set.parts - 1)));
}

Division
divide_by_place(CuboidSet set)
{
	Rect middles = RECT_EMPTY;
	bool is_tall;

	for (int i = 0; i < set.count; i++)
		middles = rect_union(middles, rect_of_point(cuboid_measure(&set.cuboids[i], MEASURE_X),
													cuboid_measure(&set.cuboids[i], MEASURE_Y)));
	is_tall = middles.y_high - middles.y_low > middles.x_high - middles.x_low;
	return cut_at_parts(set, is_tall ? MEASURE_Y : MEASURE_X, set.parts / 2);
}
