/*
 * A trace: what a tile shows of one track, clipped to its area and period and projected into it.
 */
#ifndef TILES_TRACE_H
#define TILES_TRACE_H

#include "geometry/readings.h"
#include "io/tiles/frame.h"

typedef struct TileVertex
{
	Point place;	 /* in the tile's units */
	double second;	 /* since 1970 */
	double distance; /* travelled in view so far, as length() measures it */
	Reading reading; /* halfway along the step that arrives; at the start of a part, there */
	bool starts_part;
} TileVertex;

/* The vertices are in time order. A part is a line, or one vertex alone. */
typedef struct Trace
{
	TileVertex *vertices;
	int count;
	int capacity;
	int fixes_read;
	bool has_value; /* if not, the readings mean nothing */
	Interpolation interpolation;
} Trace;

/* Allocates in the current memory context. Distances are 0 unless `measured`. `value` names the one
 * whose readings are wanted, or is NULL. */
extern Trace trace_track(const TileFrame *frame, Datum stored, bool measured, const char *value);

/* One past the last vertex of the part that starts at `first`. */
static inline int
trace_part_end(const Trace *trace, int first)
{
	int end = first + 1;

	while (end < trace->count && !trace->vertices[end].starts_part)
		end++;
	return end;
}

static inline double
seconds_since_1970(TimestampTz at)
{
	return seconds_between((UNIX_EPOCH_JDATE - POSTGRES_EPOCH_JDATE) * USECS_PER_DAY, at);
}

#endif
