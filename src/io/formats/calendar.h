/*
 * The syntax of dates and times of day. Unlike the server's parser, it ignores DateStyle, knows no
 * words such as "now", and leaves the order of day and month for the caller to decide.
 */
#ifndef FORMATS_CALENDAR_H
#define FORMATS_CALENDAR_H

#include "io/formats/input.h"

typedef struct WrittenTime
{
	int year;
	int month; /* with `unordered`, the second number */
	int day;   /* with `unordered`, the first */
	bool unordered;
	bool short_year;
	int date_length; /* in bytes of the text */
	int clock_start;
	bool has_clock;
	int64 clock; /* microseconds since midnight */
	bool has_offset;
	int offset;			   /* seconds east of Greenwich */
	TextSpan abbreviation; /* of a zone, not looked up; empty if there is none */
} WrittenTime;

extern bool calendar_parse(TextSpan text, WrittenTime *time);
extern bool calendar_parse_offset(TextSpan text, int *offset);
extern bool is_bare_date(TextSpan text);
extern bool is_bare_clock(TextSpan text);

#endif
