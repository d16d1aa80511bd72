/*
 * Tracktable's .traj files, which hold a track in each line:
 *
 *   *T*, uuid, domain, points, properties, (name, type, value) for each property,
 *   *P*, domain, dimensions, has id, has time, properties, (name, type) for each property,
 *   then for each point: id, time, coordinates, properties.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "io/formats/parts.h"
#include "io/formats/table.h"
#include "io/formats/tracktable.h"

#define POINT_COUNT_FIELD 3
#define PROPERTY_COUNT_FIELD 4

typedef struct TrackLine
{
	int64 first; /* the field where the points start */
	int64 stride;
	bool is_terrestrial;
	int64 dimensions;
} TrackLine;

/* Negative if the field is not a count. */
static int64
count_in(const FileRecord *row, int64 column)
{
	TextSpan field = record_field(row, Min(column, row->count));
	int64 count = 0;

	for (int i = 0; i < field.length; i++)
	{
		if (!is_digit(field.text[i]) || i >= 8)
			return -1;
		count = count * 10 + (field.text[i] - '0');
	}
	return field.length > 0 ? count : -1;
}

static bool
find_points(const FileRecord *row, TrackLine *line)
{
	int64 mark = PROPERTY_COUNT_FIELD + 1 + 3 * count_in(row, PROPERTY_COUNT_FIELD);
	int64 dimensions = count_in(row, mark + 2);
	int64 properties = count_in(row, mark + 5);

	if (!span_is(row->fields[0], "*T*") || !span_is(record_field(row, mark), "*P*") ||
		dimensions < 2 || count_in(row, mark + 3) != 1 || count_in(row, mark + 4) != 1 ||
		properties < 0 || count_in(row, POINT_COUNT_FIELD) < 0)
		return false;
	line->is_terrestrial = span_is(record_field(row, mark + 1), "terrestrial");
	line->dimensions = dimensions;
	line->first = mark + 6 + 2 * properties;
	line->stride = 2 + dimensions + properties;
	return line->first + line->stride * count_in(row, POINT_COUNT_FIELD) == row->count;
}

static void
read_values(Reader *reader, const FileRecord *row, const TrackLine *line, int64 field)
{
	Readings *readings = &reader->readings;
	int64 properties = line->stride - 2 - line->dimensions;
	const TextSpan *names = &row->fields[line->first - 2 * properties];

	if (line->dimensions > 2)
		reading_set_text(readings, readings_declare(readings, "altitude", INTERPOLATE_LINEAR),
						 row->fields[field + 4], row->line);
	for (int64 i = 0; i < Min(properties, MAX_VALUES); i++)
		reading_set_text(readings, readings_offer(readings, span_shown(names[2 * i])),
						 row->fields[field + 2 + line->dimensions + i], row->line);
}

static void
parse_point(Parts *parts, const FileRecord *row, const TrackLine *line, int64 field)
{
	Reader *reader = parts->reader;
	const TextSpan *fields = &row->fields[field];
	const char *id = input_convert(&reader->input, fields[0], row->line);
	Point location;
	TimestampTz at;

	if (field == line->first || strcmp(id, parts->track_id.data) != 0)
		parts_continue_track(parts, id);
	read_values(reader, row, line, field);
	if (reader_number(reader, fields[2], "x", row->line, &location.x) &&
		reader_number(reader, fields[3], "y", row->line, &location.y) &&
		reader_time(reader, fields[1], row->line, &at))
		parts_add(parts, at, location, row->line);
}

static void
parse_line(Parts *parts, const FileRecord *row)
{
	Reader *reader = parts->reader;
	TrackLine line;

	if (!find_points(row, &line))
	{
		reader_refuse(reader, row->line, "this is not a whole track with ids and times", "");
		return;
	}
	if (reader->srid == SRID_UNSTATED)
		reader->srid = line.is_terrestrial ? SRID_SPHERE : 0;
	if (line.dimensions > 2 &&
		readings_declare(&reader->readings, "altitude", INTERPOLATE_LINEAR) == NULL)
		reader_remark(reader, "left out the heights of positions");
	for (int64 field = line.first; field < row->count && reader_continues(reader);
		 field += line.stride)
	{
		parse_point(parts, row, &line, field);
		MemoryContextReset(reader->row_memory);
	}
}

void
parse_tracktable(Reader *reader)
{
	Parts parts;
	FileRecord row;
	MemoryContext caller;

	reader->found.format = "Tracktable";
	reader->found.has_ids = true;
	reader->numbers.mark = reader->readings.decimal_mark = '.';
	parts_begin(&parts, reader);
	record_create(&row);
	caller = MemoryContextSwitchTo(reader->row_memory);
	while (reader_continues(reader) && record_read(&row, &reader->input, ','))
	{
		if (!record_is_empty(&row))
			parse_line(&parts, &row);
		MemoryContextReset(reader->row_memory);
	}
	MemoryContextSwitchTo(caller);
	parts_end(&parts);
}
