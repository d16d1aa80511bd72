/*
 * Fixes from the rows of a table, be they lines of delimited text or JSON records.
 */
#ifndef FORMATS_ROWS_H
#define FORMATS_ROWS_H

#include "io/formats/hemisphere.h"
#include "io/formats/one_thing.h"
#include "io/formats/time_columns.h"

/* A column called "id" may only number the rows. */
typedef struct Numbering
{
	int64 count; /* of rows, each with the next number; -1 after one without */
	long previous;
	TimestampTz first_at;
	bool time_passes;
} Numbering;

typedef struct ValueField
{
	int field;
	FileColumn *column;
} ValueField;

/* The caller sets the reader and the table, and zeroes the rest. It must not move afterwards. */
typedef struct RowParser
{
	Reader *reader;
	Table table;
	FixColumns columns;
	TimeColumns time;
	Hemisphere west;
	Hemisphere south;
	bool has_plain_signs; /* neither the header nor another column has a say in them */
	int64 row_count;
	StringInfoData id;
	Sequence sequence;
	Numbering numbering;
	int64 unknown_positions; /* AIS's, among numbers that are not known to be degrees */
	int64 degree_positions;
	bool has_place; /* a position in one column has been read */
	int offered;	/* how many of the header's columns have been offered as values */
	int value_count;
	ValueField values[MAX_VALUES];
} RowParser;

/* Chooses the columns, or raises an error. */
extern void rows_begin(RowParser *parser);

/* The header may have grown since the last row. The caller resets the row's memory. */
extern void rows_add(RowParser *parser, FileRecord *row);

extern bool rows_are_numbered(const RowParser *parser);
extern void rows_end(RowParser *parser);

#endif
