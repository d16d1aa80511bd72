/*
 * Clipping a track to a tile. Steps are clipped in the track's own coordinates, in which they are
 * straight, so only what is in view gets projected.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "base/array.h"
#include "io/tiles/trace.h"
#include "types/trajectory/position.h"
#include "types/trajectory/stored.h"

typedef struct Tracer
{
	const TileFrame *frame;
	bool measured;
	int value; /* its position in the track's schema, or -1 */
	Trace trace;
	double distance;

	/* Where the last part ended, if at a fix: a step that starts there continues it. */
	TimestampTz open_at;
	Point open_place;
} Tracer;

/* A step, and the fractions of it between which it is in view. */
typedef struct Passage
{
	Period period;
	Point from;
	Point to;
	double enters;
	double leaves;
	double length;
	const Reading *from_reading; /* NULL if none is wanted */
	const Reading *to_reading;
} Passage;

static inline Reading
reading_at(const Tracer *tracer, const Passage *passage, double fraction)
{
	if (passage->from_reading == NULL)
		return (Reading){0};
	if (fraction == 0 || fraction == 1)
		return fraction == 0 ? *passage->from_reading : *passage->to_reading;
	return reading_between(tracer->trace.interpolation, *passage->from_reading,
						   *passage->to_reading, fraction);
}

static inline TileVertex
vertex_at(const Tracer *tracer, const Passage *passage, double fraction)
{
	Point place = {interpolate(passage->from.x, passage->to.x, fraction),
				   interpolate(passage->from.y, passage->to.y, fraction)};

	return (TileVertex){.place = frame_project(tracer->frame, place),
						.second = interpolate(seconds_since_1970(passage->period.first),
											  seconds_since_1970(passage->period.last), fraction),
						.distance =
							tracer->distance + (fraction - passage->enters) * passage->length};
}

static inline TileVertex *
add_vertex(Trace *trace, TileVertex vertex)
{
	TileVertex *added = array_append(trace->vertices, trace->count, trace->capacity);

	*added = vertex;
	return added;
}

/* Goes on from the last vertex, which is at fraction `from`, with more where the step bends. */
static void
add_curve(Tracer *tracer, const Passage *passage, double from, double to)
{
	TileVertex end = vertex_at(tracer, passage, to);
	double rise = fabs(end.place.y - tracer->trace.vertices[tracer->trace.count - 1].place.y);
	double middle = (from + to) / 2;

	if (rise <= tracer->frame->straight_rise || middle == from || middle == to)
	{
		end.reading = reading_at(tracer, passage, middle);
		add_vertex(&tracer->trace, end);
		return;
	}
	check_stack_depth();
	add_curve(tracer, passage, from, middle);
	add_curve(tracer, passage, middle, to);
}

static void
add_passage(Tracer *tracer, const Passage *passage)
{
	bool continues = passage->enters == 0 && passage->period.first == tracer->open_at &&
					 passage->from.x == tracer->open_place.x;

	if (!continues)
	{
		TileVertex *start = add_vertex(&tracer->trace, vertex_at(tracer, passage, passage->enters));

		start->starts_part = true;
		start->reading = reading_at(tracer, passage, passage->enters);
	}
	if (passage->enters < passage->leaves)
		add_curve(tracer, passage, passage->enters, passage->leaves);
	tracer->distance += (passage->leaves - passage->enters) * passage->length;
	tracer->open_at = passage->leaves == 1 ? passage->period.last : DT_NOBEGIN;
	tracer->open_place = passage->to;
}

/* Narrows a passage to where a quantity that changes evenly is from `low` to `high`. */
static inline bool
narrow(Passage *passage, double from, double to, double low, double high)
{
	if (Max(from, to) < low || Min(from, to) > high)
		return false;
	if (from < low || from > high)
		passage->enters = Max(passage->enters, ((from < low ? low : high) - from) / (to - from));
	if (to < low || to > high)
		passage->leaves = Min(passage->leaves, ((to < low ? low : high) - from) / (to - from));
	return passage->enters <= passage->leaves;
}

static inline bool
clip_passage(Passage *passage, const Extent *visible)
{
	TimestampTz start = passage->period.first;
	Period seen = period_intersection(passage->period, visible->period);
	Rect area = visible->area;

	return !period_is_empty(seen) &&
		   narrow(passage, passage->from.x, passage->to.x, area.x_low, area.x_high) &&
		   narrow(passage, passage->from.y, passage->to.y, area.y_low, area.y_high) &&
		   narrow(passage, 0, microseconds_between(start, passage->period.last),
				  microseconds_between(start, seen.first), microseconds_between(start, seen.last));
}

/* The step from one fix to the next, or one fix alone. Longitudes are shifted as given. */
static inline void
trace_step(Tracer *tracer, const Track *track, int fix, int next, double from_shift,
		   double to_shift)
{
	Passage passage = {.period = {track->at[fix], track->at[next]},
					   .from = track_point(track, fix),
					   .to = track_point(track, next),
					   .leaves = next > fix ? 1 : 0};

	passage.from.x += from_shift;
	passage.to.x += to_shift;
	if (!clip_passage(&passage, &tracer->frame->visible))
		return;
	if (tracer->measured && next > fix)
		passage.length = track_step_length(track, fix);
	if (tracer->value >= 0)
	{
		passage.from_reading = &track_readings(track, fix)[tracer->value];
		passage.to_reading = &track_readings(track, next)[tracer->value];
	}
	add_passage(tracer, &passage);
}

/* A step across the antimeridian is traced twice: leaving on one side, arriving on the other. */
static void
trace_fixes(Tracer *tracer, const Track *track)
{
	tracer->trace.fixes_read += track->count;
	array_reserve(tracer->trace.vertices, tracer->trace.capacity,
				  (int64) tracer->trace.count + Min(track->count, 1024));
	for (int fix = 0; fix < track->count; fix++)
	{
		int next = track_ends_leg(track, fix) ? fix : fix + 1;
		double turn = 0;

		CHECK_FOR_INTERRUPTS();
		if (next == fix && !track->starts_leg[fix])
			continue;
		if (track->srid == SRID_SPHERE)
			turn = longitude_turn(track_point(track, fix).x, track_point(track, next).x);
		trace_step(tracer, track, fix, next, 0, turn);
		if (turn != 0)
			trace_step(tracer, track, fix, next, -turn, 0);
	}
}

static bool
chunk_is_visible(TrackReader *reader, int chunk, const Extent *visible)
{
	Extent extent = track_reader_chunk_extent(reader, chunk);

	return extent_overlaps(&extent, visible);
}

/*
 * Reads each series of chunks that may be in view as a track of its own. Where that cuts a leg, it
 * is at a fix that an unseen chunk shares, so the cut does not show.
 */
static void
trace_chunks(Tracer *tracer, TrackReader *reader)
{
	const Extent *visible = &tracer->frame->visible;
	int last = reader->chunk_count - 1;

	if (visible->period.last < reader->extent.period.last)
		last = track_reader_find_chunk(reader, visible->period.last + 1);
	for (int chunk = track_reader_find_chunk(reader, visible->period.first); chunk <= last; chunk++)
	{
		int first = chunk;

		CHECK_FOR_INTERRUPTS();
		while (chunk <= last && chunk_is_visible(reader, chunk, visible))
			chunk++;
		if (chunk > first && tracer->value >= 0)
			trace_fixes(tracer, track_reader_valued_chunks(reader, first, chunk - 1));
		else if (chunk > first)
			trace_fixes(tracer, track_reader_chunks(reader, first, chunk - 1));
	}
}

static void
find_value(Tracer *tracer, TrackReader *reader, const char *name)
{
	const ValueSchema *schema = name != NULL ? track_reader_schema(reader) : NULL;

	tracer->value = schema != NULL ? schema_find(schema, name) : -1;
	tracer->trace.has_value = tracer->value >= 0;
	if (tracer->trace.has_value)
		tracer->trace.interpolation = schema->values[tracer->value].interpolation;
}

Trace
trace_track(const TileFrame *frame, Datum stored, bool measured, const char *value)
{
	TrackReader reader = track_reader_open(stored);
	Tracer tracer = {.frame = frame, .measured = measured, .open_at = DT_NOBEGIN};

	check_same_srid(frame->srid, reader.srid);
	find_value(&tracer, &reader, value);
	if (extent_overlaps(&reader.extent, &frame->visible))
		trace_chunks(&tracer, &reader);
	return tracer.trace;
}
