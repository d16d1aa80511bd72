/*
 * Turning a call's variadic arguments into readings. What is learnt of their types is kept in
 * fn_extra, since an aggregate makes one call for each row.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/jsonb.h"
#include "utils/lsyscache.h"

#include "compat.h"
#include "types/trajectory/value_arguments.h"

/* Larger integers do not all come back from a float8. */
#define MAX_EXACT_INTEGER (INT64CONST(1) << 53)

typedef struct ArgumentTypes
{
	int count;
	Oid types[FLEXIBLE_ARRAY_MEMBER]; /* base types; TEXTOID for all strings, ANYENUMOID for enums
									   */
} ArgumentTypes;

static Oid
classify_type(Oid type)
{
	Oid base = OidIsValid(type) ? getBaseType(type) : type;

	if (base == VARCHAROID)
		return TEXTOID;
	return OidIsValid(base) && type_is_enum(base) ? ANYENUMOID : base;
}

static const ArgumentTypes *
argument_types(FunctionCallInfo fcinfo, int first)
{
	ArgumentTypes *known = fcinfo->flinfo->fn_extra;
	int count = PG_NARGS() - first;

	if (known != NULL)
		return known;
	if (get_fn_expr_variadic(fcinfo->flinfo))
		ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("values cannot be given as a VARIADIC array"),
				errhint("Give each name and value, or one jsonb object."));
	known = MemoryContextAlloc(fcinfo->flinfo->fn_mcxt,
							   offsetof(ArgumentTypes, types) + count * sizeof(Oid));
	known->count = count;
	for (int i = 0; i < count; i++)
		known->types[i] = classify_type(get_fn_expr_argtype(fcinfo->flinfo, first + i));
	return fcinfo->flinfo->fn_extra = known;
}

/* NULL if the type is no kind of text. A literal without a type comes as it was written. */
static const char *
string_of(Oid type, Datum value)
{
	switch (type)
	{
		case UNKNOWNOID:
			return DatumGetCString(value);
		case TEXTOID:
			return TextDatumGetCString(value);
		case BPCHAROID:
			return TextDatumGetCString(DirectFunctionCall1(rtrim1, value));
		case NAMEOID:
			return NameStr(*DatumGetName(value));
		case BOOLOID:
			return DatumGetBool(value) ? "true" : "false";
		case UUIDOID:
			return DatumGetCString(DirectFunctionCall1(uuid_out, value));
		case ANYENUMOID:
			return DatumGetCString(DirectFunctionCall1(enum_out, value));
		default:
			return NULL;
	}
}

static double
number_of(const char *name, Oid type, Datum value)
{
	switch (type)
	{
		case FLOAT8OID:
			return DatumGetFloat8(value);
		case FLOAT4OID:
			return DatumGetFloat4(value);
		case INT2OID:
			return DatumGetInt16(value);
		case INT4OID:
			return DatumGetInt32(value);
		case NUMERICOID:
			return DatumGetFloat8(DirectFunctionCall1(numeric_float8, value));
		case INT8OID:
			if (DatumGetInt64(value) > MAX_EXACT_INTEGER ||
				DatumGetInt64(value) < -MAX_EXACT_INTEGER)
				ereport(
					ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
					errmsg("reading %lld of value \"%s\" would be rounded",
						   (long long) DatumGetInt64(value), name),
					errhint("Cast it to float8 to allow that, or to text to keep it as a label."));
			return (double) DatumGetInt64(value);
		default:
			ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
					errmsg("value \"%s\" has type %s, which is no number or label", name,
						   format_type_be(type)),
					errhint("Cast it to float8 or to text."));
	}
}

static void
visit_reading(const char *name, Oid type, Datum value, ReadingVisitor visit, void *context)
{
	const char *label = string_of(type, value);

	if (label != NULL)
		visit(name, INTERPOLATE_LABEL, (Reading){.label = label}, context);
	else
		visit(name, INTERPOLATE_LINEAR, (Reading){number_of(name, type, value)}, context);
}

static void
visit_member(const char *name, const JsonbValue *member, ReadingVisitor visit, void *context)
{
	check_value_name(name);
	if (member->type == jbvNumeric)
		visit_reading(name, NUMERICOID, NumericGetDatum(member->val.numeric), visit, context);
	else if (member->type == jbvBool)
		visit_reading(name, BOOLOID, BoolGetDatum(member->val.boolean), visit, context);
	else if (member->type == jbvString)
		visit_reading(name, UNKNOWNOID,
					  CStringGetDatum(pnstrdup(member->val.string.val, member->val.string.len)),
					  visit, context);
	else if (member->type != jbvNull)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("value \"%s\" is an array or an object, which is no number or label", name));
}

static void
visit_object(Jsonb *object, ReadingVisitor visit, void *context)
{
	JsonbIterator *members;
	JsonbIteratorToken token;
	JsonbValue value;
	char *name = NULL;

	if (!JB_ROOT_IS_OBJECT(object))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("readings must be a JSON object"));
	members = JsonbIteratorInit(&object->root);
	while ((token = JsonbIteratorNext(&members, &value, true)) != WJB_DONE)
		if (token == WJB_KEY)
			name = pnstrdup(value.val.string.val, value.val.string.len);
		else if (token == WJB_VALUE)
			visit_member(name, &value, visit, context);
}

/* False unless the argument is json, jsonb, or a literal that is meant as a JSON object. */
static bool
visit_lone_argument(Oid type, NullableDatum argument, ReadingVisitor visit, void *context)
{
	if (type != JSONBOID && type != JSONOID && type != UNKNOWNOID)
		return false;
	if (argument.isnull)
		return true;
	if (type == UNKNOWNOID)
	{
		if (strchr(DatumGetCString(argument.value), '{') == NULL)
			return false;
		argument.value = DirectFunctionCall1(jsonb_in, argument.value);
	}
	if (type == JSONOID)
		argument.value =
			DirectFunctionCall1(jsonb_in, CStringGetDatum(TextDatumGetCString(argument.value)));
	visit_object(DatumGetJsonbP(argument.value), visit, context);
	return true;
}

static const char *
name_of(Oid type, NullableDatum argument, const char **earlier, int count)
{
	const char *name = argument.isnull ? NULL : string_of(type, argument.value);

	if (argument.isnull)
		ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("a value's name must not be null"));
	if (name == NULL || type == BOOLOID)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("a value's name must be text, not %s", format_type_be(type)),
				errhint("Give each name before its value."));
	check_value_name(name);
	for (int i = 0; i < count; i++)
		if (earlier[i][0] == name[0] && strcmp(earlier[i], name) == 0)
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("value \"%s\" is given more than once", name));
	return name;
}

void
visit_value_arguments(FunctionCallInfo fcinfo, int first, ReadingVisitor visit, void *context)
{
	const ArgumentTypes *known = argument_types(fcinfo, first);
	const NullableDatum *arguments = fcinfo->args + first;
	const char *names[FUNC_MAX_ARGS / 2];

	if (known->count == 1 && visit_lone_argument(known->types[0], arguments[0], visit, context))
		return;
	if (known->count % 2 != 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("values need an even number of arguments"),
				errhint("Give each name before its value, or one jsonb object."));
	for (int i = 0; i < known->count; i += 2)
	{
		names[i / 2] = name_of(known->types[i], arguments[i], names, i / 2);
		if (!arguments[i + 1].isnull)
			visit_reading(names[i / 2], known->types[i + 1], arguments[i + 1].value, visit,
						  context);
	}
}
