/*
 * Testing a scene with a pattern.
 *
 * Variables are given vehicles one by one, backing out as soon as the pattern cannot hold.
 * Vehicles that the pattern cannot tell apart form one class and are tried once, so the size of
 * the scene hardly matters. A variable may also stay without a vehicle; its terms are then neither
 * true nor false, which lets `A*N || B*S` match a scene of one.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/scenes/pattern.h"

/* Nine regions and nine headings, or none of either. */
#define MAX_CLASSES 100

#define NOT_YET_CHOSEN (-1)
#define NO_VEHICLE (-2)

/* What a condition can still turn out to be. */
enum
{
	MAY_HOLD = 1,
	MAY_FAIL = 2
};

typedef struct VehicleClass
{
	int region;
	int heading;
	int free; /* vehicles that no variable has taken */
} VehicleClass;

typedef struct Matcher
{
	const ScenePattern *pattern;
	bool *constant_holds;
	VehicleClass classes[MAX_CLASSES];
	int class_count;
	int chosen[LETTERS];
	int64 steps;
} Matcher;

static inline bool
term_fits(const SceneTerm *term, int region, int heading)
{
	return (term->region == UNSTATED || term->region == region) &&
		   (term->heading == UNSTATED || term->heading == heading);
}

static int
if_among(int value, uint32 set)
{
	return value != UNSTATED && (set & (1U << value)) ? value : UNSTATED;
}

static void
add_to_class(Matcher *matcher, const SceneTerm *vehicle)
{
	int region = if_among(vehicle->region, matcher->pattern->regions);
	int heading = if_among(vehicle->heading, matcher->pattern->headings);
	int i = 0;

	while (i < matcher->class_count &&
		   (matcher->classes[i].region != region || matcher->classes[i].heading != heading))
		i++;
	if (i == matcher->class_count)
		matcher->classes[matcher->class_count++] = (VehicleClass){region, heading, 0};
	matcher->classes[i].free++;
}

/* A vehicle that the pattern names by its number is not for the variables. */
static void
add_vehicle(Matcher *matcher, const SceneTerm *vehicle)
{
	bool is_named = false;

	for (int i = 0; i < matcher->pattern->constant_count; i++)
	{
		const SceneTerm *term = &matcher->pattern->constants[i];
		bool names_it = term->kind == vehicle->kind && term->name == vehicle->name;

		is_named |= names_it;
		if (names_it || term->kind == NAME_ANY)
			matcher->constant_holds[i] |= term_fits(term, vehicle->region, vehicle->heading);
	}
	if (!is_named)
		add_to_class(matcher, vehicle);
}

static void
read_scene(Matcher *matcher, const char *scene)
{
	Scanner scanner = scan_start(scene, "scene", NULL);
	const char *wildcard = strchr(scene, '*');

	if (scan_peek(&scanner) == '\0')
		return;
	do
	{
		SceneTerm vehicle = scene_read_term(&scanner);

		CHECK_FOR_INTERRUPTS();
		if (wildcard != NULL && wildcard < scanner.next)
			scene_error(&(Scanner){scene, wildcard, "scene"}, ERRCODE_SYNTAX_ERROR,
						"only a pattern, the second argument, can have \"*\"");
		add_vehicle(matcher, &vehicle);
	} while (scan_accept_exactly(&scanner, "&"));
	if (*scanner.next != '\0')
		scene_error(&scanner, ERRCODE_SYNTAX_ERROR, "expected \"&\"");
}

/* What a term can be with any of the vehicles that are still free. */
static int
open_outcomes(Matcher *matcher, const SceneTerm *term)
{
	int possible = 0;

	for (int i = 0; i < matcher->class_count && possible != (MAY_HOLD | MAY_FAIL); i++)
	{
		const VehicleClass *option = &matcher->classes[i];

		matcher->steps++;
		if (option->free > 0)
			possible |= term_fits(term, option->region, option->heading) ? MAY_HOLD : MAY_FAIL;
	}
	return possible;
}

static int
term_outcomes(Matcher *matcher, const SceneCondition *condition)
{
	const SceneTerm *term = &condition->term;
	const VehicleClass *chosen;

	if (term->kind != NAME_LETTER)
		return matcher->constant_holds[condition->position] ? MAY_HOLD : MAY_FAIL;
	if (matcher->chosen[term->name] == NOT_YET_CHOSEN)
		return open_outcomes(matcher, term);
	if (matcher->chosen[term->name] == NO_VEHICLE)
		return 0;
	chosen = &matcher->classes[matcher->chosen[term->name]];
	return term_fits(term, chosen->region, chosen->heading) ? MAY_HOLD : MAY_FAIL;
}

static int
outcomes(Matcher *matcher, const SceneCondition *condition)
{
	int of_all = MAY_HOLD | MAY_FAIL;
	int of_any = 0;

	matcher->steps++;
	if (condition->kind == CONDITION_TERM)
		return term_outcomes(matcher, condition);
	check_stack_depth();
	for (const SceneCondition *operand = condition->operands; operand; operand = operand->next)
	{
		int possible = outcomes(matcher, operand);

		of_all &= possible;
		of_any |= possible;
	}
	if (condition->kind == CONDITION_NOT)
		return (of_any & MAY_HOLD ? MAY_FAIL : 0) | (of_any & MAY_FAIL ? MAY_HOLD : 0);
	if (condition->kind == CONDITION_ALL)
		return (of_all & MAY_HOLD) | (of_any & MAY_FAIL);
	return (of_any & MAY_HOLD) | (of_all & MAY_FAIL);
}

/* Whether the pattern holds for some choice for this variable and the later ones. */
static bool
choose_from(Matcher *matcher, int variable)
{
	CHECK_FOR_INTERRUPTS();
	check_stack_depth();
	if (matcher->steps > MAX_MATCH_STEPS)
		ereport(ERROR, (errcode(ERRCODE_STATEMENT_TOO_COMPLEX),
						errmsg("matching the pattern takes more than %d steps", MAX_MATCH_STEPS),
						errhint("Use fewer variables.")));
	if (!(outcomes(matcher, matcher->pattern->root) & MAY_HOLD))
		return false;
	if (variable == matcher->pattern->variable_count)
		return true;
	for (int i = 0; i < matcher->class_count; i++)
		if (matcher->classes[i].free > 0)
		{
			matcher->chosen[variable] = i;
			matcher->classes[i].free--;
			if (choose_from(matcher, variable + 1))
				return true;
			matcher->classes[i].free++;
		}
	matcher->chosen[variable] = NO_VEHICLE;
	if (choose_from(matcher, variable + 1))
		return true;
	matcher->chosen[variable] = NOT_YET_CHOSEN;
	return false;
}

bool
scene_matches(const char *scene, const ScenePattern *pattern)
{
	Matcher matcher = {pattern, palloc0(pattern->constant_count * sizeof(bool))};

	for (int variable = 0; variable < pattern->variable_count; variable++)
		matcher.chosen[variable] = NOT_YET_CHOSEN;
	read_scene(&matcher, scene);
	return choose_from(&matcher, 0);
}
