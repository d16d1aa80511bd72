/*
 * Parsing a query string.
 *
 *		any     = all { "||" all }
 *		all     = operand { ("&&" | "&") operand }
 *		operand = "~" operand | [ label ] "(" any ")" | term
 *		label   = "CAI" [ "sub" ] { digit } [ "." ]
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/scenes/pattern.h"

typedef struct Parser
{
	Scanner scanner;
	ScenePattern pattern;
	int variables[LETTERS]; /* each letter's number, from 1 */
	int term_count;
	int depth;
} Parser;

static SceneCondition *parse_any(Parser *parser);

static SceneCondition *
make_condition(SceneConditionKind kind, SceneCondition *operands)
{
	SceneCondition *condition = palloc0(sizeof(SceneCondition));

	condition->kind = kind;
	condition->operands = operands;
	condition->interval = operands ? operands->interval : 0;
	return condition;
}

static void
note_variable(Parser *parser, SceneTerm *term)
{
	ScenePattern *pattern = &parser->pattern;

	if (parser->variables[term->name] == 0)
		parser->variables[term->name] = ++pattern->variable_count;
	term->name = parser->variables[term->name] - 1;
	if (term->region != UNSTATED)
		pattern->regions |= 1U << term->region;
	if (term->heading != UNSTATED)
		pattern->headings |= 1U << term->heading;
}

static SceneCondition *
parse_term(Parser *parser)
{
	SceneCondition *condition = make_condition(CONDITION_TERM, NULL);
	ScenePattern *pattern = &parser->pattern;

	if (++parser->term_count > MAX_PATTERN_TERMS)
		scene_error(&parser->scanner, ERRCODE_PROGRAM_LIMIT_EXCEEDED,
					psprintf("there are more than %d terms", MAX_PATTERN_TERMS));
	condition->term = scene_read_term(&parser->scanner);
	if (condition->term.kind == NAME_LETTER)
		note_variable(parser, &condition->term);
	else
	{
		condition->position = pattern->constant_count++;
		pattern->constants[condition->position] = condition->term;
	}
	return condition;
}

/* What follows "CAI", up to and with the parenthesis. Returns its number, or 0. */
static int
parse_label(Scanner *scanner)
{
	int number = 0;

	scan_accept_exactly(scanner, "_");
	scan_accept_exactly(scanner, "sub");
	for (; char_is_digit(*scanner->next) && number < MAX_PATTERN_TERMS; scanner->next++)
		number = 10 * number + *scanner->next - '0';
	scan_accept_exactly(scanner, ".");
	if (!scan_accept_exactly(scanner, "("))
		scene_error(scanner, ERRCODE_SYNTAX_ERROR, "expected \"(\"");
	return number;
}

static SceneCondition *
parse_group(Parser *parser, int interval)
{
	SceneCondition *condition = parse_any(parser);

	if (!scan_accept_exactly(&parser->scanner, ")"))
		scene_error(&parser->scanner, ERRCODE_SYNTAX_ERROR,
					"expected \"&\", \"&&\", \"||\" or \")\"");
	if (interval != 0)
		condition->interval = interval;
	return condition;
}

static SceneCondition *
parse_operand(Parser *parser)
{
	Scanner *scanner = &parser->scanner;
	SceneCondition *condition;

	check_stack_depth();
	if (parser->depth++ > MAX_PATTERN_DEPTH)
		scene_error(scanner, ERRCODE_STATEMENT_TOO_COMPLEX,
					psprintf("nesting is more than %d deep", MAX_PATTERN_DEPTH));
	if (scan_accept_exactly(scanner, "~"))
		condition = make_condition(CONDITION_NOT, parse_operand(parser));
	else if (scan_accept_exactly(scanner, "CAI"))
		condition = parse_group(parser, parse_label(scanner));
	else if (scan_accept_exactly(scanner, "("))
		condition = parse_group(parser, 0);
	else
		condition = parse_term(parser);
	parser->depth--;
	return condition;
}

static SceneCondition *
parse_all(Parser *parser)
{
	SceneCondition *last = parse_operand(parser);
	SceneCondition *all = make_condition(CONDITION_ALL, last);

	while (scan_accept_exactly(&parser->scanner, "&&") ||
		   scan_accept_exactly(&parser->scanner, "&"))
	{
		Scanner start = parser->scanner;

		last->next = parse_operand(parser);
		last = last->next;

		/* Testing both on the one scene would quietly answer another question. */
		if (last->interval != 0 && all->interval != 0 && last->interval != all->interval)
			scene_error(&start, ERRCODE_FEATURE_NOT_SUPPORTED,
						"a scene is one interval; join two rows to compare two");
		all->interval = Max(all->interval, last->interval);
	}
	return last == all->operands ? last : all;
}

static SceneCondition *
parse_any(Parser *parser)
{
	SceneCondition *first = parse_all(parser);
	SceneCondition *last = first;

	while (scan_accept_exactly(&parser->scanner, "||"))
	{
		last->next = parse_all(parser);
		last = last->next;
	}
	return last == first ? first : make_condition(CONDITION_ANY, first);
}

ScenePattern
scene_pattern_parse(const char *text)
{
	Parser parser = {.scanner = scan_start(text, "pattern", NULL)};

	parser.pattern.constants = palloc(strnlen(text, MAX_PATTERN_TERMS) * sizeof(SceneTerm));
	parser.pattern.root = parse_any(&parser);
	if (scan_peek(&parser.scanner) != '\0')
		scene_error(&parser.scanner, ERRCODE_SYNTAX_ERROR, "expected \"&\", \"&&\" or \"||\"");
	return parser.pattern;
}
