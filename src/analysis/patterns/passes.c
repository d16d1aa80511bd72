/*
 * Following walks along a line. The index is asked only at some of the line's points. From each
 * station found there, its walk is followed both ways, never turning back; so a walk that runs the
 * other way, or crosses, gets nowhere.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/patterns/passes.h"

/*
 * Noise takes a walk away from the line. For STRAY_SHARE of its pass it may be up to STRAY_WIDTHS
 * away. A wild fix, or a corner cut between sparse fixes, may take it up to EXCURSION_WIDTHS away
 * for EXCURSION_STEPS on end.
 */
#define STRAY_SHARE 0.4
#define STRAY_WIDTHS 2
#define EXCURSION_WIDTHS 3
#define EXCURSION_STEPS (12 * STATIONS_IN_WIDTH)

/* A walk that does not advance is near the line for a few points too. */
#define LEAST_ADVANCES 3

/* The index is asked so many times in the shortest pass, in case the walk strays at some. */
#define SEARCHES_IN_PASS 3

struct PassFinder
{
	const Traffic *traffic;

	/*
	 * By station: up to which point it has been followed. Points are counted on from one line to
	 * the next, so nothing has to be cleared.
	 */
	int64 *followed;
	int64 points_before;
};

/* The search for one line's passes. */
typedef struct PassSearch
{
	PassFinder *finder;
	const Traffic *traffic;
	const TripLine *line;
	double radius;
	int least_steps;
	int point;	   /* at which the index is being asked */
	int *stations; /* by point, of the walk being followed */
	Passes passes;
} PassSearch;

PassFinder *
pass_finder_create(const Traffic *traffic)
{
	PassFinder *finder = palloc0(sizeof(PassFinder));

	finder->traffic = traffic;
	finder->followed = array_new_zeroed(int64, traffic->station_count);
	return finder;
}

static inline double
distance_to_point(const PassSearch *search, int station, int point)
{
	return place_distance(search->traffic->stations[station].place,
						  search->line->points[point].place);
}

static inline bool
is_on_time(const PassSearch *search, int station, int point)
{
	int64 delay = traffic_delay(search->traffic, station, search->line->phases[point]);

	return Max(delay, -delay) <= search->traffic->clock.slot_length;
}

/*
 * Moves `station` toward `end` to the one nearest a point, and returns its distance. It stops once
 * the walk leads a width away again, or it could skip to a later visit.
 */
static inline double
approach_point(const PassSearch *search, int *station, int end, int way, int point)
{
	double least = distance_to_point(search, *station, point);

	for (int next = *station + way; next != end + way; next += way)
	{
		double distance = distance_to_point(search, next, point);

		if (distance > least + search->traffic->width)
			break;
		if (distance < least)
		{
			least = distance;
			*station = next;
		}
	}
	return least;
}

/* Follows a walk forward (1) or back (-1) from the search's point. Returns the last point near. */
static int
follow_walk(PassSearch *search, int station, int way)
{
	const TripWalk *walk = &search->traffic->walks[search->traffic->walk_of[station]];
	int end = way > 0 ? walk->last : walk->first;
	double width = search->traffic->width;
	int reached = search->point;
	int excursion = 0;

	for (int point = reached + way; point >= 0 && point < search->line->count; point += way)
	{
		double distance = approach_point(search, &station, end, way, point);

		CHECK_FOR_INTERRUPTS();
		excursion = distance > STRAY_WIDTHS * width ? excursion + 1 : 0;
		if (distance > EXCURSION_WIDTHS * width || excursion > EXCURSION_STEPS ||
			!is_on_time(search, station, point))
			break;
		search->stations[point] = station;
		if (distance <= search->radius)
			reached = point;
	}
	return reached;
}

/* Keeps the run that has just been followed, if it is a pass. */
static void
judge_run(PassSearch *search, int first, int last)
{
	const Traffic *traffic = search->traffic;
	const int *stations = search->stations;
	int count = last - first + 1;
	int advances = 0;
	int strays = 0;
	double delays = 0;

	if (last - first < search->least_steps)
		return;
	for (int point = first; point <= last; point++)
	{
		advances += point > first && stations[point] > stations[point - 1];
		strays += distance_to_point(search, stations[point], point) > search->radius;
		delays += (double) traffic_delay(traffic, stations[point], search->line->phases[point]);
	}
	if (advances < LEAST_ADVANCES || strays > STRAY_SHARE * count)
		return;
	*array_append(search->passes.items, search->passes.count, search->passes.capacity) = (TripPass){
		traffic->walks[traffic->walk_of[stations[first]]].trip, first, last,
		memcpy(array_new(int, count), stations + first, count * sizeof(int)), delays / count};
}

/* Whether no neighbour in its walk is nearer to the search's point. */
static bool
is_closest_approach(const PassSearch *search, int station)
{
	double distance = distance_to_point(search, station, search->point);
	const TripWalk *walk = &search->traffic->walks[search->traffic->walk_of[station]];

	return (station == walk->first ||
			distance <= distance_to_point(search, station - 1, search->point)) &&
		   (station == walk->last ||
			distance <= distance_to_point(search, station + 1, search->point));
}

static void
try_station(int station, void *context)
{
	PassSearch *search = context;
	PassFinder *finder = search->finder;
	int first, last;

	if (finder->followed[station] > finder->points_before + search->point ||
		!is_on_time(search, station, search->point) || !is_closest_approach(search, station))
		return;
	search->stations[search->point] = station;
	first = follow_walk(search, station, -1);
	last = follow_walk(search, station, 1);
	judge_run(search, first, last);
	for (int passed = search->stations[first]; passed <= search->stations[last]; passed++)
		finder->followed[passed] = finder->points_before + last + 1;
}

static int
compare_passes(const void *left, const void *right, void *unused)
{
	const TripPass *a = left;
	const TripPass *b = right;

	if (a->stations[0] != b->stations[0])
		return COMPARE(a->stations[0], b->stations[0]);
	return compare_keys((Key){a->first, a->last}, (Key){b->first, b->last});
}

Passes
find_passes(PassFinder *finder, const TripLine *line, double widths, int least_steps)
{
	PassSearch search = {.finder = finder,
						 .traffic = finder->traffic,
						 .line = line,
						 .radius = widths * finder->traffic->width,
						 .least_steps = least_steps,
						 .stations = array_new(int, line->count)};
	int stride = Max(least_steps / SEARCHES_IN_PASS, STATIONS_IN_WIDTH);

	for (search.point = stride / 2; search.point < line->count; search.point += stride)
	{
		TrafficProbe probe = {line->points[search.point].place,
							  direction_of_path(line->points, line->count, search.point),
							  search.radius, line->phases[search.point]};

		CHECK_FOR_INTERRUPTS();
		traffic_search(search.traffic, &probe, try_station, &search);
	}
	finder->points_before += line->count;
	qsort_interruptible(search.passes.items, search.passes.count, sizeof(TripPass), compare_passes,
						NULL);
	return search.passes;
}
