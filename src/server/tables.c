/*
 * Creating, finding and dropping a named set of tables, and running statements on it.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/namespace.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/snapmgr.h"

#include "server/statements.h"
#include "server/tables.h"

typedef struct StatementKey
{
	const TableStatement *statement;
	NameData schema;
	NameData name;
} StatementKey;

void
check_object_name(const char *noun, const char *name, size_t longest)
{
	if (name[0] == '\0')
		ereport(ERROR, (errcode(ERRCODE_INVALID_NAME),
						errmsg("the name of a %s must not be empty", noun)));
	if (strlen(name) > longest)
		ereport(ERROR,
				(errcode(ERRCODE_NAME_TOO_LONG), errmsg("the name of a %s is too long", noun),
				 errdetail("It has at most %zu bytes.", longest)));
}

static void
check_name(const TableSetKind *kind, const char *name)
{
	size_t longest = NAMEDATALEN;

	for (const char *const *suffix = kind->suffixes; *suffix != NULL; suffix++)
		longest = Min(longest, NAMEDATALEN - 2 - strlen(*suffix));
	check_object_name(kind->noun, name, longest);
}

/* Connects, and splits the name. The schema stays NULL if the name has none. */
static TableSet *
begin_set(const TableSetKind *kind, const char *name)
{
	TableSet *set;

	SPI_connect();
	set = palloc0(sizeof(TableSet));
	set->kind = kind;
	set->name = pstrdup(name);
	for (int i = 0; i < NAMEDATALEN && name[i] != '\0' && set->schema == NULL; i++)
	{
		char *prefix = name[i] == '.' ? pnstrdup(name, i) : NULL;

		if (prefix != NULL &&
			(strcmp(prefix, "pg_temp") == 0 || OidIsValid(get_namespace_oid(prefix, true))))
		{
			set->schema = prefix;
			set->name += i + 1;
		}
	}
	check_name(kind, set->name);
	return set;
}

static RangeVar *
first_table_name(const TableSet *set)
{
	return makeRangeVar(unconstify(char *, set->schema),
						psprintf("%s_%s", set->name, set->kind->suffixes[0]), -1);
}

static char *
expand_table_names(const TableSet *set, const char *sql)
{
	return expand_placeholders(sql, &(Placeholders){set->schema, set->name});
}

static void
run_commands(const TableSet *set, const char *sql)
{
	int status = SPI_execute(expand_table_names(set, sql), false, 0);

	if (status < 0)
		elog(ERROR, "SPI_execute failed: %s", SPI_result_code_string(status));
}

TableSet *
table_set_create(const TableSetKind *kind, const char *name, const char *definition)
{
	TableSet *set = begin_set(kind, name);
	RangeVar *first = first_table_name(set);
	Oid schema = RangeVarGetCreationNamespace(first);

	if (OidIsValid(get_relname_relid(first->relname, schema)))
		ereport(ERROR, (errcode(ERRCODE_DUPLICATE_TABLE),
						errmsg("%s \"%s\" already exists", kind->noun, name)));
	set->schema = get_namespace_name_or_temp(schema);
	run_commands(set, definition);
	set->first_table = get_relname_relid(first->relname, schema);
	return set;
}

/* A table of the user's own may happen to have the name of a set's first table. */
static void
check_is_set(const TableSet *set, const char *name)
{
	if (get_attnum(set->first_table, "format") != 1 || get_atttype(set->first_table, 1) != INT4OID)
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
						errmsg("\"%s\" is not a %s", name, set->kind->noun),
						errdetail("Table \"%s\" does not begin with an integer column \"format\".",
								  first_table_name(set)->relname)));
}

/* Every use locks the first table first, so that dropping a set cannot deadlock with using it. */
static TableSet *
find_set(const TableSetKind *kind, const char *name, LOCKMODE lock)
{
	TableSet *set = begin_set(kind, name);

	set->first_table = RangeVarGetRelid(first_table_name(set), lock, true);
	if (OidIsValid(set->first_table))
		set->schema = get_namespace_name_or_temp(get_rel_namespace(set->first_table));
	if (!OidIsValid(set->first_table) || set->schema == NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_TABLE),
						errmsg("%s \"%s\" does not exist", kind->noun, name),
						errhint("Outside the search path, write its name as schema.name.")));
	check_is_set(set, name);
	return set;
}

TableSet *
table_set_open(const TableSetKind *kind, const char *name, bool read_only)
{
	TableSet *set = find_set(kind, name, AccessShareLock);

	set->read_only = read_only;
	return set;
}

bool
table_set_is_readable(const TableSet *set, const char *suffix)
{
	Oid table = get_relname_relid(psprintf("%s_%s", set->name, suffix),
								  get_rel_namespace(set->first_table));

	return OidIsValid(table) && pg_class_aclcheck(table, GetUserId(), ACL_SELECT) == ACLCHECK_OK &&
		   check_enable_rls(table, InvalidOid, true) != RLS_ENABLED;
}

void
table_set_close(TableSet *set)
{
	SPI_finish();
}

void
table_set_drop(const TableSetKind *kind, const char *name)
{
	TableSet *set = find_set(kind, name, NoLock);
	StringInfoData sql;

	initStringInfo(&sql);
	for (int i = 0; kind->suffixes[i] != NULL; i++)
		appendStringInfo(&sql, "%s {%s}", i == 0 ? "DROP TABLE IF EXISTS" : ",", kind->suffixes[i]);
	run_commands(set, sql.data);
	table_set_close(set);
}

void
refuse_altered_tables(const TableSetKind *kind, const char *name, const char *detail)
{
	ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
					errmsg("the tables of %s \"%s\" have been altered", kind->noun, name),
					errdetail_internal("%s", detail)));
}

void
table_set_damaged(const TableSet *set, const char *detail)
{
	refuse_altered_tables(set->kind, set->name, detail);
}

static int
count_types(const Oid *types)
{
	int count = 0;

	while (count < MAX_STATEMENT_COLUMNS && OidIsValid(types[count]))
		count++;
	return count;
}

static SPIPlanPtr
plan_of(const TableSet *set, const TableStatement *statement)
{
	StatementKey key = {statement};
	SPIPlanPtr plan;

	namestrcpy(&key.schema, set->schema);
	namestrcpy(&key.name, set->name);
	plan = kept_plan_find(&key, sizeof(key));
	if (plan != NULL)
		return plan;
	return kept_plan_add(&key, sizeof(key), expand_table_names(set, statement->sql),
						 statement->arguments, count_types(statement->arguments));
}

/*
 * A plan made while a table was empty must still serve when one transaction has filled it. Bitmap
 * scans never mark an index's dead entries, which they would visit again until the next VACUUM.
 */
static int
prefer_index_scans(void)
{
	static const char *const settings[] = {"enable_seqscan",  "enable_bitmapscan",
										   "enable_hashjoin", "enable_mergejoin",
										   "enable_material", "jit"};
	int level = NewGUCNestLevel();

	for (int i = 0; i < (int) lengthof(settings); i++)
		set_locally(settings[i], "off");
	return level;
}

static void
check_result_types(const TableSet *set, const TableStatement *statement, TupleDesc result)
{
	if (result->natts != count_types(statement->results))
		table_set_damaged(set, "A column has been added or dropped.");
	for (int i = 0; i < result->natts; i++)
	{
		Form_pg_attribute column = TupleDescAttr(result, i);

		if (column->atttypid != statement->results[i])
			table_set_damaged(set,
							  psprintf("Column \"%s\" must have type %s.", NameStr(column->attname),
									   format_type_be(statement->results[i])));
	}
}

SPITupleTable *
table_set_run(const TableSet *set, const TableStatement *statement, Datum *arguments)
{
	MemoryContext caller = CurrentMemoryContext;
	SPIPlanPtr plan = plan_of(set, statement);
	int level = prefer_index_scans();

	kept_plan_run(plan, arguments, NULL, statement->latest ? GetLatestSnapshot() : InvalidSnapshot,
				  set->read_only);
	AtEOXact_GUC(true, level);
	MemoryContextSwitchTo(caller);

	if (SPI_tuptable != NULL)
		check_result_types(set, statement, SPI_tuptable->tupdesc);
	else if (OidIsValid(statement->results[0]))
		table_set_damaged(set, "A rule has replaced a statement.");
	return SPI_tuptable;
}

void
table_set_row(const TableSet *set, const SPITupleTable *rows, uint64 row, Datum *values)
{
	bool nulls[MAX_STATEMENT_COLUMNS];

	CHECK_FOR_INTERRUPTS();
	if (row >= rows->numvals)
		table_set_damaged(set, "A row is missing.");
	if (HeapTupleHasNulls(rows->vals[row]))
		table_set_damaged(set, "A value is null.");
	heap_deform_tuple(rows->vals[row], rows->tupdesc, values, nulls);
}
