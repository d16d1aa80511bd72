/*
 * Reading a row's position, time, id and values, and noticing rows that are no fixes.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "utils/formatting.h"

#include "io/formats/place_text.h"
#include "io/formats/rows.h"

#define DEGREE_SIGN "\xc2\xb0"
#define MIN_NUMBERED_ROWS 10

static TextSpan
without_suffix(TextSpan text, const char *suffix)
{
	int length = strlen(suffix);

	if (text.length <= length || memcmp(text.text + text.length - length, suffix, length) != 0)
		return text;
	return span_trim((TextSpan){text.text, text.length - length});
}

/*
 * Degrees may be followed by their hemisphere, in the field or in a column of its own. That
 * overrules the header.
 */
static bool
read_coordinate(RowParser *parser, const FileRecord *row, bool is_x, double *value)
{
	Reader *reader = parser->reader;
	const FixColumns *columns = &parser->columns;
	TextSpan text = record_field(row, is_x ? columns->x : columns->y);
	TextSpan letter = record_field(row, is_x ? columns->east_west : columns->north_south);
	const char *negative = is_x ? "W" : "S";
	Hemisphere *named = is_x ? &parser->west : &parser->south;
	bool has_letter = letter.length > 0 && is_letter(letter.text[0]) && !is_missing_value(letter);
	bool is_negative;

	if (reader->srid != SRID_SPHERE)
		return reader_number(reader, text, is_x ? "x" : "y", row->line, value) &&
			   hemisphere_apply(named, reader, row->line, value);
	is_negative = letter.length > 0 &&
				  (span_is(letter, negative) || span_is(letter, is_x ? "west" : "south"));
	if (text.length > 0 && !is_digit(text.text[text.length - 1]) && span_has_digit(text))
	{
		has_letter |= is_letter(text.text[text.length - 1]);
		is_negative |= text.text[text.length - 1] == negative[0];
		text = without_suffix(without_suffix(text, negative), is_x ? "E" : "N");
		text = without_suffix(without_suffix(text, DEGREE_SIGN), "\xb0");
	}
	if (!reader_number(reader, text, is_x ? "longitude" : "latitude", row->line, value))
		return false;
	if (is_negative)
		*value = -fabs(*value);
	return has_letter || named->name == NULL || hemisphere_apply(named, reader, row->line, value);
}

/* The first position in one column shows the SRID, unless that is known. */
static void
adopt_place(RowParser *parser, const Place *place, Point location, bool is_swapped)
{
	Reader *reader = parser->reader;
	bool can_be_degrees = fabs(location.x) <= 360 && fabs(location.y) <= 180;
	bool is_open = reader->srid == SRID_UNSTATED;

	parser->has_place = true;
	if (is_open)
		reader->srid = place->srid != 0 ? place->srid : can_be_degrees ? SRID_SPHERE : 0;
	if (place->form != PLACE_GEOMETRY)
		reader_remark(reader, reader->srid != SRID_SPHERE ? (is_swapped ? "read positions as y, x"
																		: "read positions as x, y")
							  : is_swapped				  ? "read positions as latitude, longitude"
										   : "read positions as longitude, latitude");
	else if (is_open && place->srid == 0 && can_be_degrees)
		reader_remark(reader, "read the points as degrees");
}

/* A name such as "lonlat" overrules custom, and only degrees are customarily swapped. */
static bool
has_y_first(const RowParser *parser, const Place *place)
{
	TextSpan name = parser->table.header.fields[parser->columns.x];
	int32 srid = parser->reader->srid;

	if (place->form == PLACE_GEOMETRY || name_is_among(name, "lonlat lnglat longlat xy"))
		return false;
	return name_is_among(name, "latlon latlng latlong") ||
		   (place->form == PLACE_Y_FIRST &&
			(srid == SRID_SPHERE || (srid == SRID_UNSTATED && fabs(place->numbers.x) <= 180)));
}

static bool
read_place(RowParser *parser, const FileRecord *row, Point *location)
{
	Reader *reader = parser->reader;
	TextSpan text = record_field(row, parser->columns.x);
	Place place;
	bool is_swapped;

	if (!place_parse(text, &place))
	{
		reader_refuse(reader, row->line, psprintf("\"%s\" is not a point", span_shown(text)),
					  "Check x_column and y_column.");
		return false;
	}
	if (isnan(place.numbers.x) || isnan(place.numbers.y))
	{
		reader_drop(reader, DROP_NO_POSITION, row->line);
		return false;
	}
	is_swapped = has_y_first(parser, &place);
	*location = is_swapped ? (Point){place.numbers.y, place.numbers.x} : place.numbers;
	if (!parser->has_place)
		adopt_place(parser, &place, *location, is_swapped);
	if (place.srid != 0 && reader->options.srid == SRID_UNSTATED)
		check_same_srid(reader->srid, place.srid);
	if (!isnan(place.z))
		reading_set_number(&reader->readings, readings_offer(&reader->readings, "altitude"),
						   place.z);
	return true;
}

static bool
read_position(RowParser *parser, const FileRecord *row, Point *location)
{
	const FixColumns *columns = &parser->columns;
	const NumberStyle *numbers = &parser->reader->numbers;

	if (columns->x == columns->y)
		return read_place(parser, row, location);
	if (parser->has_plain_signs &&
		number_parse_plain(numbers, record_field(row, columns->x), &location->x) &&
		number_parse_plain(numbers, record_field(row, columns->y), &location->y))
		return true;
	return read_coordinate(parser, row, true, &location->x) &&
		   read_coordinate(parser, row, false, &location->y);
}

/* Copies text that needs no conversion, as nearly all ids do. */
static inline bool
copy_ascii(StringInfo copy, TextSpan text)
{
	if (text.length >= copy->maxlen)
		return false;
	for (int i = 0; i < text.length; i++)
	{
		if (text.text[i] == '\0' || IS_HIGHBIT_SET(text.text[i]))
			return false;
		copy->data[i] = text.text[i];
	}
	copy->data[text.length] = '\0';
	return true;
}

/* Spreadsheets and web pages put no-break spaces where other rows have plain ones. */
static char *
with_plain_spaces(Reader *reader, char *id)
{
	static const char *const spaces[] = {"\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x87"};
	char *to = id;
	TextSpan trimmed;

	if (GetDatabaseEncoding() != PG_UTF8)
		return id;
	for (const char *from = id; *from != '\0'; from++)
	{
		char byte = *from;

		for (size_t i = 0; i < lengthof(spaces) && byte != ' '; i++)
			if (strncmp(from, spaces[i], strlen(spaces[i])) == 0)
			{
				from += strlen(spaces[i]) - 1;
				byte = ' ';
				reader_remark(reader, "read no-break spaces in ids as plain ones");
			}
		*to++ = byte;
	}
	trimmed = span_trim((TextSpan){id, to - id});
	return pnstrdup(trimmed.text, trimmed.length);
}

static bool
read_id(RowParser *parser, const FileRecord *row, const char **id)
{
	Reader *reader = parser->reader;
	TextSpan text = record_field(row, parser->columns.id);

	if (parser->columns.id == NO_COLUMN)
		return true;
	if (is_rounded_number(text))
	{
		reader_refuse(reader, row->line,
					  psprintf("the id \"%s\" was rounded by a spreadsheet", span_shown(text)),
					  "Save the column as text, or choose another id_column.");
		return false;
	}
	*id = copy_ascii(&parser->id, text)
			  ? parser->id.data
			  : with_plain_spaces(reader, parser->table.is_converted
											  ? pnstrdup(text.text, text.length)
											  : input_convert(&reader->input, text, row->line));
	if (**id == '\0')
		reader_drop(reader, DROP_NO_ID, row->line);
	else if (!is_digit(**id) && name_is_among(text, "unnamed notnamed noname unknown"))
		reader_remark(reader, psprintf("all rows with the id \"%s\" are taken to be of one thing",
									   asc_toupper(*id, strlen(*id))));
	return **id != '\0';
}

static void
follow_numbering(Numbering *numbering, const Fix *fix)
{
	char *end;
	long number = strtol(fix->id, &end, 10);

	if (numbering->count == 0)
		numbering->first_at = fix->at;
	numbering->time_passes |= fix->at != numbering->first_at;
	if (*end == '\0' && number >= 0 && (numbering->count == 0 || number - 1 == numbering->previous))
		numbering->count++;
	else
		numbering->count = -1;
	numbering->previous = number;
}

static bool
is_units_row(const RowParser *parser, const FileRecord *row)
{
	return parser->row_count == 1 && parser->table.has_header &&
		   !span_has_digit(record_field(row, parser->columns.time)) &&
		   !span_has_digit(record_field(row, parser->columns.x)) &&
		   !span_has_digit(record_field(row, parser->columns.y));
}

static bool
is_totals_row(const RowParser *parser, const FileRecord *row)
{
	return !span_has_digit(record_field(row, parser->columns.time)) &&
		   name_is_among(row->fields[0], "total totals sum");
}

/* A column called "fix" may also count them, from 0. */
static bool
says_no_fix(const RowParser *parser, const FileRecord *row)
{
	int column = parser->columns.validity;
	TextSpan field = record_field(row, column);

	if (field.length == 0)
		return false;
	if (span_is(field, "0") || span_is(field, "0.0"))
		return !name_is_among(parser->table.header.fields[column], "fix");
	return name_is_among(field, "nofix nogps none invalid void v false f no");
}

/* Such a row is dropped however many fields it has. */
static bool
lacks_position(const RowParser *parser, const FileRecord *row)
{
	return is_missing_value(record_field(row, parser->columns.x)) &&
		   is_missing_value(record_field(row, parser->columns.y));
}

static void
count_degrees(RowParser *parser, Point location)
{
	parser->unknown_positions += location.x == 181 && location.y == 91;
	parser->degree_positions += fabs(location.x) <= 180 && fabs(location.y) <= 90;
}

/* Columns that are not named as degrees give themselves away if only 181, 91 is out of range. */
static void
recognise_degrees(const RowParser *parser)
{
	Reader *reader = parser->reader;

	if (reader->options.srid == SRID_UNSTATED && reader->srid == 0 && reader_continues(reader) &&
		parser->unknown_positions > 0 && parser->degree_positions > 0 &&
		parser->unknown_positions + parser->degree_positions == reader->found.fixes)
	{
		reader->settled.srid = SRID_SPHERE;
		reader->must_read_again = true;
	}
}

static const char *
column_name(const RowParser *parser, int column)
{
	const Input *input = &parser->reader->input;
	TextSpan name = parser->table.header.fields[column];

	if (!parser->table.has_header)
		return psprintf("%d", column + 1);
	if (parser->table.is_converted)
		return pnstrdup(name.text, name.length);
	return input_is_text(input, name) ? input_convert(input, name, 0) : span_shown(name);
}

static void
offer_values(RowParser *parser)
{
	Readings *readings = &parser->reader->readings;

	for (; parser->offered < parser->table.header.count; parser->offered++)
	{
		int field = parser->offered;
		bool is_taken = is_fix_column(&parser->columns, field) || field == parser->time.clock;
		FileColumn *column;

		if (field >= MAX_OFFERED_COLUMNS)
			continue;
		column = (is_taken ? readings_offer_if_named : readings_offer)(readings,
																	   column_name(parser, field));
		if (column != NULL && parser->value_count < MAX_VALUES)
			parser->values[parser->value_count++] = (ValueField){field, column};
	}
}

/* The mark in the coordinates says what "35,000" means in another column. */
static void
learn_decimal_mark(RowParser *parser, const FileRecord *row)
{
	Reader *reader = parser->reader;
	TextSpan x = record_field(row, parser->columns.x);
	char mark = reader->numbers.mark;

	if (mark == 0 && memchr(x.text, '.', x.length) != NULL)
		mark = '.';
	else if (mark == 0 && memchr(x.text, ',', x.length) != NULL)
		mark = ',';
	reader->readings.decimal_mark = mark;
}

static void
read_values(RowParser *parser, const FileRecord *row)
{
	Readings *readings = &parser->reader->readings;

	if (parser->offered < parser->table.header.count)
		offer_values(parser);
	if (parser->value_count > 0 && readings->decimal_mark == 0)
		learn_decimal_mark(parser, row);
	for (const ValueField *each = parser->values; each < parser->values + parser->value_count;
		 each++)
		if (parser->table.is_converted)
			reading_set_converted(readings, each->column, record_field(row, each->field));
		else
			reading_set_text(readings, each->column, record_field(row, each->field), row->line);
}

void
rows_add(RowParser *parser, FileRecord *row)
{
	Reader *reader = parser->reader;
	int64 fixes_before = reader->found.fixes;
	Fix fix = {.segment = 1};
	Point location;

	parser->row_count++;
	if (parser->table.delimiter == ' ')
		time_columns_rejoin(&parser->time, row);
	if (lacks_position(parser, row) || is_units_row(parser, row) || is_totals_row(parser, row))
	{
		reader_drop(reader, DROP_NO_POSITION, row->line);
		return;
	}
	if (!table_check_width(&parser->table, reader, row))
		return;
	if (says_no_fix(parser, row))
	{
		reader_drop(reader, DROP_NO_FIX, row->line);
		return;
	}
	if (!read_position(parser, row, &location) || !time_columns_read(&parser->time, row, &fix.at) ||
		!read_id(parser, row, &fix.id))
		return;
	fix.where = rect_of_point(location.x, location.y);
	count_degrees(parser, location);
	read_values(parser, row);
	reader_add(reader, &fix, row->line);
	if (fix.id == NULL && reader->found.fixes > fixes_before)
		sequence_follow(&parser->sequence, reader->srid, &fix, row->line);
	else if (fix.id != NULL && parser->numbering.count >= 0)
		follow_numbering(&parser->numbering, &fix);
}

static const char *
describe_column(const Table *table, int column)
{
	if (column == NO_COLUMN)
		return "none";
	return table->has_header ? span_shown(table->header.fields[column])
							 : psprintf("column %d", column + 1);
}

static const char *
describe_columns(const Table *table, const FixColumns *columns)
{
	const char *start = psprintf("id: %s, time: %s%s", describe_column(table, columns->id),
								 describe_column(table, columns->time),
								 columns->time == columns->parts[PART_YEAR] ? " and so on" : "");

	if (columns->x == columns->y)
		return psprintf("%s, position: %s", start, describe_column(table, columns->x));
	return psprintf("%s, x: %s, y: %s", start, describe_column(table, columns->x),
					describe_column(table, columns->y));
}

static AisDialect
recognise_ais(const FileRecord *header, const FixColumns *columns)
{
	for (int column = 0; column < header->count; column++)
		if (name_is_among(header->fields[column], "mmsi ssvid"))
			return name_is_among(header->fields[columns->time], "basedatetime") ? AIS_SIGNED
																				: AIS_STANDARD;
	return AIS_NONE;
}

void
rows_begin(RowParser *parser)
{
	Reader *reader = parser->reader;
	const Table *table = &parser->table;
	FixColumns *columns = &parser->columns;
	MemoryContext caller = MemoryContextSwitchTo(reader->memory);

	choose_fix_columns(reader, table, columns);
	if (reader->srid == SRID_UNSTATED)
		reader->srid = reader->settled.srid;
	if (reader->srid == SRID_UNSTATED && columns->x != columns->y)
		reader->srid = columns->are_degrees ? SRID_SPHERE : 0;
	reader->numbers.never_grouped = reader->srid == SRID_SPHERE;
	reader->readings.ais = recognise_ais(&table->header, columns);
	parser->time = (TimeColumns){.reader = reader, .table = table, .columns = columns};
	if (table->has_header && (reader->srid == SRID_SPHERE || columns->are_degrees))
		hemispheres_from_names(table->header.fields[columns->x], table->header.fields[columns->y],
							   &parser->west, &parser->south);
	parser->has_plain_signs = parser->west.name == NULL && parser->south.name == NULL &&
							  columns->east_west == NO_COLUMN && columns->north_south == NO_COLUMN;
	initStringInfo(&parser->id);
	reader->found.has_ids = columns->id != NO_COLUMN;
	reader->found.columns = describe_columns(table, columns);
	MemoryContextSwitchTo(caller);
}

bool
rows_are_numbered(const RowParser *parser)
{
	return parser->numbering.count >= MIN_NUMBERED_ROWS && parser->numbering.time_passes &&
		   parser->reader->options.id_column == NULL;
}

static bool
has_spare_columns(const RowParser *parser)
{
	return record_filled_count(&parser->table.header) > 3;
}

void
rows_end(RowParser *parser)
{
	Reader *reader = parser->reader;

	offer_values(parser);
	time_columns_end(&parser->time);
	recognise_degrees(parser);
	if (rows_are_numbered(parser))
		reader_remark(reader, "the id column seems to number the rows; if so, choose another");

	/* The order of dates may still be open, and with it the order of the rows. */
	if (reader_continues(reader) && parser->columns.id == NO_COLUMN &&
		reader->options.id_column == NULL)
	{
		time_style_check_settled(&reader->times);
		sequence_check(&parser->sequence, reader, has_spare_columns(parser));
	}
}
