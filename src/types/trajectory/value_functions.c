/*
 * The SQL functions that read and change a trajectory's values. A name that a track lacks is
 * unknown, never an error.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/shortest_dec.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/jsonb.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "compat.h"
#include "server/arguments.h"
#include "server/result.h"
#include "types/trajectory/position.h"
#include "types/trajectory/value_summary.h"

/* A track, and the value that the second argument names. */
typedef struct NamedValue
{
	TrackReader reader;
	int value; /* -1 if the track lacks it */
	Interpolation interpolation;
} NamedValue;

static NamedValue
open_named_value(FunctionCallInfo fcinfo)
{
	NamedValue named = {track_reader_open(PG_GETARG_DATUM(0))};
	const ValueSchema *schema = track_reader_schema(&named.reader);

	named.value = schema_find(schema, text_argument(fcinfo, 1));
	if (named.value >= 0)
		named.interpolation = schema->values[named.value].interpolation;
	return named;
}

static void
require_kind(NamedValue *named, bool label, const char *hint)
{
	if (named->value >= 0 && (named->interpolation == INTERPOLATE_LABEL) != label)
		refuse_value_kind(track_reader_schema(&named->reader)->values[named->value].name, label,
						  hint);
}

static bool
find_reading(NamedValue *named, TimestampTz at, Reading *reading)
{
	TrackReader *reader = &named->reader;

	if (named->value < 0 || !period_overlaps(reader->extent.period, (Period){at, at}))
		return false;
	*reading =
		track_reading_at(track_reader_valued_chunk(reader, track_reader_find_chunk(reader, at),
												   VALUE_BIT(named->value)),
						 named->value, at);
	return reading_exists(named->interpolation, *reading);
}

PG_FUNCTION_INFO_V1(trajectory_value_at);
Datum
trajectory_value_at(PG_FUNCTION_ARGS)
{
	NamedValue named = open_named_value(fcinfo);
	Reading reading;

	require_kind(&named, false, "label_at() reads it.");
	if (!find_reading(&named, PG_GETARG_TIMESTAMPTZ(2), &reading))
		PG_RETURN_NULL();
	PG_RETURN_FLOAT8(reading.number);
}

PG_FUNCTION_INFO_V1(trajectory_label_at);
Datum
trajectory_label_at(PG_FUNCTION_ARGS)
{
	NamedValue named = open_named_value(fcinfo);
	Reading reading;

	require_kind(&named, true, "value_at() reads it.");
	if (!find_reading(&named, PG_GETARG_TIMESTAMPTZ(2), &reading))
		PG_RETURN_NULL();
	PG_RETURN_TEXT_P(cstring_to_text(reading.label));
}

PG_FUNCTION_INFO_V1(trajectory_value_names);
Datum
trajectory_value_names(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	TrackReader reader = track_reader_open(PG_GETARG_DATUM(0));
	const ValueSchema *schema = track_reader_schema(&reader);

	for (int i = 0; i < schema_count(schema); i++)
		result_add(
			result,
			(Datum[]){CStringGetTextDatum(schema->values[i].name),
					  CStringGetTextDatum(interpolation_name(schema->values[i].interpolation))},
			NULL);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(trajectory_value_summary);
Datum
trajectory_value_summary(PG_FUNCTION_ARGS)
{
	NamedValue named = open_named_value(fcinfo);
	ValueSummary summary;

	require_kind(&named, false, "readings() lists its labels.");
	if (named.value < 0)
		PG_RETURN_NULL();
	summary = summarise_value(&named.reader, named.value);
	return result_record(fcinfo,
						 (Datum[]){Float8GetDatum(summary.least), Float8GetDatum(summary.greatest),
								   Float8GetDatum(summary.mean)},
						 (bool[]){false, false, isnan(summary.mean)});
}

static void
add_reading_row(ReturnSetInfo *result, TimestampTz at, bool is_label, Reading reading)
{
	text *label = is_label ? cstring_to_text(reading.label) : NULL;

	result_add(result,
			   (Datum[]){TimestampTzGetDatum(at), Float8GetDatum(is_label ? 0 : reading.number),
						 PointerGetDatum(label)},
			   (bool[]){false, is_label, !is_label});
	if (label != NULL)
		pfree(label);
}

PG_FUNCTION_INFO_V1(trajectory_readings);
Datum
trajectory_readings(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	NamedValue named = open_named_value(fcinfo);

	for (int chunk = 0; chunk < named.reader.chunk_count && named.value >= 0; chunk++)
	{
		const Track *fixes =
			track_reader_valued_chunk(&named.reader, chunk, VALUE_BIT(named.value));

		for (int fix = chunk == 0 ? 0 : 1; fix < fixes->count; fix++)
			if (reading_exists(named.interpolation, track_readings(fixes, fix)[named.value]))
				add_reading_row(result, fixes->at[fix], named.interpolation == INTERPOLATE_LABEL,
								track_readings(fixes, fix)[named.value]);
	}
	return (Datum) 0;
}

static JsonbValue
json_string(const char *string)
{
	return (JsonbValue){jbvString,
						.val.string = {(int) strlen(string), unconstify(char *, string)}};
}

/* With the shortest digits that give the same float8 again; a cast to numeric would keep 15. */
static JsonbValue
json_number(double number)
{
	char digits[DOUBLE_SHORTEST_DECIMAL_LEN];

	double_to_shortest_decimal_buf(number, digits);
	return (JsonbValue){jbvNumeric, .val.numeric = DatumGetNumeric(DirectFunctionCall3(
										numeric_in, CStringGetDatum(digits),
										ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)))};
}

static Datum
readings_as_jsonb(const Track *fixes, int fix)
{
	JsonbParseState *state = NULL;

	pushJsonbValue(&state, WJB_BEGIN_OBJECT, NULL);
	for (int i = 0; i < schema_count(fixes->schema); i++)
	{
		const ValueDefinition *value = &fixes->schema->values[i];
		Reading reading = track_readings(fixes, fix)[i];
		JsonbValue member = json_string(value->name);

		if (!reading_exists(value->interpolation, reading))
			continue;
		pushJsonbValue(&state, WJB_KEY, &member);
		member = value->interpolation == INTERPOLATE_LABEL ? json_string(reading.label)
														   : json_number(reading.number);
		pushJsonbValue(&state, WJB_VALUE, &member);
	}
	return JsonbPGetDatum(JsonbValueToJsonb(pushJsonbValue(&state, WJB_END_OBJECT, NULL)));
}

PG_FUNCTION_INFO_V1(trajectory_fixes_with_values);
Datum
trajectory_fixes_with_values(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	TrackReader reader = track_reader_open(PG_GETARG_DATUM(0));
	MemoryContext rows =
		AllocSetContextCreate(CurrentMemoryContext, "readings", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(rows);
	int leg = 0;

	for (int chunk = 0; chunk < reader.chunk_count; chunk++)
	{
		const Track *fixes = track_reader_valued_chunk(&reader, chunk, PG_UINT64_MAX);

		for (int fix = chunk == 0 ? 0 : 1; fix < fixes->count; fix++)
		{
			leg += fixes->starts_leg[fix];
			result_add(result,
					   (Datum[]){TimestampTzGetDatum(fixes->at[fix]),
								 point_datum(track_point(fixes, fix)), Int32GetDatum(leg),
								 readings_as_jsonb(fixes, fix)},
					   NULL);
		}
		MemoryContextReset(rows);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(rows);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(trajectory_set_interpolation);
Datum
trajectory_set_interpolation(PG_FUNCTION_ARGS)
{
	Interpolation interpolation = interpolation_from_name(text_argument(fcinfo, 2));
	NamedValue named = open_named_value(fcinfo);
	ValueSchema *schema;
	Track *track;

	if (named.value < 0 || named.interpolation == interpolation ||
		(named.interpolation == INTERPOLATE_LABEL && interpolation == INTERPOLATE_HOLD))
		PG_RETURN_DATUM(PG_GETARG_DATUM(0));
	require_kind(&named, interpolation == INTERPOLATE_LABEL,
				 "Numbers are \"linear\", \"angle\" or \"hold\", and text is \"label\".");
	track = track_load(PG_GETARG_DATUM(0));
	schema = schema_allocate(track->schema->count);
	memcpy(schema->values, track->schema->values, schema->count * sizeof(ValueDefinition));
	schema->values[named.value].interpolation = interpolation;
	track->schema = schema;
	return track_store(track);
}

static bool
array_has_name(ArrayType *names, const char *name)
{
	ArrayIterator elements = array_create_iterator(names, 0, NULL);
	Datum element;
	bool is_null;

	while (array_iterate(elements, &element, &is_null))
		if (!is_null && strcmp(TextDatumGetCString(element), name) == 0)
			return true;
	return false;
}

PG_FUNCTION_INFO_V1(trajectory_drop_values);
Datum
trajectory_drop_values(PG_FUNCTION_ARGS)
{
	const ValueSchema *kept = NULL;
	Track *track;

	if (PG_NARGS() == 1)
		return track_store(track_load_places(PG_GETARG_DATUM(0)));
	track = track_load(PG_GETARG_DATUM(0));
	for (int i = 0; i < schema_count(track->schema); i++)
	{
		const ValueDefinition *value = &track->schema->values[i];

		CHECK_FOR_INTERRUPTS();
		if (!array_has_name(PG_GETARG_ARRAYTYPE_P(1), value->name))
			kept = schema_with(kept, value->name, value->interpolation);
	}
	track_set_schema(track, kept);
	return track_store(track);
}

static Datum
reading_as_text(Interpolation interpolation, Reading reading)
{
	return CStringGetTextDatum(interpolation == INTERPOLATE_LABEL
								   ? reading.label
								   : double_to_shortest_decimal(reading.number));
}

/*
 * A reading holds until just before the next fix, so a part goes on to there, unless that fix
 * starts a leg: no movement is lost, and no part has another's reading.
 */
static void
add_part(ReturnSetInfo *result, const Track *track, int value, int first, int last)
{
	Track *part = track_create_like(track, last - first + 2);
	Interpolation interpolation =
		value < 0 ? INTERPOLATE_LABEL : track->schema->values[value].interpolation;
	Reading reading = value < 0 ? no_reading(interpolation) : track_readings(track, first)[value];
	bool known = reading_exists(interpolation, reading);
	Datum row[2];

	track_append_range(part, track, first, last - first + 1);
	if (!track_ends_leg(track, last) && track->at[last + 1] - 1 > track->at[last])
	{
		track_add_in_step(part, track, last, track->at[last + 1] - 1, false);
		track_readings(part, part->count - 1)[value] = reading;
	}
	row[0] = known ? reading_as_text(interpolation, reading) : (Datum) 0;
	row[1] = track_store(part);
	result_add(result, row, (bool[]){!known, false});
	pfree(DatumGetPointer(row[1]));
	track_free(part);
}

PG_FUNCTION_INFO_V1(trajectory_split_at_changes);
Datum
trajectory_split_at_changes(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	Track *track = track_load(PG_GETARG_DATUM(0));
	int value = schema_find(track->schema, text_argument(fcinfo, 1));
	int first = 0;

	for (int fix = 1; fix < track->count && value >= 0; fix++)
	{
		CHECK_FOR_INTERRUPTS();
		if (readings_compare(track->schema->values[value].interpolation,
							 track_readings(track, fix - 1)[value],
							 track_readings(track, fix)[value]) == 0)
			continue;
		add_part(result, track, value, first, fix - 1);
		first = fix;
	}
	add_part(result, track, value, first, track->count - 1);
	return (Datum) 0;
}
