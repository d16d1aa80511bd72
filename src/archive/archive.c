/*
 * Finding an archive and reading its settings.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"

#include "archive/archive.h"
#include "geometry/period.h"
#include "server/arguments.h"
#include "server/citus.h"
#include "server/format_version.h"
#include "server/query.h"
#include "server/statements.h"

enum
{
	SETTING_FORMAT,
	SETTING_SRID,
	SETTING_MAX_GAP,
	SETTING_NAMES,
	SETTING_INTERPOLATIONS,
	SETTING_SKIPS,
	SETTING_MAX_FUTURE,
	SETTING_SPEED,
	SETTING_HEADING,
	SETTING_SPEED_UNIT,
	SETTING_WATCHES,
	SETTING_REVISION,
	SETTING_COUNT
};

static const Oid setting_types[] = {
	INT4OID, INT4OID, INTERVALOID, TEXTARRAYOID, TEXTARRAYOID, BOOLOID,	  INTERVALOID,
	TEXTOID, TEXTOID, FLOAT8OID,   TEXTARRAYOID, INT8OID,	   InvalidOid};

/* The last is no relation: it keeps room for the names of indexes and triggers. */
static const char *const suffixes[] = {"archive", "objects", "pieces", "steps",		   "skipped",
									   "reports", "tracks",	 "latest", "follow_begin", NULL};

const TableSetKind archive_kind = {"archive", suffixes};

void
archive_damaged(const Archive *archive, const char *detail)
{
	refuse_altered_tables(&archive_kind, archive->name, detail);
}

const char *
archive_columns_fault(const Archive *archive, Relation table, const Oid *types)
{
	TupleDesc columns = RelationGetDescr(table);
	int count = 0;

	while (OidIsValid(types[count]) && count < columns->natts &&
		   TupleDescAttr(columns, count)->atttypid == types[count])
		count++;
	if (OidIsValid(types[count]) || count != columns->natts ||
		table->rd_rel->relkind != RELKIND_RELATION ||
		table->rd_tableam != GetHeapamTableAmRoutine())
		return psprintf("\"%s\" is not the table that was made.", RelationGetRelationName(table));
	if (is_citus_table(RelationGetRelid(table)))
		return psprintf("\"%s\" has been given to Citus. Copy the reports into a new archive.",
						RelationGetRelationName(table));
	return table->rd_rel->relowner != archive->owner ? "They must all have one owner." : NULL;
}

bool
is_id_type(Oid type)
{
	return type == INT2OID || type == INT4OID || type == INT8OID || type == TEXTOID ||
		   type == UUIDOID;
}

Oid
archive_type(const Archive *archive, const char *name)
{
	return type_in_schema(name, archive->extension_namespace);
}

Oid
archive_find_relation(const Archive *archive, const char *suffix)
{
	char name[2 * NAMEDATALEN];

	snprintf(name, sizeof(name), "%s_%s", archive->name, suffix);
	return get_relname_relid(name, archive->namespace);
}

Oid
archive_relation(const Archive *archive, const char *suffix)
{
	Oid relation = archive_find_relation(archive, suffix);

	if (!OidIsValid(relation))
		archive_damaged(archive, psprintf("\"%s_%s\" is missing.", archive->name, suffix));
	return relation;
}

static List *
strings_of(Datum array)
{
	List *strings = NIL;
	Datum *items;
	int count;

	deconstruct_array(DatumGetArrayTypeP(array), TEXTOID, -1, false, TYPALIGN_INT, &items, NULL,
					  &count);
	for (int i = 0; i < count; i++)
		strings = lappend(strings, TextDatumGetCString(items[i]));
	return strings;
}

static const ValueSchema *
schema_of(const Datum *values)
{
	List *names = strings_of(values[SETTING_NAMES]);
	List *interpolations = strings_of(values[SETTING_INTERPOLATIONS]);
	const ValueSchema *schema = NULL;
	ListCell *name;
	ListCell *kind;

	forboth (name, names, kind, interpolations)
	{
		check_value_name(lfirst(name));
		if (schema_find(schema, lfirst(name)) < 0)
			schema = schema_with(schema, lfirst(name),
								 strcmp(lfirst(kind), "label") == 0
									 ? INTERPOLATE_LABEL
									 : interpolation_from_name(lfirst(kind)));
	}
	return schema;
}

static int
course_value(const Archive *archive, const Datum *values, const bool *nulls, int setting)
{
	const ValueSchema *schema = archive->form.schema;
	int value =
		nulls[setting] ? NO_VALUE : schema_find(schema, TextDatumGetCString(values[setting]));

	if (!nulls[setting] && (value < 0 || schema->values[value].interpolation == INTERPOLATE_LABEL))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("\"%s\" is not one of the archive's numbers",
					   TextDatumGetCString(values[setting])),
				errhint("speed_column and heading_column name two of the columns."));
	return value;
}

static int64
duration_of(const Datum *values, const bool *nulls, int setting, const char *name)
{
	return nulls[setting] ? -1 : interval_microseconds(DatumGetIntervalP(values[setting]), name);
}

static void
unpack_settings(Archive *archive, const Datum *values, const bool *nulls)
{
	TrackForm *form = &archive->form;

	if (!nulls[SETTING_FORMAT] && DatumGetInt32(values[SETTING_FORMAT]) != ARCHIVE_VERSION)
		refuse_format_version("archive", DatumGetInt32(values[SETTING_FORMAT]));
	if (nulls[SETTING_FORMAT] || nulls[SETTING_NAMES] || nulls[SETTING_INTERPOLATIONS] ||
		nulls[SETTING_WATCHES] || nulls[SETTING_SPEED_UNIT] || nulls[SETTING_REVISION])
		archive_damaged(archive, "A setting is null.");
	form->srid = DatumGetInt32(values[SETTING_SRID]);
	check_srid(form->srid);
	form->max_gap = duration_of(values, nulls, SETTING_MAX_GAP, "max_gap");
	form->schema = schema_of(values);
	form->speed = course_value(archive, values, nulls, SETTING_SPEED);
	form->heading = course_value(archive, values, nulls, SETTING_HEADING);
	form->speed_unit = DatumGetFloat8(values[SETTING_SPEED_UNIT]);
	track_form_seal(form);
	archive->skips_bad_reports = DatumGetBool(values[SETTING_SKIPS]);
	archive->max_future = duration_of(values, nulls, SETTING_MAX_FUTURE, "max_future");
	archive->watches = strings_of(values[SETTING_WATCHES]);
	archive->revision = DatumGetInt64(values[SETTING_REVISION]);
}

/* The latest ones, whatever the isolation level: a writer must know of every watch. */
static void
read_settings(Archive *archive, Relation table)
{
	Snapshot snapshot =
		RegisterSnapshot(IsInParallelMode() ? GetActiveSnapshot() : GetLatestSnapshot());
	TableScanDesc scan = table_beginscan_strat(table, snapshot, 0, NULL, false, false);
	HeapTuple row = heap_getnext(scan, ForwardScanDirection);
	Datum values[SETTING_COUNT];
	bool nulls[SETTING_COUNT];

	if (row == NULL)
		archive_damaged(archive, "The row of settings is missing.");
	heap_deform_tuple(row, RelationGetDescr(table), values, nulls);
	unpack_settings(archive, values, nulls);
	table_endscan(scan);
	UnregisterSnapshot(snapshot);
}

Archive *
archive_find(Oid extension_namespace, Oid namespace, const char *name, LOCKMODE lock)
{
	Archive *archive = palloc0(sizeof(Archive));
	const char *fault;
	Oid objects;
	Relation table;

	*archive = (Archive){pstrdup(name), namespace, extension_namespace,
						 get_relname_relid(psprintf("%s_archive", name), namespace)};
	table =
		OidIsValid(archive->settings) ? try_table_open(archive->settings, AccessShareLock) : NULL;
	if (table == NULL)
		return NULL;
	if (RELATION_IS_OTHER_TEMP(table))
		archive_damaged(archive, "They belong to another session.");
	archive->owner = table->rd_rel->relowner;
	fault = archive_columns_fault(archive, table, setting_types);
	if (fault != NULL)
		archive_damaged(archive, fault);
	archive->is_sharded = !OidIsValid(archive_find_relation(archive, "objects")) &&
						  OidIsValid(archive_find_relation(archive, "reports_all"));
	objects = archive_relation(archive, archive->is_sharded ? "reports_all" : "objects");
	LockRelationOid(objects, lock);
	archive->id_type = get_atttype(objects, 1);
	if (!is_id_type(archive->id_type))
		archive_damaged(archive, "An id is an integer, text or a uuid.");
	read_settings(archive, table);
	table_close(table, NoLock);
	return archive;
}

Archive *
archive_of_objects(Relation table)
{
	const char *name = RelationGetRelationName(table);
	const char *suffix = strrchr(name, '_');
	Archive *archive;

	if (suffix == NULL || strcmp(suffix, "_objects") != 0 ||
		!is_id_type(get_atttype(RelationGetRelid(table), 1)))
		return NULL;
	archive = palloc(sizeof(Archive));
	*archive = (Archive){pnstrdup(name, suffix - name), RelationGetNamespace(table),
						 .owner = table->rd_rel->relowner,
						 .id_type = get_atttype(RelationGetRelid(table), 1)};
	return archive;
}

Archive *
archive_argument(FunctionCallInfo fcinfo, LOCKMODE lock)
{
	MemoryContext caller = CurrentMemoryContext;
	TableSet *set;
	Oid namespace;
	char *name;
	Archive *archive;

	refuse_null_argument(fcinfo, 0);
	set = table_set_open(&archive_kind, text_argument(fcinfo, 0), true);
	namespace = get_rel_namespace(set->first_table);
	name = MemoryContextStrdup(caller, set->name);
	table_set_close(set);
	archive = archive_find(get_func_namespace(fcinfo->flinfo->fn_oid), namespace, name, lock);
	if (archive == NULL)
		elog(ERROR, "archive \"%s\" has vanished under its lock", name);
	return archive;
}

static char *
text_of(Oid type, Datum value)
{
	Oid output;
	bool is_varlena;

	getTypeOutputInfo(type, &output, &is_varlena);
	return OidOutputFunctionCall(output, value);
}

char *
archive_id_text(const Archive *archive, Datum id)
{
	return text_of(archive->id_type, id);
}

Datum
archive_id_argument(const Archive *archive, FunctionCallInfo fcinfo, int position)
{
	Oid input;
	Oid parameter;

	refuse_null_argument(fcinfo, position);
	getTypeInputInfo(archive->id_type, &input, &parameter);
	return OidInputFunctionCall(
		input, text_of(get_fn_expr_argtype(fcinfo->flinfo, position), PG_GETARG_DATUM(position)),
		parameter, -1);
}

void
archive_require(const Archive *archive, Oid role, AclMode privilege)
{
	if (has_privs_of_role(role, archive->owner) ||
		(privilege != 0 &&
		 pg_class_aclcheck(archive_relation(archive, "reports"), role, privilege) == ACLCHECK_OK))
		return;
	ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
			privilege != 0 ? errmsg("permission denied for archive %s", archive->name)
						   : errmsg("must be owner of archive %s", archive->name));
}

int
restrict_search_path(void)
{
	int level = NewGUCNestLevel();

	set_locally("search_path", "pg_catalog, pg_temp");
	return level;
}

SavedUser
archive_become_owner(const Archive *archive)
{
	SavedUser saved;

	GetUserIdAndSecContext(&saved.user, &saved.context);
	SetUserIdAndSecContext(archive->owner,
						   saved.context | SECURITY_LOCAL_USERID_CHANGE |
							   (saved.user != archive->owner ? SECURITY_RESTRICTED_OPERATION : 0));
	saved.settings_level = saved.user != archive->owner ? restrict_search_path() : 0;
	return saved;
}

void
archive_restore_user(SavedUser saved)
{
	if (saved.settings_level != 0)
		AtEOXact_GUC(false, saved.settings_level);
	SetUserIdAndSecContext(saved.user, saved.context);
}
