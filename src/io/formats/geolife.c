/*
 * Six lines of heading, then: latitude, longitude, 0, feet, days since 1899, date, time in UTC.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "io/formats/geolife.h"
#include "io/formats/records.h"

#define HEADING_LINES 6
#define FIELDS 7
#define UNKNOWN_FEET (-777)
#define METRES_IN_FOOT 0.3048

bool
starts_geolife(TextSpan start)
{
	return span_starts_with(start, "Geolife trajectory");
}

static void
parse_row(Reader *reader, FileColumn *altitude, const FileRecord *row)
{
	const TextSpan *fields = row->fields;
	Fix fix = {.segment = 1};
	Point location;
	double feet;

	if (row->count != FIELDS)
	{
		reader_refuse(reader, row->line,
					  psprintf("the row has %d fields, but GeoLife's have %d", row->count, FIELDS),
					  "");
		return;
	}
	if (!reader_number(reader, fields[0], "latitude", row->line, &location.y) ||
		!reader_number(reader, fields[1], "longitude", row->line, &location.x) ||
		!reader_time(reader,
					 span_of(psprintf("%.*s %.*sZ", fields[5].length, fields[5].text,
									  fields[6].length, fields[6].text)),
					 row->line, &fix.at))
		return;
	if (number_parse(&reader->numbers, fields[3], row->line, &feet) && feet != UNKNOWN_FEET)
		reading_set_number(&reader->readings, altitude, rint(feet * METRES_IN_FOOT * 100) / 100);
	fix.where = rect_of_point(location.x, location.y);
	reader_add(reader, &fix, row->line);
}

void
parse_geolife(Reader *reader)
{
	FileColumn *altitude = readings_declare(&reader->readings, "altitude", INTERPOLATE_LINEAR);
	FileRecord row;
	int heading_lines = 0;
	MemoryContext caller;

	reader_expect_degrees(reader, "GeoLife");
	record_create(&row);
	caller = MemoryContextSwitchTo(reader->row_memory);
	while (reader_continues(reader) && record_read(&row, &reader->input, ','))
	{
		if (record_is_empty(&row))
			continue;

		/* Files that were joined end to end repeat it. */
		if (starts_geolife(row.fields[0]))
			heading_lines = HEADING_LINES;
		if (heading_lines > 0)
			heading_lines--;
		else
			parse_row(reader, altitude, &row);
		MemoryContextReset(reader->row_memory);
	}
	MemoryContextSwitchTo(caller);
}
