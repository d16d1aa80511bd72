/*
 * The first letter of a line says what it holds. These matter:
 *
 *   HFDTE ddmmyy                                      the date of the first fix, in UTC
 *   I nn, then for each: first byte, last byte, code  what follows the fixed part of a fix
 *   B hhmmss ddmmmmm N dddmmmmm E validity ppppp ggggg  a fix, with pressure and GNSS altitude
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "io/formats/igc.h"
#include "io/formats/records.h"

#define FIX_BYTES 35
#define ADDITION_BYTES 7
#define MAX_ADDITIONS 99
#define MAX_MORE_DECIMALS 4

typedef struct Addition
{
	int offset;
	int length;
	FileColumn *column;
} Addition;

typedef struct Igc
{
	Reader *reader;
	bool has_date;
	TimestampTz midnight;
	int64 last_clock;
	FileColumn *altitude;
	FileColumn *pressure_altitude;
	Addition more_latitude; /* further decimals of its minutes */
	Addition more_longitude;
	Addition tenths; /* of its second */
	Addition additions[MAX_ADDITIONS];
	int addition_count;
} Igc;

bool
starts_igc(TextSpan start)
{
	TextSpan first = take_line(&start);

	if (!span_starts_with(first, "A"))
		return false;
	while (start.length > 0)
	{
		TextSpan line = take_line(&start);

		if (span_starts_with(line, "HFDTE") || span_starts_with(line, "HODTE"))
			return true;
		if (span_starts_with(line, "B") && line.length >= FIX_BYTES &&
			span_digits(line, 1, 9) >= 0 && (line.text[14] == 'N' || line.text[14] == 'S'))
			return true;
	}
	return false;
}

/* Since 2016 it is "HFDTEDATE:ddmmyy,nn". */
static void
parse_date(Igc *igc, TextSpan line, int64 number)
{
	int year;

	while (line.length > 0 && !is_digit(line.text[0]))
		line = span_after(line, 1);
	year = span_digits(line, 4, 2);
	if (year < 0 || !day_start(year + (year < 80 ? 2000 : 1900), span_digits(line, 2, 2),
							   span_digits(line, 0, 2), &igc->midnight))
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_DATETIME_FORMAT),
				 errmsg("line %lld: the HFDTE record has no valid date", (long long) number)));
	igc->has_date = true;
	igc->last_clock = 0;
}

static void
parse_additions(Igc *igc, TextSpan line)
{
	igc->addition_count = 0;
	for (line = span_after(line, Min(line.length, 3));
		 line.length >= ADDITION_BYTES && igc->addition_count < MAX_ADDITIONS;
		 line = span_after(line, ADDITION_BYTES))
	{
		int first = span_digits(line, 0, 2);
		Addition addition = {first - 1, span_digits(line, 2, 2) - first + 1};
		TextSpan code = {line.text + 4, 3};

		if (first <= FIX_BYTES || addition.length < 1)
			continue;
		if (span_is(code, "LAD"))
			igc->more_latitude = addition;
		else if (span_is(code, "LOD"))
			igc->more_longitude = addition;
		else if (span_is(code, "TDS"))
			igc->tenths = addition;
		else
		{
			addition.column = readings_offer(&igc->reader->readings, span_shown(code));
			igc->additions[igc->addition_count++] = addition;
		}
	}
}

/* The digits of an addition as a fraction, or 0. */
static double
fraction_in(TextSpan line, Addition addition)
{
	int length = Min(addition.length, MAX_MORE_DECIMALS);

	return Max(span_digits(line, addition.offset, length), 0) / pow(10, length);
}

/* NaN if it is malformed. */
static double
degrees_in(TextSpan line, int offset, int digits, Addition more, const char *hemispheres)
{
	int degrees = span_digits(line, offset, digits);
	int thousandths = span_digits(line, offset + digits, 5);
	char hemisphere = line.text[offset + digits + 5];

	if (degrees < 0 || thousandths < 0 || thousandths > 60000 ||
		(hemisphere != hemispheres[0] && hemisphere != hemispheres[1]))
		return NAN;
	return degrees_from_minutes(degrees * 60 + (thousandths + fraction_in(line, more)) / 1000) *
		   (hemisphere == hemispheres[0] ? 1 : -1);
}

/* NaN if it is malformed, or is not there. */
static double
integer_in(TextSpan line, int offset, int length)
{
	bool is_negative = offset < line.length && line.text[offset] == '-';
	int value = span_digits(line, offset + is_negative, Min(length - is_negative, 9));

	return value < 0 ? NAN : is_negative ? -value : value;
}

/* A recorder writes zeros for an altitude that it cannot measure. */
static void
read_values(Igc *igc, TextSpan line)
{
	Readings *readings = &igc->reader->readings;
	double pressure_altitude = integer_in(line, 25, 5);
	double altitude = integer_in(line, 30, 5);

	if (altitude != 0)
		reading_set_number(readings, igc->altitude, altitude);
	if (pressure_altitude != 0)
		reading_set_number(readings, igc->pressure_altitude, pressure_altitude);
	for (const Addition *each = igc->additions; each < igc->additions + igc->addition_count; each++)
		reading_set_number(readings, each->column, integer_in(line, each->offset, each->length));
}

/* The clock starts again at midnight in UTC, which is afternoon in New Zealand. */
static TimestampTz
time_of_clock(Igc *igc, int64 clock)
{
	if (clock < igc->last_clock - USECS_PER_DAY / 2)
		igc->midnight += USECS_PER_DAY;
	else if (clock > igc->last_clock + USECS_PER_DAY / 2 && igc->last_clock > 0)
		igc->midnight -= USECS_PER_DAY;
	igc->last_clock = Max(clock, 1);
	return igc->midnight + clock;
}

static void
parse_fix(Igc *igc, TextSpan line, int64 number)
{
	Fix fix = {.segment = 1};
	Point location = {NAN, NAN};
	int64 clock = compact_clock((TextSpan){line.text + 1, Min(line.length - 1, 6)});

	if (!igc->has_date)
		ereport(ERROR, (errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
						errmsg("line %lld: no HFDTE record before the first fix gives its date",
							   (long long) number)));
	if (line.length >= FIX_BYTES)
		location = (Point){degrees_in(line, 15, 3, igc->more_longitude, "EW"),
						   degrees_in(line, 7, 2, igc->more_latitude, "NS")};
	if (clock < 0 || isnan(location.x) || isnan(location.y))
	{
		reader_refuse(igc->reader, number, psprintf("\"%s\" is not a B record", span_shown(line)),
					  "");
		return;
	}
	fix.at = time_of_clock(igc, clock) + llround(fraction_in(line, igc->tenths) * USECS_PER_SEC);
	fix.where = rect_of_point(location.x, location.y);
	read_values(igc, line);
	if (line.text[24] == 'V')
		reader_drop(igc->reader, DROP_NO_FIX, number);
	else
		reader_add(igc->reader, &fix, number);
}

void
parse_igc(Reader *reader)
{
	Igc igc = {.reader = reader};
	MemoryContext caller = MemoryContextSwitchTo(reader->row_memory);
	TextSpan line;
	int64 number;

	reader_expect_degrees(reader, "IGC");
	igc.altitude = readings_declare(&reader->readings, "altitude", INTERPOLATE_LINEAR);
	igc.pressure_altitude =
		readings_declare(&reader->readings, "pressure_altitude", INTERPOLATE_LINEAR);
	while (reader_continues(reader) && input_next_line(&reader->input, &line, &number))
	{
		if (span_starts_with(line, "B"))
			parse_fix(&igc, line, number);
		else if (span_starts_with(line, "I"))
			parse_additions(&igc, line);
		else if (span_starts_with(line, "HFDTE") || span_starts_with(line, "HODTE"))
			parse_date(&igc, line, number);
		MemoryContextReset(reader->row_memory);
	}
	MemoryContextSwitchTo(caller);
}
