/*
 * Reading and writing one term of a scene or a pattern.
 */
#include "postgres.h"

#include "common/int.h"
#include "parser/scansup.h"
#include "utils/builtins.h"

#include "analysis/scenes/notation.h"

/* How many bytes an error shows on each side of its place. */
#define SHOWN 30

char *
scene_write_term(char *out, int64 id, int region, int heading)
{
	*out++ = 'O';
	out += pg_lltoa(id, out);
	if (region >= 10)
		*out++ = (char) ('0' + region / 10);
	*out++ = (char) ('0' + region % 10);
	for (const char *letter = heading_name(heading); *letter != '\0'; letter++)
		*out++ = *letter;
	return out;
}

/* All that was accepted is ASCII, so before the place a byte is a character. */
void
scene_error(const Scanner *scanner, int code, const char *problem)
{
	int offset = scan_offset(scanner);
	int before = Min(offset, SHOWN);
	int after = scan_excerpt_length(scanner, SHOWN);
	char *shown = pnstrdup(scanner->next - before, before + after);

	for (char *c = shown; *c != '\0'; c++)
		if (scanner_isspace(*c))
			*c = ' ';
	ereport(ERROR, (errcode(code),
					errmsg("%s in %s at character %d: %s",
						   code == ERRCODE_SYNTAX_ERROR ? "syntax error" : "error",
						   scanner->subject, offset + 1, problem),
					errdetail_internal("The place is marked:\n%s\n%*s", shown, before + 1, "^")));
}

static inline bool
starts_heading(char c)
{
	return c == 'N' || c == 'E' || c == 'S' || c == 'W' || c == '-' || c == '*';
}

/* Where the id ends among the digits of a numbered vehicle. */
static const char *
end_of_id(const char *digits)
{
	const char *end = end_of_digits(digits);

	if (!starts_heading(end[0]) || (end[0] == '*' && starts_heading(end[1])))
		return end;
	return end - (end[-1] == '1' || end[-1] == '4' || end[-1] == '7' ? 1 : 2);
}

/* Counts downward, as the least bigint has no positive twin. */
static int64
read_id(Scanner *scanner)
{
	bool negative = *scanner->next == '-';
	const char *digit = scanner->next + negative;
	const char *end = end_of_id(digit);
	int64 id = 0;
	bool overflow = false;

	if (end <= digit)
		scene_error(scanner, ERRCODE_SYNTAX_ERROR,
					"expected an id alone, or an id, a region and a heading");
	for (; digit < end && !overflow; digit++)
		overflow = pg_mul_s64_overflow(id, 10, &id) || pg_sub_s64_overflow(id, *digit - '0', &id);
	if (overflow || (!negative && pg_sub_s64_overflow(0, id, &id)))
		scene_error(scanner, ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE, "the id is out of range");
	scanner->next = end;
	return id;
}

static int
read_region(Scanner *scanner)
{
	const char *at = scanner->next;
	Size digits = end_of_digits(at) - at;
	int region;

	if (digits == 0)
	{
		if (*at != '*' && starts_heading(*at))
			scene_error(scanner, ERRCODE_SYNTAX_ERROR, "expected a region before the heading");
		scanner->next += *at == '*';
		return UNSTATED;
	}
	region = digits == 1 ? at[0] - '0' : 10 * (at[0] - '0') + at[1] - '0';
	if (digits > 2 || region > MAX_REGION || region % 3 != 1)
		scene_error(scanner, ERRCODE_SYNTAX_ERROR, "a region is 1, 4, 7, 10, 13, 16, 19, 22 or 25");
	scanner->next += digits;
	return region;
}

static int
read_heading(Scanner *scanner)
{
	const char *at = scanner->next;
	bool is_diagonal = (at[0] == 'N' || at[0] == 'S') && (at[1] == 'E' || at[1] == 'W');

	if (!starts_heading(at[0]))
		return UNSTATED;
	scanner->next += is_diagonal ? 2 : 1;
	for (int heading = 0; heading <= HEADING_STANDING; heading++)
	{
		const char *name = heading_name(heading);

		if (name[0] == at[0] && name[1] == (is_diagonal ? at[1] : '\0'))
			return heading;
	}
	return UNSTATED;
}

SceneTerm
scene_read_term(Scanner *scanner)
{
	char first = scan_peek(scanner);
	const char *next = scanner->next + 1;
	SceneTerm term = {first == '*' ? NAME_ANY : NAME_LETTER, first - 'A'};

	if (first != '*' && (first < 'A' || first > 'Z'))
		scene_error(scanner, ERRCODE_SYNTAX_ERROR, "expected a vehicle, such as A or O12");
	scanner->next++;
	if (first == 'O' && char_is_digit(next[next[0] == '-']))
	{
		term.kind = NAME_NUMBER;
		term.name = read_id(scanner);
	}
	term.region = read_region(scanner);
	term.heading = read_heading(scanner);
	return term;
}
