/*
 * Turning traces into features.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/json.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "base/array.h"
#include "io/tiles/lines.h"
#include "io/tiles/simplify.h"

/* In the tile's units: half a pixel and two pixels of a tile that is drawn 512 wide. */
#define FINE_TOLERANCE 4
#define COARSE_TOLERANCE 16

/* Once n rows are drawn, the layer's size is taken to be known to within DOUBT / sqrt(n). */
#define ROWS_TO_TELL 200
#define DOUBT 10

/* About what a vertex takes, without and with its step. */
#define VERTEX_BYTES 3
#define STEP_BYTES 14

#define SPEED_DIGITS 3
#define VALUE_DIGITS 6

/* JavaScript would round a larger id, so that is sent as text. */
#define EXACT_IN_DOUBLE 0x1p53

typedef enum LineKey
{
	KEY_ID,
	KEY_START_TIME,
	KEY_END_TIME,
	KEY_SPEED,
	KEY_TIMES,
	KEY_SPEEDS,
	KEY_VALUE,
	KEY_VALUES
} LineKey;

static const char *const keys[] = {"id",	 "start_time", "end_time", "speed", "times",
								   "speeds", "value",	   "values",   NULL};

typedef struct LineWriter
{
	MvtLayer *layer;
	LineOptions options;
	Oid id_type;
	FmgrInfo id_output;
	int64 inner_vertices; /* written so far: those that a coarser tolerance might drop */
} LineWriter;

/* The parts of one type that a trace has, after rounding. */
typedef struct Feature
{
	MvtType type;
	Trace trace;
	MvtPoint *points; /* for each vertex */
} Feature;

static void
add_id(LineWriter *writer, Datum id)
{
	if (writer->id_type == INT2OID)
		mvt_add_integer(writer->layer, KEY_ID, DatumGetInt16(id));
	else if (writer->id_type == INT4OID)
		mvt_add_integer(writer->layer, KEY_ID, DatumGetInt32(id));
	else if (writer->id_type == INT8OID && fabs((double) DatumGetInt64(id)) < EXACT_IN_DOUBLE)
		mvt_add_integer(writer->layer, KEY_ID, DatumGetInt64(id));
	else
		mvt_add_text(writer->layer, KEY_ID, OutputFunctionCall(&writer->id_output, id));
}

/* A list is a JSON array, since a tile's properties cannot be lists. */
static void
list_add(StringInfo list, const char *item)
{
	CHECK_FOR_INTERRUPTS();
	appendStringInfoChar(list, list->len == 0 ? '[' : ',');
	appendStringInfoString(list, item);
}

static void
list_add_number(StringInfo list, double number, int digits)
{
	char text[32] = "null";

	if (isfinite(number))
		pg_strfromd(text, sizeof(text), digits, number);
	list_add(list, text);
}

static void
list_add_milliseconds(StringInfo list, int64 milliseconds)
{
	char text[MAXINT8LEN + 1];

	pg_lltoa(milliseconds, text);
	list_add(list, text);
}

static void
add_list(MvtLayer *layer, LineKey key, StringInfo list)
{
	appendStringInfoChar(list, ']');
	mvt_add_text(layer, key, list->data);
}

/* Each time counts from the one before. Rounding errors do not add up. */
static void
add_times(MvtLayer *layer, const Trace *trace)
{
	StringInfoData list;
	int64 before = 0;

	initStringInfo(&list);
	for (int i = 0; i < trace->count; i++)
	{
		int64 offset = llrint((trace->vertices[i].second - trace->vertices[0].second) * 1000);

		list_add_milliseconds(&list, offset - before);
		before = offset;
	}
	add_list(layer, KEY_TIMES, &list);
}

static void
add_speeds(LineWriter *writer, const Trace *trace)
{
	StringInfoData list;
	double distance = 0;
	double seconds = 0;

	initStringInfo(&list);
	for (const TileVertex *to = trace->vertices; to < trace->vertices + trace->count; to++)
	{
		if (to->starts_part)
			continue;
		distance += to->distance - to[-1].distance;
		seconds += to->second - to[-1].second;
		if (writer->options.with_steps)
			list_add_number(&list, (to->distance - to[-1].distance) / (to->second - to[-1].second),
							SPEED_DIGITS);
	}
	if (seconds > 0)
		mvt_add_double(writer->layer, KEY_SPEED, distance / seconds);
	if (list.len > 0)
		add_list(writer->layer, KEY_SPEEDS, &list);
}

static void
list_add_reading(StringInfo list, Interpolation interpolation, Reading reading)
{
	if (interpolation != INTERPOLATE_LABEL)
		list_add_number(list, reading.number, VALUE_DIGITS);
	else if (reading.label == NULL)
		list_add(list, "null");
	else
	{
		list_add(list, "");
		escape_json(list, reading.label);
	}
}

/* One for each step, or for each point. */
static void
add_readings(MvtLayer *layer, const Feature *feature)
{
	const Trace *trace = &feature->trace;
	StringInfoData list;

	initStringInfo(&list);
	for (int i = 0; i < trace->count; i++)
		if (feature->type == MVT_POINT || !trace->vertices[i].starts_part)
			list_add_reading(&list, trace->interpolation, trace->vertices[i].reading);
	add_list(layer, KEY_VALUES, &list);
}

/* That of the step which is under way, or comes next, halfway through the feature's time. */
static void
add_middle_reading(MvtLayer *layer, const Trace *trace)
{
	const TileVertex *vertex = trace->vertices;
	const TileVertex *last = vertex + trace->count - 1;
	double middle = (vertex->second + last->second) / 2;

	while (vertex < last && vertex->second < middle)
		vertex++;
	if (!reading_exists(trace->interpolation, vertex->reading))
		return;
	if (trace->interpolation == INTERPOLATE_LABEL)
		mvt_add_text(layer, KEY_VALUE, vertex->reading.label);
	else
		mvt_add_double(layer, KEY_VALUE, vertex->reading.number);
}

static bool
same_point(MvtPoint a, MvtPoint b)
{
	return a.x == b.x && a.y == b.y;
}

/* The format forbids a segment of no length. Returns how many points remain. */
static int
drop_repeats(MvtPoint *points, int count)
{
	int kept = 1;

	for (int i = 1; i < count; i++)
		if (!same_point(points[i], points[kept - 1]))
			points[kept++] = points[i];
	return kept;
}

static void
add_geometry(MvtLayer *layer, const Feature *feature)
{
	const Trace *trace = &feature->trace;

	if (feature->type == MVT_POINT)
	{
		int count = 0;

		for (int i = 0; i < trace->count; i++)
			if (trace->vertices[i].starts_part)
				feature->points[count++] = feature->points[i];
		mvt_add_part(layer, MVT_POINT, feature->points, count);
		return;
	}
	for (int first = 0, end; first < trace->count; first = end)
	{
		end = trace_part_end(trace, first);
		mvt_add_part(layer, MVT_LINESTRING, feature->points + first,
					 drop_repeats(feature->points + first, end - first));
	}
}

static void
add_feature(LineWriter *writer, NullableDatum id, const Feature *feature)
{
	const Trace *trace = &feature->trace;

	if (trace->count == 0)
		return;
	if (!id.isnull)
		add_id(writer, id.value);
	mvt_add_double(writer->layer, KEY_START_TIME, trace->vertices[0].second);
	mvt_add_double(writer->layer, KEY_END_TIME, trace->vertices[trace->count - 1].second);
	add_speeds(writer, trace);
	if (writer->options.with_steps)
		add_times(writer->layer, trace);
	if (trace->has_value)
		add_middle_reading(writer->layer, trace);
	if (trace->has_value && writer->options.with_steps)
		add_readings(writer->layer, feature);
	add_geometry(writer->layer, feature);
	mvt_end_feature(writer->layer, feature->type);
}

/*
 * Returns whether the part has a length. Where steps are listed, one that stays in place is moved
 * by a unit, so that it keeps its times.
 */
static bool
round_part(const TileVertex *vertices, int count, bool with_steps, MvtPoint *points)
{
	bool moves = false;

	for (int i = 0; i < count; i++)
	{
		points[i] =
			(MvtPoint){(int32) lrint(vertices[i].place.x), (int32) lrint(vertices[i].place.y)};
		if (i > 0 && with_steps && same_point(points[i], points[i - 1]))
			points[i].x += points[i].x < MVT_EXTENT / 2 ? 1 : -1;
		moves |= !same_point(points[i], points[0]);
	}
	return moves;
}

static Feature
empty_feature(MvtType type, const Trace *whole)
{
	Trace trace = {.vertices = array_new(TileVertex, whole->count),
				   .has_value = whole->has_value,
				   .interpolation = whole->interpolation};

	return (Feature){type, trace, array_new(MvtPoint, whole->count)};
}

static void
add_trace(LineWriter *writer, NullableDatum id, const Trace *trace)
{
	Feature lines = empty_feature(MVT_LINESTRING, trace);
	Feature spots = empty_feature(MVT_POINT, trace);
	MvtPoint *points = array_new(MvtPoint, trace->count);

	for (int first = 0, count; first < trace->count; first += count)
	{
		const TileVertex *part = trace->vertices + first;
		Feature *feature;

		count = trace_part_end(trace, first) - first;
		feature = round_part(part, count, writer->options.with_steps, points) ? &lines : &spots;
		memcpy(feature->trace.vertices + feature->trace.count, part, count * sizeof(TileVertex));
		memcpy(feature->points + feature->trace.count, points, count * sizeof(MvtPoint));
		feature->trace.count += count;
		writer->inner_vertices += Max(count - 2, 0);
	}
	add_feature(writer, id, &lines);
	add_feature(writer, id, &spots);
}

/*
 * Returns the size of the layer over the limit. Stops when that is past 1, or bound to be, and then
 * returns what it would have come to.
 */
static double
add_rows(LineWriter *writer, const RowSample *sample, const TileFrame *frame, double tolerance)
{
	MemoryContext row_memory = AllocSetContextCreate(CurrentMemoryContext, "tile row", 64 * 1024,
													 64 * 1024, ALLOCSET_DEFAULT_MAXSIZE);
	MemoryContext caller = MemoryContextSwitchTo(row_memory);
	double expected = 0;

	for (int i = 0; i < sample->count; i++)
	{
		Trace trace = trace_track(frame, sample->rows[i].track, true, writer->options.value);
		double filled;

		CHECK_FOR_INTERRUPTS();
		trace_simplify(&trace, tolerance, writer->options.with_steps);
		add_trace(writer, sample->rows[i].id, &trace);
		MemoryContextReset(row_memory);
		filled = (double) mvt_layer_size(writer->layer) / writer->options.max_bytes;
		expected = filled * sample->count / (i + 1);
		if (filled > 1 || (i >= ROWS_TO_TELL && expected > 1 + DOUBT / sqrt(i)))
			break;
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(row_memory);
	return expected;
}

/* A tolerance four times as large leaves half of the inner vertices, or at best a quarter. */
static bool
coarser_may_fit(const LineWriter *writer, double fullness)
{
	double vertex_bytes = writer->options.with_steps ? STEP_BYTES : VERTEX_BYTES;
	double saved = 0.75 * vertex_bytes * (double) writer->inner_vertices;

	return fullness * (1 - saved / (double) mvt_layer_size(writer->layer)) <= 1;
}

bytea *
lines_tile(const RowSample *sample, const TileFrame *frame, LineOptions options)
{
	LineWriter writer = {mvt_begin_layer("tracks", keys), options, sample->id_type};
	Oid output;
	bool is_varlena;
	double fullness;

	getTypeOutputInfo(sample->id_type, &output, &is_varlena);
	fmgr_info(output, &writer.id_output);
	fullness = add_rows(&writer, sample, frame, FINE_TOLERANCE);
	if (fullness > 1 && coarser_may_fit(&writer, fullness))
	{
		writer.layer = mvt_begin_layer("tracks", keys);
		fullness = add_rows(&writer, sample, frame, COARSE_TOLERANCE);
	}
	return fullness > 1 ? NULL : mvt_end_layer(writer.layer);
}
