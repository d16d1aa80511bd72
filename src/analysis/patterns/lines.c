/*
 * Making lines, and routes of them.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/patterns/lines.h"
#include "types/trajectory/simplify.h"

/* A walk's stations are averaged with so many on each side. */
#define WALK_SMOOTHING 2

/* A route leaves out the points that it passes within this share of the width anyway. */
#define ROUTE_TOLERANCE 0.05

/* The mean of the places up to `reach` before and after one. The ends stay where they are. */
static Vector3
smoothed_place(const CorridorStation *path, int count, int middle, int reach)
{
	Vector3 sum = {{0}};

	reach = Min(reach, Min(middle, count - 1 - middle));
	for (int i = middle - reach; i <= middle + reach; i++)
		sum = vector3_plus(sum, path[i].place);
	return vector3_times(sum, 1.0 / (2 * reach + 1));
}

/* Unless `sources` is NULL, sets it to the position in the path at which each point was set. */
static TripLine
line_along(const Traffic *traffic, const CorridorStation *path, int count, int smoothing,
		   int **sources)
{
	Stations points = {traffic->width / STATIONS_IN_WIDTH, MAX_STATIONS};
	int source_count = 0;
	int capacity = 0;
	TripLine line;

	stations_start(&points, path[0]);
	for (int i = 0; i < count; i++)
	{
		stations_extend(&points,
						(CorridorStation){smoothed_place(path, count, i, smoothing), path[i].at});
		if (i == count - 1)
			stations_finish(&points);
		while (sources != NULL && source_count < points.count)
			*array_append(*sources, source_count, capacity) = i;
	}
	line = (TripLine){points.count, points.items, array_new_zeroed(int64, points.count)};
	for (int point = 0; point < line.count && traffic->timed; point++)
	{
		CHECK_FOR_INTERRUPTS();
		line.phases[point] = slot_clock_phase(&traffic->clock, line.points[point].at);
	}
	return line;
}

TripLine
line_of_walk(const Traffic *traffic, const TripWalk *walk, int **stations)
{
	TripLine line;

	*stations = NULL;
	line = line_along(traffic, traffic->stations + walk->first, walk->last - walk->first + 1,
					  WALK_SMOOTHING, stations);
	for (int point = 0; point < line.count; point++)
		(*stations)[point] += walk->first;
	return line;
}

/* When the first pass would start the stretch, if it kept to the mean time of day. */
static TimestampTz
mean_start(const Traffic *traffic, const TripLine *line, const Stretch *stretch)
{
	int64 phase = line->phases[stretch->first];
	int leader = pass_station(&stretch->passes[0], stretch->first);
	double delays = 0;

	for (int i = 0; i < stretch->support; i++)
		delays += (double) traffic_delay(traffic, pass_station(&stretch->passes[i], stretch->first),
										 phase);
	return time_moved(traffic->stations[leader].at,
					  delays / stretch->support - (double) traffic_delay(traffic, leader, phase));
}

static CorridorStation
mean_station(const Traffic *traffic, const Stretch *stretch, int point, TimestampTz start)
{
	Vector3 sum = {{0}};
	double elapsed = 0;

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < stretch->support; i++)
	{
		const CorridorStation *first =
			&traffic->stations[pass_station(&stretch->passes[i], stretch->first)];
		const CorridorStation *here = &traffic->stations[pass_station(&stretch->passes[i], point)];

		sum = vector3_plus(sum, here->place);
		elapsed += microseconds_between(first->at, here->at);
	}
	return (CorridorStation){vector3_times(sum, 1.0 / stretch->support),
							 time_moved(start, elapsed / stretch->support)};
}

TripLine
line_of_stretch(const Traffic *traffic, const TripLine *line, const Stretch *stretch)
{
	int count = stretch->last - stretch->first + 1;
	CorridorStation *path = array_new(CorridorStation, count);
	TimestampTz start = mean_start(traffic, line, stretch);

	for (int i = 0; i < count; i++)
		path[i] = mean_station(traffic, stretch, stretch->first + i, start);
	return line_along(traffic, path, count, 1, NULL);
}

Track *
route_of_line(const Traffic *traffic, const TripLine *line)
{
	Track *route = track_create(traffic->srid, false, Min(line->count, MAX_FIXES));

	for (int point = 0; point < line->count; point++)
	{
		Point location = vector3_location(traffic->srid, line->points[point].place);
		TimestampTz at = line->points[point].at;

		CHECK_FOR_INTERRUPTS();
		if (point == 0 || at > route->at[route->count - 1])
			track_add(route, at, rect_of_point(location.x, location.y), point == 0);
	}
	return track_simplify(route, ROUTE_TOLERANCE * traffic->width, NULL);
}
