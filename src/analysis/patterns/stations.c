/*
 * Setting stations along a path.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/patterns/stations.h"
#include "base/array.h"
#include "types/trajectory/position.h"

/* A step is straight in degrees. A chord this long strays from it by about a metre. */
#define LONGEST_CHORD_DEGREES 0.05

TimestampTz
time_moved(TimestampTz at, double microseconds)
{
	if (microseconds >= microseconds_between(at, END_TIMESTAMP - 1))
		return END_TIMESTAMP - 1;
	if (-microseconds >= microseconds_between(MIN_TIMESTAMP, at))
		return MIN_TIMESTAMP;
	return (TimestampTz) (microseconds < 0 ? (uint64) at - (uint64) rint(-microseconds)
										   : (uint64) at + (uint64) rint(microseconds));
}

static void
check_room(const Stations *stations, double more)
{
	bool path_fits = stations->count - stations->first + more <= stations->most_in_path;

	if (!path_fits || stations->count + more > MAX_STATIONS)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("the tracks are too long to follow in steps of %g", stations->spacing),
				 path_fits ? errdetail("Together they take more than %d steps.", MAX_STATIONS)
						   : errdetail("One takes more than %d steps.", stations->most_in_path),
				 errhint("Use a larger width or cell_size, or fewer or shorter trips. "
						 "remove_outliers() drops wild fixes.")));
}

static void
add_station(Stations *stations, CorridorStation station)
{
	CHECK_FOR_INTERRUPTS();
	*array_append(stations->items, stations->count, stations->capacity) = station;
}

void
stations_start(Stations *stations, CorridorStation start)
{
	stations->first = stations->count;
	check_room(stations, 1);
	add_station(stations, start);
	stations->end = start;
}

/* How far from the path's end, along a unit vector, it gets the spacing from the last station. */
static double
distance_to_next(const Stations *stations, Vector3 direction)
{
	Vector3 offset = vector3_minus(stations->end.place, stations->items[stations->count - 1].place);
	double ahead = vector3_dot(offset, direction);
	double room = stations->spacing * stations->spacing - vector3_dot(offset, offset);

	return sqrt(ahead * ahead + Max(room, 0)) - ahead;
}

void
stations_extend(Stations *stations, CorridorStation to)
{
	CorridorStation from = stations->end;
	double length = place_distance(from.place, to.place);

	/* The tracks of one trip may overlap in time. */
	to.at = Max(to.at, from.at);
	if (length > 0)
	{
		Vector3 direction = vector3_times(vector3_minus(to.place, from.place), 1 / length);
		double pace = microseconds_between(from.at, to.at) / length;
		double first = distance_to_next(stations, direction);

		check_room(stations, length / stations->spacing + 1);
		for (int i = 0; first + i * stations->spacing <= length; i++)
		{
			double along = first + i * stations->spacing;

			add_station(stations,
						(CorridorStation){vector3_plus(from.place, vector3_times(direction, along)),
										  Min(time_moved(from.at, pace * along), to.at)});
		}
	}
	stations->end = to;
}

/* Extends the path to the last of the points that cut a step on the sphere into short chords. */
static void
follow_bend(Stations *stations, const Track *track, int fix)
{
	Step step = track_step(track, fix);
	double degrees =
		Max(fabs(step.to.x_low - step.from.x_low), fabs(step.to.y_low - step.from.y_low));
	int chords = (int) ceil(degrees / LONGEST_CHORD_DEGREES);
	double duration = microseconds_between(step.period.first, step.period.last);

	for (int i = 1; i < chords; i++)
	{
		double fraction = (double) i / chords;
		Point centre = rect_centre(SRID_SPHERE, step_rect_at_fraction(&step, fraction));

		stations_extend(stations,
						(CorridorStation){station_place(SRID_SPHERE, centre),
										  time_moved(step.period.first, fraction * duration)});
	}
}

int
stations_follow_leg(Stations *stations, const Track *track, int first)
{
	for (int fix = first;; fix++)
	{
		CHECK_FOR_INTERRUPTS();
		stations_extend(stations, station_of_fix(track, fix));
		if (track_ends_leg(track, fix))
			return fix + 1;
		if (track->srid == SRID_SPHERE)
			follow_bend(stations, track, fix);
	}
}

void
stations_finish(Stations *stations)
{
	if (place_distance(stations->items[stations->count - 1].place, stations->end.place) >
		stations->spacing / 2)
		add_station(stations, stations->end);
}

Vector3
direction_of_path(const CorridorStation *path, int count, int middle)
{
	Vector3 from = path[Max(middle - 1, 0)].place;
	Vector3 to = path[Min(middle + 1, count - 1)].place;
	double length = place_distance(from, to);

	return vector3_times(vector3_minus(to, from), length > 0 ? 1 / length : 0);
}
