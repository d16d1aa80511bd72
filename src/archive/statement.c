/*
 * Running SQL on an archive.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "archive/statement.h"
#include "base/cache.h"

#define MAX_CACHED_PLANS 128

typedef struct CachedPlanOfText
{
	CacheItem item;
	SPIPlanPtr plan;
	char key[FLEXIBLE_ARRAY_MEMBER]; /* the types, then the text */
} CachedPlanOfText;

/* A trigger may run statements inside a statement, whose plan must then not be freed. */
static int running_count;

const char *
archive_qualified(const Archive *archive, const char *name)
{
	return quote_qualified_identifier(get_namespace_name_or_temp(archive->namespace), name);
}

static char *
expand(const Archive *archive, const Statement *statement)
{
	StringInfoData sql;

	initStringInfo(&sql);
	for (const char *next = statement->sql; *next != '\0'; next++)
	{
		int length;

		if (*next != '{')
		{
			appendStringInfoChar(&sql, *next);
			continue;
		}
		length = (int) strcspn(next + 1, "}");
		if (next[1] == '@')
			appendStringInfoString(
				&sql, quote_identifier(get_namespace_name(archive->extension_namespace)));
		else if (next[1] >= '0' && next[1] <= '9')
			appendStringInfoString(&sql, statement->fragments[next[1] - '0']);
		else
			appendStringInfoString(
				&sql,
				archive_qualified(archive, psprintf("%s_%.*s", archive->name, length, next + 1)));
		next += length + 1;
	}
	return sql.data;
}

static void
set_locally(const char *setting, const char *value)
{
	set_config_option(setting, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
}

static void
release_plan(CacheItem *item)
{
	SPI_freeplan(((CachedPlanOfText *) item)->plan);
	pfree(item);
}

static SPIPlanPtr
kept_plan(const char *sql, Oid *types, int count)
{
	static Cache cache = {.release = release_plan};
	CachedPlanOfText *cached;
	StringInfoData key;
	SPIPlanPtr plan;

	initStringInfo(&key);
	appendBinaryStringInfo(&key, (const char *) types, count * (int) sizeof(Oid));
	appendStringInfoString(&key, sql);
	cached = cache_find(&cache, key.data, key.len);
	if (cached != NULL)
		return cached->plan;
	if (running_count == 1)
		cache_trim(&cache, MAX_CACHED_PLANS - 1);
	plan = SPI_prepare_cursor(sql, count, types, CURSOR_OPT_GENERIC_PLAN);
	if (plan == NULL)
		elog(ERROR, "SPI_prepare failed: %s", SPI_result_code_string(SPI_result));
	cached = MemoryContextAlloc(TopMemoryContext, offsetof(CachedPlanOfText, key) + key.len);
	SPI_keepplan(plan);
	cached->plan = plan;
	cache_add(&cache, &cached->item, memcpy(cached->key, key.data, key.len), key.len, 1);
	return plan;
}

static int
execute(const char *sql, Statement statement)
{
	char nulls[MAX_PARAMETERS];
	int count = 0;

	for (; count < MAX_PARAMETERS && OidIsValid(statement.types[count]); count++)
		nulls[count] = statement.nulls[count] ? 'n' : ' ';
	if (!statement.frequent)
		return SPI_execute_with_args(sql, count, statement.types, statement.values, nulls,
									 statement.read_only, 0);
	set_locally("enable_seqscan", "off");
	set_locally("jit", "off");
	return SPI_execute_plan(kept_plan(sql, statement.types, count), statement.values, nulls,
							statement.read_only, 0);
}

uint64
statement_run(const Archive *archive, const Statement *statement)
{
	int level = restrict_search_path();

	running_count++;
	PG_TRY();
	{
		int status = execute(expand(archive, statement), *statement);

		if (status < 0)
			elog(ERROR, "SPI_execute failed: %s", SPI_result_code_string(status));
	}
	PG_FINALLY();
	{
		running_count--;
	}
	PG_END_TRY();
	AtEOXact_GUC(true, level);
	return SPI_processed;
}

uint64
statement_do(const Archive *archive, const Statement *statement)
{
	uint64 count;

	SPI_connect();
	count = statement_run(archive, statement);
	SPI_finish();
	return count;
}

Datum
statement_result(const Archive *archive, uint64 row, int column, Oid type)
{
	bool is_null = true;
	Datum value = 0;

	if (SPI_tuptable != NULL && row < SPI_tuptable->numvals &&
		SPI_gettypeid(SPI_tuptable->tupdesc, column + 1) == type)
		value = SPI_getbinval(SPI_tuptable->vals[row], SPI_tuptable->tupdesc, column + 1, &is_null);
	if (is_null)
		archive_damaged(archive, "A column is null or has another type.");
	return value;
}
