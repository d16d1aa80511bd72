/*
 * Recognising rows such as "7,2026-01-15 16:00:00,116.5,39.9".
 */
#include "postgres.h"

#include "geometry/space.h"
#include "io/formats/calendar.h"
#include "io/formats/headerless.h"
#include "io/formats/table.h"

#define TITLE_LINES 10
#define SAMPLE_ROWS 200

typedef struct Layout
{
	char delimiter;
	int id;
	int time;
	int first; /* of the two numbers */
	int beyond_latitude[2];
	int rows;
	int degree_rows;
} Layout;

static bool
read_degrees(TextSpan field, double *value)
{
	NumberStyle style = {.never_grouped = true};

	return number_parse(&style, field, 0, value) && fabs(*value) <= 180;
}

static bool
has_decimals(TextSpan field)
{
	return is_number(field) && (memchr(field.text, '.', field.length) != NULL ||
								memchr(field.text, ',', field.length) != NULL);
}

static bool
find_layout(const FileRecord *row, Layout *layout)
{
	WrittenTime time;
	int count = record_filled_count(row);

	layout->id = layout->time = layout->first = NO_COLUMN;
	if (count < 3 || count > 4)
		return false;
	for (int column = 0; column < count; column++)
		if (layout->time == NO_COLUMN && calendar_parse(row->fields[column], &time) &&
			time.has_clock)
			layout->time = column;
		else if (layout->first == NO_COLUMN && has_decimals(row->fields[column]) &&
				 has_decimals(record_field(row, column + 1)))
			layout->first = column++;
		else if (column == 0)
			layout->id = column;
		else
			return false;
	return layout->time != NO_COLUMN && layout->first != NO_COLUMN;
}

static bool
find_first_row(const Reader *reader, TextSpan line, FileRecord *row, Layout *layout)
{
	char stated[2] = {reader->options.delimiter, '\0'};

	for (const char *next = stated[0] ? stated : USUAL_DELIMITERS; *next != '\0'; next++)
		if (record_try(row, line, *next) && find_layout(row, layout))
		{
			layout->delimiter = *next;
			return true;
		}
	return false;
}

static void
weigh_row(const FileRecord *row, Layout *layout)
{
	double values[2];

	layout->rows++;
	if (!read_degrees(record_field(row, layout->first), &values[0]) ||
		!read_degrees(record_field(row, layout->first + 1), &values[1]))
		return;
	layout->degree_rows++;
	for (int i = 0; i < 2; i++)
		layout->beyond_latitude[i] += fabs(values[i]) > 90;
}

static const char *
column_option(const char *given, int column)
{
	return given != NULL ? given : column == NO_COLUMN ? NULL : psprintf("%d", column + 1);
}

static void
adopt_layout(Reader *reader, const Layout *layout)
{
	ReadOptions *options = &reader->options;
	bool are_degrees = 2 * layout->degree_rows > layout->rows;
	bool first_is_x = 2 * layout->beyond_latitude[0] > layout->rows;
	bool second_is_x = 2 * layout->beyond_latitude[1] > layout->rows;

	if (first_is_x == second_is_x && (options->x_column == NULL || options->y_column == NULL))
		ereport(ERROR,
				(errcode(ERRCODE_AMBIGUOUS_COLUMN),
				 errmsg("there is no header to say which of columns %d and %d is %s",
						layout->first + 1, layout->first + 2, are_degrees ? "the longitude" : "x"),
				 errhint("Give x_column and y_column, each as a number from 1.")));
	options->id_column = column_option(options->id_column, layout->id);
	options->time_column = column_option(options->time_column, layout->time);
	options->x_column = column_option(options->x_column, layout->first + second_is_x);
	options->y_column = column_option(options->y_column, layout->first + first_is_x);
	if (are_degrees)
		reader->settled.srid = SRID_SPHERE;
}

bool
guess_column_numbers(Reader *reader)
{
	TextSpan rest = span_trim(table_sample(reader));
	Layout layout = {0};
	FileRecord row;

	record_create(&row);
	for (int line = 0; !find_first_row(reader, take_line(&rest), &row, &layout); line++)
		if (line == TITLE_LINES)
			return false;
	weigh_row(&row, &layout);
	for (int line = 1; line < SAMPLE_ROWS && rest.length > 0; line++)
		if (record_try(&row, take_line(&rest), layout.delimiter) && !record_is_empty(&row))
			weigh_row(&row, &layout);
	adopt_layout(reader, &layout);
	return true;
}
