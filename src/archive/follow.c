/*
 * follow_table() takes in a table's rows while its writers carry on. Only then does it lock them
 * out, make the triggers, and take in the rows that its first snapshot did not see.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rls.h"
#include "utils/snapmgr.h"

#include "archive/follow.h"
#include "archive/source.h"
#include "archive/statement.h"
#include "server/arguments.h"
#include "server/citus.h"

#define ROWS_BETWEEN_NOTICES 1000000

typedef struct Intake
{
	const char *description;
	Batch *batch;
	Snapshot snapshot;
	Snapshot earlier; /* NULL, or one whose rows have been taken in */
	int64 rows;
} Intake;

static void
take_table(Intake *intake, Relation table)
{
	Source *source = source_prepare(batch_archive(intake->batch), table, intake->description);
	TableScanDesc scan = table_beginscan(table, intake->snapshot, 0, NULL);
	TupleTableSlot *row = table_slot_create(table, NULL);

	while (table_scan_getnextslot(scan, ForwardScanDirection, row))
	{
		CHECK_FOR_INTERRUPTS();
		if (intake->earlier != NULL && table_tuple_satisfies_snapshot(table, row, intake->earlier))
			continue;
		source_add_row(source, row, intake->batch);
		if (++intake->rows % ROWS_BETWEEN_NOTICES == 0)
			ereport(NOTICE, errmsg("read %lld rows", (long long) intake->rows));
	}
	ExecDropSingleTupleTableSlot(row);
	table_endscan(scan);
}

/* Returns the number of reports. */
static int64
take_tables(Archive *archive, const List *tables, Intake intake)
{
	ListCell *cell;

	intake.batch = batch_begin(
		archive, false,
		AllocSetContextCreate(CurTransactionContext, "archive batch", ALLOCSET_DEFAULT_SIZES));
	foreach (cell, tables)
	{
		Relation table = table_open(lfirst_oid(cell), NoLock);

		if (is_citus_table(RelationGetRelid(table)))
			ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
					errmsg("cannot follow \"%s\", which is a table of Citus",
						   RelationGetRelationName(table)),
					errhint("Copy its rows with INSERT INTO %s_reports SELECT.", archive->name));
		if (table->rd_rel->relkind == RELKIND_RELATION && !RELATION_IS_OTHER_TEMP(table))
			take_table(&intake, table);
		else if (table->rd_rel->relkind != RELKIND_PARTITIONED_TABLE)
			ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
					errmsg("cannot follow \"%s\", which is not an ordinary table",
						   RelationGetRelationName(table)));
		table_close(table, NoLock);
	}
	return batch_end(intake.batch, true);
}

static const char *
trigger_name(const Archive *archive, const char *suffix)
{
	return quote_identifier(psprintf("%s_%s", archive->name, suffix));
}

/* A partition gets its parent's row trigger by itself, also if it is made later. */
static void
create_triggers(const Archive *archive, Oid table, bool is_root, const char *description)
{
	Statement create = {
		"CREATE TRIGGER {2} BEFORE INSERT ON {0} EXECUTE FUNCTION {@}.archive_feed({1});"
		"CREATE TRIGGER {3} AFTER INSERT ON {0} EXECUTE FUNCTION {@}.archive_feed({1});"
		"ALTER TABLE {0} ENABLE ALWAYS TRIGGER {2}, ENABLE ALWAYS TRIGGER {3}",
		{quote_qualified_identifier(get_namespace_name(get_rel_namespace(table)),
									get_rel_name(table)),
		 psprintf("%s, %s, %s", quote_literal_cstr(get_namespace_name(archive->namespace)),
				  quote_literal_cstr(archive->name), quote_literal_cstr(description)),
		 trigger_name(archive, "follow_begin"), trigger_name(archive, "follow_end"),
		 trigger_name(archive, "follow")}};

	statement_do(archive, &create);
	create.sql =
		"CREATE TRIGGER {4} AFTER INSERT ON {0} FOR EACH ROW EXECUTE FUNCTION {@}.archive_feed({1});"
		"ALTER TABLE {0} ENABLE ALWAYS TRIGGER {4}";
	if (is_root || !get_rel_relispartition(table))
		statement_do(archive, &create);
}

void
unfollow(const Archive *archive, Oid table)
{
	Statement find = {
		"SELECT format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass) FROM pg_trigger, pg_proc p"
		" WHERE p.oid = tgfoid AND proname = 'archive_feed' AND pronamespace = $1 AND tgparentid = 0"
		" AND position(convert_to($2, getdatabaseencoding()) || decode('00', 'hex')"
		"  || convert_to($3, getdatabaseencoding()) || decode('00', 'hex') IN tgargs) = 1"
		" AND tgrelid = coalesce($4, tgrelid)",
		.types = {OIDOID, TEXTOID, TEXTOID, OIDOID},
		.values = {ObjectIdGetDatum(archive->extension_namespace),
				   CStringGetTextDatum(get_namespace_name(archive->namespace)),
				   CStringGetTextDatum(archive->name), ObjectIdGetDatum(table)},
		.nulls = {[3] = !OidIsValid(table)}};
	List *commands = NIL;
	ListCell *cell;

	SPI_connect();
	for (uint64 row = statement_run(archive, &find); row-- > 0;)
		commands =
			lappend(commands, TextDatumGetCString(statement_result(archive, row, 0, TEXTOID)));
	foreach (cell, commands)
		statement_run(archive, &(Statement){"{0}", {lfirst(cell)}});
	SPI_finish();
}

/* The rows are read without the executor, so the caller must be free to see them all. */
static void
check_source(Oid table)
{
#if PG_VERSION_NUM >= 160000
	bool owner = object_ownercheck(RelationRelationId, table, GetUserId());
#else
	bool owner = pg_class_ownercheck(table, GetUserId());
#endif

	if (!owner)
		aclcheck_error(ACLCHECK_NOT_OWNER, OBJECT_TABLE, get_rel_name(table));
	if (check_enable_rls(table, InvalidOid, true) == RLS_ENABLED)
		ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				errmsg("cannot follow \"%s\" under row-level security", get_rel_name(table)));
}

static List *
lock_source(Oid table, LOCKMODE lock)
{
	List *tables;
	ListCell *cell;

	if (get_rel_name(table) == NULL)
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
				errmsg("relation with OID %u does not exist", table));
	check_source(table);
	LockRelationOid(table, lock);
	tables = find_all_inheritors(table, lock, NULL);
	foreach (cell, tables)
		check_source(lfirst_oid(cell));
	return tables;
}

static char *
describe_source(const Archive *archive, FunctionCallInfo fcinfo)
{
	Relation table = table_open(PG_GETARG_OID(1), AccessShareLock);
	char *description = source_describe(archive, table, text_argument(fcinfo, 2),
										text_argument(fcinfo, 3), text_argument(fcinfo, 4));

	archive_require(archive, table->rd_rel->relowner, ACL_INSERT);
	if (get_rel_persistence(archive->settings) == RELPERSISTENCE_TEMP &&
		!RelationUsesLocalBuffers(table))
		ereport(ERROR, errcode(ERRCODE_INVALID_TABLE_DEFINITION),
				errmsg("temporary archive \"%s\" can follow only temporary tables", archive->name),
				errdetail("No other session could insert into \"%s\".",
						  RelationGetRelationName(table)));
	table_close(table, NoLock);
	return description;
}

/* The first lock lets rows be inserted, and keeps partitions from coming and going. */
PG_FUNCTION_INFO_V1(follow_table);
Datum
follow_table(PG_FUNCTION_ARGS)
{
	Archive *archive = archive_argument(fcinfo, RowExclusiveLock);
	Intake intake = {0};
	ListCell *cell;
	List *tables;
	int64 count;

	refuse_null_arguments(fcinfo, PG_NARGS());
	tables = lock_source(PG_GETARG_OID(1), ShareUpdateExclusiveLock);
	intake.description = describe_source(archive, fcinfo);
	intake.snapshot = RegisterSnapshot(GetLatestSnapshot());
	foreach (cell, tables)
		unfollow(archive, lfirst_oid(cell));
	count = take_tables(archive, tables, intake);

	lock_source(PG_GETARG_OID(1), ShareRowExclusiveLock);
	intake.earlier = intake.snapshot;
	intake.snapshot = RegisterSnapshot(GetLatestSnapshot());
	count += take_tables(archive, tables, intake);
	foreach (cell, tables)
		create_triggers(archive, lfirst_oid(cell), cell == list_head(tables), intake.description);
	UnregisterSnapshot(intake.earlier);
	UnregisterSnapshot(intake.snapshot);
	PG_RETURN_INT64(count);
}

PG_FUNCTION_INFO_V1(unfollow_table);
Datum
unfollow_table(PG_FUNCTION_ARGS)
{
	Archive *archive = archive_argument(fcinfo, AccessShareLock);
	List *tables;
	ListCell *cell;

	refuse_null_argument(fcinfo, 1);
	tables = lock_source(PG_GETARG_OID(1), AccessExclusiveLock);
	foreach (cell, tables)
		unfollow(archive, lfirst_oid(cell));
	PG_RETURN_VOID();
}
