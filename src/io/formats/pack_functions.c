/*
 * The SQL functions that make tracks of a file: read_tracks at once, and pack_fixes for files of
 * any size and number, whose batches unpack_tracks then joins.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "compat.h"
#include "geometry/period.h"
#include "io/formats/assembly.h"
#include "io/formats/detect.h"
#include "io/formats/options.h"
#include "io/formats/batcher.h"
#include "io/formats/report.h"
#include "io/formats/sources.h"
#include "io/formats/speeds.h"
#include "server/arguments.h"
#include "server/result.h"
#include "types/trajectory/collect.h"
#include "types/trajectory/stored.h"

#define MOST_PACKING_MEMORY ((Size) 256 << 20)

/* The reader comes first, so that its callbacks can find the rest. */
typedef struct Call
{
	Reader reader;
	ReturnSetInfo *result;
	Batcher *batcher;
	TrackRules rules;
	MemoryContext track_memory;
	SpeedCensus speeds;
	int64 kept_fixes;
} Call;

static void
pack_fix(Reader *reader, const Fix *fix)
{
	batcher_add(((Call *) reader)->batcher, fix);
}

static void
forget_batches(Reader *reader)
{
	batcher_forget(((Call *) reader)->batcher);
	tuplestore_clear(((Call *) reader)->result->setResult);
}

static void
add_batch_row(void *receiver, const char *id, TimestampTz period, bytea *batch)
{
	Datum values[] = {id != NULL ? CStringGetTextDatum(id) : 0, TimestampTzGetDatum(period),
					  PointerGetDatum(batch), 0};
	bool nulls[] = {id == NULL, false, false, true};

	result_add(((Call *) receiver)->result, values, nulls);
	if (id != NULL)
		pfree(DatumGetPointer(values[0]));
}

PG_FUNCTION_INFO_V1(pack_fixes);
Datum
pack_fixes(PG_FUNCTION_ARGS)
{
	Call call = {
		{.options = unpack_fix_options(fcinfo), .emit = pack_fix, .forget = forget_batches},
		result_begin(fcinfo)};
	PeriodUnit unit = period_unit_named(optional_text(fcinfo, AFTER_FIX_OPTIONS));
	Datum values[4] = {0};
	bool nulls[] = {true, true, true, false};

	if (PG_ARGISNULL(0))
		return (Datum) 0;
	call.reader.options.values = optional_names(fcinfo, AFTER_FIX_OPTIONS + 1, "value_columns");
	call.reader.options.facts = optional_names(fcinfo, AFTER_FIX_OPTIONS + 2, "fact_columns");
	call.batcher =
		batcher_create(&call.reader.readings, unit,
					   Min((Size) work_mem * 1024, MOST_PACKING_MEMORY), add_batch_row, &call);
	read_pieces_query(&call.reader, fcinfo, optional_text(fcinfo, 0), parse_any_fixes);
	batcher_flush(call.batcher);
	values[3] = report_of(&call.reader, true);
	result_add(call.result, values, nulls);
	return (Datum) 0;
}

static void
add_track_row(void *receiver, const char *id, TimestampTz period, bytea *batch)
{
	Call *call = receiver;
	MemoryContext caller = MemoryContextSwitchTo(call->track_memory);
	Assembly *assembly = assembly_create();
	Datum values[2] = {id != NULL ? CStringGetTextDatum(id) : 0};
	bool nulls[] = {id == NULL, false};
	Track *track;

	assembly_add(assembly, (TextSpan){VARDATA(batch), VARSIZE(batch) - VARHDRSZ});
	track = assembly_track(assembly, &call->rules);
	values[1] = track_store(track);
	census_add(&call->speeds, track);
	call->kept_fixes += track->count;
	result_add(call->result, values, nulls);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(call->track_memory);
}

static void
check_values_found(const Reader *reader)
{
	List *missing = readings_missing(&reader->readings);

	if (missing != NIL && reader->found.fixes > 0)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("there is no column \"%s\" for value_columns",
							   (const char *) linitial(missing)),
						errhint("Give names that the file has; \"*\" stands for the usual ones.")));
}

static void
give_track_notices(const Call *call)
{
	int64 repeats = call->reader.found.fixes - call->kept_fixes;
	double limit;
	int64 implausible = census_implausible(&call->speeds, call->rules.srid, &limit);

	give_notices(&call->reader);
	if (repeats > 0)
		ereport(NOTICE, (errmsg("rows dropped for having the id and time of another: %lld",
								(long long) repeats)));
	if (implausible > 0)
		ereport(NOTICE, (errmsg("steps that are implausibly fast, at over %g %s: %lld", limit,
								call->rules.srid == SRID_SPHERE ? "m/s" : "units a second",
								(long long) implausible),
						 errhint("remove_outliers(track, %g) removes their fixes.", limit)));
}

PG_FUNCTION_INFO_V1(read_tracks);
Datum
read_tracks(PG_FUNCTION_ARGS)
{
	Call call = {
		{.options = unpack_fix_options(fcinfo), .emit = pack_fix, .forget = forget_batches},
		result_begin(fcinfo)};
	Reader *reader = &call.reader;

	if (PG_ARGISNULL(0))
		return (Datum) 0;
	call.rules.max_gap =
		PG_ARGISNULL(AFTER_FIX_OPTIONS)
			? NO_MAX_GAP
			: interval_microseconds(PG_GETARG_INTERVAL_P(AFTER_FIX_OPTIONS), "max_gap");
	reader->options.values = PG_ARGISNULL(AFTER_FIX_OPTIONS + 1)
								 ? list_make1("*")
								 : optional_names(fcinfo, AFTER_FIX_OPTIONS + 1, "value_columns");
	call.batcher = batcher_create(&reader->readings, PER_ALL_TIME, SIZE_MAX, add_track_row, &call);
	call.track_memory =
		AllocSetContextCreate(CurrentMemoryContext, "track of a file", ALLOCSET_DEFAULT_SIZES);
	read_file_datum(reader, PG_GETARG_DATUM(0), parse_any_fixes);
	check_values_found(reader);
	call.rules.srid = Max(reader->srid, 0);
	call.rules.rectangles = reader->found.has_rectangles;
	batcher_flush(call.batcher);
	give_track_notices(&call);
	return (Datum) 0;
}
