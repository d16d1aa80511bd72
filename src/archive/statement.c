/*
 * Running SQL on an archive.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"

#include "archive/statement.h"
#include "server/statements.h"

const char *
archive_qualified(const Archive *archive, const char *name)
{
	return quote_qualified_identifier(get_namespace_name_or_temp(archive->namespace), name);
}

/* Its key is the types, then the text. */
static SPIPlanPtr
plan_of(const char *sql, const Oid *types, int count)
{
	StringInfoData key;
	SPIPlanPtr plan;

	initStringInfo(&key);
	appendBinaryStringInfo(&key, (const char *) types, count * (int) sizeof(Oid));
	appendStringInfoString(&key, sql);
	plan = kept_plan_find(key.data, key.len);
	return plan != NULL ? plan : kept_plan_add(key.data, key.len, sql, types, count);
}

static void
execute(const char *sql, Statement statement)
{
	char nulls[MAX_PARAMETERS];
	int count = 0;

	for (; count < MAX_PARAMETERS && OidIsValid(statement.types[count]); count++)
		nulls[count] = statement.nulls[count] ? 'n' : ' ';
	if (statement.frequent)
	{
		set_locally("enable_seqscan", "off");
		set_locally("jit", "off");
		kept_plan_run(plan_of(sql, statement.types, count), statement.values, nulls,
					  InvalidSnapshot, statement.read_only);
	}
	else
	{
		int status = SPI_execute_with_args(sql, count, statement.types, statement.values, nulls,
										   statement.read_only, 0);

		if (status < 0)
			elog(ERROR, "SPI_execute failed: %s", SPI_result_code_string(status));
	}
}

uint64
statement_run(const Archive *archive, const Statement *statement)
{
	Placeholders meanings = {get_namespace_name_or_temp(archive->namespace), archive->name,
							 archive->extension_namespace, statement->fragments};
	int level = restrict_search_path();

	execute(expand_placeholders(statement->sql, &meanings), *statement);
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

void
statement_do_as_owner(const Archive *archive, const Statement *statement)
{
	SavedUser caller = archive_become_owner(archive);

	statement_do(archive, statement);
	archive_restore_user(caller);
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
