/*
 * Finding the trips that run along a line: near it, in its direction and at about its times.
 */
#ifndef PATTERNS_PASSES_H
#define PATTERNS_PASSES_H

#include "analysis/patterns/traffic.h"

/* Stations with the traffic's spacing. They are called points, to tell them from the trips'. */
typedef struct TripLine
{
	int count;
	CorridorStation *points;
	int64 *phases; /* as in Traffic, but always set */
} TripLine;

/* A walk's run along the points of a line from `first` to `last`. */
typedef struct TripPass
{
	Key trip;
	int first;
	int last;
	int *stations; /* the walk's nearest to each of those points; never descending */
	double delay;  /* the mean, in microseconds behind the line */
} TripPass;

/* In the order of their stations, and so of their trips. */
typedef struct Passes
{
	int count;
	int capacity;
	TripPass *items;
} Passes;

typedef struct PassFinder PassFinder;

extern PassFinder *pass_finder_create(const Traffic *traffic);

/*
 * The passes of at least `least_steps` that keep within `widths` of the line, at most
 * SEARCH_WIDTHS, but for short excursions.
 */
extern Passes find_passes(PassFinder *finder, const TripLine *line, double widths, int least_steps);

static inline int
pass_station(const TripPass *pass, int point)
{
	return pass->stations[point - pass->first];
}

#endif
