/*
 * Making, altering and dropping an archive's tables and views.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/jsonb.h"
#include "utils/lsyscache.h"

#include "archive/follow.h"
#include "archive/piece_table.h"
#include "archive/report.h"
#include "archive/shards.h"
#include "archive/triggers.h"
#include "archive/watch.h"
#include "server/arguments.h"

enum
{
	ARGUMENT_NAME,
	ARGUMENT_ID_TYPE,
	ARGUMENT_SRID,
	ARGUMENT_MAX_GAP,
	ARGUMENT_COLUMNS,
	ARGUMENT_ON_ERROR,
	ARGUMENT_MAX_FUTURE,
	ARGUMENT_SPEED,
	ARGUMENT_HEADING,
	ARGUMENT_SPEED_UNIT,
	ARGUMENT_LOCATION_TYPE,
	ARGUMENT_TIME_SLOT,
	ARGUMENT_PARTITIONS
};

/* Making them, or reading them all, must fit in the default table of locks. */
#define MAX_PARTITIONS 1000

static const char *const settings_sql =
	"CREATE TABLE {archive} (format integer NOT NULL, srid integer NOT NULL, max_gap interval,"
	" names pg_catalog.text[] NOT NULL, interpolations pg_catalog.text[] NOT NULL,"
	" skips_bad_reports boolean NOT NULL, max_future interval, speed pg_catalog.text,"
	" heading pg_catalog.text, speed_unit double precision NOT NULL,"
	" watches pg_catalog.text[] NOT NULL, revision bigint NOT NULL, PRIMARY KEY (format)) USING heap";

/*
 * {0} is the type of ids, and {1} the SRID. Objects need room for their next versions. One that is
 * inserted within a trigger comes from a report, and has its steps listed as usual.
 */
static const char *const tables_sql =
	"CREATE TABLE {objects} (id {0} PRIMARY KEY, reach {@}.trajectory({1}) NOT NULL,"
	" bound {@}.motion({1}) NOT NULL, loose integer NOT NULL, loose_from timestamptz NOT NULL,"
	" tail bytea NOT NULL) USING heap WITH (fillfactor = 20);"
	"CREATE INDEX ON {objects} USING mvrtree (reach) WITH (holds_bounds, boxes_per_row = 1, intake_size = 256);"
	"CREATE INDEX ON {objects} USING pratree (bound) WITH (holds_bounds);"
	"CREATE TABLE {steps} (last_at timestamptz, first_at timestamptz, tag bigint,"
	" sheet bytea NOT NULL, PRIMARY KEY (last_at, first_at, tag)) USING heap;"
	"CREATE TRIGGER drop_watermark AFTER INSERT OR UPDATE ON {objects}"
	" FOR EACH ROW WHEN (pg_catalog.pg_trigger_depth() OPERATOR(pg_catalog.=) 0)"
	" EXECUTE FUNCTION {@}.archive_drop_watermark();"
	"ALTER TABLE {objects} ENABLE ALWAYS TRIGGER drop_watermark;"
	"CREATE TABLE {skipped} (at timestamptz NOT NULL, reports bigint NOT NULL, reason text NOT NULL);"
	"ALTER TABLE {skipped} REPLICA IDENTITY FULL";

/*
 * {1} is the SRID, {2} the values' names, {3} and {4} their columns, and {5} and {6} the locations.
 * A piece's last fix is also the next one's first, so only a tail gives it.
 */
static const char *const views_sql =
	"CREATE VIEW {tracks} AS SELECT id, track FROM {pieces}"
	" UNION ALL SELECT id, {@}.archive_tail_track(tail)::{@}.trajectory({1}) FROM {objects};"
	"CREATE VIEW {latest} AS SELECT id, {@}.archive_tail_time(tail) AS at,"
	" {6} AS location,"
	" {@}.archive_tail_course(tail)::{@}.motion({1}) AS course{4} FROM {objects};"
	"CREATE VIEW {reports} AS SELECT p.id, r.at, {5} AS location{3}"
	" FROM (SELECT id, track, false AS is_last FROM {pieces}"
	"  UNION ALL SELECT id, {@}.archive_tail_track(tail), true FROM {objects}) p,"
	" {@}.archive_piece_reports(p.track, p.is_last, ARRAY[{2}]::text[]) r;" FEED_TRIGGERS_SQL;

static void
refuse_argument(const char *message, const char *hint)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg_internal("%s", message),
			errhint("%s", hint));
}

static Datum
skips_argument(FunctionCallInfo fcinfo, int position)
{
	static const char *const choices[] = {[false] = "stop", [true] = "skip"};

	return BoolGetDatum(
		one_of(text_argument(fcinfo, position), choices, lengthof(choices), "on_error"));
}

/* A regtype can hold any number. */
static const char *
type_name(Oid type)
{
	return format_type_extended(type, -1, FORMAT_TYPE_ALLOW_INVALID);
}

static void
check_arguments(FunctionCallInfo fcinfo)
{
	static const int required[] = {ARGUMENT_NAME,		  ARGUMENT_ID_TYPE,	 ARGUMENT_SRID,
								   ARGUMENT_COLUMNS,	  ARGUMENT_ON_ERROR, ARGUMENT_SPEED_UNIT,
								   ARGUMENT_LOCATION_TYPE};

	for (int i = 0; i < (int) lengthof(required); i++)
		refuse_null_argument(fcinfo, required[i]);
	check_srid(PG_GETARG_INT32(ARGUMENT_SRID));
	if (!is_id_type(PG_GETARG_OID(ARGUMENT_ID_TYPE)))
		refuse_choice(type_name(PG_GETARG_OID(ARGUMENT_ID_TYPE)), "id_type",
					  "'smallint', 'integer', 'bigint', 'text' and 'uuid'");
	if (!is_location_type(PG_GETARG_OID(ARGUMENT_LOCATION_TYPE)))
		refuse_choice(type_name(PG_GETARG_OID(ARGUMENT_LOCATION_TYPE)), "location_type",
					  "'point', and with PostGIS 'geometry' and 'geography'");
	if (PG_ARGISNULL(ARGUMENT_SPEED) != PG_ARGISNULL(ARGUMENT_HEADING))
		refuse_argument("a course needs both a speed and a heading", "Name both, or neither.");
	above_zero(PG_GETARG_FLOAT8(ARGUMENT_SPEED_UNIT), MAX_READING, "speed_unit");
	if (!JB_ROOT_IS_OBJECT(PG_GETARG_JSONB_P(ARGUMENT_COLUMNS)))
		refuse_argument("columns must be a JSON object",
						"It maps each name to linear, angle, hold or label.");
}

static SlotRing
ring_argument(FunctionCallInfo fcinfo)
{
	if (PG_ARGISNULL(ARGUMENT_TIME_SLOT) != PG_ARGISNULL(ARGUMENT_PARTITIONS))
		refuse_argument("partitioning needs both time_slot and partitions",
						"Together they should cover the time for which reports are kept.");
	if (PG_ARGISNULL(ARGUMENT_PARTITIONS))
		return (SlotRing){0};
	within_range(PG_GETARG_INT32(ARGUMENT_PARTITIONS), 1, MAX_PARTITIONS, "partitions");
	return ring_of(PG_GETARG_DATUM(ARGUMENT_TIME_SLOT), PG_GETARG_DATUM(ARGUMENT_PARTITIONS));
}

/* The values come in the order in which jsonb has its keys. */
static void
insert_settings(const Archive *archive, FunctionCallInfo fcinfo)
{
	Statement insert = {
		"INSERT INTO {archive} SELECT " CppAsString2(
			ARCHIVE_VERSION) ", $1, $2, ARRAY(SELECT key FROM jsonb_each_text($3)),"
							 " ARRAY(SELECT coalesce(value, 'null') FROM jsonb_each_text($3)), $4, $5, $6, $7, $8, ARRAY[]::text[], 0",
		.types = {INT4OID, INTERVALOID, JSONBOID, BOOLOID, INTERVALOID, TEXTOID, TEXTOID,
				  FLOAT8OID}};

	for (int i = 0; i <= ARGUMENT_SPEED_UNIT - ARGUMENT_SRID; i++)
	{
		insert.values[i] = PG_GETARG_DATUM(ARGUMENT_SRID + i);
		insert.nulls[i] = PG_ARGISNULL(ARGUMENT_SRID + i);
	}
	insert.values[ARGUMENT_ON_ERROR - ARGUMENT_SRID] = skips_argument(fcinfo, ARGUMENT_ON_ERROR);
	statement_do(archive, &insert);
}

static void
describe_values(const Archive *archive, Statement *views)
{
	const char *extension = quote_identifier(get_namespace_name(archive->extension_namespace));
	StringInfo names = makeStringInfo();
	StringInfo of_reports = makeStringInfo();
	StringInfo of_latest = makeStringInfo();

	for (int i = 0; i < schema_count(archive->form.schema); i++)
	{
		const ValueDefinition *value = &archive->form.schema->values[i];
		const char *kind = value->interpolation == INTERPOLATE_LABEL ? "label" : "number";
		const char *literal = quote_literal_cstr(value->name);
		const char *column = quote_identifier(value->name);

		appendStringInfo(names, "%s%s", i > 0 ? ", " : "", literal);
		appendStringInfo(of_reports, ", r.%ss[%d] AS %s", kind, i + 1, column);
		appendStringInfo(of_latest, ", %s.archive_tail_%s(tail, %s) AS %s", extension, kind,
						 literal, column);
	}
	views->fragments[2] = names->data;
	views->fragments[3] = of_reports->data;
	views->fragments[4] = of_latest->data;
}

static void
describe_location(const Archive *archive, Oid type, Statement *views)
{
	const char *extension = quote_identifier(get_namespace_name(archive->extension_namespace));

	views->fragments[5] = location_sql(archive, type, "r.location");
	views->fragments[6] =
		location_sql(archive, type, psprintf("%s.archive_tail_location(tail)", extension));
}

PG_FUNCTION_INFO_V1(create_archive);
Datum
create_archive(PG_FUNCTION_ARGS)
{
	Statement create = {tables_sql};
	Archive bare = {.extension_namespace = get_func_namespace(fcinfo->flinfo->fn_oid)};
	Archive *archive;
	TableSet *set;

	check_arguments(fcinfo);
	set = table_set_create(&archive_kind, text_argument(fcinfo, ARGUMENT_NAME), settings_sql);
	bare.name = set->name;
	bare.namespace = get_rel_namespace(set->first_table);
	insert_settings(&bare, fcinfo);
	create.fragments[0] = format_type_be_qualified(PG_GETARG_OID(ARGUMENT_ID_TYPE));
	create.fragments[1] = psprintf("%d", PG_GETARG_INT32(ARGUMENT_SRID));
	statement_do(&bare, &create);
	piece_table_create(&bare, PG_GETARG_OID(ARGUMENT_ID_TYPE), PG_GETARG_INT32(ARGUMENT_SRID),
					   ring_argument(fcinfo));

	CommandCounterIncrement();
	archive = archive_find(bare.extension_namespace, bare.namespace, bare.name, AccessShareLock);
	create.sql = views_sql;
	describe_values(archive, &create);
	describe_location(archive, PG_GETARG_OID(ARGUMENT_LOCATION_TYPE), &create);
	statement_do(archive, &create);
	table_set_close(set);
	PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(alter_archive);
Datum
alter_archive(PG_FUNCTION_ARGS)
{
	Archive *archive = archive_argument(fcinfo, AccessShareLock);

	archive_require(archive, GetUserId(), 0);
	statement_do_as_owner(
		archive,
		&(Statement){
			"UPDATE {archive} SET skips_bad_reports = coalesce($1, skips_bad_reports), max_future = coalesce($2, max_future)",
			.types = {BOOLOID, INTERVALOID},
			.values = {PG_ARGISNULL(1) ? 0 : skips_argument(fcinfo, 1), PG_GETARG_DATUM(2)},
			.nulls = {PG_ARGISNULL(1), PG_ARGISNULL(2)}});

	/* Reading the settings checks them. */
	CommandCounterIncrement();
	archive_argument(fcinfo, AccessShareLock);
	if (archive->is_sharded)
		shards_call(archive, "alter_archive", fcinfo);
	PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(drop_archive);
Datum
drop_archive(PG_FUNCTION_ARGS)
{
	Archive *archive = archive_argument(fcinfo, AccessShareLock);
	ListCell *cell;

	archive_require(archive, GetUserId(), 0);
	unfollow(archive, InvalidOid);
	if (archive->is_sharded)
	{
		shards_drop_tables(archive);
		PG_RETURN_VOID();
	}
	statement_do(
		archive,
		&(Statement){"DROP VIEW IF EXISTS {reports}, {tracks}, {latest};"
					 "DROP TABLE IF EXISTS {archive}, {objects}, {pieces}, {steps}, {skipped}"});
	foreach (cell, archive->watches)
		watch_drop_tables(archive, lfirst(cell));
	PG_RETURN_VOID();
}
