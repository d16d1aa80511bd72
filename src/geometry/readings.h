/*
 * Values along a track. A value has a name and an interpolation, and a fix may have a reading of
 * it: a number or a label.
 */
#ifndef GEOMETRY_READINGS_H
#define GEOMETRY_READINGS_H

#include <math.h>

/* The lengths are in bytes. */
#define MAX_VALUES 64
#define MAX_VALUE_NAME 63
#define MAX_LABEL 255

/* Differences of readings, and sums of those, must stay finite. */
#define MAX_READING 1e100

/* Stored, so the numbers must not change. */
typedef enum Interpolation
{
	INTERPOLATE_LINEAR = 0,
	INTERPOLATE_ANGLE = 1,
	INTERPOLATE_HOLD = 2,
	INTERPOLATE_LABEL = 3
} Interpolation;

/* NaN or NULL is no reading. Tracks share their labels, and never change or free one. */
typedef union Reading
{
	double number;
	const char *label;
} Reading;

typedef struct ValueDefinition
{
	char name[MAX_VALUE_NAME + 1];
	Interpolation interpolation;
} ValueDefinition;

/* The values of a track, in any order. Tracks share one, so it never changes. NULL has none. */
typedef struct ValueSchema
{
	int count;
	ValueDefinition values[FLEXIBLE_ARRAY_MEMBER];
} ValueSchema;

static inline int
schema_count(const ValueSchema *schema)
{
	return schema != NULL ? schema->count : 0;
}

static inline Reading
no_reading(Interpolation interpolation)
{
	return interpolation == INTERPOLATE_LABEL ? (Reading){.label = NULL} : (Reading){.number = NAN};
}

static inline bool
reading_exists(Interpolation interpolation, Reading reading)
{
	return interpolation == INTERPOLATE_LABEL ? reading.label != NULL : !isnan(reading.number);
}

/* These raise the user's errors. */
extern void check_value_name(const char *name);
extern void check_reading(const ValueDefinition *value, Reading reading);

/* The error for a number where a label is wanted, or the reverse. */
extern void refuse_value_kind(const char *name, bool wants_label, const char *hint)
	__attribute__((noreturn, cold));
extern void check_value_kind(const ValueDefinition *value, bool as_label);
extern Interpolation interpolation_from_name(const char *name);

extern const char *interpolation_name(Interpolation interpolation);

extern ValueSchema *schema_allocate(int count);

/* -1 if there is no value of that name. */
extern int schema_find(const ValueSchema *schema, const char *name);

/* A new schema with one more value, at its end. The name must be valid and new. */
extern const ValueSchema *schema_with(const ValueSchema *schema, const char *name,
									  Interpolation interpolation);

/* All the values of both. Raises an error if they give one name two interpolations. */
extern const ValueSchema *schema_union(const ValueSchema *a, const ValueSchema *b);

/* The values' positions in the order of their names' bytes. */
extern void schema_order(const ValueSchema *schema, int *positions);

/* A total order, bit for bit, in which any reading comes before none. */
extern int readings_compare(Interpolation interpolation, Reading a, Reading b);

/* What to add to an angle to reach another the short way; half a turn is taken clockwise. */
extern double angle_between(double from, double to);

/* Strictly between two consecutive fixes of a leg. */
extern Reading reading_between(Interpolation interpolation, Reading from, Reading to,
							   double fraction);

#endif
