/*
 * Which columns are values, how each is interpolated, and which readings mean "unknown".
 */
#include "postgres.h"

#include <math.h>

#include "common/shortest_dec.h"
#include "mb/pg_wchar.h"

#include "io/formats/names.h"
#include "io/formats/numbers.h"
#include "io/formats/file_values.h"

#define NO_MARK NAN

typedef struct UsualValue
{
	const char *names;
	Interpolation interpolation;
	double ais_unknown; /* what AIS writes for no reading */
	double ais_range;	/* what a signed reading lacks */
} UsualValue;

typedef struct Request
{
	const char *name;
	bool has_interpolation;
	Interpolation interpolation;
	bool is_found;
} Request;

static const UsualValue usual_values[] = {
	{"altitude alt elevation ele altitudem altitudeft altitudemeters altm altft baroaltitude "
	 "geoaltitude altbaro altgeom altmsl altgps gpsaltitude pressurealtitude heightabovemsl "
	 "heightaboveellipsoid",
	 INTERPOLATE_LINEAR, NO_MARK},
	{"sog speed speedoverground speedknots speedkn", INTERPOLATE_LINEAR, 102.3, 102.4},
	{"groundspeed gs gndspd velocity spd speedkmh speedkph speedmph speedms speedmps gpsspeed "
	 "airspeed ias tas",
	 INTERPOLATE_LINEAR, NO_MARK},
	{"cog course courseoverground", INTERPOLATE_ANGLE, 360, 409.6},
	{"heading hdg trueheading magheading", INTERPOLATE_ANGLE, 511},
	{"track truetrack trk bearing direction azimuth", INTERPOLATE_ANGLE, NO_MARK},
	{"verticalrate vertrate climbrate climb verticalspeed vspd barorate geomrate vario",
	 INTERPOLATE_LINEAR, NO_MARK},
	{"draught draft", INTERPOLATE_HOLD, 0},
	{"status navstatus navstat navigationstatus navigationalstatus", INTERPOLATE_LABEL, 15},
	{"callsign", INTERPOLATE_LABEL, NO_MARK},
	{"heartrate hr heartratebpm cadence power", INTERPOLATE_LINEAR, NO_MARK}};

static Request *
parse_request(const char *text)
{
	Request *request = palloc0(sizeof(Request));
	const char *colon = strrchr(text, ':');

	request->name = text;
	for (int i = 0; colon != NULL && i <= INTERPOLATE_LABEL; i++)
		if (strcmp(colon + 1, interpolation_name(i)) == 0)
			*request = (Request){pnstrdup(text, colon - text), true, i};
	return request;
}

void
readings_create(Readings *readings, const Input *input, List *values, List *facts)
{
	ListCell *cell;

	*readings = (Readings){.input = input, .memory = CurrentMemoryContext};
	if (list_length(values) + list_length(facts) > MAX_VALUES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("at most %d columns of a file can be kept", MAX_VALUES)));
	foreach (cell, values)
		if (strcmp(lfirst(cell), "*") == 0)
			readings->wants_usual = true;
		else
			readings->value_requests =
				lappend(readings->value_requests, parse_request(lfirst(cell)));
	foreach (cell, facts)
		readings->fact_requests = lappend(readings->fact_requests, parse_request(lfirst(cell)));
}

void
readings_restart(Readings *readings)
{
	ListCell *cell;

	foreach (cell, readings->columns)
	{
		FileColumn *column = lfirst(cell);

		column->is_offered = column->has_reading = false;
		column->unreadable = 0;
	}
	readings->was_misread = readings->found_signed = false;
}

/* "Speed (km/h)" is speed, and "Navigational status" is navigational_status. */
static char *
value_name(const char *written)
{
	StringInfoData name;
	bool is_between_words = false;

	initStringInfo(&name);
	for (const char *next = written; *next != '\0'; next++)
	{
		bool is_in_word = is_letter(*next) || is_digit(*next) || IS_HIGHBIT_SET(*next);

		if (name.len > 0 && (*next == '(' || *next == '['))
			break;
		if (is_in_word && is_between_words && name.len > 0)
			appendStringInfoChar(&name, '_');
		if (is_in_word)
			appendStringInfoChar(&name, pg_ascii_tolower(*next));
		is_between_words = !is_in_word;
	}
	name.data[pg_mbcliplen(name.data, name.len, NAMEDATALEN - 1)] = '\0';
	return name.data;
}

static bool
names_column(const char *request, const char *written)
{
	bool is_plain = strpbrk(request, "([") == NULL;

	for (const char *next = request; *next != '\0'; next++)
		is_plain &= !IS_HIGHBIT_SET(*next);
	return pg_strcasecmp(request, written) == 0 ||
		   (is_plain && name_is_among(span_of(written), column_key(span_of(request))));
}

static Request *
find_request(List *requests, const char *written)
{
	Request *found = NULL;
	ListCell *cell;

	foreach (cell, requests)
		if (names_column(((Request *) lfirst(cell))->name, written))
		{
			found = lfirst(cell);
			found->is_found = true;
		}
	return found;
}

static const UsualValue *
find_usual(const char *written)
{
	for (size_t i = 0; i < lengthof(usual_values); i++)
		if (name_is_among(span_of(written), usual_values[i].names))
			return &usual_values[i];
	return NULL;
}

/* Of "Speed (kn)" and "Speed (km/h)", the second is speed_2. */
static void
add_wanted(Readings *readings, FileColumn *column)
{
	const char *name = column->name;
	int copies = 1;

	if (readings->wanted_count == MAX_VALUES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("at most %d columns of a file can be kept", MAX_VALUES),
						errhint("Name those that are needed with value_columns.")));
	for (int i = 0; i < readings->wanted_count; i++)
		if (strcmp(readings->wanted[i]->name, column->name) == 0)
		{
			column->name = psprintf("%.*s_%d", pg_mbcliplen(name, strlen(name), NAMEDATALEN - 4),
									name, ++copies);
			i = -1;
		}
	initStringInfo(&column->label);
	readings->wanted[readings->wanted_count++] = column;
}

static FileColumn *
create_column(Readings *readings, const char *written, const Interpolation *declared)
{
	Request *as_value = find_request(readings->value_requests, written);
	Request *as_fact = find_request(readings->fact_requests, written);
	Request *request = as_fact != NULL ? as_fact : as_value;
	const UsualValue *usual = find_usual(written);
	MemoryContext caller = MemoryContextSwitchTo(readings->memory);
	FileColumn *column = palloc(sizeof(FileColumn));

	*column =
		(FileColumn){.written = pstrdup(written),
					 .name = value_name(written),
					 .interpolation = usual != NULL ? usual->interpolation : INTERPOLATE_LINEAR,
					 .may_be_label = usual == NULL,
					 .is_usual = usual != NULL || declared != NULL,
					 .is_fact = as_fact != NULL,
					 .usual = usual};
	if (declared != NULL &&
		!(*declared == INTERPOLATE_LINEAR && column->interpolation == INTERPOLATE_ANGLE))
		column->interpolation = *declared;
	if (request != NULL && request->has_interpolation)
	{
		column->interpolation = request->interpolation;
		column->may_be_label = false;
	}
	column->is_wanted =
		column->name[0] != '\0' && (request != NULL || (readings->wants_usual && column->is_usual));
	if (column->is_wanted)
		add_wanted(readings, column);
	readings->columns = lappend(readings->columns, column);
	MemoryContextSwitchTo(caller);
	return column;
}

static FileColumn *
offer(Readings *readings, const char *written, const Interpolation *declared)
{
	FileColumn *column = NULL;

	for (int i = 0; i < list_length(readings->columns) && column == NULL; i++)
		if (strcmp(((FileColumn *) list_nth(readings->columns, i))->written, written) == 0)
			column = list_nth(readings->columns, i);
	if (column == NULL && (list_length(readings->columns) == MAX_OFFERED_COLUMNS ||
						   written[0] == '\0' || strlen(written) > 4 * NAMEDATALEN))
		return NULL;
	if (column == NULL)
		column = create_column(readings, written, declared);
	column->is_offered = true;
	return column->is_wanted ? column : NULL;
}

FileColumn *
readings_offer(Readings *readings, const char *name)
{
	return offer(readings, name, NULL);
}

FileColumn *
readings_declare(Readings *readings, const char *name, Interpolation interpolation)
{
	return offer(readings, name, &interpolation);
}

FileColumn *
readings_offer_if_named(Readings *readings, const char *name)
{
	bool is_named = find_request(readings->value_requests, name) != NULL ||
					find_request(readings->fact_requests, name) != NULL;

	return is_named ? offer(readings, name, NULL) : NULL;
}

void
reading_set_label(FileColumn *column, const char *label)
{
	if (column == NULL || column->interpolation != INTERPOLATE_LABEL || label[0] == '\0')
		return;
	if (strlen(label) > MAX_LABEL && !column->is_fact)
	{
		column->unreadable++;
		return;
	}
	resetStringInfo(&column->label);
	appendStringInfoString(&column->label, label);
	column->has_reading = true;
}

/* False if the number is AIS's mark for no reading. No heading of any source is 511. */
static bool
mend_ais_number(Readings *readings, const UsualValue *usual, double *number)
{
	if (readings->ais == AIS_SIGNED && *number < 0 && *number >= -usual->ais_range / 2)
	{
		*number = rint((*number + usual->ais_range) * 10) / 10;
		readings->found_signed = true;
	}
	return *number != usual->ais_unknown || (readings->ais == AIS_NONE && *number != 511);
}

void
reading_set_number(Readings *readings, FileColumn *column, double number)
{
	char text[DOUBLE_SHORTEST_DECIMAL_LEN];

	if (column == NULL || !isfinite(number) ||
		(column->usual != NULL && !mend_ais_number(readings, column->usual, &number)))
		return;
	if (column->interpolation == INTERPOLATE_LABEL)
	{
		double_to_shortest_decimal_buf(number, text);
		reading_set_label(column, text);
		return;
	}
	column->number = number;
	column->has_reading = fabs(number) <= MAX_READING;
	column->unreadable += !column->has_reading;
}

/* A number would lose the zeros of 007, and the last digits of a long serial number. */
static bool
looks_like_code(TextSpan text)
{
	for (int i = 0; i < text.length; i++)
		if (!is_digit(text.text[i]))
			return false;
	return text.length > EXACT_DIGITS || (text.length > 1 && text.text[0] == '0');
}

static void
set_label_from_text(Readings *readings, FileColumn *column, TextSpan text, const Input *input,
					int64 line)
{
	NumberStyle style = {.mark = readings->decimal_mark};
	bool is_ais_status = readings->ais != AIS_NONE && column->usual != NULL &&
						 column->usual->interpolation == INTERPOLATE_LABEL &&
						 !isnan(column->usual->ais_unknown);
	double code;

	if (is_ais_status && number_parse(&style, text, line, &code))
		reading_set_number(readings, column, code);
	else if (readings->ais == AIS_NONE || !name_is_among(text, "unknown unknownvalue undefined"))
		reading_set_label(column, input != NULL ? input_convert(input, text, line)
												: pnstrdup(text.text, text.length));
}

/* `input` is NULL if the text needs no conversion. */
static void
set_from_text(Readings *readings, FileColumn *column, TextSpan text, const Input *input, int64 line)
{
	NumberStyle style = {.mark = readings->decimal_mark};
	double number;

	if (column == NULL || text.length == 0)
		return;
	if (column->interpolation == INTERPOLATE_LABEL)
	{
		/* "NA" and "None" are also a basin and a state. */
		if (!is_missing_value(text) || name_is_among(text, "na none nil unknown"))
			set_label_from_text(readings, column, text, input, line);
	}
	else if (number_parse(&style, text, line, &number) &&
			 !(column->may_be_label && looks_like_code(text)))
		reading_set_number(readings, column, number);
	else if (is_missing_value(text))
		return;
	else if (column->may_be_label)
	{
		column->interpolation = INTERPOLATE_LABEL;
		column->has_reading = false;
		readings->was_misread = true;
	}
	else
		column->unreadable++;
}

void
reading_set_text(Readings *readings, FileColumn *column, TextSpan text, int64 line)
{
	set_from_text(readings, column, text, readings->input, line);
}

void
reading_set_converted(Readings *readings, FileColumn *column, TextSpan text)
{
	set_from_text(readings, column, text, NULL, 0);
}

List *
readings_missing(const Readings *readings)
{
	List *requests = list_concat_copy(readings->value_requests, readings->fact_requests);
	List *missing = NIL;
	ListCell *cell;

	foreach (cell, requests)
		if (!((Request *) lfirst(cell))->is_found)
			missing = lappend(missing, (char *) ((Request *) lfirst(cell))->name);
	return missing;
}
