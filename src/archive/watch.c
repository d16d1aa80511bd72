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
#include "server/query.h"
#include "types/window/window.h"

#define MAX_WATCH_NAME (NAMEDATALEN - 1 - (int) strlen("_zones"))

enum
{
	ZONE_COLUMN,
	AREA_COLUMN
};

static const QueryColumn zone_columns[] = {{"zone", COLUMN_ANY}, {"area", COLUMN_WINDOW}};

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

	statement_do_as_owner(archive, &statement);
}

/* Another user's table may have come to have such a name, but the owner cannot drop that. */
void
watch_drop_tables(const Archive *archive, const char *watch)
{
	run(archive, watch, "DROP TABLE IF EXISTS {0}, {1}");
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
	statement_do_as_owner(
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

static void
store_zones(const Archive *archive, const char *watch, QueryReader *zones)
{
	Statement insert = watch_statement(archive, watch, "INSERT INTO {1} VALUES ($3, $1, $2)");

	insert.frequent = true;
	insert.types[2] = INT4OID;
	for (int32 number = 1; query_next(zones); number++)
	{
		for (int column = ZONE_COLUMN; column <= AREA_COLUMN; column++)
		{
			insert.types[column] = query_type(zones, column);
			insert.values[column] = query_datum(zones, column);
		}
		insert.values[2] = Int32GetDatum(number);
		statement_do_as_owner(archive, &insert);

		/* A zone of another SRID must fail now, not at the next report. */
		window_open(insert.values[AREA_COLUMN], archive->form.srid);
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
	QueryReader *zones;

	check_object_name("watch", watch, MAX_WATCH_NAME);
	if (IsolationUsesXactSnapshot())
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("watch_zones() needs READ COMMITTED"),
				errdetail("An older snapshot could miss reports."));
	zones = query_open(fcinfo, "zones_sql", text_argument(fcinfo, 2), zone_columns,
					   lengthof(zone_columns));
	if (is_watched(archive, watch))
		run(archive, watch, "DELETE FROM {1}");
	else
		create_tables(archive, watch, query_type(zones, ZONE_COLUMN));
	store_zones(archive, watch, zones);
	query_close(zones);
	run(archive, watch,
		"WITH visits (id, zone, during) AS (" ALL_VISITS_SQL "),"
		" removed AS (DELETE FROM {0} v WHERE NOT EXISTS (SELECT FROM visits w"
		"  WHERE (v.id, v.zone, v.during) = (w.id, w.zone, w.during)))"
		" INSERT INTO {0} (id, zone, during) TABLE visits EXCEPT SELECT id, zone, during FROM {0}");
	record_watch(archive, watch, true);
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
				errmsg("watch \"%s\" of archive \"%s\" does not exist", watch, archive->name));
	record_watch(archive, watch, false);
	watch_drop_tables(archive, watch);
	PG_RETURN_VOID();
}
