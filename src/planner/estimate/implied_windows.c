/*
 * Finding the windows that a condition implies.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "optimizer/paths.h"
#include "utils/fmgroids.h"

#include "planner/estimate/calls.h"
#include "planner/estimate/implied_windows.h"
#include "server/query.h"

static WindowMatcher
matcher_of_type(PlannerInfo *root, IndexOptInfo *index, Node *key, Oid type)
{
	Oid schema = type_schema(type);

	return (WindowMatcher){root, index, key, schema, type_in_schema("stwindow", schema)};
}

WindowMatcher
matcher_of_index(PlannerInfo *root, IndexOptInfo *index)
{
	return matcher_of_type(root, index, NULL, index->opcintype[0]);
}

WindowMatcher
matcher_of_expression(PlannerInfo *root, Node *key)
{
	return matcher_of_type(root, NULL, key, exprType(key));
}

/* For one or two arguments. */
static Oid
find_function(const WindowMatcher *matcher, const char *name, List *arguments)
{
	Oid types[2] = {exprType(linitial(arguments)), exprType(llast(arguments))};

	return find_own_function(matcher->schema, name, types, list_length(arguments));
}

/* A list of the one call, or NIL if the catalog lacks the function or the user may not call it. */
static List *
window_from(const WindowMatcher *matcher, const char *name, List *arguments)
{
	Expr *call = make_own_call(matcher->root, find_function(matcher, name, arguments),
							   matcher->window_type, arguments);

	return call != NULL ? list_make1(call) : NIL;
}

/* A domain, or an SRID in a column's type, comes and goes by relabelling. */
static Node *
without_labels(Node *node)
{
	while (IsA(node, RelabelType))
		node = (Node *) ((RelabelType *) node)->arg;
	return node;
}

static bool
is_key(const WindowMatcher *matcher, Node *operand)
{
	return matcher->index != NULL ? match_index_to_operand(operand, 0, matcher->index)
								  : equal(without_labels(operand), without_labels(matcher->key));
}

/* If the node calls the named function on the key, notes that and returns the other side. */
static Node *
match_call(WindowMatcher *matcher, Node *node, const char *name)
{
	Oid function;
	List *arguments = call_arguments(node, &function);
	bool key_is_first;

	if (arguments == NIL || list_length(arguments) > 2)
		return NULL;
	key_is_first = is_key(matcher, linitial(arguments));
	if ((!key_is_first && !is_key(matcher, llast(arguments))) ||
		function != find_function(matcher, name, arguments))
		return NULL;
	matcher->key = key_is_first ? linitial(arguments) : llast(arguments);
	return key_is_first ? llast(arguments) : linitial(arguments);
}

static List *
windows_of_bound(WindowMatcher *matcher, Node *lesser, Node *greater)
{
	Node *window = match_call(matcher, lesser, "distance_to_window");

	return window ? window_from(matcher, "stwindow_widened", list_make2(window, greater)) : NIL;
}

static List *
windows_of_overlap(WindowMatcher *matcher, Node *lifetime, Node *period)
{
	if (match_call(matcher, lifetime, "lifetime") == NULL)
		return NIL;
	return list_concat(window_from(matcher, "stwindow_since_start", list_make1(period)),
					   window_from(matcher, "stwindow_until_end", list_make1(period)));
}

static List *
windows_of_clause(WindowMatcher *matcher, Node *clause)
{
	Oid function;
	List *sides = call_arguments(clause, &function);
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
			window = match_call(matcher, clause, "intersects_window");
			return window && exprType(window) == matcher->window_type ? list_make1(window) : NIL;
	}
}

List *
implied_windows(WindowMatcher *matcher, Node *clause)
{
	List *windows = windows_of_clause(matcher, clause);

	return windows == NIL || contain_subplans(clause) || contain_volatile_functions(clause)
			   ? NIL
			   : windows;
}
