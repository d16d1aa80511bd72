/*
 * Making conditions, and checking them.
 */
#include "postgres.h"

#include "lib/stringinfo.h"

#include "types/window/conditions.h"

static void
refuse(const char *reason)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("invalid window condition: %s", reason));
}

static void
check_bounds(ConditionKind kind, double low, double high)
{
	if (isnan(low) || isnan(high) || low == INFINITY || high == -INFINITY)
		refuse("a bound is not a finite number");
	if ((isfinite(low) && fabs(low) > MAX_READING) || (isfinite(high) && fabs(high) > MAX_READING))
		refuse("a bound is out of range");
	if (kind == CONDITION_SPEED && low > high)
		refuse("the least speed is above the greatest");
	if ((kind == CONDITION_DIFFERENCE || kind == CONDITION_FRESH) && (high < 0 || isinf(high)))
		refuse("a difference or an age must be given, and must not be negative");
}

static void
check_counts(Conditions conditions, const List *labels)
{
	int count = 1;

	FOR_EACH_CONDITION (condition, conditions)
		count++;
	if (count > MAX_CONDITIONS || list_length(labels) > MAX_CONDITION_LABELS)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("window has too many conditions or labels"),
				errdetail("A window has at most %d conditions, each with at most %d labels.",
						  MAX_CONDITIONS, MAX_CONDITION_LABELS));
}

static void
append_strings(StringInfo bytes, const char *name, const List *labels)
{
	ValueDefinition value = {.interpolation = INTERPOLATE_LABEL};
	ListCell *cell;

	strlcpy(value.name, name, sizeof(value.name));
	appendBinaryStringInfo(bytes, name, (int) strlen(name) + 1);
	foreach (cell, labels)
	{
		check_reading(&value, (Reading){.label = lfirst(cell)});
		appendBinaryStringInfo(bytes, lfirst(cell), (int) strlen(lfirst(cell)) + 1);
	}
	while (bytes->len % 8 != 0)
		appendStringInfoChar(bytes, '\0');
}

Conditions
conditions_with(Conditions conditions, ConditionKind kind, const char *name, double low,
				double high, const List *labels)
{
	bool has_low = kind == CONDITION_VALUE || kind == CONDITION_SPEED;
	Condition head = {0, kind, list_length(labels), has_low ? low : -INFINITY,
					  kind != CONDITION_LABEL ? high : INFINITY};
	StringInfoData bytes;

	if ((unsigned) kind > CONDITION_FRESH || (kind != CONDITION_LABEL && labels != NIL))
		refuse("it is of an unknown kind");
	if (condition_has_name(kind))
		check_value_name(name);
	check_bounds(kind, head.low, head.high);
	check_counts(conditions, labels);

	initStringInfo(&bytes);
	if (conditions.size > 0)
		appendBinaryStringInfo(&bytes, conditions.bytes, conditions.size);
	appendBinaryStringInfo(&bytes, (const char *) &head, offsetof(Condition, name));
	append_strings(&bytes, condition_has_name(kind) ? name : "", labels);
	((Condition *) (bytes.data + conditions.size))->size = bytes.len - conditions.size;
	return (Conditions){bytes.data, bytes.len};
}

Conditions
conditions_joined(Conditions conditions, Conditions added)
{
	char *bytes = palloc(conditions.size + added.size);

	check_counts(conditions, NIL);
	if (conditions.size > 0)
		memcpy(bytes, conditions.bytes, conditions.size);
	memcpy(bytes + conditions.size, added.bytes, added.size);
	return (Conditions){bytes, conditions.size + added.size};
}

Conditions
conditions_copy(Conditions conditions)
{
	if (conditions.size > 0)
		conditions.bytes = memcpy(palloc(conditions.size), conditions.bytes, conditions.size);
	return conditions;
}

bool
conditions_are_sound(Conditions conditions)
{
	int32 least = offsetof(Condition, name) + 8;

	for (int32 offset = 0; offset < conditions.size;)
	{
		const Condition *condition = condition_at(conditions, offset);
		int strings = 0;

		if (conditions.size - offset < least || condition->size < least ||
			condition->size % 8 != 0 || condition->size > conditions.size - offset ||
			condition->kind > CONDITION_FRESH || isnan(condition->low) || isnan(condition->high))
			return false;
		for (Size i = 0; i < condition->size - offsetof(Condition, name); i++)
			strings += condition->name[i] == '\0';
		if (strings <= condition->label_count ||
			(condition->kind == CONDITION_FRESH && condition->high < 0))
			return false;
		offset += condition->size;
	}
	return true;
}
