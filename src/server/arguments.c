/*
 * Checks of arguments that functions in many folders share.
 */
#include "postgres.h"

#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/syscache.h"

#include "geometry/space.h"
#include "server/arguments.h"

bool
any_argument_is_null(FunctionCallInfo fcinfo, int count)
{
	for (int i = 0; i < count; i++)
		if (PG_ARGISNULL(i))
			return true;
	return false;
}

static const char *
argument_name(Oid function, int position)
{
	HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
	Oid *types;
	char **names;
	char *modes;

	if (!HeapTupleIsValid(tuple))
		elog(ERROR, "cache lookup failed for function %u", function);
	get_func_arg_info(tuple, &types, &names, &modes);
	ReleaseSysCache(tuple);
	return names != NULL ? names[position] : psprintf("argument %d", position + 1);
}

void
refuse_null_argument(FunctionCallInfo fcinfo, int position)
{
	if (PG_ARGISNULL(position))
		ereport(ERROR,
				(errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				 errmsg("%s must not be null", argument_name(fcinfo->flinfo->fn_oid, position))));
}

void
refuse_null_arguments(FunctionCallInfo fcinfo, int count)
{
	for (int i = 0; i < count; i++)
		refuse_null_argument(fcinfo, i);
}

char *
text_argument(FunctionCallInfo fcinfo, int position)
{
	return text_to_cstring(PG_GETARG_TEXT_PP(position));
}

char *
optional_text(FunctionCallInfo fcinfo, int position)
{
	return PG_ARGISNULL(position) ? NULL : text_argument(fcinfo, position);
}

double
threshold_argument(FunctionCallInfo fcinfo, int position, const char *name)
{
	double value = PG_GETARG_FLOAT8(position);

	if (!(value >= 0))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("%s must not be negative or NaN", name)));
	return value;
}

int64
at_least_one(int64 value, const char *name)
{
	if (value < 1)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("%s must be at least 1", name)));
	return value;
}

int64
within_range(int64 value, int64 least, int64 most, const char *name)
{
	if (value < least || value > most)
		ereport(
			ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("%s must be between %lld and %lld", name, (long long) least, (long long) most));
	return value;
}

double
above_zero(double value, double most, const char *name)
{
	if (!(value >= 1 / MAX_COORDINATE && value <= most))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("%s must be above 0 and at most %g", name, most));
	return value;
}

double
within_bounds(double value, double least, double most, const char *name)
{
	if (!(value >= least && value <= most))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("%s must be between %g and %g", name, least, most));
	return value;
}

void
refuse_choice(const char *value, const char *name, const char *choices)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("unknown value \"%s\" for %s", value, name),
			errhint("The values are %s.", choices));
}

int
one_of(const char *value, const char *const *choices, int count, const char *name)
{
	StringInfoData list;

	for (int i = 0; i < count; i++)
		if (pg_strcasecmp(value, choices[i]) == 0)
			return i;
	initStringInfo(&list);
	for (int i = 0; i < count; i++)
		appendStringInfo(&list, "%s'%s'", i == 0 ? "" : i < count - 1 ? ", " : " and ", choices[i]);
	refuse_choice(value, name, list.data);
}

/* The server would take "+02" or "UTC+2" too, but as west, where read_fixes() takes it as east. */
static bool
is_written_offset(const char *name, const pg_tz *zone)
{
	long offset;

	return strchr(name, '/') == NULL && strpbrk(name, "0123456789") != NULL &&
		   pg_get_timezone_offset(zone, &offset) && offset != 0;
}

pg_tz *
time_zone_named(const char *name)
{
	pg_tz *zone = pg_tzset(name);

	if (zone == NULL || is_written_offset(name, zone))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("time_zone \"%s\" is not known", name),
						errhint("Use a name from pg_timezone_names, such as 'Europe/Paris'.")));
	return zone;
}

int
array_element_count(ArrayType *array)
{
	return ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
}

int
list_argument_length(ArrayType *array, const char *name)
{
	if (ARR_NDIM(array) > 1)
		ereport(ERROR, errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
				errmsg("%s must be a one-dimensional array", name));
	return array_element_count(array);
}

void
refuse_null_elements(ArrayType *array, const char *name, const char *hint)
{
	if (array_contains_nulls(array))
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("%s must not contain nulls", name), hint != NULL ? errhint("%s", hint) : 0);
}
