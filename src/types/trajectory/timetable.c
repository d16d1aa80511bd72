/*
 * A timetabled trip along a line.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/timestamp.h"

#include "base/array.h"
#include "server/arguments.h"
#include "types/trajectory/stations.h"
#include "types/trajectory/stored.h"
#include "types/trajectory/timetable.h"

#define UNTIMED DT_NOBEGIN

typedef struct Trip
{
	Line line;
	double *along; /* the line's length up to each vertex */
	Station *stations;
	TimestampTz *times;
	Track *track;
} Trip;

/*
 * A timetable in whole minutes gives neighbouring stops one time. The first of those keeps it,
 * except that the trip's last stop always has one.
 */
static TimestampTz *
read_times(ArrayType *array, int count)
{
	TimestampTz *times = array_new(TimestampTz, count);
	int timed = 0;
	Datum *values;
	bool *nulls;

	deconstruct_array(array, TIMESTAMPTZOID, sizeof(TimestampTz), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE,
					  &values, &nulls, &count);
	if (nulls[0] || nulls[count - 1])
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("the first and the last stop must have a time"));
	for (int stop = 0; stop < count; stop++)
	{
		times[stop] = nulls[stop] ? UNTIMED : DatumGetTimestampTz(values[stop]);
		if (nulls[stop])
			continue;
		check_finite_time(times[stop]);
		if (times[stop] < times[timed])
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("the time of stop %d is before that of stop %d", stop + 1, timed + 1),
					errhint("A trip that runs past midnight needs the next day's date."));
		if (times[stop] > times[timed])
			timed = stop;
		else if (stop > 0 && stop < count - 1)
			times[stop] = UNTIMED;
		else if (timed > 0)
			times[timed] = UNTIMED;
	}
	return times;
}

static double
length_to(const Trip *trip, Station station)
{
	return interpolate(trip->along[station.segment], trip->along[station.segment + 1],
					   station.share);
}

/* Between two timed stops the speed is constant. A fix that finds no microsecond free is left out.
 */
static void
add_passage(Trip *trip, int from, int to, Station station)
{
	double start = length_to(trip, trip->stations[from]);
	double whole = length_to(trip, trip->stations[to]) - start;
	double duration = microseconds_between(trip->times[from], trip->times[to]);
	double offset = whole > 0 ? rint((length_to(trip, station) - start) / whole * duration) : 0;
	Point place = station_location(&trip->line, station);
	TimestampTz at = (TimestampTz) ((uint64) trip->times[from] + (uint64) offset);

	CHECK_FOR_INTERRUPTS();
	if (offset < duration && at > trip->track->at[trip->track->count - 1])
		track_add(trip->track, at, rect_of_point(place.x, place.y), false);
}

static void
add_timed_stop(Trip *trip, int stop)
{
	Point place = station_location(&trip->line, trip->stations[stop]);

	track_add(trip->track, trip->times[stop], rect_of_point(place.x, place.y), false);
}

static void
add_ride(Trip *trip, int from, int to)
{
	if (trip->times[from] == trip->times[to])
	{
		if (length_to(trip, trip->stations[to]) > length_to(trip, trip->stations[from]))
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("a trip that moves must end later than it starts"));
		return;
	}
	for (int stop = from + 1; stop <= to; stop++)
	{
		for (int segment = trip->stations[stop - 1].segment; segment < trip->stations[stop].segment;
			 segment++)
			add_passage(trip, from, to, (Station){segment, 1});
		if (stop < to)
			add_passage(trip, from, to, trip->stations[stop]);
	}
	add_timed_stop(trip, to);
}

static void
check_places(int32 srid, const Point *places, int count)
{
	for (int i = 0; i < count; i++)
		check_location(srid, places[i].x, places[i].y);
}

Track *
track_along(int32 srid, const Point *vertices, int vertex_count, const Point *stops, int stop_count,
			ArrayType *times)
{
	Trip trip = {{srid, vertex_count, vertices}};
	int time_count = list_argument_length(times, "times");

	check_srid(srid);
	if (vertex_count < 2)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("path must have at least two points"));
	if (stop_count != time_count)
		ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
				errmsg("stops and times must have the same length"),
				errdetail("There are %d stops and %d times.", stop_count, time_count));
	if (stop_count == 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("a trip needs at least one stop"));
	check_places(srid, vertices, vertex_count);
	check_places(srid, stops, stop_count);
	trip.times = read_times(times, stop_count);
	trip.stations = find_stations(&trip.line, stops, stop_count);
	trip.along = array_new(double, vertex_count);
	polyline_measure(srid, vertices, vertex_count, trip.along);
	trip.track = track_create(srid, false, 64);
	add_timed_stop(&trip, 0);
	for (int from = 0, to = 1; to < stop_count; to++)
		if (trip.times[to] != UNTIMED)
		{
			add_ride(&trip, from, to);
			from = to;
		}
	return trip.track;
}

PG_FUNCTION_INFO_V1(trajectory_along);
Datum
trajectory_along(PG_FUNCTION_ARGS)
{
	PATH *path = PG_GETARG_PATH_P(0);
	ArrayType *stops = PG_GETARG_ARRAYTYPE_P(1);
	Point *vertices = array_new(Point, path->npts + 1);

	refuse_null_elements(stops, "stops", NULL);
	memcpy(vertices, path->p, path->npts * sizeof(Point));
	vertices[path->npts] = path->p[0];
	return track_store(track_along(PG_GETARG_INT32(3), vertices, path->npts + (path->closed != 0),
								   (const Point *) ARR_DATA_PTR(stops),
								   list_argument_length(stops, "stops"), PG_GETARG_ARRAYTYPE_P(2)));
}
