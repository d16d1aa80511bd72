/*
 * Passing a batch or a call on to the shards.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/pg_proc.h"
#include "miscadmin.h"
#include "partitioning/partbounds.h"
#include "partitioning/partdesc.h"
#include "tcop/utility.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/partcache.h"
#include "utils/rel.h"
#include "utils/tuplestore.h"

#include "archive/report.h"
#include "archive/shard_calls.h"
#include "archive/shards.h"
#include "archive/statement.h"
#include "io/postgis/library.h"

/* The statements run as the owner, so they must not meet a relation of anyone else. */
static Relation
open_own(const Archive *archive, const char *suffix)
{
	Relation table = table_open(archive_relation(archive, suffix), AccessShareLock);

	if (table->rd_rel->relowner != archive->owner)
		archive_damaged(archive, "They must all have one owner.");
	return table;
}

static const char *
own_table(const Archive *archive, const char *suffix)
{
	table_close(open_own(archive, suffix), NoLock);
	return archive_qualified(archive, psprintf("%s_%s", archive->name, suffix));
}

const char *
shard_table(const Archive *archive, const char *suffix, int shard)
{
	return own_table(archive, psprintf("%s_%d", suffix, shard));
}

/* NAME_reports_all, whose partitions are the shards in order. */
static Relation
open_router(const Archive *archive, int *shard_count)
{
	Relation router = open_own(archive, "reports_all");
	PartitionKey key = RelationGetPartitionKey(router);
	PartitionDesc shards = key != NULL ? RelationGetPartitionDesc(router, true) : NULL;

	if (key == NULL || key->strategy != PARTITION_STRATEGY_HASH || key->partnatts != 1 ||
		key->parttypid[0] != archive->id_type || shards->nparts == 0 ||
		shards->boundinfo->nindexes != shards->nparts)
		archive_damaged(archive, "A shard has been detached, or the partitions are others.");
	*shard_count = shards->nparts;
	return router;
}

static int
count_shards(const Archive *archive)
{
	int count;

	table_close(open_router(archive, &count), NoLock);
	return count;
}

/* `call` has the arguments. The results are added to `sums`, unless that is NULL. */
static void
call_shard(const Archive *archive, int shard, const char *action, Statement call, int64 *sums)
{
	PreventCommandIfReadOnly("a call to the shards of an archive");
	call.sql = "INSERT INTO {0} (action, word, at, span) VALUES ($1, $2, $3, $4) RETURNING results";
	call.fragments[0] = shard_table(archive, "calls", shard);
	call.values[0] = CStringGetTextDatum(action);
	call.frequent = true;
	SPI_connect();
	statement_run(archive, &call);
	if (sums != NULL)
	{
		Datum *results;
		int count;

		deconstruct_array(DatumGetArrayTypeP(statement_result(archive, 0, 0, INT8ARRAYOID)),
						  INT8OID, sizeof(int64), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE, &results, NULL,
						  &count);
		for (int i = 0; i < Min(count, MAX_CALL_RESULTS); i++)
			sums[i] += DatumGetInt64(results[i]);
	}
	SPI_finish();
}

/* Each column after the archive's name is one parameter. */
static Statement
call_without_arguments(void)
{
	return (Statement){.types = {TEXTOID, TEXTOID, TIMESTAMPTZOID, INTERVALOID},
					   .nulls = {false, true, true, true}};
}

static Statement
call_with_arguments(FunctionCallInfo fcinfo)
{
	Statement call = call_without_arguments();

	for (int i = 1; i < PG_NARGS(); i++)
	{
		Oid type = get_fn_expr_argtype(fcinfo->flinfo, i);
		int column = type == TIMESTAMPTZOID ? CALL_AT : type == INTERVALOID ? CALL_SPAN : CALL_WORD;
		bool is_varlena;
		Oid output;

		if (PG_ARGISNULL(i))
			continue;
		getTypeOutputInfo(type, &output, &is_varlena);
		call.values[column - CALL_ACTION] =
			column == CALL_WORD
				? CStringGetTextDatum(OidOutputFunctionCall(output, PG_GETARG_DATUM(i)))
				: PG_GETARG_DATUM(i);
		call.nulls[column - CALL_ACTION] = false;
	}
	return call;
}

/* So that writers wait for each other there, as on one server, rather than fail. */
static void
match_isolation(const Archive *archive, int shard)
{
	if (!IsolationUsesXactSnapshot())
		call_shard(archive, shard, ACTION_READ_COMMITTED, call_without_arguments(), NULL);
}

int64 *
shards_call(const Archive *archive, const char *action, FunctionCallInfo fcinfo)
{
	int64 *sums = palloc0(MAX_CALL_RESULTS * sizeof(int64));
	Statement call = call_with_arguments(fcinfo);
	SavedUser caller = archive_become_owner(archive);
	int count = count_shards(archive);

	for (int shard = 0; shard < count; shard++)
	{
		if (func_volatile(fcinfo->flinfo->fn_oid) == PROVOLATILE_VOLATILE)
			match_isolation(archive, shard);
		call_shard(archive, shard, action, call, sums);
	}
	archive_restore_user(caller);
	return sums;
}

static void
check_distinct(const Archive *archive, int count)
{
	int64(*identities)[MAX_CALL_RESULTS] = palloc0(count * sizeof(*identities));

	for (int shard = 0; shard < count; shard++)
	{
		call_shard(archive, shard, ACTION_IDENTIFY, call_without_arguments(), identities[shard]);
		for (int other = 0; other < shard; other++)
			if (memcmp(identities[other], identities[shard], sizeof(*identities)) == 0)
				ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("shards %d and %d of archive \"%s\" are the same database", other,
							   shard, archive->name));
	}
}

/* OFFSET keeps the condition here: on the shard the OID would mean something else. */
static void
check_placement(const Archive *archive, int shard, int count)
{
	Statement misplaced = {
		"SELECT id::text FROM (SELECT id FROM {0} OFFSET 0) s WHERE NOT satisfies_hash_partition($1, $2, $3, id) LIMIT 1",
		{shard_table(archive, "latest", shard)},
		{OIDOID, INT4OID, INT4OID},
		{ObjectIdGetDatum(archive_relation(archive, "reports_all")), Int32GetDatum(count),
		 Int32GetDatum(shard)}};

	SPI_connect();
	if (statement_run(archive, &misplaced) > 0)
		ereport(
			ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("shard %d of archive \"%s\" has object %s, which belongs on another", shard,
				   archive->name, TextDatumGetCString(statement_result(archive, 0, 0, TEXTOID))),
			errhint(
				"Name the servers in their first order, and feed them only through a coordinator."));
	SPI_finish();
}

void
shards_check(const Archive *archive)
{
	SavedUser caller = archive_become_owner(archive);
	int count = count_shards(archive);

	check_distinct(archive, count);
	for (int shard = 0; shard < count; shard++)
		check_placement(archive, shard, count);
	archive_restore_user(caller);
}

/* A store for each shard, or NULL if it gets nothing. Together they have about work_mem. */
static Tuplestorestate **
deal_reports(Relation router, int count, Tuplesortstate *sorted, TupleTableSlot *slot)
{
	Tuplestorestate **portions = palloc0(count * sizeof(Tuplestorestate *));
	PartitionKey key = RelationGetPartitionKey(router);

	while (tuplesort_gettupleslot(sorted, true, false, slot, NULL))
	{
		bool is_null;
		Datum id = slot_getattr(slot, REPORT_ID + 1, &is_null);
		uint64 shard =
			compute_partition_hash_value(1, key->partsupfunc, key->partcollation, &id, &is_null) %
			count;

		CHECK_FOR_INTERRUPTS();
		if (portions[shard] == NULL)
			portions[shard] = tuplestore_begin_heap(false, false, Max(work_mem / count, 64));
		tuplestore_puttupleslot(portions[shard], slot);
	}
	return portions;
}

/* Under SPI_connect(). Makes the reports the relation "portion", with columns c0, c1 and so on. */
static void
register_portion(Tuplestorestate *portion, TupleDesc columns)
{
	EphemeralNamedRelation relation = palloc0(sizeof(EphemeralNamedRelationData));

	relation->md = (EphemeralNamedRelationMetadataData){
		"portion", InvalidOid, CreateTupleDescCopy(columns), ENR_NAMED_TUPLESTORE,
		(double) tuplestore_tuple_count(portion)};
	relation->reldata = portion;
	for (int i = 0; i < columns->natts; i++)
		namestrcpy(&TupleDescAttr(relation->md.tupdesc, i)->attname, psprintf("c%d", i));
	if (SPI_register_relation(relation) != SPI_OK_REL_REGISTER)
		elog(ERROR, "SPI_register_relation failed");
}

/* A batch has points, where the shards' views may have one of PostGIS's types. */
static void
insert_portion(const Archive *archive, int shard)
{
	Oid type = get_atttype(archive_relation(archive, "reports_all"), REPORT_LOCATION + 1);
	StringInfo values = makeStringInfo();

	if (type != POINTOID)
		load_postgis(type);
	for (int i = 0; i < schema_count(archive->form.schema); i++)
		appendStringInfo(values, ", c%d", REPORT_VALUES + i);
	statement_run(archive, &(Statement){"INSERT INTO {0} SELECT c0, c1, {1}{2} FROM portion",
										{shard_table(archive, "reports", shard),
										 location_sql(archive, type, "c2"), values->data}});
}

/* A view has no ctid, so postgres_fdw can delete from it only by conditions that it can send. */
static void
delete_portion(const Archive *archive, int shard)
{
	Statement delete = {"DELETE FROM {0} WHERE id = $1 AND at = ANY ($2)",
						{shard_table(archive, "reports", shard)},
						{archive->id_type, TIMESTAMPTZARRAYOID}};
	SPITupleTable *objects;

	statement_run(archive,
				  &(Statement){"SELECT c0, array_agg(c1) FROM portion GROUP BY 1 ORDER BY 1"});
	objects = SPI_tuptable;
	for (uint64 row = 0; row < objects->numvals; row++)
	{
		heap_deform_tuple(objects->vals[row], objects->tupdesc, delete.values, delete.nulls);
		statement_do(archive, &delete);
	}
}

void
shards_send(const Archive *archive, Tuplesortstate *sorted, TupleTableSlot *slot, bool deletes)
{
	int count;
	Relation router = open_router(archive, &count);
	Tuplestorestate **portions = deal_reports(router, count, sorted, slot);

	table_close(router, NoLock);
	for (int shard = 0; shard < count; shard++)
	{
		if (portions[shard] == NULL)
			continue;
		match_isolation(archive, shard);
		SPI_connect();
		register_portion(portions[shard], slot->tts_tupleDescriptor);
		if (deletes)
			delete_portion(archive, shard);
		else
			insert_portion(archive, shard);
		SPI_finish();
		tuplestore_end(portions[shard]);
	}
}

/* This must work on a damaged archive too, so it does not count the partitions. */
void
shards_drop_tables(const Archive *archive)
{
	statement_do(
		archive,
		&(Statement){
			"DROP VIEW IF EXISTS {reports}, {tracks}, {latest};"
			"DROP TABLE IF EXISTS {archive}, {skipped}, {reports_all}, {tracks_all}, {latest_all}"});
	for (int shard = 0; OidIsValid(archive_find_relation(archive, psprintf("calls_%d", shard)));
		 shard++)
		statement_do(archive, &(Statement){"DROP FOREIGN TABLE {0}",
										   {shard_table(archive, "calls", shard)}});
	ereport(NOTICE, errmsg("the shards keep their parts of archive \"%s\"", archive->name),
			errhint("Call drop_archive() on each of them to delete the reports."));
}
