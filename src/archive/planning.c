/*
 * An index with holds_bounds, on a table with a column "tail", is shown to the planner as an index
 * on the expression that the archive's view has: the tail's track, or its course. Conditions, joins
 * and orderings then find it in the usual ways. The index returns its rows for a recheck, which
 * the executor makes with that expression.
 */
#include "postgres.h"

#include "access/genam.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/plancat.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "archive/planning.h"
#include "index/mvrtree/options.h"
#include "index/pratree/pratree.h"
#include "index/runs/tree_kind.h"

static get_relation_info_hook_type next_hook;

AttrNumber
bounded_tail_column(Relation index, bool *of_tracks)
{
	*of_tracks = index->rd_indam->amoptions == mvrtree_parse_options;
	if (!(*of_tracks || is_pratree(index)) || !index_holds_bounds(index))
		return InvalidAttrNumber;
	return get_attnum(index->rd_index->indrelid, "tail");
}

/* NULL unless the index is such a one. */
static Node *
bounded_expression(Relation index, Oid table, Index relation)
{
	bool of_tracks;
	AttrNumber tail = bounded_tail_column(index, &of_tracks);
	Form_pg_attribute key = TupleDescAttr(RelationGetDescr(index), 0);
	Oid argument = BYTEAOID;
	Oid function;
	Node *call;

	if (tail <= 0 || get_atttype(table, tail) != BYTEAOID)
		return NULL;
	function =
		GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid,
						CStringGetDatum(of_tracks ? "archive_tail_track" : "archive_tail_course"),
						PointerGetDatum(buildoidvector(&argument, 1)),
						ObjectIdGetDatum(get_func_namespace(index->rd_amhandler)));
	if (!OidIsValid(function) || get_func_rettype(function) != key->atttypid)
		return NULL;
	call = (Node *) makeFuncExpr(
		function, key->atttypid,
		list_make1(makeVar((int) relation, tail, BYTEAOID, -1, InvalidOid, 0)), InvalidOid,
		InvalidOid, COERCE_EXPLICIT_CALL);
	return eval_const_expressions(
		NULL, coerce_to_target_type(NULL, call, key->atttypid, key->atttypid, key->atttypmod,
									COERCION_EXPLICIT, COERCE_EXPLICIT_CAST, -1));
}

/* The planner has locked the indexes. Opening one of ours has loaded this library by now. */
static void
show_bounded_expressions(PlannerInfo *root, Oid table, bool inherited, RelOptInfo *relation)
{
	ListCell *cell;

	if (next_hook != NULL)
		next_hook(root, table, inherited, relation);
	foreach (cell, relation->indexlist)
	{
		IndexOptInfo *info = lfirst(cell);
		Relation index;
		Node *expression;

		if (info->hypothetical || !info->amcanorderbyop || info->ncolumns != 1 ||
			info->indexkeys[0] == 0 || get_rel_relkind(info->indexoid) != RELKIND_INDEX)
			continue;
		index = index_open(info->indexoid, NoLock);
		expression = bounded_expression(index, table, relation->relid);
		index_close(index, NoLock);
		if (expression == NULL)
			continue;
		info->indexkeys[0] = 0;
		info->indexprs = list_make1(expression);
		info->indextlist = list_make1(makeTargetEntry((Expr *) expression, 1, NULL, false));
	}
}

void
archive_planning_install(void)
{
	next_hook = get_relation_info_hook;
	get_relation_info_hook = show_bounded_expressions;
}
