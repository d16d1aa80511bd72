/*
 * A parser for: [weekday] date [clock [AM | PM]] [zone] [BC]. Each take_ function moves its text
 * past what it has read.
 */
#include "postgres.h"

#include "datatype/timestamp.h"

#include "io/formats/calendar.h"

/* A number in a date, or the name of a month, which has no digits. */
typedef struct DatePart
{
	int value;
	int digits;
} DatePart;

static const char *const month_names[] = {"january",   "february", "march",	   "april",
										  "may",	   "june",	   "july",	   "august",
										  "september", "october",  "november", "december"};
static const char *const weekday_names[] = {"monday", "tuesday",  "wednesday", "thursday",
											"friday", "saturday", "sunday"};

static bool
take_any(TextSpan *text, const char *bytes)
{
	if (text->length == 0 || text->text[0] == '\0' || strchr(bytes, text->text[0]) == NULL)
		return false;
	*text = span_after(*text, 1);
	return true;
}

static bool
skip_all(TextSpan *text, const char *bytes)
{
	int before = text->length;

	while (take_any(text, bytes))
		continue;
	return text->length < before;
}

static int
count_digits(TextSpan text)
{
	int count = 0;

	while (count < text.length && is_digit(text.text[count]))
		count++;
	return count;
}

/* Takes as many digits as there are, up to `most`. False if there are fewer than `least`. */
static bool
take_digits(TextSpan *text, int least, int most, int *value)
{
	int count = 0;

	for (*value = 0; count < Min(most, text->length) && is_digit(text->text[count]); count++)
		*value = *value * 10 + (text->text[count] - '0');
	*text = span_after(*text, count);
	return count >= least;
}

static TextSpan
next_word(TextSpan text)
{
	TextSpan word = {text.text, 0};

	while (word.length < text.length && is_letter(text.text[word.length]))
		word.length++;
	return word;
}

static bool
take_word(TextSpan *text, const char *word)
{
	if (!span_is(next_word(*text), word))
		return false;
	*text = span_after(*text, strlen(word));
	return true;
}

/* Takes one of the names or its abbreviation, and returns its number from 1, or else 0. */
static int
take_name(TextSpan *text, const char *const *names, int count)
{
	TextSpan word = next_word(*text);

	for (int i = 0; i < count && word.length >= 3; i++)
		if (pg_strncasecmp(names[i], word.text, word.length) == 0)
		{
			*text = span_after(*text, word.length);
			return i + 1;
		}
	return 0;
}

static bool
take_date_part(TextSpan *text, DatePart *part)
{
	part->digits = count_digits(*text);
	if (part->digits > 0)
		return part->digits <= 6 && take_digits(text, 1, 6, &part->value);
	part->value = take_name(text, month_names, lengthof(month_names));
	return part->value > 0;
}

static bool
arrange_date(const DatePart *parts, WrittenTime *time)
{
	bool year_first = parts[0].digits >= 4;
	bool month_first = parts[0].digits == 0;
	DatePart year = parts[year_first ? 0 : 2];
	DatePart month = parts[month_first ? 0 : 1];
	DatePart day = parts[year_first ? 2 : month_first ? 1 : 0];

	time->year = year.value;
	time->month = month.value;
	time->day = day.value;
	time->unordered = !year_first && month.digits > 0;
	time->short_year = year.digits == 2;
	return (year.digits == 2 || year.digits >= 4) && month.digits <= 2 && day.digits >= 1 &&
		   day.digits <= 2;
}

static bool
take_date(TextSpan *text, WrittenTime *time)
{
	DatePart parts[3];
	int digits = count_digits(*text);

	if (digits == 8 || digits == 14)
		return take_digits(text, 4, 4, &time->year) && take_digits(text, 2, 2, &time->month) &&
			   take_digits(text, 2, 2, &time->day);
	for (int i = 0; i < 3; i++)
		if ((i > 0 && !skip_all(text, "-/., ")) || !take_date_part(text, &parts[i]))
			return false;
	return arrange_date(parts, time);
}

/* In microseconds, rounded. */
static int
take_fraction(TextSpan *text)
{
	int digits = count_digits(*text);
	int tenths = 0;

	for (int i = 0; i < 7; i++)
		tenths = tenths * 10 + (i < digits ? text->text[i] - '0' : 0);
	*text = span_after(*text, digits);
	return (tenths + 5) / 10;
}

static bool
take_half_of_day(TextSpan *text, int *hour)
{
	bool afternoon;

	skip_all(text, " ");
	afternoon = take_word(text, "pm");
	if (!afternoon && !take_word(text, "am"))
		return true;
	if (*hour > 12)
		return false;
	*hour = *hour % 12 + (afternoon ? 12 : 0);
	return true;
}

static bool
take_clock(TextSpan *text, int64 *clock)
{
	bool compact = count_digits(*text) == 6;
	int hour;
	int minute;
	int second = 0;
	int fraction = 0;

	if (!take_digits(text, 1, 2, &hour) || !(compact || take_any(text, ":")) ||
		!take_digits(text, 2, 2, &minute))
		return false;
	if (compact || take_any(text, ":"))
	{
		if (!take_digits(text, 2, 2, &second))
			return false;
		if (take_any(text, ".,"))
			fraction = take_fraction(text);
	}
	if (!take_half_of_day(text, &hour))
		return false;
	*clock = hour * USECS_PER_HOUR + minute * USECS_PER_MINUTE + second * USECS_PER_SEC + fraction;
	return minute < 60 && second <= 60 && (hour < 24 || *clock == USECS_PER_DAY);
}

/* Z, UTC, +02, -0330, GMT+1. */
static bool
take_offset(TextSpan *text, int *offset)
{
	bool named = take_word(text, "z") || take_word(text, "utc") || take_word(text, "gmt");
	bool west = span_starts_with(*text, "-");
	int hours;
	int minutes = 0;
	int seconds = 0;

	*offset = 0;
	if (!take_any(text, "+-"))
		return named;
	if (!take_digits(text, 1, count_digits(*text) == 3 ? 1 : 2, &hours))
		return false;
	if ((take_any(text, ":") || count_digits(*text) > 0) && !take_digits(text, 2, 2, &minutes))
		return false;
	if (take_any(text, ":") && !take_digits(text, 2, 2, &seconds))
		return false;
	*offset = (west ? -1 : 1) * (hours * SECS_PER_HOUR + minutes * SECS_PER_MINUTE + seconds);
	return hours <= MAX_TZDISP_HOUR && minutes < 60 && seconds < 60;
}

static void
take_zone(TextSpan *text, WrittenTime *time)
{
	TextSpan rest = *text;
	TextSpan word = next_word(*text);

	time->has_offset = take_offset(&rest, &time->offset);
	if (time->has_offset)
	{
		*text = rest;
		skip_all(text, " ");
		take_word(text, "utc");
	}
	else if (word.length >= 3 && word.length <= 5)
	{
		time->abbreviation = word;
		*text = span_after(*text, word.length);
	}
}

/* Negative if either is no digit. */
static inline int
two_digits(const char *text)
{
	return is_digit(text[0]) && is_digit(text[1]) ? (text[0] - '0') * 10 + (text[1] - '0') : -1;
}

/* A short cut through the commonest start, "2026-01-05 08:00:00". */
static inline bool
take_iso_second(TextSpan *text, WrittenTime *time)
{
	const char *at = text->text;
	int century, year, hour, minute, second;

	if (text->length < 19 || at[4] != '-' || at[7] != '-' || (at[10] != 'T' && at[10] != ' ') ||
		at[13] != ':' || at[16] != ':' || (text->length > 19 && strchr("Z.+-", at[19]) == NULL))
		return false;
	century = two_digits(at);
	year = two_digits(at + 2);
	time->month = two_digits(at + 5);
	time->day = two_digits(at + 8);
	hour = two_digits(at + 11);
	minute = two_digits(at + 14);
	second = two_digits(at + 17);
	if ((century | year | time->month | time->day | hour | minute | second) < 0 || hour > 23 ||
		minute > 59 || second > 59)
		return false;
	time->year = century * 100 + year;
	time->date_length = 10;
	time->clock_start = 11;
	time->has_clock = true;
	time->clock = ((hour * MINS_PER_HOUR + minute) * SECS_PER_MINUTE + second) * USECS_PER_SEC;
	*text = span_after(*text, 19);
	return true;
}

static inline bool
parse_iso(TextSpan text, WrittenTime *time)
{
	*time = (WrittenTime){0};
	if (!take_iso_second(&text, time))
		return false;
	if (text.length > 0 && take_any(&text, "."))
		time->clock += take_fraction(&text);
	if (text.length == 0)
		return true;
	time->has_offset = true;
	return (text.length == 1 && text.text[0] == 'Z') || calendar_parse_offset(text, &time->offset);
}

bool
calendar_parse(TextSpan text, WrittenTime *time)
{
	int length = text.length;

	if (parse_iso(text, time))
		return true;
	*time = (WrittenTime){0};
	if (take_name(&text, weekday_names, lengthof(weekday_names)) > 0)
		skip_all(&text, ", ");
	if (!take_date(&text, time))
		return false;
	time->date_length = length - text.length;
	skip_all(&text, "Tt_, ");
	time->clock_start = length - text.length;
	if (text.length == 0)
		return true;
	time->has_clock = true;
	if (!take_clock(&text, &time->clock))
		return false;
	take_zone(&text, time);
	if (take_word(&text, "bc"))
		time->year = 1 - time->year;
	return text.length == 0;
}

bool
calendar_parse_offset(TextSpan text, int *offset)
{
	return take_offset(&text, offset) && text.length == 0;
}

bool
is_bare_date(TextSpan text)
{
	WrittenTime time;

	return calendar_parse(text, &time) && !time.has_clock;
}

/* Only with colons: six digits could be any number. */
bool
is_bare_clock(TextSpan text)
{
	WrittenTime time = {0};

	if (count_digits(text) > 2 || !take_clock(&text, &time.clock))
		return false;
	take_zone(&text, &time);
	return text.length == 0;
}
