/*
 * The text of a row's time, which may be spread over a column of dates and one of clocks, or
 * over a column for each number.
 */
#ifndef FORMATS_TIME_COLUMNS_H
#define FORMATS_TIME_COLUMNS_H

#include "io/formats/columns.h"

/* The caller sets the first three members and zeroes the rest. */
typedef struct TimeColumns
{
	Reader *reader;
	const Table *table;
	const FixColumns *columns;
	int64 line; /* of the row that showed the rest, or 0 */
	int date;	/* or NO_COLUMN, if the time column holds it all */
	int clock;
	bool date_is_in_parts;	/* year, month and day */
	bool clock_is_in_parts; /* hour, and perhaps minute and second */
	int placeholder;		/* the date in front of every clock, as YYYYMMDD, or 0 */
	int rival_clock;		/* a column that may be the clock of times all at midnight so far */
} TimeColumns;

/* Where spaces delimit, an unquoted "2026-01-05 08:00:00" under one name is cut in two. */
extern void time_columns_rejoin(const TimeColumns *parts, FileRecord *row);

/* False after refusing the row, or finding that the file must be read again. */
extern bool time_columns_read(TimeColumns *parts, const FileRecord *row, TimestampTz *at);

extern void time_columns_end(const TimeColumns *parts);

#endif
