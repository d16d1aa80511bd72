/*
 * Mining the passes along a line. The items are blocks of the line's points, so they follow the
 * road and have no border for noise to cross. Each pass is a basket of consecutive blocks, and each
 * closed pattern is a stretch.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/patterns/mine.h"
#include "analysis/patterns/stretch.h"

/* In the longest stretch that could have the support. There are up to half its square of patterns.
 */
#define MOST_BLOCKS 24

typedef struct Contest
{
	const StretchBounds *bounds;
	Passes passes;
	int *new_before; /* by point: how many before it are new */
	Stretch best;
} Contest;

static int
pass_steps(const TripPass *pass)
{
	return pass->last - pass->first;
}

static int
new_points(const Contest *contest, int first, int last)
{
	return contest->new_before[last + 1] - contest->new_before[first];
}

static int
compare_delays(const void *a, const void *b, void *unused)
{
	return COMPARE(((const TripPass *) a)->delay, ((const TripPass *) b)->delay);
}

/* The start of the slot, around the line's own time, in which the passes are longest in all. */
static double
busiest_slot(Passes passes, double slot)
{
	Size size = passes.count * sizeof(TripPass);
	TripPass *sorted = memcpy(array_new(TripPass, passes.count), passes.items, size);
	double start = -slot / 2;
	int64 most = 0;
	int64 steps = 0;

	qsort_interruptible(sorted, passes.count, sizeof(TripPass), compare_delays, NULL);
	for (int first = 0, end = 0; first < passes.count; first++)
	{
		double from = Min(sorted[first].delay, 0);

		for (; end < passes.count && sorted[end].delay <= from + slot; end++)
			steps += pass_steps(&sorted[end]);
		if (steps > most)
		{
			most = steps;
			start = from;
		}
		if (sorted[first].delay >= 0)
			break;
		steps -= pass_steps(&sorted[first]);
	}
	return start;
}

/* Copies the passes that have enough new points for a stretch, and a delay within these bounds. */
static Passes
useful_passes(const Contest *contest, Passes passes, double earliest, double latest)
{
	Passes kept = {0};

	for (int i = 0; i < passes.count; i++)
	{
		const TripPass *pass = &passes.items[i];

		if (pass->delay >= earliest && pass->delay <= latest &&
			new_points(contest, pass->first, pass->last) >=
				LEAST_NEW_SHARE * contest->bounds->least_steps)
			*array_append(kept.items, kept.count, kept.capacity) = *pass;
	}
	return kept;
}

#define SELECT_NAME select_steps
#define SELECT_ITEM int
#define SELECT_KEY_TYPE int
#define SELECT_KEY(steps, axis) (steps)
#include "base/select.h"

/* In points. There must be `min_support` passes. */
static int
block_size(Passes passes, int min_support)
{
	int *steps = array_new(int, passes.count);
	int rank = passes.count - min_support;

	for (int i = 0; i < passes.count; i++)
		steps[i] = pass_steps(&passes.items[i]);
	select_steps(steps, passes.count, rank, 0);
	return steps[rank] / MOST_BLOCKS + 1;
}

/* Basket n is pass n. It has the blocks whose first point the pass has. */
static Baskets
baskets_of_passes(const TripLine *line, Passes passes, int block)
{
	Key *keys = array_new(Key, passes.count);
	Baskets baskets = {.trip_count = passes.count,
					   .trip_keys = keys,
					   .item_count = line->count / block + 1,
					   .starts = array_new_zeroed(int, passes.count + 1)};
	int capacity = 0;
	int count = 0;

	for (int i = 0; i < passes.count; i++)
	{
		const TripPass *pass = &passes.items[i];

		CHECK_FOR_INTERRUPTS();
		keys[i] = pass->trip;
		for (int item = (pass->first + block - 1) / block; item <= pass->last / block; item++)
			*array_append(baskets.items, count, capacity) = item;
		baskets.starts[i + 1] = count;
	}
	return baskets;
}

/* A trip that goes round twice has two passes, and counts once. */
static bool
repeats_trip(const Contest *contest, const Pattern *pattern, int i)
{
	return i > 0 && compare_keys(contest->passes.items[pattern->trips[i]].trip,
								 contest->passes.items[pattern->trips[i - 1]].trip) == 0;
}

static void
judge_pattern(const Pattern *pattern, void *argument)
{
	Contest *contest = argument;
	Stretch stretch = {.last = PG_INT32_MAX, .passes = contest->best.passes};
	int steps;

	for (int i = 0; i < pattern->support; i++)
		if (!repeats_trip(contest, pattern, i))
		{
			const TripPass *pass = &contest->passes.items[pattern->trips[i]];

			stretch.first = Max(stretch.first, pass->first);
			stretch.last = Min(stretch.last, pass->last);
			stretch.support++;
		}
	steps = stretch.last - stretch.first;
	stretch.score = (double) stretch.support * steps * steps;
	if (stretch.score <= contest->best.score || steps < contest->bounds->least_steps ||
		stretch.support < contest->bounds->min_support ||
		new_points(contest, stretch.first, stretch.last) < LEAST_NEW_SHARE * steps)
		return;
	for (int i = 0, kept = 0; i < pattern->support; i++)
		if (!repeats_trip(contest, pattern, i))
			stretch.passes[kept++] = contest->passes.items[pattern->trips[i]];
	contest->best = stretch;
}

Stretch
best_stretch(const Traffic *traffic, const TripLine *line, Passes passes,
			 const StretchBounds *bounds, const bool *taken)
{
	Contest contest = {.bounds = bounds, .new_before = array_new_zeroed(int, line->count + 1)};
	PatternBounds mined = {1, bounds->min_support, bounds->min_objects, false, PG_INT64_MAX};
	Baskets baskets;
	int block;

	for (int point = 0; point < line->count; point++)
		contest.new_before[point + 1] =
			contest.new_before[point] + (taken == NULL || !taken[point]);
	contest.passes = useful_passes(&contest, passes, -INFINITY, INFINITY);
	if (traffic->timed && contest.passes.count > 0)
	{
		double slot = (double) traffic->clock.slot_length;
		double start = busiest_slot(contest.passes, slot);

		contest.passes = useful_passes(&contest, contest.passes, start, start + slot);
	}
	if (contest.passes.count < Max(bounds->min_support, bounds->min_objects))
		return contest.best;

	block = block_size(contest.passes, bounds->min_support);
	baskets = baskets_of_passes(line, contest.passes, block);
	mined.min_length = Max(bounds->least_steps / block, 1);
	contest.best.passes = array_new(TripPass, contest.passes.count);
	mine_patterns(&baskets, &mined, judge_pattern, &contest);
	return contest.best;
}
