/*
 * Choosing a parser by the start of a file.
 */
#include "postgres.h"

#include "io/formats/delimited.h"
#include "io/formats/detect.h"
#include "io/formats/geolife.h"
#include "io/formats/igc.h"
#include "io/formats/json_file.h"
#include "io/formats/nmea.h"
#include "io/formats/tracktable.h"
#include "io/formats/xml_file.h"

#define START_BYTES 4096

void
parse_any_fixes(Reader *reader)
{
	TextSpan start = input_peek(&reader->input, START_BYTES);
	bool names_columns = reader->options.x_column != NULL;

	start = span_trim((TextSpan){start.text, Min(start.length, START_BYTES)});
	if (starts_xml(start))
		parse_xml_file(reader);
	else if (starts_json(start))
		parse_json_file(reader);
	else if (span_starts_with(start, "*T*,"))
		parse_tracktable(reader);
	else if (starts_geolife(start))
		parse_geolife(reader);
	else if (starts_igc(start) && !names_columns)
		parse_igc(reader);
	else if (starts_nmea(start) && !names_columns)
		parse_nmea(reader);
	else
		parse_delimited(reader);
}
