/*
 * Index scans for conditions that imply `key && window` without saying so. The implied conditions
 * are shown to the planner only while it makes index paths, and the original stays as a filter. A
 * support function cannot do this: it is not asked about the operator around its call.
 */
#include "postgres.h"

#include "access/stratnum.h"
#include "access/transam.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "utils/lsyscache.h"

#include "planner/estimate/calls.h"
#include "planner/estimate/implied_conditions.h"
#include "planner/estimate/implied_windows.h"

static set_rel_pathlist_hook_type next_hook;

static bool
is_our_index(const IndexOptInfo *index)
{
	const char *method = index->relam >= FirstNormalObjectId ? get_am_name(index->relam) : NULL;

	return method != NULL && (strcmp(method, "mvrtree") == 0 || strcmp(method, "pratree") == 0);
}

/* The copy keeps the original's place among the joins, and its security level. */
static RestrictInfo *
condition_like(PlannerInfo *root, const RestrictInfo *original, Oid overlaps, Node *key,
			   Node *window)
{
	RestrictInfo *implied = makeNode(RestrictInfo);

	*implied = *original;
	implied->clause = make_opclause(overlaps, BOOLOID, false, (Expr *) key, (Expr *) window,
									InvalidOid, InvalidOid);
	set_opfuncid((OpExpr *) implied->clause);
	implied->left_relids = pull_varnos(root, key);
	implied->right_relids = pull_varnos(root, window);
	implied->eval_cost.startup = -1;
	implied->norm_selec = -1;
	implied->outer_selec = -1;
#if PG_VERSION_NUM >= 160000
	implied->rinfo_serial = ++root->last_rinfo_serial;
#endif
	return implied;
}

/* The index serves `&&` itself anyway. */
static bool
is_plain_overlap(const RestrictInfo *condition, Oid overlaps)
{
	const OpExpr *test = (const OpExpr *) condition->clause;

	return IsA(test, OpExpr) && (test->opno == overlaps || test->opno == get_commutator(overlaps));
}

static List *
implied_conditions(PlannerInfo *root, WindowMatcher *matcher, List *conditions)
{
	Oid overlaps = get_opfamily_member(matcher->index->opfamily[0], matcher->index->opcintype[0],
									   matcher->window_type, RTOverlapStrategyNumber);
	List *implied = NIL;
	ListCell *cell;
	ListCell *window;

	foreach (cell, conditions)
	{
		RestrictInfo *condition = lfirst(cell);
		List *windows = is_plain_overlap(condition, overlaps)
							? NIL
							: implied_windows(matcher, (Node *) condition->clause);

		if (windows == NIL || !OidIsValid(overlaps) || !may_call(root, get_opcode(overlaps)))
			continue;
		foreach (window, windows)
			implied = lappend(
				implied, condition_like(root, condition, overlaps, matcher->key, lfirst(window)));
	}
	return implied;
}

static void
add_paths_of_index(PlannerInfo *root, RelOptInfo *table, IndexOptInfo *index)
{
	WindowMatcher matcher = matcher_of_index(root, index);
	List *restrictions = index->indrestrictinfo;
	List *joins = table->joininfo;
	List *more_restrictions = implied_conditions(root, &matcher, restrictions);
	List *more_joins = implied_conditions(root, &matcher, joins);

	if (more_restrictions == NIL && more_joins == NIL)
		return;
	index->indrestrictinfo = list_concat_copy(restrictions, more_restrictions);
	table->joininfo = list_concat_copy(joins, more_joins);
	create_index_paths(root, table);
	index->indrestrictinfo = restrictions;
	table->joininfo = joins;
}

static void
add_implied_paths(PlannerInfo *root, RelOptInfo *table, Index number, RangeTblEntry *entry)
{
	ListCell *cell;

	if (entry->rtekind == RTE_RELATION && !entry->inh && entry->tablesample == NULL &&
		!IS_DUMMY_REL(table))
		foreach (cell, table->indexlist)
			if (is_our_index(lfirst(cell)))
				add_paths_of_index(root, table, lfirst(cell));
	if (next_hook != NULL)
		next_hook(root, table, number, entry);
}

void
implied_conditions_install(void)
{
	next_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = add_implied_paths;
}
