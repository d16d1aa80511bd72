/*
 * Making a sharded archive's relations on its coordinator. README.md lists them.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/namespace.h"
#include "commands/defrem.h"
#include "foreign/foreign.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/varlena.h"

#include "archive/shards.h"
#include "archive/statement.h"
#include "archive/triggers.h"
#include "server/arguments.h"

/* The names of the foreign tables have room for so many numbers. */
#define MAX_SHARDS 1000

/* The views of an archive, and the options of the foreign tables for them. */
static const struct
{
	const char *suffix;
	const char *options;
} views[] = {{"reports", "batch_size '500', async_capable 'true'"},
			 {"tracks", "updatable 'false', async_capable 'true'"},
			 {"latest", "updatable 'false', async_capable 'true'"}};

static const char *const skipped_sql =
	"CREATE TABLE {skipped} (at pg_catalog.timestamptz NOT NULL, reports bigint NOT NULL,"
	" reason pg_catalog.text NOT NULL); ALTER TABLE {skipped} REPLICA IDENTITY FULL";

/* The shards' watches are their own. */
static const char *const finish_sql =
	"UPDATE {archive} SET watches = ARRAY[]::text[], revision = 0;"
	"ALTER TABLE {archive} ADD PRIMARY KEY (format);" FEED_TRIGGERS_SQL;

static bool
ships_this_extension(const ForeignServer *server)
{
	List *names = NIL;
	ListCell *cell;

	foreach (cell, server->options)
		if (strcmp(lfirst_node(DefElem, cell)->defname, "extensions") == 0)
			SplitIdentifierString(pstrdup(defGetString(lfirst(cell))), ',', &names);
	foreach (cell, names)
		if (strcmp(lfirst(cell), "spatiotemporal") == 0)
			return true;
	return false;
}

static List *
servers_argument(FunctionCallInfo fcinfo)
{
	ArrayType *array = PG_GETARG_ARRAYTYPE_P(1);
	int count = list_argument_length(array, "servers");
	List *servers = NIL;
	Datum *names;

	within_range(count, 1, MAX_SHARDS, "the number of servers");
	refuse_null_elements(array, "servers", NULL);
	deconstruct_array(array, TEXTOID, -1, false, TYPALIGN_INT, &names, NULL, &count);
	for (int i = 0; i < count; i++)
	{
		ForeignServer *server = GetForeignServerByName(TextDatumGetCString(names[i]), false);

		if (!ships_this_extension(server))
			ereport(
				ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("server \"%s\" does not have spatiotemporal in its option \"extensions\"",
					   server->servername),
				errdetail("Every question would fetch all of its tracks."),
				errhint("Use ALTER SERVER ... OPTIONS (ADD extensions 'spatiotemporal')."));
		servers = lappend(servers, server->servername);
	}
	return servers;
}

static const char *
schema_sql(Oid namespace)
{
	return quote_identifier(get_namespace_name(namespace));
}

static const char *
name_sql(const Archive *archive, const char *suffix)
{
	return quote_identifier(psprintf("%s_%s", archive->name, suffix));
}

/* Makes NAME_SUFFIX_NUMBER, with the columns that the shard has. */
static void
import_relation(const Archive *archive, const char *server, int shard, const char *suffix)
{
	Statement import = {"IMPORT FOREIGN SCHEMA {0} LIMIT TO ({1}) FROM SERVER {2} INTO {0}"
						" OPTIONS (import_collate 'false', import_not_null 'false')",
						{schema_sql(archive->namespace), name_sql(archive, suffix),
						 quote_identifier(server),
						 name_sql(archive, psprintf("%s_%d", suffix, shard))}};

	statement_do(archive, &import);
	CommandCounterIncrement();
	if (!OidIsValid(archive_find_relation(archive, suffix)))
		ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
				errmsg("server \"%s\" has no archive \"%s\" in schema \"%s\"", server,
					   archive->name, get_namespace_name(archive->namespace)),
				errhint("Call create_archive() on each shard first."));
	import.sql = "ALTER FOREIGN TABLE {0}.{1} RENAME TO {3}";
	statement_do(archive, &import);
}

/* The default keeps the name that the archive has there, whatever becomes of the schema here. */
static void
create_table_of_calls(const Archive *archive, const char *server, int shard)
{
	statement_do(
		archive,
		&(Statement){
			"CREATE FOREIGN TABLE {0} (archive text DEFAULT {1}, action text, word text, at timestamptz,"
			" span interval, results bigint[]) SERVER {2} OPTIONS (schema_name {3}, table_name 'archive_calls')",
			{archive_qualified(archive, psprintf("%s_calls_%d", archive->name, shard)),
			 quote_literal_cstr(
				 psprintf("%s.%s", get_namespace_name(archive->namespace), archive->name)),
			 quote_identifier(server),
			 quote_literal_cstr(get_namespace_name(archive->extension_namespace))}});
}

static void
import_shard(const Archive *archive, const char *server, int shard)
{
	import_relation(archive, server, shard, "archive");
	for (int i = 0; i < (int) lengthof(views); i++)
		import_relation(archive, server, shard, views[i].suffix);
	create_table_of_calls(archive, server, shard);
}

static void
check_same_settings(const Archive *archive, const List *servers, int shard)
{
	Statement differing = {
		"SELECT key FROM {archive} a, {0} b, jsonb_each(to_jsonb(a) - 'watches' - 'revision')"
		" WHERE value IS DISTINCT FROM to_jsonb(b) -> key LIMIT 1",
		{shard_table(archive, "archive", shard)}};

	SPI_connect();
	if (statement_run(archive, &differing) > 0)
		ereport(
			ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
			errmsg("archive \"%s\" has other settings on server \"%s\" than on \"%s\"",
				   archive->name, (char *) list_nth(servers, shard), (char *) linitial(servers)),
			errdetail("They differ in column \"%s\" of \"%s_archive\".",
					  TextDatumGetCString(statement_result(archive, 0, 0, TEXTOID)), archive->name),
			errhint("Call create_archive() with the same arguments on each shard."));
	SPI_finish();
}

/* The coordinator has a copy, with which it checks reports and joins pieces. */
static void
copy_settings(const Archive *archive, const List *servers)
{
	statement_do(archive, &(Statement){"CREATE TABLE {archive} USING heap AS TABLE {archive_0}"});
	for (int shard = 0; shard < list_length(servers); shard++)
	{
		check_same_settings(archive, servers, shard);
		statement_do(archive, &(Statement){"DROP FOREIGN TABLE {0}",
										   {shard_table(archive, "archive", shard)}});
	}
}

/*
 * Through a view every reader uses the owner's user mapping, and so sees what it has written. An
 * UPDATE or DELETE that joins a partitioned table asks each partition for a ctid, which the shards'
 * views lack. Of a union it copies the rows instead; hence the empty branch.
 */
static void
join_shards(const Archive *archive, const char *suffix, const char *options, int count)
{
	Statement join = {"CREATE TABLE {0} (LIKE {1}) PARTITION BY HASH (id);"
					  "CREATE VIEW {2} AS TABLE {0} UNION ALL SELECT * FROM {0} WHERE false",
					  {archive_qualified(archive, psprintf("%s_%s_all", archive->name, suffix)),
					   shard_table(archive, suffix, 0),
					   archive_qualified(archive, psprintf("%s_%s", archive->name, suffix)),
					   options}};

	statement_do(archive, &join);
	join.sql = "ALTER FOREIGN TABLE {1} OPTIONS ({3}); ALTER TABLE {0} ATTACH PARTITION {1} {4}";
	for (int shard = 0; shard < count; shard++)
	{
		join.fragments[1] = shard_table(archive, suffix, shard);
		join.fragments[4] = psprintf("FOR VALUES WITH (MODULUS %d, REMAINDER %d)", count, shard);
		statement_do(archive, &join);
	}
}

PG_FUNCTION_INFO_V1(create_sharded_archive);
Datum
create_sharded_archive(PG_FUNCTION_ARGS)
{
	Archive bare = {.extension_namespace = get_func_namespace(fcinfo->flinfo->fn_oid),
					.owner = GetUserId()};
	List *servers;
	ListCell *cell;
	TableSet *set;

	refuse_null_arguments(fcinfo, PG_NARGS());
	servers = servers_argument(fcinfo);
	set = table_set_create(&archive_kind, text_argument(fcinfo, 0), skipped_sql);
	if (strcmp(set->schema, "pg_temp") == 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_TABLE_DEFINITION),
				errmsg("a sharded archive cannot be temporary"));
	bare.name = set->name;
	bare.namespace = get_namespace_oid(set->schema, false);
	foreach (cell, servers)
		import_shard(&bare, lfirst(cell), foreach_current_index(cell));
	copy_settings(&bare, servers);
	for (int i = 0; i < (int) lengthof(views); i++)
		join_shards(&bare, views[i].suffix, views[i].options, list_length(servers));
	statement_do(&bare, &(Statement){finish_sql});

	CommandCounterIncrement();
	shards_check(
		archive_find(bare.extension_namespace, bare.namespace, bare.name, AccessShareLock));
	table_set_close(set);
	PG_RETURN_VOID();
}
