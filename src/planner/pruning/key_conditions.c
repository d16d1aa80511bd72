/*
 * Turning windows into conditions on a partition key. For `track && w`:
 *
 *		CHECK (lies_within(track, key, span, slack))
 *			key >= start of w - span - slack AND key <= end of w + slack
 *		key = ring_partition(track, span, slots)
 *			key >= low AND key <= high OR key <= wrapped
 */
#include "postgres.h"

#include "access/stratnum.h"
#include "access/table.h"
#include "catalog/pg_type.h"
#include "common/int.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "optimizer/restrictinfo.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteManip.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/timestamp.h"
#include "utils/typcache.h"

#include "planner/estimate/calls.h"
#include "planner/estimate/implied_windows.h"
#include "planner/pruning/key_conditions.h"
#include "planner/pruning/slots.h"
#include "planner/pruning/starts.h"

/*
 * The planner copies conditions for a child, and keeps nothing of them but the expression. So these
 * are known by their location in the query's text, which like any negative one means none.
 */
#define KEY_CONDITION_LOCATION (-1000)

static bool
is_start_declaration(Node *clause)
{
	List *arguments = own_call_arguments(clause, "lies_within");

	return list_length(arguments) == 4 && is_known_constant(lthird(arguments)) &&
		   is_known_constant(lfourth(arguments));
}

static bool
names_lies_within(Node *node, void *unused)
{
	if (node == NULL)
		return false;
	if (IsA(node, FuncExpr) &&
		strcmp(get_func_name(((FuncExpr *) node)->funcid), "lies_within") == 0)
		return true;
	return expression_tree_walker(node, names_lies_within, NULL);
}

/* Folding fills in default arguments. It can also fail or take long, so other checks are spared. */
static List *
start_declarations(const ConstrCheck *check, Index relid)
{
	Node *expression = stringToNode(check->ccbin);
	List *declarations = NIL;
	ListCell *cell;

	if (!names_lies_within(expression, NULL))
		return NIL;
	expression = eval_const_expressions(NULL, expression);
	ChangeVarNodes(expression, 1, (int) relid, 0);
	foreach (cell, make_ands_implicit((Expr *) expression))
		if (is_start_declaration(lfirst(cell)) && !contain_mutable_functions(lfirst(cell)))
			declarations = lappend(declarations, lfirst(cell));
	return declarations;
}

List *
time_declarations(PlannerInfo *root, RelOptInfo *table)
{
	Relation relation = table_open(planner_rt_fetch(table->relid, root)->relid, NoLock);
	const TupleConstr *constraints = RelationGetDescr(relation)->constr;
	List *declarations = NIL;

	for (int i = 0; constraints != NULL && i < constraints->num_check; i++)
		if (constraints->check[i].ccvalid)
			declarations =
				list_concat(declarations, start_declarations(&constraints->check[i], table->relid));
	table_close(relation, NoLock);
	for (int i = 0; i < table->part_scheme->partnatts; i++)
		if (ring_partition_arguments(linitial(table->partexprs[i])) != NIL)
			declarations = lappend(declarations, linitial(table->partexprs[i]));
	return declarations;
}

/* NULL if the bound is. */
static Expr *
comparison(Node *key, StrategyNumber strategy, Expr *bound)
{
	Oid type = exprType(key);
	Oid family = lookup_type_cache(type, TYPECACHE_BTREE_OPFAMILY)->btree_opf;
	OpExpr *test;

	if (bound == NULL)
		return NULL;
	test =
		(OpExpr *) make_opclause(get_opfamily_member(family, type, type, (int16) strategy), BOOLOID,
								 false, copyObject((Expr *) key), bound, InvalidOid, InvalidOid);
	set_opfuncid(test);
	test->location = KEY_CONDITION_LOCATION;
	return (Expr *) test;
}

static int64
microseconds_of(const Const *interval, const char *name)
{
	return longest_microseconds(DatumGetIntervalP(interval->constvalue), name);
}

static Expr *
start_bound(const WindowMatcher *matcher, Node *window, Oid type, int64 reach, bool is_upper)
{
	Oid types[] = {matcher->window_type, INTERVALOID, BOOLOID, ANYELEMENTOID};
	Interval *interval = palloc0(sizeof(Interval));

	interval->time = reach;
	return make_own_call(
		matcher->root, find_own_function(matcher->schema, "stwindow_start_bound", types, 4), type,
		list_make4(window,
				   makeConst(INTERVALOID, -1, InvalidOid, sizeof(Interval),
							 IntervalPGetDatum(interval), false, false),
				   makeBoolConst(is_upper, false),
				   makeConst(type, -1, InvalidOid, get_typlen(type), 0, false, true)));
}

static List *
start_conditions(const WindowMatcher *matcher, List *arguments, Node *window)
{
	Node *key = lsecond(arguments);
	int64 slack = microseconds_of(lfourth(arguments), "slack");
	int64 reach;
	Expr *low;
	Expr *high;

	if (pg_add_s64_overflow(microseconds_of(lthird(arguments), "span"), slack, &reach))
		return NIL;
	low = comparison(key, BTGreaterEqualStrategyNumber,
					 start_bound(matcher, window, exprType(key), reach, false));
	high = comparison(key, BTLessEqualStrategyNumber,
					  start_bound(matcher, window, exprType(key), slack, true));
	return low != NULL ? list_make2(low, high) : NIL;
}

static Expr *
slot_comparison(const WindowMatcher *matcher, FuncExpr *key, Node *window, SlotBound bound)
{
	Oid types[] = {matcher->window_type, INTERVALOID, INT4OID, INT4OID};
	Const *which =
		makeConst(INT4OID, -1, InvalidOid, sizeof(int32), Int32GetDatum(bound), false, true);

	return comparison(
		(Node *) key,
		bound == SLOT_BOUND_LOW ? BTGreaterEqualStrategyNumber : BTLessEqualStrategyNumber,
		make_own_call(matcher->root,
					  find_own_function(matcher->schema, "stwindow_slot_bound", types, 4), INT4OID,
					  list_make4(window, lsecond(key->args), lthird(key->args), which)));
}

static List *
slot_conditions(const WindowMatcher *matcher, FuncExpr *key, Node *window)
{
	Expr *wrapped = slot_comparison(matcher, key, window, SLOT_BOUND_WRAPPED);
	List *between = list_make2(slot_comparison(matcher, key, window, SLOT_BOUND_LOW),
							   slot_comparison(matcher, key, window, SLOT_BOUND_HIGH));

	return wrapped != NULL ? list_make1(make_orclause(list_make2(wrapped, make_andclause(between))))
						   : NIL;
}

static List *
conditions_of_window(const WindowMatcher *matcher, FuncExpr *declaration, Node *window)
{
	List *conditions = declaration->funcresulttype == BOOLOID
						   ? start_conditions(matcher, declaration->args, window)
						   : slot_conditions(matcher, declaration, window);
	ListCell *cell;

	foreach (cell, conditions)
	{
		RestrictInfo *condition = make_simple_restrictinfo(matcher->root, lfirst(cell));

		/* It follows from the others, so it takes no further row away. */
		condition->norm_selec = condition->outer_selec = 1;
		lfirst(cell) = condition;
	}
	return conditions;
}

List *
key_conditions(PlannerInfo *root, List *declarations, List *clauses, Relids outer,
			   bool constant_too)
{
	List *conditions = NIL;
	ListCell *declaration;
	ListCell *cell;

	foreach (declaration, declarations)
	{
		FuncExpr *call = lfirst_node(FuncExpr, declaration);
		WindowMatcher matcher = matcher_of_expression(root, linitial(call->args));
		List *windows = NIL;

		foreach (cell, clauses)
			windows = list_concat(windows, implied_windows(&matcher, lfirst(cell)));
		foreach (cell, windows)
			if ((constant_too || !IsA(lfirst(cell), Const)) &&
				(outer != NULL ? bms_is_subset(pull_varnos(root, lfirst(cell)), outer)
							   : !contain_var_clause(lfirst(cell))))
				conditions =
					list_concat(conditions, conditions_of_window(&matcher, call, lfirst(cell)));
	}
	return conditions;
}

/* No proof looks under a relabelling, and apply_child_basequals() folds a needless one away. */
List *
key_conditions_for_child(PlannerInfo *root, List *declarations, List *clauses)
{
	List *conditions = key_conditions(root, declarations, clauses, NULL, true);
	ListCell *cell;

	foreach (cell, conditions)
		lfirst(cell) = make_simple_restrictinfo(
			root, (Expr *) makeRelabelType(lfirst_node(RestrictInfo, cell)->clause, BOOLOID, -1,
										   InvalidOid, COERCE_IMPLICIT_CAST));
	return conditions;
}

bool
is_key_condition(const RestrictInfo *condition)
{
	const Expr *test = condition->clause;

	if (IsA(test, RelabelType))
		test = ((const RelabelType *) test)->arg;
	if (is_orclause(test))
		test = linitial(((const BoolExpr *) test)->args);
	return IsA(test, OpExpr) && ((const OpExpr *) test)->location == KEY_CONDITION_LOCATION;
}
