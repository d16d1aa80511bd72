/*
 * Choosing corridors greedily.
 *
 * Each walk is a seed, which offers the best stretch of its own line. The best offer is moved to
 * the middle of its trips, reported, and takes all the traffic along it, so that later corridors
 * must lie elsewhere. Taking traffic can only lower an offer; so only the seed with the best offer
 * so far is asked again, until one stays the best.
 */
#include "postgres.h"

#include "lib/binaryheap.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "analysis/patterns/corridors.h"
#include "analysis/patterns/lines.h"
#include "types/trajectory/position.h"

/* How often a line is moved to the middle of its trips, which are then sought again. */
#define CENTRING_ROUNDS 2

/* A walk with this share of its stations along a seed, at nearly its time, has no more to offer. */
#define FOLLOWER_SHARE 0.9
#define FOLLOWER_SLOTS 0.25

/* Smoothing shortens a seed's line, so its stretch need have only this share of the length. */
#define SEED_LENGTH_SHARE 0.9

/* Traffic that runs along a corridor for so many steps is taken. Less only crosses it. */
#define LEAST_TAKEN_STEPS (2 * STATIONS_IN_WIDTH)

typedef struct Seed
{
	const TripWalk *walk;
	double score; /* of its last offer; infinite before the first */
	bool follows_another;
} Seed;

typedef struct CorridorSearch
{
	const Traffic *traffic;
	double min_length;
	StretchBounds bounds;
	StretchBounds seed_bounds;
	CorridorReceiver receive;
	void *argument;
	PassFinder *finder;
	Seed *seeds; /* by walk */
	bool *taken; /* by station: it lies along a corridor, or has been tried as one */
} CorridorSearch;

/* A seed's best stretch. */
typedef struct Offer
{
	TripLine line;
	int *stations; /* the seed's own, by point */
	Stretch stretch;
} Offer;

/* The highest score first, and then the longest walk, which has the most followers. */
static int
compare_seeds(Datum left, Datum right, void *unused)
{
	const Seed *a = (const Seed *) DatumGetPointer(left);
	const Seed *b = (const Seed *) DatumGetPointer(right);

	if (a->score != b->score)
		return COMPARE(a->score, b->score);
	return compare_keys((Key){a->walk->last - a->walk->first, b->walk->first},
						(Key){b->walk->last - b->walk->first, a->walk->first});
}

static int
count_new(const CorridorSearch *search, int first_station, int last_station)
{
	int count = 0;

	for (int station = first_station; station <= last_station; station++)
		count += !search->taken[station];
	return count;
}

static void
take_stations(CorridorSearch *search, int first, int last)
{
	memset(search->taken + first, true, (last - first + 1) * sizeof(bool));
}

/* Spares the seeds that have not been asked yet, and would only offer a part of this one's line. */
static void
mark_followers(CorridorSearch *search, Passes passes)
{
	const Traffic *traffic = search->traffic;

	for (int i = 0; i < passes.count; i++)
	{
		const TripPass *pass = &passes.items[i];
		Seed *seed = &search->seeds[traffic->walk_of[pass->stations[0]]];
		int along = pass_station(pass, pass->last) - pass->stations[0];

		if (isinf(seed->score) &&
			along >= FOLLOWER_SHARE * (seed->walk->last - seed->walk->first) &&
			fabs(pass->delay) <= FOLLOWER_SLOTS * (double) traffic->clock.slot_length)
			seed->follows_another = true;
	}
}

/* Sets the seed's score, to 0 if it has no offer. */
static Offer
ask_seed(CorridorSearch *search, Seed *seed)
{
	const StretchBounds *bounds = &search->seed_bounds;
	const TripWalk *walk = seed->walk;
	Offer offer = {0};
	Passes passes;
	bool *taken;

	seed->score = 0;
	if (seed->follows_another || walk->last - walk->first < bounds->least_steps ||
		count_new(search, walk->first, walk->last) < LEAST_NEW_SHARE * bounds->least_steps)
		return offer;
	offer.line = line_of_walk(search->traffic, walk, &offer.stations);
	taken = array_new(bool, offer.line.count);
	for (int point = 0; point < offer.line.count; point++)
		taken[point] = search->taken[offer.stations[point]];

	/* The seed is off the middle itself, so it looks farther. */
	passes = find_passes(search->finder, &offer.line, SEARCH_WIDTHS, bounds->least_steps);
	mark_followers(search, passes);
	offer.stretch = best_stretch(search->traffic, &offer.line, passes, bounds, taken);
	seed->score = offer.stretch.score;
	return offer;
}

/* Centring may have moved a line onto an earlier corridor. */
static bool
is_distinct(const CorridorSearch *search, const Stretch *stretch)
{
	double new_points = 0;

	for (int i = 0; i < stretch->support; i++)
	{
		CHECK_FOR_INTERRUPTS();
		for (int point = stretch->first; point <= stretch->last; point++)
			new_points += !search->taken[pass_station(&stretch->passes[i], point)];
	}
	return new_points >= LEAST_NEW_SHARE * stretch->support * (stretch->last - stretch->first);
}

static void
take_traffic(CorridorSearch *search, const TripLine *line)
{
	Passes passes = find_passes(search->finder, line, SEARCH_WIDTHS, LEAST_TAKEN_STEPS);

	for (int i = 0; i < passes.count; i++)
		take_stations(search, passes.items[i].stations[0],
					  pass_station(&passes.items[i], passes.items[i].last));
}

static void
report_corridor(const CorridorSearch *search, const Track *route, const Stretch *stretch)
{
	Key *trips = array_new(Key, stretch->support);

	for (int i = 0; i < stretch->support; i++)
		trips[i] = stretch->passes[i].trip;
	search->receive(&(Corridor){route, stretch->support, trips}, search->argument);
}

/* Centres an offer, and reports it if it is then still a corridor. */
static void
try_offer(CorridorSearch *search, const Offer *offer)
{
	const Traffic *traffic = search->traffic;
	Stretch stretch = offer->stretch;
	TripLine line = line_of_stretch(traffic, &offer->line, &stretch);
	Track *route;

	for (int round = 0; round < CENTRING_ROUNDS; round++)
	{
		Passes passes = find_passes(search->finder, &line, 1, search->bounds.least_steps);

		stretch = best_stretch(traffic, &line, passes, &search->bounds, NULL);
		if (stretch.score == 0)
			return;
		line = line_of_stretch(traffic, &line, &stretch);
	}
	route = route_of_line(traffic, &line);
	if (track_length(route) < search->min_length || !is_distinct(search, &stretch))
		return;
	report_corridor(search, route, &stretch);
	take_traffic(search, &line);
}

/* Asks the best seed. Each turn lowers its score to what it now offers, or takes some of it. */
static void
take_turn(CorridorSearch *search, binaryheap *queue)
{
	Seed *seed = (Seed *) DatumGetPointer(binaryheap_remove_first(queue));
	Offer offer = ask_seed(search, seed);

	if (seed->score == 0)
		return;
	if (binaryheap_empty(queue) ||
		compare_seeds(PointerGetDatum(seed), binaryheap_first(queue), NULL) > 0)
	{
		try_offer(search, &offer);
		take_stations(search, offer.stations[offer.stretch.first],
					  offer.stations[offer.stretch.last]);
	}
	binaryheap_add(queue, PointerGetDatum(seed));
}

static StretchBounds
stretch_bounds(const Traffic *traffic, const CorridorBounds *bounds, double share)
{
	double steps = ceil(share * bounds->min_length / traffic->width * STATIONS_IN_WIDTH);

	return (StretchBounds){(int) fmax(LEAST_TAKEN_STEPS, fmin(steps, MAX_STATIONS)),
						   bounds->min_support, bounds->min_objects};
}

void
find_corridors(const Traffic *traffic, const CorridorBounds *bounds, CorridorReceiver receive,
			   void *argument)
{
	CorridorSearch search = {.traffic = traffic,
							 .min_length = bounds->min_length,
							 .bounds = stretch_bounds(traffic, bounds, 1),
							 .seed_bounds = stretch_bounds(traffic, bounds, SEED_LENGTH_SHARE),
							 .receive = receive,
							 .argument = argument,
							 .finder = pass_finder_create(traffic),
							 .seeds = array_new(Seed, traffic->walk_count),
							 .taken = array_new_zeroed(bool, traffic->station_count)};
	binaryheap *queue = binaryheap_allocate(traffic->walk_count, compare_seeds, NULL);
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "corridor", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);

	for (int walk = 0; walk < traffic->walk_count; walk++)
	{
		CHECK_FOR_INTERRUPTS();
		search.seeds[walk] = (Seed){&traffic->walks[walk], INFINITY, false};
		binaryheap_add(queue, PointerGetDatum(&search.seeds[walk]));
	}
	while (!binaryheap_empty(queue))
	{
		CHECK_FOR_INTERRUPTS();
		take_turn(&search, queue);
		MemoryContextReset(memory);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
}
