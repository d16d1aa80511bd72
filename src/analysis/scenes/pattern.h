/*
 * Query strings: parsing one, and testing a scene with it.
 */
#ifndef SCENES_PATTERN_H
#define SCENES_PATTERN_H

#include "analysis/scenes/notation.h"

#define MAX_PATTERN_DEPTH 100
#define MAX_PATTERN_TERMS 10000
#define MAX_MATCH_STEPS 100000000
#define LETTERS 26

typedef enum SceneConditionKind
{
	CONDITION_TERM,
	CONDITION_NOT,
	CONDITION_ALL,
	CONDITION_ANY
} SceneConditionKind;

typedef struct SceneCondition
{
	SceneConditionKind kind;
	SceneTerm term; /* a letter's name is its variable's number */
	int position;	/* of a term that is no variable, among those */
	int interval;	/* the number in a label such as CAIsub2 that it lies under, or 0 */
	struct SceneCondition *operands;
	struct SceneCondition *next; /* operand of the same condition */
} SceneCondition;

typedef struct ScenePattern
{
	SceneCondition *root;
	int variable_count;
	SceneTerm *constants; /* the terms that are no variables */
	int constant_count;
	uint32 regions; /* a bit for each that a variable's term names */
	uint32 headings;
} ScenePattern;

extern ScenePattern scene_pattern_parse(const char *text);
extern bool scene_matches(const char *scene, const ScenePattern *pattern);

#endif
