/*
 * Checking, comparing and interpolating readings, and building schemas.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "base/array.h"
#include "geometry/readings.h"
#include "geometry/step.h"

static const char *const interpolation_names[] = {"linear", "angle", "hold", "label"};

const char *
interpolation_name(Interpolation interpolation)
{
	return interpolation_names[interpolation];
}

Interpolation
interpolation_from_name(const char *name)
{
	for (int i = 0; i < lengthof(interpolation_names); i++)
		if (pg_strcasecmp(name, interpolation_names[i]) == 0)
			return i;
	ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("unknown interpolation \"%s\"", name),
			errhint("Numbers are 'linear', 'angle' or 'hold', and text is 'label'."));
}

void
check_value_name(const char *name)
{
	int length = (int) strnlen(name, MAX_VALUE_NAME + 1);

	if (length == 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("a value's name must not be empty"));
	if (length > MAX_VALUE_NAME)
		ereport(ERROR, errcode(ERRCODE_NAME_TOO_LONG),
				errmsg("value name \"%.*s...\" is too long", pg_mbcliplen(name, length, 32), name),
				errdetail("A name has at most %d bytes.", MAX_VALUE_NAME));
}

void
refuse_value_kind(const char *name, bool wants_label, const char *hint)
{
	ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
			wants_label ? errmsg("value \"%s\" is a number, not a label", name)
						: errmsg("value \"%s\" is a label, not a number", name),
			errhint("%s", hint));
}

void
check_reading(const ValueDefinition *value, Reading reading)
{
	if (value->interpolation == INTERPOLATE_LABEL)
	{
		if (strnlen(reading.label, MAX_LABEL + 1) > MAX_LABEL)
			ereport(ERROR, errcode(ERRCODE_STRING_DATA_RIGHT_TRUNCATION),
					errmsg("a label of value \"%s\" is too long", value->name),
					errdetail("A label has at most %d bytes.", MAX_LABEL));
	}
	else if (!isfinite(reading.number))
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("readings of value \"%s\" must be finite numbers", value->name),
				errhint("NULL stands for no reading."));
	else if (fabs(reading.number) > MAX_READING)
		ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				errmsg("reading %g of value \"%s\" is out of range", reading.number, value->name),
				errdetail("A reading is at most %g in magnitude.", MAX_READING));
}

void
check_value_kind(const ValueDefinition *value, bool as_label)
{
	if ((value->interpolation == INTERPOLATE_LABEL) != as_label)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("value \"%s\" cannot be both a number and a label", value->name),
				errhint("Cast all of its readings to float8, or all to text."));
}

/* Zeroed, so that names are padded alike. */
ValueSchema *
schema_allocate(int count)
{
	ValueSchema *schema;

	if (count > MAX_VALUES)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("a trajectory can have at most %d values", MAX_VALUES));
	schema = palloc0(offsetof(ValueSchema, values) + count * sizeof(ValueDefinition));
	schema->count = count;
	return schema;
}

int
schema_find(const ValueSchema *schema, const char *name)
{
	for (int i = 0; i < schema_count(schema); i++)
		if (strcmp(schema->values[i].name, name) == 0)
			return i;
	return -1;
}

const ValueSchema *
schema_with(const ValueSchema *schema, const char *name, Interpolation interpolation)
{
	int count = schema_count(schema);
	ValueSchema *larger;

	check_value_name(name);
	if (schema_find(schema, name) >= 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("value \"%s\" is given more than once", name));
	larger = schema_allocate(count + 1);
	for (int i = 0; i < count; i++)
		larger->values[i] = schema->values[i];
	strlcpy(larger->values[count].name, name, MAX_VALUE_NAME + 1);
	larger->values[count].interpolation = interpolation;
	return larger;
}

const ValueSchema *
schema_union(const ValueSchema *a, const ValueSchema *b)
{
	if (a == NULL)
		return b;
	for (int i = 0; i < schema_count(b); i++)
	{
		const ValueDefinition *value = &b->values[i];
		int known = schema_find(a, value->name);

		if (known < 0)
		{
			a = schema_with(a, value->name, value->interpolation);
			continue;
		}
		check_value_kind(&a->values[known], value->interpolation == INTERPOLATE_LABEL);
		if (a->values[known].interpolation != value->interpolation)
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("value \"%s\" cannot be both \"%s\" and \"%s\"", value->name,
						   interpolation_name(a->values[known].interpolation),
						   interpolation_name(value->interpolation)),
					errhint("set_interpolation() makes them agree."));
	}
	return a;
}

void
schema_order(const ValueSchema *schema, int *positions)
{
	for (int i = 0; i < schema_count(schema); i++)
	{
		int hole = i;

		for (; hole > 0 &&
			   strcmp(schema->values[positions[hole - 1]].name, schema->values[i].name) > 0;
			 hole--)
			positions[hole] = positions[hole - 1];
		positions[hole] = i;
	}
}

int
readings_compare(Interpolation interpolation, Reading a, Reading b)
{
	bool a_exists = reading_exists(interpolation, a);
	bool b_exists = reading_exists(interpolation, b);

	if (!a_exists || !b_exists)
		return b_exists - a_exists;
	if (interpolation == INTERPOLATE_LABEL)
		return a.label == b.label ? 0 : strcmp(a.label, b.label);
	return a.number != b.number ? COMPARE(a.number, b.number)
								: !signbit(a.number) - !signbit(b.number);
}

double
angle_between(double from, double to)
{
	double turn = remainder(to - from, 360);

	return turn == -180 ? 180 : turn;
}

/* The result is written as the readings are: from 0 to 360, or from -180 to 180 if either is. */
static double
angle_at(double from, double to, double fraction)
{
	double turn = angle_between(from, to);
	double angle = from + turn * fraction;

	if (turn == to - from)
		return interpolate(from, to, fraction);
	if (from < 0 || to < 0)
		return remainder(angle, 360);
	angle = fmod(angle, 360);
	return angle < 0 ? fmod(angle + 360, 360) : angle;
}

Reading
reading_between(Interpolation interpolation, Reading from, Reading to, double fraction)
{
	if (interpolation == INTERPOLATE_HOLD || interpolation == INTERPOLATE_LABEL)
		return from;
	if (isnan(from.number) || isnan(to.number))
		return no_reading(interpolation);
	return (Reading){interpolation == INTERPOLATE_ANGLE
						 ? angle_at(from.number, to.number, fraction)
						 : interpolate(from.number, to.number, fraction)};
}
