/*
 * create_gis_view(): a view of a table of tracks that GDAL and QGIS take for a layer.
 *
 * They filter with geometry && geometry, which compares bounding boxes. An mvrtree finds fewer rows
 * than that, so the table gets a GiST index on the view's own expression.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/sysattr.h"
#include "catalog/dependency.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "parser/parse_relation.h"
#include "utils/builtins.h"
#include "utils/catcache.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#include "geometry/space.h"
#include "io/postgis/library.h"
#include "io/tiles/source.h"
#include "server/arguments.h"
#include "server/query.h"
#include "server/statements.h"
#include "server/tables.h"

/* GDAL takes a view's column of this name for its key, and QGIS the first column. */
#define KEY_COLUMN "ogc_fid"

static const char *const own_columns[] = {KEY_COLUMN, "start_time", "end_time", "geom"};

/* The parts of the statements, all quoted. */
typedef struct GisView
{
	TrackTable table;
	Oid trajectory_type;
	const char *name;
	const char *lifetime;
	const char *geometry;
	const char *key;
	bool key_is_unique; /* by a constraint */
} GisView;

static void
run(const char *sql)
{
	if (SPI_execute(sql, false, 0) < 0)
		elog(ERROR, "could not run %s", sql);
}

static bool
holds(const char *sql)
{
	bool is_null;

	run(sql);
	return DatumGetBool(SPI_getbinval(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1, &is_null));
}

/* as_multiline() lies beside the caller, and its types lead to the two other extensions. */
static Oid
find_line_function(Oid schema, Oid caller)
{
	CatCList *found = SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum("as_multiline"));
	Oid extension = getExtensionOfObject(ProcedureRelationId, caller);
	Oid function = InvalidOid;

	for (int i = 0; i < found->n_members; i++)
	{
		Form_pg_proc candidate = (Form_pg_proc) GETSTRUCT(&found->members[i]->tuple);

		if (candidate->pronamespace == schema &&
			getExtensionOfObject(ProcedureRelationId, candidate->oid) == extension)
			function = candidate->oid;
	}
	ReleaseSysCacheList(found);
	if (!OidIsValid(function))
		elog(ERROR, "function as_multiline() is missing from the extension's schema");
	return function;
}

static const char *
name_view(const TrackTable *table)
{
	const char *name = RelationGetRelationName(table->relation);

	check_object_name("layer's source", name, NAMEDATALEN - sizeof("_gis"));
	return quote_qualified_identifier(get_namespace_name(RelationGetNamespace(table->relation)),
									  psprintf("%s_gis", name));
}

static int32
choose_srid(FunctionCallInfo fcinfo, const TrackTable *table)
{
	int32 srid;

	if (!PG_ARGISNULL(1))
	{
		check_srid(PG_GETARG_INT32(1));
		return PG_GETARG_INT32(1);
	}
	if (!track_table_srid(table, &srid))
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("relation \"%s\" has no track to take the SRID from",
							   RelationGetRelationName(table->relation)),
						errhint("Give it as srid.")));
	return srid;
}

static const char *
list_columns(const TrackTable *table, const Bitmapset *columns)
{
	StringInfoData list;

	initStringInfo(&list);
	for (int member = -1; (member = bms_next_member(columns, member)) >= 0;)
		appendStringInfo(
			&list, "%s%s", list.len > 0 ? ", " : "",
			track_table_column_name(table, member + FirstLowInvalidHeapAttributeNumber));
	return list.data;
}

/* Positive, and exact in a program that keeps numbers as doubles. */
static const char *
hash_of(const char *columns)
{
	return psprintf("(hash_record_extended(ROW(%s), 0) & %lld)", columns, (1LL << 53) - 1);
}

/*
 * The key is the primary key if that is an integer, or else a hash of it, or of the id and the
 * start. Numbering the rows would keep a filter from reaching the index.
 */
static void
choose_key(GisView *view)
{
	const TrackTable *table = &view->table;
	Bitmapset *primary = RelationGetIndexAttrBitmap(table->relation, INDEX_ATTR_BITMAP_PRIMARY_KEY);
	Oid type = InvalidOid;
	int member;

	if (bms_get_singleton_member(primary, &member))
		type = attnumTypeId(table->relation, member + FirstLowInvalidHeapAttributeNumber);
	view->key_is_unique = type == INT2OID || type == INT4OID || type == INT8OID;
	if (view->key_is_unique)
		view->key = list_columns(table, primary);
	else if (!bms_is_empty(primary))
		view->key = hash_of(list_columns(table, primary));
	else if (track_table_column(table, "id") != InvalidAttrNumber)
		view->key = hash_of(psprintf("id, lower(%s)", view->lifetime));
	else
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("relation \"%s\" has neither a primary key nor a column \"id\"",
							   RelationGetRelationName(table->relation)),
						errhint("A layer needs a key. Add one of them.")));
}

static void
check_key(const GisView *view)
{
	if (!view->key_is_unique &&
		!holds(psprintf("SELECT count(*) = count(DISTINCT " KEY_COLUMN ") FROM %s", view->name)))
		ereport(ERROR, (errcode(ERRCODE_UNIQUE_VIOLATION),
						errmsg("the rows of relation \"%s\" cannot be told apart by id and start",
							   RelationGetRelationName(view->table.relation)),
						errhint("A layer needs a key. Add an integer primary key.")));
}

/* Tracks are left out, and so are geometries, each of which would make a layer of its own. */
static bool
is_attribute(const GisView *view, Form_pg_attribute column, Oid geometry_type)
{
	return !column->attisdropped && getBaseType(column->atttypid) != view->trajectory_type &&
		   getBaseType(column->atttypid) != geometry_type;
}

/* A column whose name the view needs for itself gets a prefix. */
static const char *
attribute_name(const char *name)
{
	for (Size i = 0; i < lengthof(own_columns); i++)
		if (strcmp(name, own_columns[i]) == 0)
			return psprintf("source_%s", name);
	return name;
}

static char *
view_definition(const GisView *view, Oid geometry_type)
{
	TupleDesc columns = RelationGetDescr(view->table.relation);
	StringInfoData sql;

	initStringInfo(&sql);
	appendStringInfo(&sql, "CREATE VIEW %s WITH (security_invoker) AS SELECT %s AS " KEY_COLUMN,
					 view->name, view->key);
	for (int i = 0; i < columns->natts; i++)
	{
		const char *name = NameStr(TupleDescAttr(columns, i)->attname);

		if (is_attribute(view, TupleDescAttr(columns, i), geometry_type))
			appendStringInfo(&sql, ", %s AS %s", quote_identifier(name),
							 quote_identifier(attribute_name(name)));
	}
	appendStringInfo(&sql,
					 ", lower(%s) AS start_time, upper(%s) AS end_time, %s AS geom"
					 " FROM %s WHERE %s IS NOT NULL",
					 view->lifetime, view->lifetime, view->geometry, view->table.name,
					 track_table_column_name(&view->table, view->table.track));
	return sql.data;
}

/* An index from an earlier view of the same table is used again. */
static void
index_source(const GisView *view, Oid source)
{
	char kind = get_rel_relkind(source);

	if (kind == RELKIND_VIEW || kind == RELKIND_FOREIGN_TABLE)
		ereport(NOTICE, (errmsg("relation \"%s\" cannot be indexed", get_rel_name(source)),
						 errhint("To speed up filters by bounding box, index the table behind it:"
								 " USING gist ((%s)).",
								 view->geometry)));
	else if (!holds(psprintf("SELECT count(*) > 0 FROM pg_index WHERE indrelid = %u::oid"
							 " AND indisvalid AND indpred IS NULL"
							 " AND pg_get_expr(indexprs, indrelid) = %s",
							 source, quote_literal_cstr(view->geometry))))
		run(psprintf("CREATE INDEX ON %s USING gist ((%s)); ANALYZE %s", view->table.name,
					 view->geometry, view->table.name));
}

static GisView
describe_view(FunctionCallInfo fcinfo, Oid line_function)
{
	Oid *argument_types;
	int argument_count;
	Oid geometry_type = get_func_signature(line_function, &argument_types, &argument_count);
	GisView view = {.table = track_table_open(PG_GETARG_OID(0), type_schema(argument_types[0]),
											  PG_ARGISNULL(2) ? NULL : text_argument(fcinfo, 2)),
					.trajectory_type = argument_types[0]};
	const char *track = track_table_column_name(&view.table, view.table.track);

	if (attnumTypeId(view.table.relation, view.table.track) != view.trajectory_type)
		track = psprintf("(%s)::%s.trajectory", track, view.table.schema);
	view.name = name_view(&view.table);
	view.lifetime = psprintf("%s.lifetime(%s)", view.table.schema, track);
	view.geometry =
		psprintf("(%s.as_multiline(%s))::%s(MultiLineStringM,%d)",
				 quote_identifier(get_namespace_name(get_func_namespace(line_function))), track,
				 format_type_be_qualified(geometry_type), choose_srid(fcinfo, &view.table));
	choose_key(&view);
	return view;
}

PG_FUNCTION_INFO_V1(postgis_create_gis_view);
Datum
postgis_create_gis_view(PG_FUNCTION_ARGS)
{
	Oid caller = fcinfo->flinfo->fn_oid;
	Oid line_function = find_line_function(get_func_namespace(caller), caller);
	int settings = NewGUCNestLevel();
	GisView view;
	Datum created;

	refuse_null_argument(fcinfo, 0);
	set_locally("search_path", "pg_catalog, pg_temp");
	load_postgis(get_func_rettype(line_function));
	SPI_connect();
	view = describe_view(fcinfo, line_function);
	run(view_definition(&view, get_func_rettype(line_function)));
	check_key(&view);

	/* CREATE INDEX refuses a table that is open. */
	track_table_close(&view.table);
	index_source(&view, PG_GETARG_OID(0));
	created = DirectFunctionCall1(regclassin, CStringGetDatum(view.name));
	SPI_finish();
	AtEOXact_GUC(true, settings);
	return created;
}
