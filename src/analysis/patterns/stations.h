/*
 * Stations: the points at which a path first gets a set distance from the station before. They do
 * not depend on how often the path was sampled, and standing or jitter within that distance adds
 * none.
 */
#ifndef PATTERNS_STATIONS_H
#define PATTERNS_STATIONS_H

#include "geometry/track.h"
#include "geometry/unit_vector.h"

#define MAX_STATIONS 50000000

typedef struct CorridorStation
{
	Vector3 place; /* see station_place() */
	TimestampTz at;
} CorridorStation;

/* The stations of one or more paths. Set the first two fields, and leave the rest zero. */
typedef struct Stations
{
	double spacing;
	int most_in_path;
	int count;
	int capacity;
	CorridorStation *items;
	int first;			 /* of the current path */
	CorridorStation end; /* how far the current path has been followed */
} Stations;

/* A path starts with a station, and goes straight from one point to the next. */
extern void stations_start(Stations *stations, CorridorStation start);
extern void stations_extend(Stations *stations, CorridorStation to);

/* Extends the path along the leg that starts at fix `first`, and returns the next leg's first. */
extern int stations_follow_leg(Stations *stations, const Track *track, int first);

/* Ends the path with a station, unless the last is within half the spacing. */
extern void stations_finish(Stations *stations);

/* On the sphere, metres from its centre; so distances are in the user's unit everywhere. */
static inline Vector3
station_place(int32 srid, Point location)
{
	return vector3_times(vector3_at(srid, location), srid == SRID_SPHERE ? EARTH_RADIUS : 1);
}

static inline CorridorStation
station_of_fix(const Track *track, int fix)
{
	return (CorridorStation){station_place(track->srid, track_point(track, fix)), track->at[fix]};
}

static inline double
place_distance(Vector3 a, Vector3 b)
{
	Vector3 offset = vector3_minus(a, b);

	return sqrt(vector3_dot(offset, offset));
}

/* A unit vector from the station before `middle` to the one after; zero if they coincide. */
extern Vector3 direction_of_path(const CorridorStation *path, int count, int middle);

/* Some microseconds later, or earlier, but within the range of times. */
extern TimestampTz time_moved(TimestampTz at, double microseconds);

#endif
