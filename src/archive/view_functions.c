/*
 * The functions of which an archive's views are made.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "archive/tail.h"
#include "server/arguments.h"
#include "server/result.h"
#include "types/trajectory/stored.h"

static TrackForm *
form_of_call(FunctionCallInfo fcinfo)
{
	if (fcinfo->flinfo->fn_extra == NULL)
		fcinfo->flinfo->fn_extra =
			MemoryContextAllocZero(fcinfo->flinfo->fn_mcxt, sizeof(TrackForm));
	return fcinfo->flinfo->fn_extra;
}

static Tail
tail_argument(FunctionCallInfo fcinfo)
{
	return tail_open(PG_GETARG_DATUM(0), form_of_call(fcinfo), fcinfo->flinfo->fn_mcxt);
}

PG_FUNCTION_INFO_V1(archive_tail_track);
Datum
archive_tail_track(PG_FUNCTION_ARGS)
{
	Tail tail = tail_argument(fcinfo);

	return track_store(tail_track(&tail));
}

PG_FUNCTION_INFO_V1(archive_tail_course);
Datum
archive_tail_course(PG_FUNCTION_ARGS)
{
	Tail tail = tail_argument(fcinfo);
	Motion course = track_form_course(tail.form, tail.head);

	return motion_store(&course);
}

PG_FUNCTION_INFO_V1(archive_tail_time);
Datum
archive_tail_time(PG_FUNCTION_ARGS)
{
	PG_RETURN_TIMESTAMPTZ(last_time(tail_argument(fcinfo).head));
}

PG_FUNCTION_INFO_V1(archive_tail_location);
Datum
archive_tail_location(PG_FUNCTION_ARGS)
{
	const Track *head = tail_argument(fcinfo).head;

	return point_datum(track_point(head, head->count - 1));
}

/* False if the track lacks the value, has it as the other kind, or has no reading at this fix. */
static bool
reading_datum(const Track *track, int fix, int value, bool as_label, Datum *datum)
{
	Interpolation interpolation;
	Reading reading;

	if (value < 0)
		return false;
	interpolation = track->schema->values[value].interpolation;
	reading = track_readings(track, fix)[value];
	if ((interpolation == INTERPOLATE_LABEL) != as_label || !reading_exists(interpolation, reading))
		return false;
	*datum = as_label ? CStringGetTextDatum(reading.label) : Float8GetDatum(reading.number);
	return true;
}

static Datum
last_reading(FunctionCallInfo fcinfo, bool as_label)
{
	const Track *head = tail_argument(fcinfo).head;
	int value = schema_find(head->schema, text_argument(fcinfo, 1));
	Datum datum = 0;

	fcinfo->isnull = !reading_datum(head, head->count - 1, value, as_label, &datum);
	return datum;
}

PG_FUNCTION_INFO_V1(archive_tail_number);
Datum
archive_tail_number(PG_FUNCTION_ARGS)
{
	return last_reading(fcinfo, false);
}

PG_FUNCTION_INFO_V1(archive_tail_label);
Datum
archive_tail_label(PG_FUNCTION_ARGS)
{
	return last_reading(fcinfo, true);
}

static Datum
readings_array(const Track *track, int fix, const int *values, int count, bool as_labels)
{
	Datum datums[MAX_VALUES] = {0};
	bool nulls[MAX_VALUES];
	int first = 1;

	for (int i = 0; i < count; i++)
		nulls[i] = !reading_datum(track, fix, values[i], as_labels, &datums[i]);
	return PointerGetDatum(
		as_labels
			? construct_md_array(datums, nulls, 1, &count, &first, TEXTOID, -1, false, TYPALIGN_INT)
			: construct_md_array(datums, nulls, 1, &count, &first, FLOAT8OID, sizeof(double),
								 FLOAT8PASSBYVAL, TYPALIGN_DOUBLE));
}

/* Returns their number. */
static int
find_values(const Track *track, ArrayType *names, int *values)
{
	Datum *datums;
	int count;

	within_range(array_element_count(names), 0, MAX_VALUES, "the number of names");
	deconstruct_array(names, TEXTOID, -1, false, TYPALIGN_INT, &datums, NULL, &count);
	for (int i = 0; i < count; i++)
		values[i] = schema_find(track->schema, TextDatumGetCString(datums[i]));
	return count;
}

PG_FUNCTION_INFO_V1(archive_piece_reports);
Datum
archive_piece_reports(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	Track *track = track_load(PG_GETARG_DATUM(0));
	int fixes = track->count - (PG_GETARG_BOOL(1) ? 0 : 1);
	int values[MAX_VALUES];
	int count = find_values(track, PG_GETARG_ARRAYTYPE_P(2), values);
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "report", ALLOCSET_SMALL_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);

	for (int fix = 0; fix < fixes; fix++)
	{
		Datum row[] = {TimestampTzGetDatum(track->at[fix]), point_datum(track_point(track, fix)),
					   readings_array(track, fix, values, count, false),
					   readings_array(track, fix, values, count, true)};

		CHECK_FOR_INTERRUPTS();
		result_add(result, row, NULL);
		MemoryContextReset(memory);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
	return (Datum) 0;
}
