/*
 * Giving each fix its readings. A temporal property has times of its own, and is evaluated at the
 * fixes' times by its interpolation.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"

#include "base/array.h"
#include "io/formats/json_access.h"
#include "io/formats/mfjson_values.h"
#include "io/formats/names.h"
#include "types/trajectory/text.h"

#define NO_VALUES "datetimes coordtimes times timestamps time timestamp bbox"

typedef struct Gathering
{
	const Track *track;
	MfjsonSettings *settings;
	ValueFilter is_wanted;
	void *argument;
	List *values;
} Gathering;

/* The readings of a temporal property, at increasing times. */
typedef struct Series
{
	const TimestampTz *at;
	int count;
	JsonbContainer *readings;
	bool is_discrete;
} Series;

static double
number_of(const JsonbValue *value)
{
	return value != NULL && value->type == jbvNumeric ? strtod(as_text(value), NULL) : NAN;
}

/* NULL if it is not wanted. A name may recur, with the readings of another period. */
static MfjsonValue *
start_value(Gathering *gathering, MfjsonValue wanted)
{
	int count = gathering->track->count;
	MfjsonValue *value;
	ListCell *cell;

	if (gathering->is_wanted != NULL && !gathering->is_wanted(&wanted, gathering->argument))
		return NULL;
	foreach (cell, gathering->values)
	{
		value = lfirst(cell);
		if (strcmp(value->name, wanted.name) == 0)
			return (value->labels != NULL) == (wanted.interpolation == INTERPOLATE_LABEL) ? value
																						  : NULL;
	}
	if (list_length(gathering->values) == MAX_VALUES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("a feature has more than %d temporal properties", MAX_VALUES)));
	value = palloc(sizeof(MfjsonValue));
	*value = wanted;
	if (value->interpolation == INTERPOLATE_LABEL)
		value->labels = array_new_zeroed(const char *, count + 1);
	else
		value->numbers = array_new(double, count + 1);
	for (int fix = 0; fix < count && value->numbers != NULL; fix++)
		value->numbers[fix] = NAN;
	gathering->values = lappend(gathering->values, value);
	return value;
}

static void
set_reading(MfjsonValue *value, int fix, const JsonbValue *reading)
{
	TextSpan label =
		reading != NULL && reading->type == jbvString ? as_string(reading) : as_field(reading);

	if (value->labels == NULL)
		value->numbers[fix] = number_of(reading);
	else if (reading != NULL && reading->type != jbvNull && reading->type != jbvBinary)
		value->labels[fix] = pnstrdup(label.text, label.length);
}

/* The last at or before a time, or -1. */
static int
find_reading(const Series *series, TimestampTz at)
{
	int low = 0;
	int high = series->count;

	while (low < high)
	{
		int middle = low + (high - low) / 2;

		if (series->at[middle] <= at)
			low = middle + 1;
		else
			high = middle;
	}
	return low - 1;
}

static double
number_between(const Series *series, int before, TimestampTz at, Interpolation interpolation)
{
	double from = number_of(element(series->readings, before));
	double to = number_of(element(series->readings, before + 1));
	double share = microseconds_between(series->at[before], at) /
				   microseconds_between(series->at[before], series->at[before + 1]);

	return reading_between(interpolation, (Reading){from}, (Reading){to}, share).number;
}

static void
evaluate(const Track *track, const Series *series, MfjsonValue *value)
{
	int at_fixes = 0;

	for (int fix = 0; fix < track->count; fix++)
	{
		int before = find_reading(series, track->at[fix]);
		bool is_exact = before >= 0 && series->at[before] == track->at[fix];
		bool is_between = before >= 0 && before + 1 < series->count && !series->is_discrete;

		CHECK_FOR_INTERRUPTS();
		at_fixes += is_exact;
		if (is_exact || (is_between && value->interpolation >= INTERPOLATE_HOLD))
			set_reading(value, fix, element(series->readings, before));
		else if (is_between)
			value->numbers[fix] =
				number_between(series, before, track->at[fix], value->interpolation);
	}
	value->is_resampled |= at_fixes < series->count;
}

static Interpolation
interpolation_of(JsonbContainer *property)
{
	if (has_type(property, "Text"))
		return INTERPOLATE_LABEL;
	if (span_is(as_string(member(property, "interpolation")), "Step"))
		return INTERPOLATE_HOLD;
	return span_is(as_string(member(property, "form")), MFJSON_DEGREES) ? INTERPOLATE_ANGLE
																		: INTERPOLATE_LINEAR;
}

static bool
has_readings(JsonbContainer *property)
{
	return array_at(property, "values") != NULL && !has_type(property, "Image");
}

/* The standard's default is Discrete, whose readings are only at their own times. */
static void
read_property(Gathering *gathering, Series series, const char *name, JsonbContainer *property)
{
	TextSpan method = as_string(member(property, "interpolation"));
	MfjsonValue *value = start_value(gathering, (MfjsonValue){name, interpolation_of(property)});

	series.readings = array_at(property, "values");
	series.is_discrete = !span_is(method, "Step") && !span_is(method, "Linear");
	if (value != NULL && size_of(series.readings) != (uint32) series.count)
		mfjson_refuse(gathering->settings,
					  psprintf("\"%s\" has %u \"values\" but %d \"datetimes\"",
							   span_shown(span_of(name)), size_of(series.readings), series.count));
	else if (value != NULL)
		evaluate(gathering->track, &series, value);
}

/* False after a refusal. */
static bool
read_times(Gathering *gathering, JsonbContainer *times, Series *series)
{
	TimestampTz *at = array_new(TimestampTz, size_of(times) + 1);

	*series = (Series){at, (int) size_of(times)};
	for (int i = 0; i < series->count && !gathering->settings->was_refused; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (mfjson_read_time(gathering->settings, element(times, i), &at[i]) && i > 0 &&
			at[i] <= at[i - 1])
			mfjson_refuse(gathering->settings, "the times of a temporal property do not increase");
	}
	return !gathering->settings->was_refused;
}

static bool
wants_any(const Gathering *gathering, JsonbContainer *group)
{
	JsonbIterator *iterator = JsonbIteratorInit(group);
	bool is_wanted = gathering->is_wanted == NULL;
	JsonbValue property;
	char *name = NULL;

	while (gathering->is_wanted != NULL && next_member(&iterator, &name, &property))
		if (has_readings(as_object(&property)))
			is_wanted |= gathering->is_wanted(
				&(MfjsonValue){name, interpolation_of(as_object(&property))}, gathering->argument);
	return is_wanted;
}

/* Times that nothing needs are not read, so that they cannot spoil the feature. */
static void
read_property_group(Gathering *gathering, JsonbContainer *group)
{
	JsonbIterator *iterator;
	JsonbValue property;
	Series series;
	char *name = NULL;

	if (group == NULL || !wants_any(gathering, group) ||
		!read_times(gathering, array_at(group, "datetimes"), &series))
		return;
	iterator = JsonbIteratorInit(group);
	while (next_member(&iterator, &name, &property))
		if (has_readings(as_object(&property)))
			read_property(gathering, series, name, as_object(&property));
}

/* A MultiLineString has a list for each line. */
static List *
flatten(JsonbContainer *array, int most)
{
	List *items = NIL;

	for (uint32 i = 0; i < size_of(array) && list_length(items) <= most; i++)
	{
		JsonbValue *item = element(array, i);

		CHECK_FOR_INTERRUPTS();
		if (as_array(item) == NULL)
			items = lappend(items, item);
		for (uint32 j = 0; j < size_of(as_array(item)) && list_length(items) <= most; j++)
			items = lappend(items, element(as_array(item), j));
	}
	return items;
}

/* A list has a reading for each fix, or for each step, or one for the whole line. */
static void
read_list(Gathering *gathering, const char *name, JsonbContainer *array)
{
	int count = gathering->track->count;
	List *items = flatten(array, count);
	int length = list_length(items);
	Interpolation interpolation = length == count ? INTERPOLATE_LINEAR : INTERPOLATE_HOLD;
	MfjsonValue *value;

	if (length == 0 || (length != count && length != count - 1 && length != 1))
		return;
	for (int i = 0; i < length; i++)
	{
		const JsonbValue *item = list_nth(items, i);

		if (item->type == jbvBinary)
			return;
		if (item->type == jbvString || item->type == jbvBool)
			interpolation = INTERPOLATE_LABEL;
	}
	value = start_value(gathering, (MfjsonValue){name, interpolation});
	for (int fix = 0; fix < count && value != NULL; fix++)
		set_reading(value, fix, list_nth(items, Min(fix, length - 1)));
}

static void
read_lists(Gathering *gathering, JsonbContainer *properties)
{
	JsonbIterator *iterator = properties != NULL ? JsonbIteratorInit(properties) : NULL;
	JsonbValue list;
	char *name = NULL;

	while (iterator != NULL && next_member(&iterator, &name, &list))
		if (as_array(&list) != NULL && !name_is_among(span_of(name), NO_VALUES))
			read_list(gathering, name, as_array(&list));
}

List *
mfjson_read_values(JsonbContainer *feature, const MfjsonTrack *fixes, MfjsonSettings *settings,
				   ValueFilter is_wanted, void *argument)
{
	Gathering gathering = {fixes->track, settings, is_wanted, argument};
	JsonbContainer *groups = array_at(feature, "temporalProperties");
	JsonbContainer *properties = object_at(feature, "properties");

	if (fixes->heights != NULL)
	{
		MfjsonValue *altitude =
			start_value(&gathering, (MfjsonValue){ALTITUDE, INTERPOLATE_LINEAR});

		if (altitude != NULL)
			altitude->numbers = fixes->heights;
	}
	for (uint32 i = 0; i < size_of(groups) && !settings->was_refused; i++)
		read_property_group(&gathering, as_object(element(groups, i)));
	if (member(feature, "temporalGeometry") == NULL)
	{
		read_lists(&gathering, properties);
		read_lists(&gathering, object_at(properties, "coordinateProperties"));
	}
	return gathering.values;
}

void
mfjson_set_values(Track *track, List *values)
{
	const ValueSchema *schema = NULL;
	ListCell *cell;

	foreach (cell, values)
	{
		const MfjsonValue *value = lfirst(cell);

		check_value_name(value->name);
		schema = schema_with(schema, value->name, value->interpolation);
	}
	if (schema != NULL)
		track_set_schema(track, schema);
	for (int i = 0; i < schema_count(schema); i++)
	{
		const MfjsonValue *value = list_nth(values, i);

		CHECK_FOR_INTERRUPTS();
		for (int fix = 0; fix < track->count; fix++)
		{
			Reading reading = value->labels != NULL ? (Reading){.label = value->labels[fix]}
													: (Reading){.number = value->numbers[fix]};

			if (reading_exists(value->interpolation, reading))
				check_reading(&schema->values[i], reading);
			track_readings(track, fix)[i] = reading;
		}
	}
}
