/*
 * Times as dates, as counts from an epoch, or by a template; and their zones.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/date.h"
#include "utils/datetime.h"
#include "utils/formatting.h"
#if PG_VERSION_NUM >= 160000
#include "nodes/miscnodes.h"
#endif

#include "io/formats/calendar.h"
#include "io/formats/times.h"

#define SPREADSHEET_EPOCH (UNIX_EPOCH - 25569 * USECS_PER_DAY)
#define MAX_TIME_BYTES 100

/* A count is recognised without an option if that puts it in the years 1979 to 2099. */
#define EARLIEST_LIKELY 284e12
#define LATEST_LIKELY 4102e12

typedef struct CountUnit
{
	const char *name;
	const char *description;
	double microseconds;
	bool is_unix;
} CountUnit;

static const CountUnit units[] = {{"epoch", "epoch seconds", 1e6, true},
								  {"epoch_ms", "epoch milliseconds", 1e3, true},
								  {"epoch_us", "epoch microseconds", 1, true},
								  {"epoch_ns", "epoch nanoseconds", 1e-3, true},
								  {"spreadsheet", "spreadsheet days", 86400e6, false}};

/* A template for a date alone, such as DD/MM/YYYY, gives the order for any time of day. */
static DayOrder
order_named(const char *format)
{
	bool is_date = strlen(format) == 10 && pg_strcasecmp(format + 6, "yyyy") == 0;

	if (span_is(span_of(format), "day_first") || span_is(span_of(format), "dmy") ||
		(is_date && span_is((TextSpan){format, 2}, "dd") &&
		 span_is((TextSpan){format + 3, 2}, "mm")))
		return ORDER_DAY_FIRST;
	if (span_is(span_of(format), "month_first") || span_is(span_of(format), "mdy") ||
		(is_date && span_is((TextSpan){format, 2}, "mm") &&
		 span_is((TextSpan){format + 3, 2}, "dd")))
		return ORDER_MONTH_FIRST;
	return ORDER_UNKNOWN;
}

static void
set_format(TimeStyle *style, const char *format)
{
	style->is_stated = true;
	style->order = order_named(format);
	for (size_t i = 0; i < lengthof(units); i++)
		if (span_is(span_of(format), units[i].name))
			style->unit = &units[i];
	if (style->order != ORDER_UNKNOWN || style->unit != NULL)
		return;
	if (strstr(asc_tolower(format, strlen(format)), "yy") == NULL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("time_format \"%s\" is not known", format),
						errhint("Use day_first, month_first, epoch, epoch_ms, epoch_us, epoch_ns, "
								"spreadsheet, or a template such as 'DD/MM/YYYY HH24:MI:SS'.")));
	style->template = cstring_to_text(format);
}

/* An offset counts east, as in a timestamp, and not west as in the server's POSIX zones. */
static void
set_zone(TimeStyle *style, const char *zone)
{
	style->has_zone = true;
	if (calendar_parse_offset(span_of(zone), &style->offset))
		return;
	style->zone = pg_tzset(zone);
	if (style->zone == NULL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("time_zone \"%s\" is not known", zone),
						errhint("Use a name such as 'Europe/Berlin' or an offset such as '+02'.")));
}

void
time_style_create(TimeStyle *style, const char *format, const char *zone)
{
	*style = (TimeStyle){0};
	if (format != NULL)
		set_format(style, format);
	if (zone != NULL)
		set_zone(style, zone);
}

/* Of a local time that occurs twice, the later is taken, as the server does. */
static bool
local_to_utc(TimeStyle *style, Timestamp local, TimestampTz *at)
{
	struct pg_tm fields;
	fsec_t fraction;
	int west;
	int west_before;

	if (!IS_VALID_TIMESTAMP(local))
		return false;
	style->zoneless_count++;
	*at = local - style->offset * USECS_PER_SEC;
	if (style->zone == NULL)
		return IS_VALID_TIMESTAMP(*at);
	if (timestamp2tm(local, NULL, &fields, &fraction, NULL, NULL) != 0)
		return false;
	west = DetermineTimeZoneOffset(&fields, style->zone);
	*at = local + west * USECS_PER_SEC;
	if (timestamp2tm(*at - USECS_PER_HOUR, &west_before, &fields, &fraction, NULL, style->zone) ==
			0 &&
		west_before == west - SECS_PER_HOUR)
		style->twofold_count++;
	return IS_VALID_TIMESTAMP(*at);
}

static bool
parse_by_template(TimeStyle *style, TextSpan span, TimestampTz *at)
{
	Oid type;
	int32 modifier;
	int west;
	Datum value;
#if PG_VERSION_NUM >= 160000
	ErrorSaveContext failure = {T_ErrorSaveContext};
	Node *trap = (Node *) &failure;
	const bool *failed = &failure.error_occurred;
#else
	bool failure = false;
	bool *trap = &failure;
	const bool *failed = &failure;
#endif

	for (int i = 0; i < span.length; i++)
		if (span.text[i] == '\0' || IS_HIGHBIT_SET(span.text[i]))
			return false;

	/* In strict mode, text that the template does not cover is refused rather than ignored. */
	value = parse_datetime(cstring_to_text_with_len(span.text, span.length), style->template,
						   C_COLLATION_OID, true, &type, &modifier, &west, trap);
	if (*failed)
		return false;
	if (type == DATEOID)
		return local_to_utc(style, DatumGetTimestamp(DirectFunctionCall1(date_timestamp, value)),
							at);
	if (type == TIMESTAMPOID)
		return local_to_utc(style, DatumGetTimestamp(value), at);
	if (type != TIMESTAMPTZOID)
		return false;
	*at = DatumGetTimestampTz(value);
	return true;
}

/* A double cannot hold today's count of nanoseconds to the microsecond. */
static bool
parse_count(TextSpan text, long double *count)
{
	char plain[MAX_TIME_BYTES + 1];
	char *end;

	for (int i = 0; i < text.length; i++)
	{
		plain[i] = text.text[i] == ',' ? '.' : text.text[i];
		if (!is_digit(plain[i]) && strchr("+-.eE", plain[i]) == NULL)
			return false;
	}
	plain[text.length] = '\0';
	*count = strtold(plain, &end);
	return text.length > 0 && end == plain + text.length;
}

static const CountUnit *
likely_unit(long double count)
{
	for (size_t i = 0; i < lengthof(units); i++)
		if (units[i].is_unix && count * units[i].microseconds >= EARLIEST_LIKELY &&
			count * units[i].microseconds <= LATEST_LIKELY)
			return &units[i];
	return NULL;
}

static bool
count_to_time(TimeStyle *style, TextSpan text, long double count, int64 line, TimestampTz *at)
{
	long double microseconds;

	if (!style->is_stated && style->unit == NULL)
		style->unit = likely_unit(count);
	if (style->unit == NULL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_DATETIME_FORMAT),
						errmsg("line %lld: the time \"%s\" is a number of unknown meaning",
							   (long long) line, span_shown(text)),
						errhint("Say time_format => 'epoch' for seconds since 1970, 'epoch_ms' for "
								"milliseconds, or 'spreadsheet' for a spreadsheet's days.")));
	microseconds = count * style->unit->microseconds;
	if (!style->is_stated && (microseconds < 0 || microseconds > 10 * LATEST_LIKELY ||
							  microseconds < EARLIEST_LIKELY / 10))
		return false;
	if (fabsl(microseconds) > 8e18)
		return false;

	/* A spreadsheet keeps 15 digits, which is less than a millisecond's worth. */
	if (!style->unit->is_unix)
		return local_to_utc(style, SPREADSHEET_EPOCH + llroundl(microseconds / 1000) * 1000, at);
	*at = UNIX_EPOCH + llroundl(microseconds);
	return IS_VALID_TIMESTAMP(*at);
}

static void
refuse_both_orders(const TimeStyle *style, TextSpan text, int64 line)
{
	ereport(ERROR, (errcode(ERRCODE_INVALID_DATETIME_FORMAT),
					errmsg("line %lld: \"%s\" has day and month the other way round than line %lld",
						   (long long) line, span_shown(text), (long long) style->order_line),
					errhint("A file must keep to one time_format.")));
}

static void
order_day_and_month(TimeStyle *style, WrittenTime *time, TextSpan text, int64 line)
{
	int first = time->day;
	int second = time->month;
	DayOrder shown = first > 12 && first <= 31 && second <= 12	  ? ORDER_DAY_FIRST
					 : second > 12 && second <= 31 && first <= 12 ? ORDER_MONTH_FIRST
																  : ORDER_UNKNOWN;

	if (style->order == ORDER_UNKNOWN && shown != ORDER_UNKNOWN)
	{
		style->order = shown;
		style->order_line = line;
	}
	else if (style->order_line > 0 && shown != ORDER_UNKNOWN && shown != style->order)
		refuse_both_orders(style, text, line);
	else if (style->order == ORDER_UNKNOWN && first != second && style->doubt_line == 0)
	{
		style->doubt_line = line;
		strlcpy(style->doubt_value, span_shown(text), sizeof(style->doubt_value));
	}
	if (style->order == ORDER_MONTH_FIRST)
	{
		time->month = first;
		time->day = second;
	}
}

static void
check_unambiguous(const TimeStyle *style, const WrittenTime *time, TextSpan text, int64 line)
{
	if (time->short_year && !style->is_stated)
		ereport(ERROR, (errcode(ERRCODE_INVALID_DATETIME_FORMAT),
						errmsg("line %lld: \"%s\" does not show which number is the year",
							   (long long) line, span_shown(text)),
						errhint("Say time_format => 'day_first', 'month_first', or a template such "
								"as 'YY-MM-DD HH24:MI:SS'.")));
	if (time->abbreviation.length > 0 && !style->has_zone)
		ereport(ERROR, (errcode(ERRCODE_INVALID_DATETIME_FORMAT),
						errmsg("line %lld: the zone in \"%s\" is ambiguous", (long long) line,
							   span_shown(text)),
						errdetail("One abbreviation can stand for several zones."),
						errhint("Name the zone, as in time_zone => 'America/Chicago'.")));
}

/* EST or EDT tells the two hours apart when clocks go back, and some loggers keep EST all year. */
static bool
abbreviated_to_utc(const TimeStyle *style, TextSpan abbreviation, Timestamp local, TimestampTz *at)
{
	char *name = asc_toupper(abbreviation.text, abbreviation.length);
	pg_time_t near = local / USECS_PER_SEC - UNIX_EPOCH / USECS_PER_SEC;
	long east;
	int is_summer;
	bool is_known = pg_interpret_timezone_abbrev(name, &near, &east, &is_summer, style->zone);

	pfree(name);
	if (is_known)
		*at = local - east * USECS_PER_SEC;
	return is_known && IS_VALID_TIMESTAMP(*at);
}

static bool
written_to_time(TimeStyle *style, WrittenTime *time, TextSpan text, int64 line, TimestampTz *at)
{
	int day;
	Timestamp local;

	check_unambiguous(style, time, text, line);
	if (time->short_year)
		time->year += time->year < 70 ? 2000 : 1900;
	if (time->unordered)
		order_day_and_month(style, time, text, line);
	if (time->month < 1 || time->month > MONTHS_PER_YEAR || time->day < 1 ||
		time->day > day_tab[isleap(time->year)][time->month - 1] ||
		!IS_VALID_JULIAN(time->year, time->month, time->day))
		return false;
	day = date2j(time->year, time->month, time->day);
	if (day >= TIMESTAMP_END_JULIAN)
		return false;
	local = (day - POSTGRES_EPOCH_JDATE) * USECS_PER_DAY + time->clock;
	if (time->abbreviation.length > 0 && style->zone != NULL &&
		abbreviated_to_utc(style, time->abbreviation, local, at))
		return true;
	if (!time->has_offset)
		return local_to_utc(style, local, at);
	*at = local - time->offset * USECS_PER_SEC;
	return IS_VALID_TIMESTAMP(*at);
}

/* A short cut for whole seconds or milliseconds, once the unit is known. */
static inline bool
parse_whole_count(const TimeStyle *style, TextSpan text, TimestampTz *at)
{
	int64 count = 0;
	double microseconds;

	if (!style->unit->is_unix || style->unit->microseconds < 1 || text.length > 16)
		return false;
	for (int i = 0; i < text.length; i++)
	{
		if (!is_digit(text.text[i]))
			return false;
		count = count * 10 + (text.text[i] - '0');
	}
	microseconds = (double) count * style->unit->microseconds;
	if (microseconds > LATEST_LIKELY || (microseconds < EARLIEST_LIKELY && !style->is_stated))
		return false;
	*at = UNIX_EPOCH + (int64) microseconds;
	return text.length > 0;
}

bool
time_parse(TimeStyle *style, TextSpan text, int64 line, TimestampTz *at)
{
	WrittenTime written;
	long double count;

	if (text.length > MAX_TIME_BYTES)
		return false;
	if (style->template != NULL)
		return parse_by_template(style, text, at);
	if (style->unit != NULL && parse_whole_count(style, text, at))
		return true;
	if (style->unit != NULL && parse_count(text, &count))
		return count_to_time(style, text, count, line, at);
	if (calendar_parse(text, &written) && written_to_time(style, &written, text, line, at))
		return true;
	return parse_count(text, &count) && count_to_time(style, text, count, line, at);
}

bool
day_start(int year, int month, int day, TimestampTz *midnight)
{
	if (year < 1 || year > 9999 || month < 1 || month > MONTHS_PER_YEAR || day < 1 ||
		day > day_tab[isleap(year)][month - 1])
		return false;
	*midnight = (date2j(year, month, day) - POSTGRES_EPOCH_JDATE) * USECS_PER_DAY;
	return true;
}

int64
compact_clock(TextSpan text)
{
	int hour = span_digits(text, 0, 2);
	int minute = span_digits(text, 2, 2);
	int second = span_digits(text, 4, 2);
	int64 fraction = 0;

	if ((hour | minute | second) < 0 || hour > 23 || minute > 59 || second > 60 ||
		(text.length > 6 && text.text[6] != '.'))
		return -1;
	for (int i = 7; i < 13; i++)
		fraction = fraction * 10 + Max(span_digits(text, i, 1), 0);
	return hour * USECS_PER_HOUR + minute * USECS_PER_MINUTE + second * USECS_PER_SEC + fraction;
}

void
time_style_check_settled(const TimeStyle *style)
{
	if (style->doubt_line > 0 && style->order == ORDER_UNKNOWN)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_DATETIME_FORMAT),
				 errmsg("line %lld: the date in \"%s\" is ambiguous: day first or month first",
						(long long) style->doubt_line, style->doubt_value),
				 errdetail("No date in the file has a day above 12."),
				 errhint("Say time_format => 'day_first' or time_format => 'month_first'.")));
}

const char *
time_style_description(const TimeStyle *style)
{
	if (style->unit != NULL)
		return style->unit->description;
	if (style->order != ORDER_UNKNOWN)
		return style->order == ORDER_DAY_FIRST ? "day first" : "month first";
	return NULL;
}
