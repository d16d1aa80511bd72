/*
 * The SQL functions that take batches from pack_fixes: unpack_tracks and unpack_fixes.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/json.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "compat.h"
#include "geometry/period.h"
#include "io/formats/assembly.h"
#include "io/formats/speeds.h"
#include "server/arguments.h"
#include "server/query.h"
#include "server/result.h"
#include "types/trajectory/outliers.h"
#include "types/trajectory/collect.h"
#include "types/trajectory/stored.h"

typedef enum BatchQueryColumn
{
	BATCH_ID,
	BATCH_PERIOD,
	BATCH_BYTES
} BatchQueryColumn;

/* How many tracks had more than one reading of a fact. */
typedef struct ChangedFact
{
	char name[NAMEDATALEN];
	int64 tracks;
} ChangedFact;

typedef struct Unpacking
{
	ReturnSetInfo *result;
	TrackRules rules;
	double max_speed; /* or NaN */
	MemoryContext track_memory;

	Assembly *assembly; /* or NULL; it and the id are in the track's memory */
	const char *id;
	TimestampTz period;

	int64 fixes;
	int64 outliers;
	SpeedCensus speeds;
	StringInfoData fastest_id;
	int changed_count;
	ChangedFact changed[MAX_VALUES];
} Unpacking;

static Datum
jsonb_of(const char *json)
{
	return DirectFunctionCall1(jsonb_in, CStringGetDatum(json));
}

static void
count_change(Unpacking *unpacking, const char *name)
{
	int fact = 0;

	while (fact < unpacking->changed_count && strcmp(unpacking->changed[fact].name, name) != 0)
		fact++;
	if (fact == MAX_VALUES)
		return;
	if (fact == unpacking->changed_count)
		strlcpy(unpacking->changed[unpacking->changed_count++].name, name, NAMEDATALEN);
	unpacking->changed[fact].tracks++;
}

/* Storing it checks the places, which the rest relies on. */
static Datum
finish_track(Unpacking *unpacking, const Track *track)
{
	Datum stored = track_store(track);

	unpacking->fixes += track->count;
	if (!isnan(unpacking->max_speed))
	{
		const Track *cleaned =
			track_remove_outliers(track, all_outlier_rules(unpacking->max_speed));

		unpacking->outliers += track->count - cleaned->count;
		return cleaned->count < track->count ? track_store(cleaned) : stored;
	}
	if (census_add(&unpacking->speeds, track))
	{
		resetStringInfo(&unpacking->fastest_id);
		appendStringInfoString(&unpacking->fastest_id, unpacking->id != NULL ? unpacking->id : "");
	}
	return stored;
}

static void
add_track_row(Unpacking *unpacking)
{
	Track *track = assembly_track(unpacking->assembly, &unpacking->rules);
	List *changed = NIL;
	const char *facts = assembly_facts(unpacking->assembly, &changed);
	Datum values[4] = {unpacking->id != NULL ? CStringGetTextDatum(unpacking->id) : 0, 0,
					   facts != NULL ? jsonb_of(facts) : 0};
	bool nulls[] = {unpacking->id == NULL, false, facts == NULL, true};
	ListCell *cell;

	if (track == NULL)
		return;
	values[1] = finish_track(unpacking, track);
	result_add(unpacking->result, values, nulls);
	foreach (cell, changed)
		count_change(unpacking, lfirst(cell));
}

static void
end_run(Unpacking *unpacking)
{
	MemoryContext caller = MemoryContextSwitchTo(unpacking->track_memory);

	if (unpacking->assembly != NULL)
		add_track_row(unpacking);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(unpacking->track_memory);
	unpacking->assembly = NULL;
}

static void
add_batch(Unpacking *unpacking, const QueryReader *query)
{
	const char *id = query_is_null(query, BATCH_ID) ? NULL : query_text(query, BATCH_ID);
	TimestampTz period = query_is_null(query, BATCH_PERIOD)
							 ? 0
							 : DatumGetTimestampTz(query_datum(query, BATCH_PERIOD));
	Datum stored = query_datum(query, BATCH_BYTES);
	MemoryContext caller;
	bytea *batch;

	if (unpacking->assembly != NULL &&
		(period != unpacking->period ||
		 (id == NULL || unpacking->id == NULL ? id != unpacking->id
											  : strcmp(id, unpacking->id) != 0)))
		end_run(unpacking);
	caller = MemoryContextSwitchTo(unpacking->track_memory);
	if (unpacking->assembly == NULL)
	{
		unpacking->assembly = assembly_create();
		unpacking->id = id != NULL ? pstrdup(id) : NULL;
		unpacking->period = period;
	}
	batch = DatumGetByteaPP(stored);
	assembly_add(unpacking->assembly, (TextSpan){VARDATA_ANY(batch), VARSIZE_ANY_EXHDR(batch)});
	if (PointerGetDatum(batch) != stored)
		pfree(batch);
	MemoryContextSwitchTo(caller);
}

static void
append_speeds(StringInfo json, const Unpacking *unpacking)
{
	const SpeedCensus *speeds = &unpacking->speeds;
	double limit;
	int64 steps = census_implausible(speeds, unpacking->rules.srid, &limit);

	if (steps == 0)
		return;
	appendStringInfo(json, ",\"implausible\":{\"steps\":%lld,\"limit\":%g,\"fastest\":%g,\"at\":",
					 (long long) steps, limit, Min(speeds->fastest, MAX_COORDINATE));
	escape_json(json, timestamptz_to_str(speeds->fastest_at));
	appendStringInfoString(json, ",\"id\":");
	escape_json(json, unpacking->fastest_id.data);
	appendStringInfoChar(json, '}');
}

static void
add_report_row(const Unpacking *unpacking)
{
	Datum values[4] = {0};
	bool nulls[] = {true, true, true, false};
	StringInfoData json;

	initStringInfo(&json);
	appendStringInfo(&json, "{\"fixes\":%lld,\"outliers\":%lld,\"changed\":{",
					 (long long) (unpacking->fixes - unpacking->outliers),
					 (long long) unpacking->outliers);
	for (int i = 0; i < unpacking->changed_count; i++)
	{
		appendStringInfoString(&json, i > 0 ? "," : "");
		escape_json(&json, unpacking->changed[i].name);
		appendStringInfo(&json, ":%lld", (long long) unpacking->changed[i].tracks);
	}
	appendStringInfoChar(&json, '}');
	append_speeds(&json, unpacking);
	appendStringInfoChar(&json, '}');
	values[3] = jsonb_of(json.data);
	result_add(unpacking->result, values, nulls);
}

PG_FUNCTION_INFO_V1(unpack_tracks);
Datum
unpack_tracks(PG_FUNCTION_ARGS)
{
	static const QueryColumn columns[] = {
		{"id", COLUMN_TEXT}, {"period", COLUMN_TIME, true}, {"batch", COLUMN_BYTES}};
	Unpacking unpacking = {result_begin(fcinfo), .max_speed = NAN};
	QueryReader *query;

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		return (Datum) 0;
	unpacking.rules = (TrackRules){
		PG_GETARG_INT32(1), !PG_ARGISNULL(4) && PG_GETARG_BOOL(4),
		PG_ARGISNULL(2) ? NO_MAX_GAP : interval_microseconds(PG_GETARG_INTERVAL_P(2), "max_gap")};
	check_srid(unpacking.rules.srid);
	if (!PG_ARGISNULL(3))
		unpacking.max_speed = threshold_argument(fcinfo, 3, "max_speed");
	initStringInfo(&unpacking.fastest_id);
	unpacking.track_memory =
		AllocSetContextCreate(CurrentMemoryContext, "track of a file", ALLOCSET_DEFAULT_MINSIZE,
							  256 * 1024, ALLOCSET_DEFAULT_MAXSIZE);
	query = query_open(fcinfo, "batches_sql", text_argument(fcinfo, 0), columns, lengthof(columns));
	while (query_next(query))
		add_batch(&unpacking, query);
	query_close(query);
	end_run(&unpacking);
	add_report_row(&unpacking);
	return (Datum) 0;
}

static Datum
readings_of(const BatchReader *batch)
{
	StringInfoData json;

	initStringInfo(&json);
	appendStringInfoChar(&json, '{');
	for (int i = 0; i < batch->reading_count; i++)
	{
		const BatchReading *reading = &batch->readings[i];

		appendStringInfoString(&json, i > 0 ? "," : "");
		escape_json(&json, batch->columns[reading->column].name);
		appendStringInfoChar(&json, ':');
		if (reading->label.text != NULL)
			escape_json(&json, pnstrdup(reading->label.text, reading->label.length));
		else
			appendStringInfoString(&json, double_to_shortest_decimal(reading->number));
	}
	appendStringInfoChar(&json, '}');
	return jsonb_of(json.data);
}

PG_FUNCTION_INFO_V1(unpack_fixes);
Datum
unpack_fixes(PG_FUNCTION_ARGS)
{
	bytea *bytes = PG_GETARG_BYTEA_PP(0);
	ReturnSetInfo *result = result_begin(fcinfo);
	MemoryContext row_memory =
		AllocSetContextCreate(CurrentMemoryContext, "fix of a batch", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller;
	BatchReader batch;
	Fix fix;

	batch_open(&batch, (TextSpan){VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes)});
	caller = MemoryContextSwitchTo(row_memory);
	while (batch_next(&batch, &fix))
	{
		Point centre = {(fix.where.x_low + fix.where.x_high) / 2,
						(fix.where.y_low + fix.where.y_high) / 2};
		Datum values[] = {TimestampTzGetDatum(fix.at), PointPGetDatum(&centre),
						  batch.reading_count > 0 ? readings_of(&batch) : 0};
		bool nulls[] = {false, false, batch.reading_count == 0};

		CHECK_FOR_INTERRUPTS();
		result_add(result, values, nulls);
		MemoryContextReset(row_memory);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(row_memory);
	return (Datum) 0;
}
