/*
 * Index scans for conditions that imply `key && window` without saying so:
 *
 *		intersects_window(key, w)	key && w
 *		key <-> w <= d				key && stwindow_widened(w, d)
 *		lifetime(key) && p			key && stwindow_since_start(p) AND key && stwindow_until_end(p)
 *
 * The last takes two windows because the period may lie in a gap of the track. The implied
 * conditions are shown to the planner only while it makes index paths, and the original stays as a
 * filter. A support function cannot do this: it is not asked about the operator around its call.
 */
#include "postgres.h"

#include "access/stratnum.h"
#include "access/transam.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/defrem.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "planner/estimate/implied_conditions.h"
#include "server/query.h"

/* An mvrtree or a pratree, and what has been found of one condition. */
typedef struct Matcher
{
	PlannerInfo *root;
	IndexOptInfo *index;
	Oid schema;
	Oid window_type;
	Node *key;
} Matcher;

static set_rel_pathlist_hook_type next_hook;

static bool
is_our_index(const IndexOptInfo *index)
{
	const char *method = index->relam >= FirstNormalObjectId ? get_am_name(index->relam) : NULL;

	return method != NULL && (strcmp(method, "mvrtree") == 0 || strcmp(method, "pratree") == 0);
}

static Matcher
matcher_for(PlannerInfo *root, IndexOptInfo *index)
{
	HeapTuple type = SearchSysCache1(TYPEOID, ObjectIdGetDatum(index->opcintype[0]));
	Matcher matcher = {root, index};

	if (!HeapTupleIsValid(type))
		elog(ERROR, "cache lookup failed for type %u", index->opcintype[0]);
	matcher.schema = ((Form_pg_type) GETSTRUCT(type))->typnamespace;
	ReleaseSysCache(type);
	matcher.window_type = type_in_schema("stwindow", matcher.schema);
	return matcher;
}

/*
 * The extension's function for one or two arguments, or InvalidOid. An older catalog lacks some,
 * and anyone may have taken the name, but only a superuser for a function in C.
 */
static Oid
find_function(const Matcher *matcher, const char *name, List *arguments)
{
	Oid types[2] = {exprType(linitial(arguments)), exprType(llast(arguments))};
	HeapTuple tuple =
		SearchSysCache3(PROCNAMEARGSNSP, CStringGetDatum(name),
						PointerGetDatum(buildoidvector(types, list_length(arguments))),
						ObjectIdGetDatum(matcher->schema));
	Oid function = InvalidOid;

	if (!HeapTupleIsValid(tuple))
		return InvalidOid;
	if (((Form_pg_proc) GETSTRUCT(tuple))->prolang == ClanguageId)
		function = ((Form_pg_proc) GETSTRUCT(tuple))->oid;
	ReleaseSysCache(tuple);
	return function;
}

static bool
role_may_call(Oid role, Oid function)
{
#if PG_VERSION_NUM >= 160000
	return object_aclcheck(ProcedureRelationId, function, role, ACL_EXECUTE) == ACLCHECK_OK;
#else
	return pg_proc_aclcheck(function, role, ACL_EXECUTE) == ACLCHECK_OK;
#endif
}

/* A query must not fail for lack of a privilege on a function that it does not name. */
static bool
may_call(PlannerInfo *root, Oid function)
{
	if (role_may_call(ACL_ID_PUBLIC, function))
		return true;
	root->glob->dependsOnRole = true;
	return role_may_call(GetUserId(), function);
}

/* A list of the one call, or NIL if the catalog lacks the function or the user may not call it. */
static List *
window_from(const Matcher *matcher, const char *name, List *arguments)
{
	Oid function = find_function(matcher, name, arguments);
	Node *call;

	if (!OidIsValid(function) || !may_call(matcher->root, function))
		return NIL;
	call = (Node *) makeFuncExpr(function, matcher->window_type, copyObject(arguments), InvalidOid,
								 InvalidOid, COERCE_EXPLICIT_CALL);
	if (IsA(linitial(arguments), Const) && IsA(llast(arguments), Const))
		call = eval_const_expressions(NULL, call);
	return list_make1(call);
}

/* The arguments of a function or operator, or NIL. */
static List *
arguments_of(Node *node, Oid *function)
{
	*function = InvalidOid;
	if (IsA(node, FuncExpr))
	{
		*function = ((FuncExpr *) node)->funcid;
		return ((FuncExpr *) node)->args;
	}
	if (!IsA(node, OpExpr))
		return NIL;
	set_opfuncid((OpExpr *) node);
	*function = ((OpExpr *) node)->opfuncid;
	return ((OpExpr *) node)->args;
}

/* If the node calls the named function on the index's key, notes that and returns the other side.
 */
static Node *
match_call(Matcher *matcher, Node *node, const char *name)
{
	Oid function;
	List *arguments = arguments_of(node, &function);
	bool key_is_first;

	if (arguments == NIL || list_length(arguments) > 2)
		return NULL;
	key_is_first = match_index_to_operand(linitial(arguments), 0, matcher->index);
	if ((!key_is_first && !match_index_to_operand(llast(arguments), 0, matcher->index)) ||
		function != find_function(matcher, name, arguments))
		return NULL;
	matcher->key = key_is_first ? linitial(arguments) : llast(arguments);
	return key_is_first ? llast(arguments) : linitial(arguments);
}

static List *
windows_of_bound(Matcher *matcher, Node *lesser, Node *greater)
{
	Node *window = match_call(matcher, lesser, "distance_to_window");

	return window ? window_from(matcher, "stwindow_widened", list_make2(window, greater)) : NIL;
}

static List *
windows_of_overlap(Matcher *matcher, Node *lifetime, Node *period)
{
	if (match_call(matcher, lifetime, "lifetime") == NULL)
		return NIL;
	return list_concat(window_from(matcher, "stwindow_since_start", list_make1(period)),
					   window_from(matcher, "stwindow_until_end", list_make1(period)));
}

/* Windows that the key touches in every row that meets the clause. */
static List *
implied_windows(Matcher *matcher, Node *clause)
{
	Oid function;
	List *sides = arguments_of(clause, &function);
	List *windows;
	Node *window;

	switch (function)
	{
		case F_FLOAT8LT:
		case F_FLOAT8LE:
			return windows_of_bound(matcher, linitial(sides), lsecond(sides));
		case F_FLOAT8GT:
		case F_FLOAT8GE:
			return windows_of_bound(matcher, lsecond(sides), linitial(sides));
		case F_RANGE_OVERLAPS:
			windows = windows_of_overlap(matcher, linitial(sides), lsecond(sides));
			return windows ? windows : windows_of_overlap(matcher, lsecond(sides), linitial(sides));
		default:
			window =
				IsA(clause, FuncExpr) ? match_call(matcher, clause, "intersects_window") : NULL;
			return window ? list_make1(window) : NIL;
	}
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

static List *
implied_conditions(PlannerInfo *root, Matcher *matcher, List *conditions)
{
	List *implied = NIL;
	ListCell *cell;
	ListCell *window;

	foreach (cell, conditions)
	{
		RestrictInfo *condition = lfirst(cell);
		List *windows = implied_windows(matcher, (Node *) condition->clause);
		Oid overlaps;

		if (windows == NIL || contain_subplans((Node *) condition->clause) ||
			contain_volatile_functions((Node *) condition->clause))
			continue;
		overlaps = get_opfamily_member(matcher->index->opfamily[0], matcher->index->opcintype[0],
									   matcher->window_type, RTOverlapStrategyNumber);
		if (!OidIsValid(overlaps) || !may_call(root, get_opcode(overlaps)))
			continue;
		foreach (window, windows)
			if (exprType(lfirst(window)) == matcher->window_type)
				implied = lappend(implied, condition_like(root, condition, overlaps, matcher->key,
														  lfirst(window)));
	}
	return implied;
}

static void
add_paths_of_index(PlannerInfo *root, RelOptInfo *table, IndexOptInfo *index)
{
	Matcher matcher = matcher_for(root, index);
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
