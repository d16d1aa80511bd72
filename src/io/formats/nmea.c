/*
 * A receiver spreads one fix over several sentences with the same time of day, of which only RMC
 * and ZDA have the date. They are gathered until the time of day changes.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "io/formats/ais.h"
#include "io/formats/nmea.h"
#include "io/formats/records.h"

#define DETECTION_LINES 20
#define OWN_ID "receiver"

/* The fields of a sentence; 0 for those that it lacks. A position has four. */
typedef struct Layout
{
	const char *kind;
	int clock;
	int position;
	int status;
	int mode;
	int altitude;
	int speed; /* the course follows */
} Layout;

/* NaN for what no sentence has given. */
typedef struct Epoch
{
	int64 clock; /* -1 if there is none */
	int64 line;	 /* of the first sentence with a position, or 0 */
	bool has_no_fix;
	Point location;
	double altitude;
	double speed;
	double course;
	double heading;
} Epoch;

typedef struct Nmea
{
	Reader *reader;
	Ais *ais; /* or NULL */
	Epoch epoch;
	bool has_time;
	TimestampTz now;
	int64 undated_line;	 /* of the first fix before any date, or 0 */
	int64 undated_days;	 /* midnights that have passed before any date */
	int64 undated_first; /* the first clock, or -1 */
	int64 undated_last;
} Nmea;

static const Layout layouts[] = {{"RMC", 1, 3, 2, 12, 0, 7},
								 {"GGA", 1, 2, 6, 0, 9},
								 {"GNS", 1, 2, 0, 6, 9},
								 {"GLL", 5, 1, 6, 7},
								 {"ZDA", 1}};

/* A capture may start in the middle of a sentence, and a table may hold sentences in a column. */
bool
starts_nmea(TextSpan start)
{
	for (int number = 0; number < DETECTION_LINES && start.length > 0;)
	{
		TextSpan line = span_trim(take_line(&start));
		Sentence sentence;

		if (line.length == 0 || line.text[0] == '#')
			continue;
		number++;
		if (sentence_parse(line, &sentence) == SENTENCE_READ &&
			(line.text[0] == '\\' || sentence.fields[0].text == line.text + 1 ||
			 (number == 1 && is_digit(line.text[0]))))
			return true;
	}
	return false;
}

static double
number_in(TextSpan field)
{
	NumberStyle style = {.never_grouped = true};
	double value;

	return number_parse(&style, field, 0, &value) ? value : NAN;
}

/* From degrees and minutes as dddmm.mm, and a letter. NaN if they are malformed. */
static double
degrees_in(const TextSpan *fields, const char *positive, const char *negative)
{
	double value = number_in(fields[0]);
	double degrees = floor(value / 100);

	if (!(value >= 0 && value - degrees * 100 <= 60) ||
		(!span_is(fields[1], positive) && !span_is(fields[1], negative)))
		return NAN;
	return degrees_from_minutes(value - degrees * 40) * (span_is(fields[1], negative) ? -1 : 1);
}

static void
set_value(Reader *reader, const char *name, Interpolation interpolation, double value)
{
	if (!isnan(value))
		reading_set_number(&reader->readings,
						   readings_declare(&reader->readings, name, interpolation), value);
}

static void
add_fix(Nmea *nmea)
{
	Reader *reader = nmea->reader;
	const Epoch *epoch = &nmea->epoch;
	Fix fix = {reader->settled.has_ais ? OWN_ID : NULL, nmea->now,
			   rect_of_point(epoch->location.x, epoch->location.y), false, 1};

	set_value(reader, "altitude", INTERPOLATE_LINEAR, epoch->altitude);
	set_value(reader, "sog", INTERPOLATE_LINEAR, epoch->speed);
	set_value(reader, "cog", INTERPOLATE_ANGLE, epoch->course);
	set_value(reader, "heading", INTERPOLATE_ANGLE, epoch->heading);
	reader_add(reader, &fix, epoch->line);
}

static void
end_epoch(Nmea *nmea)
{
	const Epoch *epoch = &nmea->epoch;

	if (epoch->line > 0 && (epoch->has_no_fix || isnan(epoch->location.x)))
		reader_drop(nmea->reader, DROP_NO_FIX, epoch->line);
	else if (epoch->line > 0 && nmea->has_time)
		add_fix(nmea);
	else if (epoch->line > 0 && nmea->undated_line == 0)
		nmea->undated_line = epoch->line;
	nmea->epoch = (Epoch){-1, 0, false, {NAN, NAN}, NAN, NAN, NAN, NAN};
}

/* Without a date, a time of day is taken to be within twelve hours of the one before. */
static void
start_epoch(Nmea *nmea, int64 clock)
{
	int64 last = nmea->has_time ? nmea->now % USECS_PER_DAY : nmea->undated_last;
	int64 step =
		(clock - last + 2 * USECS_PER_DAY + USECS_PER_DAY / 2) % USECS_PER_DAY - USECS_PER_DAY / 2;

	end_epoch(nmea);
	nmea->epoch.clock = clock;
	if (nmea->has_time)
		nmea->now += step;
	else if (nmea->undated_first < 0)
		nmea->undated_first = clock;
	else
		nmea->undated_days += (last + step - clock) / USECS_PER_DAY;
	nmea->undated_last = clock;
}

/* Fixes before the first date are read again, counting back from it. */
static void
set_date(Nmea *nmea, int year, int month, int day)
{
	Settled *settled = &nmea->reader->settled;
	TimestampTz midnight;

	if (!day_start(year, month, day, &midnight))
		return;
	if (nmea->undated_line > 0 && !settled->has_first_time)
	{
		settled->first_time = midnight - nmea->undated_days * USECS_PER_DAY + nmea->undated_first;
		settled->has_first_time = nmea->reader->must_read_again = true;
	}
	nmea->now = midnight + nmea->epoch.clock;
	nmea->has_time = true;
}

/* Without a fix a receiver may still count from the day on which it was made. */
static void
read_date(Nmea *nmea, const Sentence *sentence)
{
	const TextSpan *fields = sentence->fields;
	int year = span_digits(fields[9], 4, 2);

	if (span_is(sentence->kind, "ZDA"))
		set_date(nmea, span_digits(fields[4], 0, 4), span_digits(fields[3], 0, 2),
				 span_digits(fields[2], 0, 2));
	else if (span_is(sentence->kind, "RMC") && year >= 0 && !nmea->epoch.has_no_fix)
		set_date(nmea, year + (year < 80 ? 2000 : 1900), span_digits(fields[9], 2, 2),
				 span_digits(fields[9], 0, 2));
}

/* GNS has a mode for each system of satellites. */
static bool
says_no_fix(const Sentence *sentence, const Layout *layout)
{
	TextSpan status = sentence->fields[layout->status];
	TextSpan mode = sentence->fields[layout->mode];

	while (mode.length > 1 && mode.text[0] == 'N')
		mode = span_after(mode, 1);
	return span_is(status, "V") || span_is(status, "0") || span_is(mode, "N");
}

static void
read_position(Nmea *nmea, const Sentence *sentence, const Layout *layout)
{
	const TextSpan *position = &sentence->fields[layout->position];
	Epoch *epoch = &nmea->epoch;
	Point location = {degrees_in(position + 2, "E", "W"), degrees_in(position, "N", "S")};
	bool is_readable = !isnan(location.x) && !isnan(location.y);

	if (!is_readable && position[0].length > 0 && !says_no_fix(sentence, layout))
	{
		reader_refuse(nmea->reader, sentence->line, "the position is not in degrees and minutes",
					  "");
		return;
	}
	if (epoch->line == 0)
		epoch->line = sentence->line;
	epoch->has_no_fix |= says_no_fix(sentence, layout);
	if (is_readable && isnan(epoch->location.x))
		epoch->location = location;
	if (layout->altitude > 0)
		epoch->altitude = number_in(sentence->fields[layout->altitude]);
	if (layout->speed > 0)
	{
		epoch->speed = number_in(sentence->fields[layout->speed]);
		epoch->course = number_in(sentence->fields[layout->speed + 1]);
	}
}

static void
read_timed_sentence(Nmea *nmea, const Sentence *sentence, const Layout *layout)
{
	TextSpan written = sentence->fields[layout->clock];
	int64 clock = compact_clock(written);

	if (clock < 0 && written.length > 0)
		reader_refuse(nmea->reader, sentence->line,
					  psprintf("\"%s\" is not a time of day", span_shown(written)), "");
	else if (clock < 0 && layout->position > 0)
		reader_drop(nmea->reader, DROP_NO_TIME, sentence->line);
	if (clock < 0)
		return;
	if (clock != nmea->epoch.clock)
		start_epoch(nmea, clock);
	if (layout->position > 0)
		read_position(nmea, sentence, layout);
	read_date(nmea, sentence);
}

/* Among ships, the receiver needs an id too. */
static void
read_ais_sentence(Nmea *nmea, const Sentence *sentence)
{
	Reader *reader = nmea->reader;

	if (nmea->ais == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(reader->memory);

		nmea->ais = ais_create(reader);
		MemoryContextSwitchTo(caller);
		reader->must_read_again |= reader->found.fixes > 0 && !reader->settled.has_ais;
		reader->settled.has_ais = reader->found.has_ids = true;
		reader->found.format = "AIVDM";
	}
	ais_add_sentence(nmea->ais, sentence, nmea->has_time ? &nmea->now : NULL);
}

static void
read_sentence(Nmea *nmea, const Sentence *sentence)
{
	if (span_is(sentence->kind, "VDM") || span_is(sentence->kind, "VDO"))
		read_ais_sentence(nmea, sentence);
	else if (span_is(sentence->kind, "HDT"))
		nmea->epoch.heading = number_in(sentence->fields[1]);
	else if (span_is(sentence->kind, "VTG") && span_is(sentence->fields[2], "T") &&
			 isnan(nmea->epoch.speed))
	{
		nmea->epoch.course = number_in(sentence->fields[1]);
		nmea->epoch.speed = number_in(sentence->fields[5]);
	}
	else
		for (size_t i = 0; i < lengthof(layouts); i++)
			if (span_is(sentence->kind, layouts[i].kind))
				read_timed_sentence(nmea, sentence, &layouts[i]);
}

void
parse_nmea(Reader *reader)
{
	Nmea nmea = {.reader = reader,
				 .has_time = reader->settled.has_first_time,
				 .now = reader->settled.first_time,
				 .undated_first = -1};
	MemoryContext caller = MemoryContextSwitchTo(reader->row_memory);
	Sentence sentence;
	TextSpan line;

	reader_expect_degrees(reader, "NMEA 0183");
	end_epoch(&nmea);
	while (reader_continues(reader) && input_next_line(&reader->input, &line, &sentence.line))
	{
		SentenceResult result = sentence_parse(line, &sentence);

		if (result == SENTENCE_READ)
			read_sentence(&nmea, &sentence);
		else if (result == SENTENCE_DAMAGED)
			reader_drop(reader, DROP_CHECKSUM, sentence.line);
		MemoryContextReset(reader->row_memory);
	}
	end_epoch(&nmea);
	MemoryContextSwitchTo(caller);
	if (nmea.ais != NULL)
		ais_end(nmea.ais);
	if (nmea.undated_line > 0 && reader_continues(reader))
		ereport(ERROR, (errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
						errmsg("line %lld: the fixes have a time of day, but no date",
							   (long long) nmea.undated_line),
						errhint("Have the receiver write RMC or ZDA sentences too.")));
}
