/*
 * Putting date and time of day together. A spreadsheet may pad either to a whole timestamp: the
 * date with midnight, and the clock with the day from which it counts.
 */
#include "postgres.h"

#include "io/formats/calendar.h"
#include "io/formats/time_columns.h"

#define HOUR_NAMES "hour hh hhmm hhmmss"
#define UNIX_PLACEHOLDER 19700101

static TextSpan
join_with_space(TextSpan first, TextSpan second)
{
	return span_of(psprintf("%.*s %.*s", first.length, first.text, second.length, second.text));
}

/* An offset such as -05 could as well be a coordinate. */
static bool
qualifies_clock(TextSpan field)
{
	int offset;

	return span_is(field, "am") || span_is(field, "pm") ||
		   (calendar_parse_offset(field, &offset) && (field.text[0] == '+' || !is_number(field)));
}

/* A row without a position has no field to spare, but a clock is never a coordinate. */
static bool
continues_time(const TimeColumns *parts, const FileRecord *row)
{
	int next = parts->columns->time + 1;
	TextSpan field = record_field(row, next);

	if (row->count > parts->table->header.count)
		return is_bare_clock(field) || qualifies_clock(field);
	return (next == parts->columns->x || next == parts->columns->y) && is_bare_clock(field);
}

void
time_columns_rejoin(const TimeColumns *parts, FileRecord *row)
{
	int time = parts->columns->time;

	while (continues_time(parts, row))
	{
		row->fields[time] = join_with_space(row->fields[time], row->fields[time + 1]);
		row->count--;
		memmove(&row->fields[time + 1], &row->fields[time + 2],
				(row->count - time - 1) * sizeof(TextSpan));
	}
}

/* The placeholder date in front of a clock, as YYYYMMDD, or 0. */
static int
placeholder_of(TextSpan field)
{
	WrittenTime time;
	bool is_swapped;
	int date;

	if (!calendar_parse(field, &time) || !time.has_clock || time.year > 1970)
		return 0;
	is_swapped = time.unordered && time.month > 12;
	date = time.year * 10000 +
		   (is_swapped ? time.day * 100 + time.month : time.month * 100 + time.day);
	return date == 18991230 || date == 18991231 || date == 19000100 || date == 19000101 ||
				   date == 19040101 || date == UNIX_PLACEHOLDER
			   ? date
			   : 0;
}

/* A midnight with a zone is an instant, and may be another day where the clock is. */
static TextSpan
without_midnight(TextSpan field)
{
	WrittenTime time;

	if (calendar_parse(field, &time) && time.has_clock && time.clock == 0 && !time.has_offset &&
		time.abbreviation.length == 0)
		field.length = time.date_length;
	return field;
}

static bool
ends_in_midnight(TextSpan field)
{
	return without_midnight(field).length < field.length;
}

static bool
is_clock(TextSpan field)
{
	return is_bare_clock(field) || placeholder_of(field) != 0;
}

static int
find_other_clock(const TimeColumns *parts, const FileRecord *row)
{
	for (int column = 0; column < row->count && parts->reader->options.time_column == NULL;
		 column++)
		if (column != parts->columns->time &&
			(is_clock(row->fields[column]) ||
			 key_is_among(column_key(record_field(&parts->table->header, column)), HOUR_NAMES)))
			return column;
	return NO_COLUMN;
}

/* A date alone would be read as midnight. */
static void
check_no_other_clock(int column, int64 line)
{
	if (column != NO_COLUMN)
		ereport(ERROR,
				(errcode(ERRCODE_AMBIGUOUS_COLUMN),
				 errmsg("line %lld: the time is only a date, and column %d may be its time of day",
						(long long) line, column + 1),
				 errhint("Say with time_column which of the two to read.")));
}

/* Simulations do start in 1970, and their column "day" may only count. */
static int
find_date_for_placeholder(const TimeColumns *parts, const FileRecord *row, int placeholder)
{
	const FixColumns *columns = parts->columns;
	TextSpan named = record_field(row, columns->date);
	WrittenTime time;

	if (columns->date != NO_COLUMN && columns->date != columns->time &&
		(placeholder != UNIX_PLACEHOLDER || is_missing_value(named) ||
		 calendar_parse(named, &time)))
		return columns->date;
	for (int column = columns->time - 1; column <= columns->time + 1; column += 2)
	{
		TextSpan field = record_field(row, column);

		if (column != columns->id && !is_number(field) && is_bare_date(without_midnight(field)))
			return column;
	}
	return NO_COLUMN;
}

/* Columns for the year, the hour and so on fill in what the time column lacks. */
static bool
uses_numbered_parts(TimeColumns *parts, const FileRecord *row)
{
	const FixColumns *columns = parts->columns;
	TextSpan time = record_field(row, columns->time);
	bool has_only_parts = columns->time == columns->parts[PART_YEAR];
	bool has_date_column = columns->date != NO_COLUMN && columns->date != columns->time &&
						   columns->date != columns->parts[PART_DAY];

	parts->date_is_in_parts = has_only_parts || (columns->parts[PART_YEAR] != NO_COLUMN &&
												 is_bare_clock(time) && !has_date_column);
	parts->clock_is_in_parts =
		is_number(record_field(row, columns->parts[PART_HOUR])) &&
		(has_only_parts || (is_bare_date(time) && parts->reader->options.time_column == NULL &&
							!is_clock(record_field(row, columns->time + 1))));
	if (has_only_parts && !parts->clock_is_in_parts)
	{
		parts->clock_is_in_parts = columns->parts[PART_HOUR] != NO_COLUMN;
		if (!parts->clock_is_in_parts)
			check_no_other_clock(find_other_clock(parts, row), row->line);
	}
	return parts->date_is_in_parts || parts->clock_is_in_parts;
}

/* The first row that has a time shows whether it is in two columns. */
static void
find_time_parts(TimeColumns *parts, const FileRecord *row)
{
	const FixColumns *columns = parts->columns;
	TextSpan time = record_field(row, columns->time);
	TextSpan next = record_field(row, columns->time + 1);
	bool may_be_padded = !parts->reader->settled.has_whole_times;
	bool is_midnight = may_be_padded && ends_in_midnight(time);
	int placeholder = may_be_padded ? placeholder_of(time) : 0;

	parts->line = is_missing_value(time) ? 0 : row->line;
	parts->date = parts->rival_clock = NO_COLUMN;
	parts->clock = columns->time;
	if (uses_numbered_parts(parts, row))
		return;
	if (is_bare_clock(time))
		parts->date = columns->date != NO_COLUMN ? columns->date : columns->time - 1;
	else if (placeholder != 0)
	{
		parts->date = find_date_for_placeholder(parts, row, placeholder);
		parts->placeholder = placeholder;
	}
	else if ((is_bare_date(time) || is_midnight) && is_clock(next))
	{
		parts->date = columns->time;
		parts->clock = columns->time + 1;
		parts->placeholder = placeholder_of(next);
	}
	else if (is_bare_date(time) || is_midnight)
	{
		if (is_missing_value(next) && columns->time + 1 < parts->table->header.count)
			parts->line = 0;
		if (is_midnight)
			parts->rival_clock = find_other_clock(parts, row);
		else
			check_no_other_clock(find_other_clock(parts, row), row->line);
	}
}

/* Real timestamps may start at midnight, or in 1970 before a receiver has set its clock. */
static bool
shows_whole_times(const TimeColumns *parts, TextSpan field)
{
	WrittenTime time;

	if (parts->reader->settled.has_whole_times || !calendar_parse(field, &time) || !time.has_clock)
		return false;
	if (parts->date == parts->columns->time)
		return time.clock != 0;
	return parts->placeholder == UNIX_PLACEHOLDER && time.year > 1970;
}

static bool
remove_placeholder(const TimeColumns *parts, TextSpan *clock, int64 line)
{
	WrittenTime time;

	if (!calendar_parse(*clock, &time) || !time.has_clock)
		return true;
	if (placeholder_of(*clock) == 0 ||
		(parts->placeholder != 0 && placeholder_of(*clock) != parts->placeholder))
	{
		reader_refuse(parts->reader, line,
					  psprintf("the time of day \"%s\" has a date of its own, unlike line %lld",
							   span_shown(*clock), (long long) parts->line),
					  "Check time_column.");
		return false;
	}
	*clock = span_after(*clock, time.clock_start);
	return true;
}

static bool
read_two_columns(const TimeColumns *parts, const FileRecord *row, TimestampTz *at)
{
	const FixColumns *columns = parts->columns;
	TextSpan date = record_field(row, parts->date);
	TextSpan clock = record_field(row, parts->clock);
	int after = parts->clock + 1;

	if (shows_whole_times(parts, record_field(row, columns->time)))
	{
		parts->reader->settled.has_whole_times = parts->reader->must_read_again = true;
		return false;
	}
	if (is_missing_value(date) || is_missing_value(clock))
		return reader_time(parts->reader, span_of(""), row->line, at);
	if (!remove_placeholder(parts, &clock, row->line))
		return false;
	if (after != columns->x && after != columns->y && after != columns->id &&
		qualifies_clock(record_field(row, after)) && !is_number(row->fields[after]))
		clock = join_with_space(clock, row->fields[after]);
	return reader_time(parts->reader, join_with_space(without_midnight(date), clock), row->line,
					   at);
}

/* A data frame writes the 8 of a column with gaps as 8.0. */
static TextSpan
time_part(const TimeColumns *parts, const FileRecord *row, TimePart part)
{
	TextSpan field = record_field(row, parts->columns->parts[part]);

	if (field.length > 2 && (span_is(span_after(field, field.length - 2), ".0") ||
							 span_is(span_after(field, field.length - 2), ",0")))
		field.length -= 2;
	return parts->columns->parts[part] == NO_COLUMN ? span_of("0") : field;
}

static void
append_two_digits(StringInfo text, char separator, TextSpan number)
{
	bool has_one_digit = number.length == 1 || (number.length > 1 && !is_digit(number.text[1]));

	appendStringInfo(text, "%c%s%.*s", separator, has_one_digit ? "0" : "", number.length,
					 number.text);
}

/* Without a column of minutes, the hour may be a whole clock: 8:30 or 0830. */
static void
append_clock_parts(StringInfo text, const TimeColumns *parts, const FileRecord *row)
{
	TextSpan hour = time_part(parts, row, PART_HOUR);
	TextSpan minute = time_part(parts, row, PART_MINUTE);
	TextSpan name = record_field(&parts->table->header, parts->columns->parts[PART_HOUR]);

	if (is_bare_clock(hour))
	{
		appendStringInfo(text, " %.*s", hour.length, hour.text);
		return;
	}
	if (parts->columns->parts[PART_MINUTE] == NO_COLUMN &&
		(hour.length > 2 || name_is_among(name, "hhmm")))
	{
		minute = span_after(hour, Max(hour.length - 2, 0));
		hour = hour.length > 2 ? (TextSpan){hour.text, hour.length - 2} : span_of("0");
	}
	append_two_digits(text, ' ', hour);
	append_two_digits(text, ':', minute);
	append_two_digits(text, ':', time_part(parts, row, PART_SECOND));
}

static bool
read_numbered_parts(const TimeColumns *parts, const FileRecord *row, TimestampTz *at)
{
	TextSpan time = record_field(row, parts->columns->time);
	TimePart first = parts->date_is_in_parts ? PART_YEAR : PART_HOUR;
	TimePart last = parts->clock_is_in_parts ? PART_SECOND : PART_DAY;
	StringInfoData text;

	for (TimePart part = first; part <= last; part++)
		if (is_missing_value(time) || is_missing_value(time_part(parts, row, part)))
			return reader_time(parts->reader, span_of(""), row->line, at);
	initStringInfo(&text);
	if (!parts->date_is_in_parts)
		appendBinaryStringInfo(&text, time.text, time.length);
	for (TimePart part = first; part <= PART_DAY; part++)
	{
		TextSpan number = time_part(parts, row, part);

		/* Two digits would be taken for a day. */
		if (part == PART_YEAR && number.length == 2)
			appendStringInfoString(&text, number.text[0] < '7' ? "20" : "19");
		appendStringInfo(&text, "%s%.*s", part > PART_YEAR ? "-" : "", number.length, number.text);
	}
	if (parts->clock_is_in_parts)
		append_clock_parts(&text, parts, row);
	else if (parts->columns->time != parts->columns->parts[PART_YEAR])
		appendStringInfo(&text, " %.*s", time.length, time.text);
	return reader_time(parts->reader, (TextSpan){text.data, text.len}, row->line, at);
}

bool
time_columns_read(TimeColumns *parts, const FileRecord *row, TimestampTz *at)
{
	TextSpan time = record_field(row, parts->columns->time);

	if (parts->line == 0)
		find_time_parts(parts, row);
	if (parts->date_is_in_parts || parts->clock_is_in_parts)
		return read_numbered_parts(parts, row, at);
	if (parts->date != NO_COLUMN && parts->date != parts->clock)
		return read_two_columns(parts, row, at);
	if (parts->rival_clock != NO_COLUMN && !is_missing_value(time) && !ends_in_midnight(time))
		parts->rival_clock = NO_COLUMN;
	return reader_time(parts->reader, time, row->line, at);
}

void
time_columns_end(const TimeColumns *parts)
{
	if (parts->line > 0 && reader_continues(parts->reader))
		check_no_other_clock(parts->rival_clock, parts->line);
}
