/*
 * Expanding the names in a statement, and keeping its plan.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "base/cache.h"
#include "server/statements.h"

#define MAX_KEPT_PLANS 384

typedef struct KeptPlan
{
	CacheItem item;
	SPIPlanPtr plan;
	char key[FLEXIBLE_ARRAY_MEMBER];
} KeptPlan;

/* NULL if the word is no placeholder. */
static const char *
meaning_of(const char *word, int length, const Placeholders *meanings)
{
	if (word[0] >= 'a' && word[0] <= 'z')
		return quote_qualified_identifier(meanings->schema,
										  psprintf("%s_%.*s", meanings->name, length, word));
	if (length == 1 && word[0] == '@' && OidIsValid(meanings->extension_namespace))
		return quote_identifier(get_namespace_name(meanings->extension_namespace));
	if (length == 1 && word[0] >= '0' && word[0] <= '9' && meanings->fragments != NULL)
		return meanings->fragments[word[0] - '0'];
	return NULL;
}

char *
expand_placeholders(const char *sql, const Placeholders *meanings)
{
	StringInfoData expanded;

	initStringInfo(&expanded);
	for (; *sql != '\0'; sql++)
	{
		int length =
			*sql == '{' ? (int) strspn(sql + 1, "abcdefghijklmnopqrstuvwxyz_0123456789@") : 0;
		const char *meaning =
			length > 0 && sql[length + 1] == '}' ? meaning_of(sql + 1, length, meanings) : NULL;

		if (meaning != NULL)
		{
			appendStringInfoString(&expanded, meaning);
			sql += length + 1;
		}
		else
			appendStringInfoChar(&expanded, *sql);
	}
	return expanded.data;
}

void
set_locally(const char *setting, const char *value)
{
	set_config_option(setting, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
}

static void
release_plan(CacheItem *item)
{
	SPI_freeplan(((KeptPlan *) item)->plan);
	pfree(item);
}

static Cache plans = {.release = release_plan};

/* A trigger may run statements inside a statement, whose plan must then not be freed. */
static int running_count = 0;

SPIPlanPtr
kept_plan_find(const void *key, Size key_size)
{
	const KeptPlan *kept = cache_find(&plans, key, key_size);

	return kept != NULL ? kept->plan : NULL;
}

SPIPlanPtr
kept_plan_add(const void *key, Size key_size, const char *sql, const Oid *types, int type_count)
{
	SPIPlanPtr plan =
		SPI_prepare_cursor(sql, type_count, unconstify(Oid *, types), CURSOR_OPT_GENERIC_PLAN);
	KeptPlan *kept;

	if (plan == NULL)
		elog(ERROR, "SPI_prepare failed: %s", SPI_result_code_string(SPI_result));
	if (running_count == 0)
		cache_trim(&plans, MAX_KEPT_PLANS - 1);
	kept = MemoryContextAlloc(TopMemoryContext, offsetof(KeptPlan, key) + key_size);
	SPI_keepplan(plan);
	kept->plan = plan;
	cache_add(&plans, &kept->item, memcpy(kept->key, key, key_size), key_size, 1);
	return plan;
}

void
kept_plan_run(SPIPlanPtr plan, const Datum *values, const char *nulls, Snapshot snapshot,
			  bool read_only)
{
	running_count++;
	PG_TRY();
	{
		int status = SPI_execute_snapshot(plan, unconstify(Datum *, values), nulls, snapshot,
										  InvalidSnapshot, read_only, true, 0);

		if (status < 0)
			elog(ERROR, "SPI_execute_snapshot failed: %s", SPI_result_code_string(status));
	}
	PG_FINALLY();
	{
		running_count--;
	}
	PG_END_TRY();
}
