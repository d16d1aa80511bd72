/*
 * A part: an unbroken drive along the roads. A place on it is a distance, which never falls.
 */
#ifndef SNAPPING_PART_H
#define SNAPPING_PART_H

#include "nodes/pg_list.h"

#include "analysis/snapping/network.h"
#include "analysis/snapping/observations.h"

/* A drive along one arc. It covers less than the arc at the part's ends and at a U-turn. */
typedef struct Pass
{
	int arc;
	double origin; /* the distance at which the arc's start is, or would be */
	double start;
	double end;	   /* where the next pass starts */
	Period during; /* set by place_fixes() */
} Pass;

/* Where the vehicle was at an observation. */
typedef struct Anchor
{
	int observation;
	double distance;
} Anchor;

typedef struct DrivePart
{
	const RoadNetwork *network;
	Pass *passes;
	int pass_count;
	int pass_capacity;
	Anchor *anchors;
	int anchor_count;
	int anchor_capacity;

	/* Set by place_fixes(). */
	int fix_count;
	const TimestampTz *at; /* points into the leg */
	double *distances;
} DrivePart;

/* A part is built in the order of travel. */
extern DrivePart *part_begin(const RoadNetwork *network, int arc, double offset);
extern void part_enter(DrivePart *part, int arc);
extern void part_observe(DrivePart *part, int observation, double offset);

/* Turns within the road, having first gone on, if need be, to an offset of the reverse arc. */
extern void part_turn_round(DrivePart *part, double offset);

#endif
