/*
 * A shard's side of its coordinator's calls. They run with the caller's rights.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/xact.h"
#include "commands/trigger.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "archive/shard_calls.h"
#include "archive/statement.h"

static const Oid column_types[CALL_COLUMNS] = {TEXTOID,		   TEXTOID,		TEXTOID,
											   TIMESTAMPTZOID, INTERVALOID, INT8ARRAYOID};

/* The parameters are the columns. A coordinator of another release may ask, so these only grow. */
static const struct
{
	const char *name;
	const char *sql;
} actions[] = {
	{ACTION_IDENTIFY,
	 "SELECT ARRAY[(extract(epoch FROM pg_postmaster_start_time()) * 1e6)::bigint, oid::bigint]"
	 " FROM pg_database WHERE datname = current_database()"},
	{ACTION_READ_COMMITTED, NULL},
	{"alter_archive", "SELECT ARRAY[]::bigint[] FROM {@}.alter_archive($1, $3, $5)"},
	{"archive_check", "SELECT ARRAY[]::bigint[] FROM {@}.archive_check($1)"},
	{"archive_stats",
	 "SELECT ARRAY[objects, reports, pieces, backlog, loose_pieces, skipped, bytes] FROM {@}.archive_stats($1)"},
	{"forget_before", "SELECT ARRAY[{@}.forget_before($1, $4)]"},
	{"forget_id", "SELECT ARRAY[{@}.forget_id($1, $3)]"},
	{"pack_archive", "SELECT ARRAY[]::bigint[] FROM {@}.pack_archive($1)"}};

static bool
has_columns_of_calls(TupleDesc columns)
{
	bool has = columns->natts == CALL_COLUMNS;

	for (int i = 0; has && i < CALL_COLUMNS; i++)
		has = TupleDescAttr(columns, i)->atttypid == column_types[i];
	return has;
}

static const TriggerData *
trigger_data(FunctionCallInfo fcinfo)
{
	const TriggerData *data = (const TriggerData *) fcinfo->context;

	if (!CALLED_AS_TRIGGER(fcinfo) || !TRIGGER_FIRED_INSTEAD(data->tg_event) ||
		!TRIGGER_FIRED_BY_INSERT(data->tg_event) ||
		!has_columns_of_calls(RelationGetDescr(data->tg_relation)))
		ereport(ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
				errmsg("archive_take_call() is only for the trigger of archive_calls"));
	return data;
}

static const char *
sql_of_action(const char *name)
{
	for (int i = 0; i < (int) lengthof(actions); i++)
		if (strcmp(actions[i].name, name) == 0)
			return actions[i].sql;
	ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("a shard has no action \"%s\"", name),
			errhint("Update the extension on the shards before the coordinator."));
}

/*
 * postgres_fdw makes a remote transaction REPEATABLE READ even if the local one is READ COMMITTED.
 * A writer would then fail whenever another had written or packed one of its objects. SET refuses
 * to change the level once there is a snapshot, but lowering this one needs no more than that
 * later statements take their own: the first is released at the end of the transaction as usual.
 */
static void
continue_as_read_committed(void)
{
	if (XactIsoLevel == XACT_REPEATABLE_READ)
		XactIsoLevel = XACT_READ_COMMITTED;
}

PG_FUNCTION_INFO_V1(archive_take_call);
Datum
archive_take_call(PG_FUNCTION_ARGS)
{
	const TriggerData *data = trigger_data(fcinfo);
	TupleDesc columns = RelationGetDescr(data->tg_relation);
	Archive bare = {"", .extension_namespace = get_func_namespace(fcinfo->flinfo->fn_oid)};
	Statement call = {0};
	HeapTuple answer;

	heap_deform_tuple(data->tg_trigtuple, columns, call.values, call.nulls);
	call.sql =
		sql_of_action(call.nulls[CALL_ACTION] ? "" : TextDatumGetCString(call.values[CALL_ACTION]));
	if (call.sql == NULL)
	{
		continue_as_read_committed();
		return PointerGetDatum(data->tg_trigtuple);
	}
	memcpy(call.types, column_types, sizeof(column_types));
	SPI_connect();
	statement_run(&bare, &call);
	call.values[CALL_RESULTS] =
		SPI_getbinval(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1, &call.nulls[CALL_RESULTS]);
	answer = SPI_copytuple(heap_form_tuple(columns, call.values, call.nulls));
	SPI_finish();
	return PointerGetDatum(answer);
}
