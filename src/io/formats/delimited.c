/*
 * Fixes from delimited text, one to a row.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "io/formats/delimited.h"
#include "io/formats/headerless.h"
#include "io/formats/rows.h"

/* Each test is tried on all first lines before the next, which is more easily misled by a title. */
static bool
find_table(Reader *reader, Table *table)
{
	const ReadOptions *options = &reader->options;
	bool are_given = options->time_column || options->x_column || options->y_column;

	if (table_find(table, reader, has_usual_names, is_numbered_row) ||
		table_find(table, reader, has_telling_names, NULL) ||
		table_find(table, reader, has_some_names, NULL) ||
		(guess_column_numbers(reader) && table_find(table, reader, NULL, is_numbered_row)))
		return true;
	table_refuse_unless_empty(
		reader,
		are_given ? "found no table with the given time_column, x_column and y_column"
				  : "found no header that names a time and a position",
		"Give time_column, x_column, y_column and id_column, each as a name in the header or as a "
		"number from 1.");
	return false;
}

/* The Danish Maritime Authority's daily files have the day first, also up to the 12th. */
static void
recognise_day_order(Reader *reader, const FileRecord *header)
{
	if (reader->times.order == ORDER_UNKNOWN && name_is_among(header->fields[0], "timestamp") &&
		name_is_among(record_field(header, 1), "typeofmobile"))
		reader->times.order = ORDER_DAY_FIRST;
}

void
parse_delimited(Reader *reader)
{
	RowParser parser = {.reader = reader};
	FileRecord row;
	MemoryContext caller;

	reader->found.format = "delimited text";
	if (!find_table(reader, &parser.table))
		return;
	recognise_day_order(reader, &parser.table.header);
	rows_begin(&parser);
	record_create(&row);
	caller = MemoryContextSwitchTo(reader->row_memory);
	while (table_next(&parser.table, reader, &row))
	{
		rows_add(&parser, &row);
		MemoryContextReset(reader->row_memory);
	}
	MemoryContextSwitchTo(caller);
	table_end(&parser.table, reader);
	rows_end(&parser);
}
