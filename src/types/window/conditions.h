/*
 * The conditions that narrow a window to the instants at which they hold.
 */
#ifndef WINDOW_CONDITIONS_H
#define WINDOW_CONDITIONS_H

#include "nodes/pg_list.h"

#include "geometry/readings.h"

#define MAX_CONDITIONS 64
#define MAX_CONDITION_LABELS 10000

/* Stored, so the numbers must not change. */
typedef enum ConditionKind
{
	CONDITION_VALUE = 0,
	CONDITION_LABEL = 1,
	CONDITION_SPEED = 2,
	CONDITION_DIFFERENCE = 3, /* at most `high` */
	CONDITION_FRESH = 4		  /* at most `high` seconds old */
} ConditionKind;

/* The same in memory and when stored. A bound that is infinite is none. */
typedef struct Condition
{
	int32 size; /* a multiple of 8; what the strings leave of it is zero */
	uint16 kind;
	uint16 label_count;
	double low;
	double high;
	char name[FLEXIBLE_ARRAY_MEMBER]; /* empty if it needs none; the labels follow it */
} Condition;

/* Conditions end to end. All zeros is none. */
typedef struct Conditions
{
	const char *bytes;
	int32 size;
} Conditions;

/* NOLINTBEGIN(bugprone-macro-parentheses): a declared name takes none. */
#define FOR_EACH_CONDITION(condition, conditions)                                                  \
	for (const Condition *condition = condition_at(conditions, 0); (condition) != NULL;            \
		 (condition) = condition_at(conditions, (const char *) (condition) - (conditions).bytes +  \
													(condition)->size))
/* NOLINTEND(bugprone-macro-parentheses) */

static inline const Condition *
condition_at(Conditions conditions, int64 offset)
{
	return offset < conditions.size ? (const Condition *) (conditions.bytes + offset) : NULL;
}

/* Gives the first label after the name, and the next one after a label. */
static inline const char *
condition_next_string(const char *string)
{
	return string + strlen(string) + 1;
}

static inline bool
condition_has_name(ConditionKind kind)
{
	return kind != CONDITION_SPEED && kind != CONDITION_FRESH;
}

/* The greatest age that CONDITION_FRESH allows, in microseconds. */
static inline uint64
condition_max_age(const Condition *condition)
{
	return (uint64) Min(rint(condition->high * 1e6), 1e19);
}

/* A copy with one more. `labels` are C strings. Raises the user's error for an invalid one. */
extern Conditions conditions_with(Conditions conditions, ConditionKind kind, const char *name,
								  double low, double high, const List *labels);

/* A copy with the one condition that `added` holds. */
extern Conditions conditions_joined(Conditions conditions, Conditions added);

extern Conditions conditions_copy(Conditions conditions);

/* Whether stored bytes can be walked safely. */
extern bool conditions_are_sound(Conditions conditions);

#endif
