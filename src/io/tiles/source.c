/*
 * Finding the tracks in a relation.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "parser/parse_relation.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "io/tiles/source.h"
#include "server/query.h"
#include "types/trajectory/stored.h"

static Relation
open_readable(Oid oid)
{
	Relation relation = try_relation_open(oid, AccessShareLock);
	char kind;

	if (relation == NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_TABLE),
						errmsg("relation with OID %u does not exist", oid)));
	kind = relation->rd_rel->relkind;
	if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE && kind != RELKIND_VIEW &&
		kind != RELKIND_MATVIEW && kind != RELKIND_FOREIGN_TABLE)
		ereport(ERROR,
				(errcode(ERRCODE_WRONG_OBJECT_TYPE),
				 errmsg("\"%s\" is not a table or view", RelationGetRelationName(relation))));
	return relation;
}

AttrNumber
track_table_column(const TrackTable *table, const char *name)
{
	return (AttrNumber) attnameAttNum(table->relation, name, false);
}

const char *
track_table_column_name(const TrackTable *table, AttrNumber column)
{
	return quote_identifier(NameStr(*attnumAttName(table->relation, column)));
}

static bool
column_has_type(const TrackTable *table, AttrNumber column, Oid type)
{
	return column != InvalidAttrNumber &&
		   !TupleDescAttr(RelationGetDescr(table->relation), column - 1)->attisdropped &&
		   getBaseType(attnumTypeId(table->relation, column)) == type;
}

static AttrNumber
only_column_of_type(const TrackTable *table, Oid type)
{
	AttrNumber found = InvalidAttrNumber;

	for (int column = 1; column <= RelationGetNumberOfAttributes(table->relation); column++)
	{
		if (!column_has_type(table, column, type))
			continue;
		if (found != InvalidAttrNumber)
			ereport(ERROR, (errcode(ERRCODE_AMBIGUOUS_COLUMN),
							errmsg("relation \"%s\" has more than one column of type trajectory",
								   RelationGetRelationName(table->relation)),
							errhint("Choose one with track_column.")));
		found = column;
	}
	if (found == InvalidAttrNumber)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("relation \"%s\" has no column of type trajectory",
							   RelationGetRelationName(table->relation)),
						errhint("trajectory_agg() makes tracks from rows of fixes.")));
	return found;
}

TrackTable
track_table_open(Oid relation, Oid schema, const char *track_column)
{
	Oid trajectory_type = type_in_schema("trajectory", schema);
	TrackTable table = {.relation = open_readable(relation),
						.schema = quote_identifier(get_namespace_name(schema)),
						.window_type = type_in_schema("stwindow", schema)};
	const char *name = RelationGetRelationName(table.relation);

	table.name =
		quote_qualified_identifier(get_namespace_name(RelationGetNamespace(table.relation)), name);
	table.track = track_table_column(&table, track_column ? track_column : "track");
	if (column_has_type(&table, table.track, trajectory_type))
		return table;
	if (track_column != NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("relation \"%s\" has no column \"%s\" of type trajectory", name,
							   track_column)));
	table.track = only_column_of_type(&table, trajectory_type);
	return table;
}

void
track_table_close(TrackTable *table)
{
	relation_close(table->relation, NoLock);
	table->relation = NULL;
}

bool
track_table_srid(const TrackTable *table, int32 *srid)
{
	const char *track = track_table_column_name(table, table->track);
	char *sql =
		psprintf("SELECT %s FROM %s WHERE %s IS NOT NULL LIMIT 1", track, table->name, track);
	bool is_null;
	Datum first;

	*srid = TupleDescAttr(RelationGetDescr(table->relation), table->track - 1)->atttypmod;
	if (*srid >= 0)
		return true;
	if (SPI_execute(sql, true, 0) != SPI_OK_SELECT)
		elog(ERROR, "could not run %s", sql);
	if (SPI_processed == 0)
		return false;
	first = SPI_getbinval(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1, &is_null);
	if (!is_null)
		*srid = track_reader_open(first).srid;
	return !is_null;
}
