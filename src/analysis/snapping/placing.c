/*
 * Fixes are projected onto their part, and then made to follow each other by isotonic regression.
 * Between two fixes the vehicle moves at a steady speed.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/snapping/placing.h"
#include "base/array.h"
#include "geometry/polyline.h"

/* In multiples of the noise: how far a part must go on its first and last road for them to count.
 */
#define SURE_END 2.0
#define SURE_END_OF_MANY_FIXES 1.0

/* How far along the part a fix may be from its observation. */
#define PLACING_REACH 4.0

/* Where a part doubles back, two places are as near. The one that suits the time then wins. */
#define TIMING_WEIGHT 0.05

/* The search for a fix's place. */
typedef struct Projection
{
	LocalPlane plane;
	double low;
	double high;
	double expected;
	double distance; /* the best so far */
	double misfit;
} Projection;

/* Consecutive fixes that share one distance. */
typedef struct Pool
{
	double mean;
	int count;
} Pool;

static inline const FixObservation *
observation_of(const DrivePart *part, const Observations *seen, int anchor)
{
	return &seen->items[part->anchors[anchor].observation];
}

static double
sure_length(const DrivePart *part, const Observations *seen, int anchor)
{
	const FixObservation *end = observation_of(part, seen, anchor);

	return seen->noise *
		   fmax(SURE_END / sqrt(end->last_fix - end->first_fix + 1), SURE_END_OF_MANY_FIXES);
}

/* Keeps the passes that go beyond `from` and start before `to`, and at least one. */
static void
keep_passes(DrivePart *part, double from, double to)
{
	for (; part->pass_count > 1 && part->passes[0].end <= from; part->pass_count--)
		part->passes++;
	while (part->pass_count > 1 && part->passes[part->pass_count - 1].start >= to)
		part->pass_count--;
}

/* Whether a pass at an end covers so little, also of its own arc, that noise may be the cause. */
static bool
is_doubtful(const DrivePart *part, const Pass *pass, double sure)
{
	return pass->end - pass->start <= fmin(sure, part->network->arcs[pass->arc].length / 2);
}

/* The passes at the ends are then opened to their whole arcs, for fixes beyond the anchors. */
static void
trim_ends(DrivePart *part, const Observations *seen)
{
	Pass *last = &part->passes[part->pass_count - 1];

	if (part->pass_count > 1 &&
		is_doubtful(part, last, sure_length(part, seen, part->anchor_count - 1)))
		part->pass_count--;
	if (part->pass_count > 1 && is_doubtful(part, part->passes, sure_length(part, seen, 0)))
	{
		part->passes++;
		part->pass_count--;
	}
	last = &part->passes[part->pass_count - 1];
	part->passes[0].start = fmin(part->passes[0].start, part->passes[0].origin);
	last->end = fmax(last->end, last->origin + part->network->arcs[last->arc].length);
}

static void
project_onto_pass(const RoadNetwork *network, const Pass *pass, Projection *best)
{
	const RoadGraph *graph = network->graph;
	double low = Max(best->low, pass->start);
	double high = Min(best->high, pass->end);

	for (int i = 0; i < arc_road(network, pass->arc)->count - 1; i++)
	{
		int a = arc_vertex(network, pass->arc, i);
		int b = arc_vertex(network, pass->arc, i + 1);
		double from = pass->origin + arc_offset(network, pass->arc, graph->along[a]);
		double to = pass->origin + arc_offset(network, pass->arc, graph->along[b]);
		SegmentFoot foot;
		double nearest, held, misfit;

		if (to < low)
			continue;
		if (from > high)
			break;
		foot = segment_foot(local_offset(&best->plane, graph->vertices[a]),
							local_offset(&best->plane, graph->vertices[b]), (Point){0, 0}, 1);
		nearest = from + foot.share * (to - from);
		held = Max(low, Min(nearest, high));
		misfit = foot.square_distance + (held - nearest) * (held - nearest) +
				 TIMING_WEIGHT * (held - best->expected) * (held - best->expected);
		if (misfit < best->misfit)
		{
			best->misfit = misfit;
			best->distance = held;
		}
	}
}

/* `pass` is one that is not beyond the projection's range. */
static double
project(const DrivePart *part, const Pass *pass, Projection best)
{
	for (; pass < part->passes + part->pass_count && pass->start <= best.high; pass++)
		project_onto_pass(part->network, pass, &best);
	return best.distance;
}

/* Its anchor is the place of a lone fix. Several are expected to be spread evenly about it. */
static void
project_observation(const DrivePart *part, const Observations *seen, int anchor, const Pass **pass,
					double *by_fix)
{
	const FixObservation *observation = observation_of(part, seen, anchor);
	const Pass *last = &part->passes[part->pass_count - 1];
	double centre = Max(part->passes[0].start, Min(part->anchors[anchor].distance, last->end));
	double reach = PLACING_REACH * seen->noise;
	int steps = observation->last_fix - observation->first_fix;

	while (*pass < last && (*pass)->end < centre - reach)
		(*pass)++;
	for (int fix = observation->first_fix; fix <= observation->last_fix; fix++)
	{
		Projection start = {
			observation->plane, centre - reach, centre + reach, centre, centre, INFINITY};

		CHECK_FOR_INTERRUPTS();
		if (seen->is_spike[fix])
			continue;
		if (steps > 0)
		{
			start.plane.origin = track_point(seen->track, fix);
			start.expected += reach * ((double) (fix - observation->first_fix) / steps - 0.5);
		}
		by_fix[fix - observation_of(part, seen, 0)->first_fix] =
			steps > 0 ? project(part, *pass, start) : centre;
	}
}

/* The nearest sequence that never falls, by pooling adjacent violators. NaNs are passed over. */
static void
make_monotone(double *values, int count)
{
	Pool *pools = array_new(Pool, count);
	int top = -1;

	for (int i = 0; i < count; i++)
	{
		Pool pool = {values[i], 1};

		if (isnan(values[i]))
			continue;
		for (; top >= 0 && pools[top].mean > pool.mean; top--)
		{
			pool.count += pools[top].count;
			pool.mean += (pools[top].mean - pool.mean) * pools[top].count / pool.count;
		}
		pools[++top] = pool;
	}
	for (int i = count - 1; i >= 0; i--)
		if (!isnan(values[i]))
		{
			values[i] = pools[top].mean;
			top -= --pools[top].count == 0;
		}
	pfree(pools);
}

/* Places outliers by their times. The first and the last fix are never among them. */
static void
fill_unplaced(DrivePart *part)
{
	double *distances = part->distances;
	int before = 0;

	for (int after = 1; after < part->fix_count; after++)
	{
		if (isnan(distances[after]))
			continue;
		for (int fix = before + 1; fix < after; fix++)
			distances[fix] =
				distances[before] + (distances[after] - distances[before]) *
										(seconds_between(part->at[before], part->at[fix]) /
										 seconds_between(part->at[before], part->at[after]));
		before = after;
	}
}

TimestampTz
time_of_passing(const DrivePart *part, int fix, double distance)
{
	const double *ends = &part->distances[fix];
	double whole, elapsed;

	if (fix == part->fix_count - 1 || distance <= ends[0])
		return part->at[fix];
	whole = microseconds_between(part->at[fix], part->at[fix + 1]);
	elapsed = rint(whole * ((distance - ends[0]) / (ends[1] - ends[0])));
	if (!(elapsed < whole))
		return part->at[fix + 1];
	return Min((TimestampTz) ((uint64) part->at[fix] + (uint64) elapsed), part->at[fix + 1]);
}

/* A vehicle that waits at a junction is still on the road that it came by. */
static void
time_passes(DrivePart *part)
{
	int fix = 0;

	keep_passes(part, part->distances[0], part->distances[part->fix_count - 1]);
	part->passes[0].during.first = part->at[0];
	for (Pass *pass = part->passes + 1; pass < part->passes + part->pass_count; pass++)
	{
		while (fix < part->fix_count - 1 && part->distances[fix + 1] <= pass->start)
			fix++;
		pass[-1].during.last = pass->during.first = time_of_passing(part, fix, pass->start);
	}
	part->passes[part->pass_count - 1].during.last = part->at[part->fix_count - 1];
}

void
place_fixes(DrivePart *part, const Observations *seen)
{
	int first_fix = observation_of(part, seen, 0)->first_fix;
	const Pass *pass;

	part->fix_count = observation_of(part, seen, part->anchor_count - 1)->last_fix - first_fix + 1;
	part->at = seen->track->at + first_fix;
	part->distances = array_new(double, part->fix_count);
	for (int fix = 0; fix < part->fix_count; fix++)
		part->distances[fix] = NAN;
	trim_ends(part, seen);
	pass = part->passes;
	for (int anchor = 0; anchor < part->anchor_count; anchor++)
		project_observation(part, seen, anchor, &pass, part->distances);
	make_monotone(part->distances, part->fix_count);
	fill_unplaced(part);
	time_passes(part);
}
