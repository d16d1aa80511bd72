/*
 * Reading calls of stwindow() and of PostgreSQL's constructors of shapes and ranges.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"

#include "geometry/period.h"
#include "geometry/space.h"
#include "planner/estimate/window_pattern.h"
#include "server/query.h"
#include "types/window/definition.h"

/* An expression as something unknown plus a number, which for times is seconds. */
typedef struct Sum
{
	Node *unknown;
	double number;
} Sum;

static bool
is_value(Node *node)
{
	return IsA(node, Const) && !((Const *) node)->constisnull;
}

static Datum
value_of(Node *node)
{
	return ((Const *) node)->constvalue;
}

/* The function that a node calls, also as an operator; InvalidOid if it is no call. */
static Oid
called_function(Node *node, List **arguments)
{
	if (IsA(node, FuncExpr))
	{
		*arguments = ((FuncExpr *) node)->args;
		return ((FuncExpr *) node)->funcid;
	}
	if (!IsA(node, OpExpr))
		return InvalidOid;
	*arguments = ((OpExpr *) node)->args;
	return get_opcode(((OpExpr *) node)->opno);
}

static bool
read_number(Node *node, double *number)
{
	Oid type = getBaseType(exprType(node));

	if (!is_value(node))
		return false;
	if (type == INTERVALOID)
	{
		const Interval *interval = DatumGetIntervalP(value_of(node));

		*number = ((double) interval->month * DAYS_PER_MONTH + interval->day) * SECS_PER_DAY +
				  (double) interval->time / USECS_PER_SEC;
	}
	else if (type == FLOAT8OID)
		*number = DatumGetFloat8(value_of(node));
	else if (type == INT4OID)
		*number = DatumGetInt32(value_of(node));
	else
		return false;
	return fabs(*number) <= MAX_COORDINATE;
}

static Sum
sum_of(Node *node)
{
	Sum sum = {node, 0};

	for (;;)
	{
		List *arguments = NIL;
		Oid function = called_function(sum.unknown, &arguments);
		bool adds =
			function == F_FLOAT8PL || function == F_INT4PL || function == F_TIMESTAMPTZ_PL_INTERVAL;
		bool subtracts =
			function == F_FLOAT8MI || function == F_INT4MI || function == F_TIMESTAMPTZ_MI_INTERVAL;
		double number = 0;

		if (function != F_FLOAT8_INT4 &&
			!((adds || subtracts) && read_number(lsecond(arguments), &number)))
			return sum;
		sum = (Sum){linitial(arguments), subtracts ? sum.number - number : sum.number + number};
	}
}

/* How far apart two expressions are, if that does not depend on what is unknown in them. */
static bool
read_distance(Node *a, Node *b, double *distance)
{
	Sum first = sum_of(a);
	Sum second = sum_of(b);

	*distance = fabs(second.number - first.number);
	return equal(first.unknown, second.unknown) && *distance <= MAX_COORDINATE;
}

static bool
read_box_size(Node *low, Node *high, Point *size)
{
	List *a = NIL;
	List *b = NIL;

	return called_function(low, &a) == F_POINT_FLOAT8_FLOAT8 &&
		   called_function(high, &b) == F_POINT_FLOAT8_FLOAT8 &&
		   read_distance(linitial(a), linitial(b), &size->x) &&
		   read_distance(lsecond(a), lsecond(b), &size->y);
}

static void
read_time(Node *time, WindowPattern *pattern)
{
	bool instant = exprType(time) == TIMESTAMPTZOID;
	List *bounds = NIL;
	Oid function = called_function(time, &bounds);

	if (IsA(time, Const))
	{
		pattern->time = TIME_CONSTANT;
		if (!is_value(time))
			pattern->period = PERIOD_EMPTY;
		else if (instant)
			pattern->period = period_of_instant(DatumGetTimestampTz(value_of(time)));
		else
			pattern->period = period_from_range(value_of(time));
	}
	else if (instant || ((function == F_TSTZRANGE_TIMESTAMPTZ_TIMESTAMPTZ ||
						  function == F_TSTZRANGE_TIMESTAMPTZ_TIMESTAMPTZ_TEXT) &&
						 read_distance(linitial(bounds), lsecond(bounds), &pattern->seconds)))
		pattern->time = TIME_LENGTH;
}

/* Makes the call with a constant for its last argument, the time. */
static void
read_constant_place(const FuncExpr *call, WindowPattern *pattern)
{
	FuncExpr *copy = (FuncExpr *) copyObjectImpl(call);
	Node *window;

	llast(copy->args) = exprType(llast(copy->args)) == TIMESTAMPTZOID
							? makeConst(TIMESTAMPTZOID, -1, InvalidOid, sizeof(TimestampTz),
										TimestampTzGetDatum(0), false, FLOAT8PASSBYVAL)
							: makeConst(TSTZRANGEOID, -1, InvalidOid, -1,
										period_to_range(PERIOD_ALWAYS), false, false);
	window = eval_const_expressions(NULL, (Node *) copy);
	if (is_value(window))
	{
		pattern->place = PLACE_CONSTANT;
		pattern->constant = value_of(window);
	}
}

static void
read_place(const FuncExpr *call, WindowPattern *pattern)
{
	Node *place = linitial(call->args);
	List *parts = NIL;
	Oid function = called_function(place, &parts);

	if (list_length(call->args) == 1)
		pattern->place = PLACE_EVERYWHERE;
	else if (IsA(place, Const))
		read_constant_place(call, pattern);
	else if (list_length(call->args) == 3 && read_number(lsecond(call->args), &pattern->radius))
		pattern->place = PLACE_TRACK;
	else if (exprType(place) == POINTOID ||
			 (function == F_BOX_POINT_POINT &&
			  read_box_size(linitial(parts), lsecond(parts), &pattern->size)))
		pattern->place = PLACE_BOX;
	else if (function == F_CIRCLE_POINT_FLOAT8 && read_number(lsecond(parts), &pattern->radius))
		pattern->place = PLACE_CIRCLE;
	else if (list_length(call->args) == 2)
		pattern->place = PLACE_MOTION;
	pattern->mover = place;
	pattern->radius = Max(pattern->radius, 0);
}

/* One of the functions that share their name and schema with their result type. */
static bool
is_constructor(const FuncExpr *call)
{
	char *name = get_func_name(call->funcid);

	return name != NULL && call->args != NIL &&
		   type_in_schema(name, get_func_namespace(call->funcid)) == call->funcresulttype;
}

Node *
window_under_condition(Node *window)
{
	const FuncExpr *call = (const FuncExpr *) window;
	char *name;

	if (!IsA(window, FuncExpr) || call->args == NIL ||
		exprType(linitial(call->args)) != call->funcresulttype)
		return NULL;
	name = get_func_name(call->funcid);
	return name != NULL && strncmp(name, "where_", 6) == 0 ? linitial(call->args) : NULL;
}

WindowPattern
window_pattern_of(Node *window)
{
	WindowPattern pattern = {PLACE_UNKNOWN, .time = TIME_UNKNOWN};
	FuncExpr *call = (FuncExpr *) window;
	Oid time_type;

	if (!IsA(window, FuncExpr) || !is_constructor(call))
		return pattern;
	time_type = exprType(llast(call->args));
	if (time_type != TIMESTAMPTZOID && time_type != TSTZRANGEOID)
		return pattern;
	read_time(llast(call->args), &pattern);
	read_place(call, &pattern);
	return pattern;
}
