/*
 * Boxes from a MOT file, in the standard's columns or in those that a header names.
 */
#include "postgres.h"

#include "common/int.h"
#include "utils/memutils.h"

#include "io/formats/mot.h"
#include "io/formats/table.h"

/* Whole numbers up to here are exact in a double. */
#define MAX_WHOLE 9e15

typedef enum MotColumn
{
	MOT_FRAME,
	MOT_ID,
	MOT_LEFT,
	MOT_TOP,
	MOT_WIDTH,
	MOT_HEIGHT,
	MOT_COLUMNS
} MotColumn;

static const char *const column_names[MOT_COLUMNS][4] = {
	{"frame frameid frameno framenum framenumber frameindex frameidx"},
	{"trackid trackerid objectid targetid vehicleid identity", "id", "track"},
	{"left bbleft bboxleft x1 xmin bboxx", "x"},
	{"top bbtop bboxtop y1 ymin bboxy", "y"},
	{"width bbwidth bboxwidth bboxw w", "right x2 xmax"},
	{"height bbheight bboxheight bboxh h", "bottom y2 ymax"}};
static const char *const value_names[MOT_COLUMNS] = {"frame", "id",	   "left",
													 "top",	  "width", "height"};

typedef struct MotParser
{
	Reader *reader;
	const Video *video;
	Table table;
	int columns[MOT_COLUMNS];
	bool gives_right; /* in the place of the width */
	bool gives_bottom;
} MotParser;

static int
named_column(const FileRecord *header, MotColumn column, bool is_final)
{
	ColumnRole role = {NULL, column_names[column]};

	return column_for_role(header, &role, is_final);
}

static int
count_named_columns(const FileRecord *line)
{
	int count = 0;

	for (int column = 0; column < MOT_COLUMNS; column++)
		count += named_column(line, column, false) != NO_COLUMN;
	return count;
}

/* A header that was skipped as a title would leave its columns to be misread as the standard's. */
static bool
is_header(const Reader *reader, const FileRecord *line)
{
	if (line->count < MOT_COLUMNS)
		return false;
	for (int column = 0; column < line->count; column++)
		if (is_number(line->fields[column]))
			return false;
	return count_named_columns(line) >= 2;
}

static bool
is_first_row(const Reader *reader, const FileRecord *line)
{
	return line->count >= MOT_COLUMNS && is_number(line->fields[MOT_FRAME]) &&
		   is_number(line->fields[MOT_ID]);
}

/* Where the box is in the standard's columns, so are a frame and an id with unusual names. */
static bool
has_standard_order(const FileRecord *header)
{
	for (int column = 0; column < MOT_COLUMNS; column++)
	{
		int found = named_column(header, column, true);

		if (found != column && (found != NO_COLUMN || column > MOT_ID))
			return false;
	}
	return true;
}

static void
find_columns(MotParser *parser)
{
	const FileRecord *header = &parser->table.header;
	bool by_name = parser->table.has_header && !has_standard_order(header);

	for (int column = 0; column < MOT_COLUMNS; column++)
	{
		parser->columns[column] = by_name ? named_column(header, column, true) : column;
		if (parser->columns[column] == NO_COLUMN)
			ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
							errmsg("line %lld: the header has no column \"%s\"",
								   (long long) header->line, value_names[column]),
							errhint("The columns are frame, id, left, top, width and height.")));
	}
	parser->gives_right = key_is_among(column_key(header->fields[parser->columns[MOT_WIDTH]]),
									   column_names[MOT_WIDTH][1]);
	parser->gives_bottom = key_is_among(column_key(header->fields[parser->columns[MOT_HEIGHT]]),
										column_names[MOT_HEIGHT][1]);
}

static bool
read_values(const MotParser *parser, const FileRecord *row, double *values)
{
	for (int column = 0; column < MOT_COLUMNS; column++)
	{
		TextSpan text = record_field(row, parser->columns[column]);
		const char *name = value_names[column];

		if (column <= MOT_ID && is_missing_value(text))
		{
			reader_drop(parser->reader, column == MOT_ID ? DROP_NO_ID : DROP_NO_TIME, row->line);
			return false;
		}
		if (!reader_number(parser->reader, text, name, row->line, &values[column]))
			return false;
		if (column <= MOT_ID &&
			(values[column] != floor(values[column]) || fabs(values[column]) > MAX_WHOLE))
		{
			reader_refuse(parser->reader, row->line,
						  psprintf("%s \"%s\" is not a whole number", name, span_shown(text)), "");
			return false;
		}
	}
	return true;
}

static bool
frame_time(const Video *video, double frame, TimestampTz *at)
{
	double offset = rint((frame - video->first_frame_number) * USECS_PER_SEC / video->frame_rate);

	if (!(fabs(offset) < 9e18) || pg_add_s64_overflow(video->first_frame, (int64) offset, at))
		return false;
	return IS_VALID_TIMESTAMP(*at);
}

static void
parse_row(const MotParser *parser, const FileRecord *row)
{
	Reader *reader = parser->reader;
	double values[MOT_COLUMNS];
	double right;
	double bottom;
	Fix fix = {.is_rectangle = true, .segment = 1};

	if (!table_check_width(&parser->table, reader, row) || !read_values(parser, row, values))
		return;
	right = values[MOT_WIDTH] + (parser->gives_right ? 0 : values[MOT_LEFT]);
	bottom = values[MOT_HEIGHT] + (parser->gives_bottom ? 0 : values[MOT_TOP]);

	/* A detection that no track has claimed has the id -1. */
	if (values[MOT_ID] < 0)
		reader_drop(reader, DROP_NO_ID, row->line);
	else if (right < values[MOT_LEFT] || bottom < values[MOT_TOP])
		reader_drop(reader, DROP_NEGATIVE_SIZE, row->line);
	else if (!frame_time(parser->video, values[MOT_FRAME], &fix.at))
		reader_refuse(reader, row->line, "the frame's time is out of range", "Check frame_rate.");
	else
	{
		fix.id = psprintf("%lld", (long long) values[MOT_ID]);
		fix.where = (Rect){values[MOT_LEFT], parser->video->frame_height - bottom, right,
						   parser->video->frame_height - values[MOT_TOP]};
		reader_add(reader, &fix, row->line);
	}
}

void
parse_mot(Reader *reader, const Video *video)
{
	MotParser parser = {.reader = reader, .video = video};
	FileRecord row;
	MemoryContext caller;

	reader->found.format = "MOT";
	if (!table_find(&parser.table, reader, is_header, is_first_row))
	{
		table_refuse_unless_empty(reader, "found no rows of a MOT file",
								  "Each row starts with frame, id, left, top, width and height.");
		return;
	}
	find_columns(&parser);
	record_create(&row);
	caller = MemoryContextSwitchTo(reader->row_memory);
	while (table_next(&parser.table, reader, &row))
	{
		parse_row(&parser, &row);
		MemoryContextReset(reader->row_memory);
	}
	MemoryContextSwitchTo(caller);
	table_end(&parser.table, reader);
}
