/*
 * watch_zones() and unwatch_zones(). Both lock writers out, so that none misses the change.
 */
#include "postgres.h"

#include "access/xact.h"
#include "common/pg_prng.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "archive/watch.h"
#include "server/arguments.h"
#include "types/window/window.h"

#define MAX_WATCH_NAME (NAMEDATALEN - 1 - (int) strlen("_zones"))

Statement
watch_statement(const Archive *archive, const char *watch, const char *sql)
{
	return (Statement){sql,
					   {archive_qualified(archive, watch),
						archive_qualified(archive, psprintf("%s_zones", watch))}};
}

static void
run(const Archive *archive, const char *watch, const char *sql)
{
	Statement statement = watch_statement(archive, watch, sql);

	statement_do(archive, &statement);
}

/* As the owner, since another user's table may have come to have such a name. */
void
watch_drop_tables(const Archive *archive, const char *watch)
{
	SavedUser caller = archive_become_owner(archive);

	run(archive, watch, "DROP TABLE IF EXISTS {0}, {1}");
	archive_restore_user(caller);
}

static bool
is_watched(const Archive *archive, const char *watch)
{
	ListCell *cell;

	foreach (cell, archive->watches)
		if (strcmp(lfirst(cell), watch) == 0)
			return true;
	return false;
}

/* A revision is never used again, not even after a rollback, since connections cache by it. */
static void
record_watch(const Archive *archive, const char *watch, bool present)
{
	statement_do(
		archive,
		&(Statement){
			"UPDATE {archive} SET watches = array_remove(watches, $1) || array_remove(ARRAY[$2], NULL), revision = $3",
			.types = {TEXTOID, TEXTOID, INT8OID},
			.values = {CStringGetTextDatum(watch), CStringGetTextDatum(watch),
					   Int64GetDatum(pg_prng_int64(&pg_global_prng_state))},
			.nulls = {[1] = !present}});
}

static Archive *
lock_for_watch(FunctionCallInfo fcinfo)
{
	Archive *archive;

	refuse_null_arguments(fcinfo, PG_NARGS());
	archive = archive_argument(fcinfo, AccessShareLock);
	archive_require(archive, GetUserId(), 0);
	if (archive->is_sharded)
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("the watches of sharded archive \"%s\" are on its shards", archive->name),
				errhint("Call this function on each shard, and LISTEN there."));
	return archive_argument(fcinfo, ShareRowExclusiveLock);
}

static int
find_column(TupleDesc columns, const char *name)
{
	int column = SPI_fnumber(columns, name);

	if (column <= 0)
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
				errmsg("zones_sql has no column \"%s\"", name),
				errhint("It gives the columns zone and area."));
	return column;
}

/* Under SPI_connect(). It runs as the caller, with the caller's search path. */
static SPITupleTable *
read_zones(const Archive *archive, const char *sql)
{
	if (SPI_execute(sql, true, 0) != SPI_OK_SELECT)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("zones_sql must be a query"));
	if (SPI_gettypeid(SPI_tuptable->tupdesc, find_column(SPI_tuptable->tupdesc, "area")) !=
		archive_type(archive, "stwindow"))
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("column \"area\" of zones_sql must have type stwindow"),
				errhint("stwindow() makes one of any shape."));
	return SPI_tuptable;
}

static void
store_zones(const Archive *archive, const char *watch, const SPITupleTable *zones)
{
	int columns[] = {find_column(zones->tupdesc, "zone"), find_column(zones->tupdesc, "area")};
	Statement insert = watch_statement(archive, watch, "INSERT INTO {1} VALUES ($3, $1, $2)");

	insert.frequent = true;
	insert.types[2] = INT4OID;
	for (uint64 row = 0; row < zones->numvals; row++)
	{
		for (int i = 0; i < 2; i++)
		{
			insert.types[i] = SPI_gettypeid(zones->tupdesc, columns[i]);
			insert.values[i] =
				SPI_getbinval(zones->vals[row], zones->tupdesc, columns[i], &insert.nulls[i]);
		}
		insert.values[2] = Int32GetDatum((int32) row + 1);
		statement_do(archive, &insert);

		/* A zone of another SRID must fail now, not at the next report. */
		window_open(insert.values[1], archive->form.srid);
	}
}

static void
create_tables(const Archive *archive, const char *watch, Oid zone_type)
{
	Statement create = watch_statement(
		archive, watch,
		"CREATE TABLE {1} (number integer PRIMARY KEY, zone {3} NOT NULL, area {@}.stwindow NOT NULL);"
		"CREATE TABLE {0} (id {2}, zone {3}, during tstzrange, PRIMARY KEY (id, zone, during));"
		"CREATE INDEX ON {0} (id, upper(during));"
		"ALTER TABLE {0} OWNER TO {4}; ALTER TABLE {1} OWNER TO {4}");

	create.fragments[2] = format_type_be_qualified(archive->id_type);
	create.fragments[3] = format_type_be_qualified(zone_type);
	create.fragments[4] = quote_identifier(GetUserNameFromId(archive->owner, false));
	statement_do(archive, &create);
}

PG_FUNCTION_INFO_V1(watch_zones);
Datum
watch_zones(PG_FUNCTION_ARGS)
{
	Archive *archive = lock_for_watch(fcinfo);
	const char *watch = text_argument(fcinfo, 1);
	const SPITupleTable *zones;

	if (watch[0] == '\0' || (int) strlen(watch) > MAX_WATCH_NAME)
		ereport(ERROR, errcode(ERRCODE_INVALID_NAME),
				errmsg("the name of a watch has from 1 to %d bytes", MAX_WATCH_NAME));
	if (IsolationUsesXactSnapshot())
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("watch_zones() needs READ COMMITTED"),
				errdetail("An older snapshot could miss reports."));
	SPI_connect();
	zones = read_zones(archive, text_argument(fcinfo, 2));
	if (is_watched(archive, watch))
		run(archive, watch, "DELETE FROM {1}");
	else
		create_tables(archive, watch,
					  SPI_gettypeid(zones->tupdesc, find_column(zones->tupdesc, "zone")));
	store_zones(archive, watch, zones);
	run(archive, watch,
		"WITH visits (id, zone, during) AS (" ALL_VISITS_SQL "),"
		" removed AS (DELETE FROM {0} v WHERE NOT EXISTS (SELECT FROM visits w"
		"  WHERE (v.id, v.zone, v.during) = (w.id, w.zone, w.during)))"
		" INSERT INTO {0} (id, zone, during) TABLE visits EXCEPT SELECT id, zone, during FROM {0}");
	record_watch(archive, watch, true);
	SPI_finish();
	PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(unwatch_zones);
Datum
unwatch_zones(PG_FUNCTION_ARGS)
{
	Archive *archive = lock_for_watch(fcinfo);
	const char *watch = text_argument(fcinfo, 1);

	if (!is_watched(archive, watch))
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
				errmsg("archive \"%s\" has no watch \"%s\"", archive->name, watch));
	record_watch(archive, watch, false);
	watch_drop_tables(archive, watch);
	PG_RETURN_VOID();
}
