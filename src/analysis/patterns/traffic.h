/*
 * Trips as rows of stations, with an index that finds the stations near a place and a time of day.
 */
#ifndef PATTERNS_TRAFFIC_H
#define PATTERNS_TRAFFIC_H

#include "analysis/patterns/numbering.h"
#include "analysis/patterns/slots.h"
#include "analysis/patterns/stations.h"

#define STATIONS_IN_WIDTH 2

/* The farthest that traffic_search() looks, in widths. */
#define SEARCH_WIDTHS 1.5

/* The stations from `first` to `last`: a trip, or a part of one between long gaps. */
typedef struct TripWalk
{
	Key trip; /* object_id and trip_id */
	int first;
	int last;
} TripWalk;

/* Walks are in the order of their trips and then of time, however the tracks arrived. */
typedef struct Traffic
{
	int32 srid;
	double width;
	SlotClock clock;
	bool timed; /* the slot is shorter than the cycle */
	int walk_count;
	TripWalk *walks;
	int station_count;
	CorridorStation *stations;
	int *walk_of;  /* by station */
	int64 *phases; /* by station, if timed: microseconds since the start of the cycle */

	/* Private. The stations of cell n are members[starts[n]] up to members[starts[n + 1]]. */
	ItemNumbering *cells;
	int *starts;
	struct Member *members;
} Traffic;

typedef struct TrafficBuilder TrafficBuilder;

extern TrafficBuilder *traffic_begin(double width, SlotClock clock);

/* A trip may come in several tracks. All tracks must have one SRID. */
extern void traffic_add_track(TrafficBuilder *builder, Key trip, const Track *track);
extern Traffic traffic_finish(TrafficBuilder *builder);

/* Where to look for stations. */
typedef struct TrafficProbe
{
	Vector3 place;
	Vector3 direction; /* see direction_of_path() */
	double radius;	   /* at most SEARCH_WIDTHS */
	int64 phase;
} TrafficProbe;

/*
 * Visits the stations within the radius whose walks head within 60 degrees of the direction: all
 * that are within a slot of the phase, and some others.
 */
typedef void (*StationVisitor)(int station, void *context);
extern void traffic_search(const Traffic *traffic, const TrafficProbe *probe, StationVisitor visit,
						   void *context);

/* How much later than `phase` a station is passed, the short way round the cycle. 0 if untimed. */
static inline int64
traffic_delay(const Traffic *traffic, int station, int64 phase)
{
	int64 cycle, delay;

	if (!traffic->timed)
		return 0;
	cycle = longest_cycle(traffic->clock.cycle);
	delay = traffic->phases[station] - phase;
	return delay > cycle / 2 ? delay - cycle : delay < -cycle / 2 ? delay + cycle : delay;
}

#endif
