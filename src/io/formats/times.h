/*
 * Turning a file's times into timestamps, with one format for the whole file.
 */
#ifndef FORMATS_TIMES_H
#define FORMATS_TIMES_H

#include "datatype/timestamp.h"
#include "pgtime.h"

#include "io/formats/input.h"

#define UNIX_EPOCH ((UNIX_EPOCH_JDATE - POSTGRES_EPOCH_JDATE) * USECS_PER_DAY)

typedef enum DayOrder
{
	ORDER_UNKNOWN,
	ORDER_DAY_FIRST,
	ORDER_MONTH_FIRST
} DayOrder;

/* Until a date shows the order of day and month, the day is taken to come first. */
typedef struct TimeStyle
{
	text *template; /* as for to_timestamp(), or NULL */
	bool is_stated; /* by time_format */
	DayOrder order;
	int64 order_line; /* the line that showed the order, or 0 */
	int64 doubt_line; /* the first date read without knowing the order, or 0 */
	char doubt_value[40];
	const struct CountUnit *unit; /* for times that are numbers; NULL until there is one */
	bool has_zone;				  /* by time_zone */
	pg_tz *zone;				  /* NULL for a fixed offset */
	int offset;					  /* seconds east of Greenwich */
	int64 zoneless_count;
	int64 twofold_count; /* local times that occur twice, when the clocks go back */
} TimeStyle;

/* Either option may be NULL. */
extern void time_style_create(TimeStyle *style, const char *format, const char *zone);

/* False if the text is no time. Raises an error if it needs an option to be understood. */
extern bool time_parse(TimeStyle *style, TextSpan text, int64 line, TimestampTz *at);

/* The midnight in UTC that starts a day. False if there is no such day from year 1 to 9999. */
extern bool day_start(int year, int month, int day, TimestampTz *midnight);

/* From hhmmss with or without a fraction: microseconds since midnight, or -1. */
extern int64 compact_clock(TextSpan text);

/* Whether dates read so far turned out to have the month first. */
static inline bool
time_style_misread(const TimeStyle *style)
{
	return style->doubt_line > 0 && style->order == ORDER_MONTH_FIRST;
}

extern void time_style_check_settled(const TimeStyle *style);

/* What was decided, in words; NULL if there was nothing to decide. */
extern const char *time_style_description(const TimeStyle *style);

#endif
