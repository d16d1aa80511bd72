/*
 * Matching conditions and aggregates with a pratree. The planner has locked it and its table.
 */
#include "postgres.h"

#include "access/table.h"
#include "access/tableam.h"
#include "catalog/partition.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/partcache.h"

#include "index/pratree/count/match.h"
#include "index/pratree/count/totals.h"
#include "index/pratree/pratree.h"

#define KEY_COLUMN 0
#define INCLUDE_COLUMN 1
#define NO_KIND (-1)

/* The window of a clause `key && window` or `window && key`; NULL for any other clause. */
static Node *
window_of_clause(IndexOptInfo *index, Expr *clause)
{
	const OpExpr *test = (const OpExpr *) clause;
	Oid operator_id;
	Node *window;

	if (!IsA(clause, OpExpr) || list_length(test->args) != 2)
		return NULL;
	if (match_index_to_operand(linitial(test->args), KEY_COLUMN, index))
	{
		operator_id = test->opno;
		window = lsecond(test->args);
	}
	else if (match_index_to_operand(lsecond(test->args), KEY_COLUMN, index))
	{
		operator_id = get_commutator(test->opno);
		window = linitial(test->args);
	}
	else
		return NULL;
	if (get_op_opfamily_strategy(operator_id, index->opfamily[KEY_COLUMN]) != STRATEGY_INTERSECTS ||
		contain_var_clause(window) || contain_volatile_functions(window))
		return NULL;
	return window;
}

/*
 * A default partition widens when another is removed, and PostgreSQL then leaves the cached bounds
 * of the tables under it as they were.
 */
static bool
is_under_default_partition(Oid table)
{
	List *ancestors = get_partition_ancestors(table);

	for (int i = 1; i < list_length(ancestors); i++)
		if (get_default_partition_oid(list_nth_oid(ancestors, i)) == list_nth_oid(ancestors, i - 1))
			return true;
	return false;
}

/* A partition's constraint is never null, so it is true of each row. */
static bool
follows_from_bounds(PlannerInfo *root, const RelOptInfo *table, Expr *clause)
{
	Oid table_id = planner_rt_fetch(table->relid, root)->relid;
	Relation heap = table_open(table_id, NoLock);
	List *bounds = (List *) expression_planner((Expr *) RelationGetPartitionQual(heap));

	table_close(heap, NoLock);
	ChangeVarNodes((Node *) bounds, 1, (int) table->relid, 0);
	return !contain_mutable_functions((Node *) clause) &&
		   predicate_implied_by(list_make1(clause), bounds, false) &&
		   !is_under_default_partition(table_id);
}

List *
windows_for_index(PlannerInfo *root, IndexOptInfo *index)
{
	List *windows = NIL;
	ListCell *cell;

	if (!index->amcanorderbyop || index->hypothetical || (index->indpred != NIL && !index->predOK))
		return NIL;
	foreach (cell, index->indrestrictinfo)
	{
		Expr *clause = lfirst_node(RestrictInfo, cell)->clause;
		Node *window = window_of_clause(index, clause);

		if (window != NULL)
			windows = lappend(windows, window);
		else if (!follows_from_bounds(root, index->rel, clause))
			return NIL;
	}
	return windows;
}

static int
kind_of_function(Oid function)
{
	switch (function)
	{
		case F_COUNT_:
			return AGGREGATE_ROWS;
		case F_COUNT_ANY:
			return AGGREGATE_COUNT;
		case F_SUM_INT2:
		case F_SUM_INT4:
		case F_SUM_INT8:
		case F_SUM_FLOAT4:
		case F_SUM_FLOAT8:
		case F_SUM_NUMERIC:
			return AGGREGATE_SUM;
		case F_AVG_INT2:
		case F_AVG_INT4:
		case F_AVG_INT8:
		case F_AVG_FLOAT4:
		case F_AVG_FLOAT8:
		case F_AVG_NUMERIC:
			return AGGREGATE_AVG;
		case F_MIN_INT2:
		case F_MIN_INT4:
		case F_MIN_INT8:
		case F_MIN_FLOAT4:
		case F_MIN_FLOAT8:
		case F_MIN_NUMERIC:
			return AGGREGATE_MIN;
		case F_MAX_INT2:
		case F_MAX_INT4:
		case F_MAX_INT8:
		case F_MAX_FLOAT4:
		case F_MAX_FLOAT8:
		case F_MAX_NUMERIC:
			return AGGREGATE_MAX;
		default:
			return NO_KIND;
	}
}

static bool
is_never_null(IndexOptInfo *index, Relation heap, Node *value)
{
	const Var *column = (const Var *) value;

	if (IsA(value, Const))
		return !((const Const *) value)->constisnull;
	if (IsA(value, Var) && column->varattno > 0 &&
#if PG_VERSION_NUM >= 170000
		bms_is_member(column->varattno, index->rel->notnullattnums))
#else
		TupleDescAttr(RelationGetDescr(heap), column->varattno - 1)->attnotnull)
#endif
		return true;
	return match_index_to_operand(value, KEY_COLUMN, index);
}

static int
kind_of_aggregate(IndexOptInfo *index, Relation heap, const Node *node)
{
	const Aggref *aggregate = (const Aggref *) node;
	Node *argument;
	int kind;

	if (!IsA(node, Aggref) || aggregate->aggdistinct != NIL || aggregate->aggorder != NIL ||
		aggregate->aggfilter != NULL)
		return NO_KIND;
	kind = kind_of_function(aggregate->aggfnoid);
	if (kind == NO_KIND || kind == AGGREGATE_ROWS)
		return kind;
	argument = (Node *) linitial_node(TargetEntry, aggregate->args)->expr;
	if (kind == AGGREGATE_COUNT && is_never_null(index, heap, argument))
		return AGGREGATE_ROWS;
	return index->ncolumns > INCLUDE_COLUMN &&
				   match_index_to_operand(argument, INCLUDE_COLUMN, index)
			   ? kind
			   : NO_KIND;
}

List *
kinds_for_index(PlannerInfo *root, IndexOptInfo *index, List *aggregates)
{
	Relation heap = table_open(planner_rt_fetch(index->rel->relid, root)->relid, NoLock);
	Relation opened = index_open(index->indexoid, NoLock);
	List *kinds = NIL;
	ListCell *cell;

	if (is_pratree(opened) && !index_holds_bounds(opened) &&
		heap->rd_tableam == GetHeapamTableAmRoutine())
		foreach (cell, aggregates)
			kinds = lappend_int(kinds, kind_of_aggregate(index, heap, lfirst(cell)));
	index_close(opened, NoLock);
	table_close(heap, NoLock);
	return list_member_int(kinds, NO_KIND) ? NIL : kinds;
}
