/*
 * Which columns of a table hold the id, the time and the position.
 */
#ifndef FORMATS_COLUMNS_H
#define FORMATS_COLUMNS_H

#include "io/formats/table.h"

typedef enum TimePart
{
	PART_YEAR,
	PART_MONTH,
	PART_DAY,
	PART_HOUR,
	PART_MINUTE,
	PART_SECOND,
	TIME_PARTS
} TimePart;

/* Each is a column from 0, or NO_COLUMN. */
typedef struct FixColumns
{
	int id;
	int time; /* the year's, if there are only parts */
	int date; /* for a time column that holds only the time of day */
	int parts[TIME_PARTS];
	int x;
	int y;		   /* the same as x if one column holds the position */
	int east_west; /* letters that give x its sign */
	int north_south;
	int validity;	  /* says whether the receiver had a fix */
	bool are_degrees; /* by their names */
} FixColumns;

/* Tests for table_begin(): by the usual names alone, and also by the words in other names. */
extern bool has_usual_names(const Reader *reader, const FileRecord *line);
extern bool has_telling_names(const Reader *reader, const FileRecord *line);

/* Whether a line names one or two of time, x and y, so that a user can be asked for the rest. */
extern bool has_some_names(const Reader *reader, const FileRecord *line);

/* Whether a line has a time and a position in the columns that the options number. */
extern bool is_numbered_row(const Reader *reader, const FileRecord *line);

/* Raises an error, which names the options that are needed, if the header leaves them open. */
extern void choose_fix_columns(const Reader *reader, const Table *table, FixColumns *columns);

/* Whether a column is one of the chosen. */
extern bool is_fix_column(const FixColumns *columns, int column);

#endif
