/*
 * The SQL functions that add a condition to a window.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "geometry/period.h"
#include "server/arguments.h"
#include "types/window/definition.h"
#include "types/window/kept.h"

static Datum
make_narrowed(FunctionCallInfo fcinfo, WindowRequest request)
{
	WindowDefinition definition = window_load(PG_GETARG_DATUM(0));

	definition.conditions =
		conditions_joined(definition.conditions, (Conditions){request.bytes, (int32) request.size});
	return window_store(&definition);
}

static Datum
narrowed(FunctionCallInfo fcinfo, ConditionKind kind, double low, double high, const List *labels)
{
	const char *name = condition_has_name(kind) ? text_argument(fcinfo, 1) : "";
	Conditions added = conditions_with((Conditions){0}, kind, name, low, high, labels);

	return large_window_made_once(fcinfo, (WindowRequest){added.bytes, added.size}, make_narrowed);
}

static double
bound_argument(FunctionCallInfo fcinfo, int position, double none)
{
	if (PG_ARGISNULL(position))
		return none;
	if (!isfinite(PG_GETARG_FLOAT8(position)))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("low and high must be finite numbers"),
				errhint("NULL stands for no bound."));
	return PG_GETARG_FLOAT8(position);
}

PG_FUNCTION_INFO_V1(stwindow_where_value);
Datum
stwindow_where_value(PG_FUNCTION_ARGS)
{
	if (any_argument_is_null(fcinfo, 2))
		PG_RETURN_NULL();
	return narrowed(fcinfo, CONDITION_VALUE, bound_argument(fcinfo, 2, -INFINITY),
					bound_argument(fcinfo, 3, INFINITY), NIL);
}

PG_FUNCTION_INFO_V1(stwindow_where_speed);
Datum
stwindow_where_speed(PG_FUNCTION_ARGS)
{
	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	return narrowed(fcinfo, CONDITION_SPEED, bound_argument(fcinfo, 1, -INFINITY),
					bound_argument(fcinfo, 2, INFINITY), NIL);
}

/* As in IN, a NULL among the labels matches nothing. */
PG_FUNCTION_INFO_V1(stwindow_where_label);
Datum
stwindow_where_label(PG_FUNCTION_ARGS)
{
	ArrayIterator iterator = array_create_iterator(PG_GETARG_ARRAYTYPE_P(2), 0, NULL);
	List *labels = NIL;
	Datum label;
	bool is_null;

	while (array_iterate(iterator, &label, &is_null))
		if (!is_null)
			labels = lappend(labels, TextDatumGetCString(label));
	return narrowed(fcinfo, CONDITION_LABEL, 0, 0, labels);
}

PG_FUNCTION_INFO_V1(stwindow_where_difference);
Datum
stwindow_where_difference(PG_FUNCTION_ARGS)
{
	return narrowed(fcinfo, CONDITION_DIFFERENCE, 0, PG_GETARG_FLOAT8(2), NIL);
}

PG_FUNCTION_INFO_V1(stwindow_where_fresh);
Datum
stwindow_where_fresh(PG_FUNCTION_ARGS)
{
	int64 max_age = interval_microseconds(PG_GETARG_INTERVAL_P(1), "max_age");

	return narrowed(fcinfo, CONDITION_FRESH, 0, (double) max_age / USECS_PER_SEC, NIL);
}
