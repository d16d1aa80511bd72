/*
 * Looking into jsonb of unknown shape. Each function accepts NULL, and gives NULL or nothing for a
 * value of another kind.
 */
#ifndef FORMATS_JSON_ACCESS_H
#define FORMATS_JSON_ACCESS_H

#include "utils/builtins.h"
#include "utils/jsonb.h"

#include "io/formats/input.h"

/* A JSON null counts as absent. */
static inline JsonbValue *
member(JsonbContainer *object, const char *key)
{
	JsonbValue *value;

	if (object == NULL || !JsonContainerIsObject(object))
		return NULL;
	value = getKeyJsonValueFromContainer(object, key, strlen(key), NULL);
	return value != NULL && value->type != jbvNull ? value : NULL;
}

static inline JsonbContainer *
as_object(const JsonbValue *value)
{
	return value != NULL && value->type == jbvBinary &&
				   JsonContainerIsObject(value->val.binary.data)
			   ? value->val.binary.data
			   : NULL;
}

static inline JsonbContainer *
as_array(const JsonbValue *value)
{
	return value != NULL && value->type == jbvBinary && JsonContainerIsArray(value->val.binary.data)
			   ? value->val.binary.data
			   : NULL;
}

/* Empty unless it is a string. */
static inline TextSpan
as_string(const JsonbValue *value)
{
	if (value == NULL || value->type != jbvString)
		return span_of("");
	return (TextSpan){value->val.string.val, value->val.string.len};
}

/* A string or a number as text, or NULL. */
static inline char *
as_text(const JsonbValue *value)
{
	if (value != NULL && value->type == jbvNumeric)
		return DatumGetCString(
			DirectFunctionCall1(numeric_out, NumericGetDatum(value->val.numeric)));
	return as_string(value).length > 0 ? pnstrdup(value->val.string.val, value->val.string.len)
									   : NULL;
}

/* The same for any scalar, and empty for none. */
static inline TextSpan
as_field(const JsonbValue *value)
{
	if (value != NULL && value->type == jbvBool)
		return span_of(value->val.boolean ? "true" : "false");
	return value != NULL && value->type == jbvNumeric ? span_of(as_text(value))
													  : span_trim(as_string(value));
}

static inline uint32
size_of(JsonbContainer *array)
{
	return array != NULL ? JsonContainerSize(array) : 0;
}

static inline JsonbValue *
element(JsonbContainer *array, uint32 index)
{
	return array != NULL ? getIthJsonbValueFromContainer(array, index) : NULL;
}

static inline JsonbContainer *
object_at(JsonbContainer *object, const char *key)
{
	return as_object(member(object, key));
}

static inline JsonbContainer *
array_at(JsonbContainer *object, const char *key)
{
	return as_array(member(object, key));
}

static inline bool
has_type(JsonbContainer *object, const char *type)
{
	return span_is(as_string(member(object, "type")), type);
}

/* By its members too, so that a mistyped one is not taken for another kind of record. */
static inline bool
is_feature(JsonbContainer *object)
{
	return has_type(object, "Feature") ||
		   (object_at(object, "geometry") != NULL && object_at(object, "properties") != NULL);
}

/* Goes through an object's members: start with JsonbIteratorInit(). */
static inline bool
next_member(JsonbIterator **iterator, char **key, JsonbValue *value)
{
	JsonbIteratorToken token;

	while ((token = JsonbIteratorNext(iterator, value, true)) != WJB_DONE)
		if (token == WJB_KEY)
			*key = pnstrdup(value->val.string.val, value->val.string.len);
		else if (token == WJB_VALUE)
			return true;
	return false;
}

#endif
