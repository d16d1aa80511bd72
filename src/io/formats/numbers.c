/*
 * Reading decimal numbers, and learning a file's decimal mark from them.
 */
#include "postgres.h"

#include <math.h>

#include "io/formats/numbers.h"

#define MAX_NUMBER_BYTES 400
#define MINUS_SIGN "\xe2\x88\x92"

const double decimal_powers[EXACT_DIGITS + 1] = {1,	  1e1, 1e2,	 1e3,  1e4,	 1e5,  1e6,	 1e7,
												 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

/* The ways in which programs and spreadsheets write "no value". */
bool
is_missing_word(TextSpan text)
{
	static const char *const words[] = {"na",	"n/a", "#n/a", "nan", "-nan", "nat",	"null",
										"none", "nil", "\\n",  "-",	  "?",	  "unknown"};

	for (size_t i = 0; i < lengthof(words); i++)
		if (span_is(text, words[i]))
			return true;
	return false;
}

/* The length of the leading digits and marks. */
static int
mantissa_length(TextSpan text)
{
	int length = 0;

	while (length < text.length &&
		   (is_digit(text.text[length]) || text.text[length] == '.' || text.text[length] == ','))
		length++;
	return length;
}

static bool
is_exponent(TextSpan text)
{
	int next = 1;

	if (text.length < 2 || (text.text[0] != 'e' && text.text[0] != 'E'))
		return false;
	next += text.text[1] == '+' || text.text[1] == '-';
	for (int i = next; i < text.length; i++)
		if (!is_digit(text.text[i]))
			return false;
	return next < text.length;
}

/* Whether the digits are in groups of three with that mark between them. */
static bool
is_grouped(TextSpan digits, char mark)
{
	if (digits.length < 5 || digits.length % 4 == 0 || digits.text[0] == '0')
		return false;
	for (int i = 0; i < digits.length; i++)
		if ((digits.length - i) % 4 == 0 ? digits.text[i] != mark : !is_digit(digits.text[i]))
			return false;
	return true;
}

static char
other_mark(char mark)
{
	return mark == ',' ? '.' : ',';
}

static void
note_doubt(NumberStyle *style, TextSpan mantissa, char mark, int64 line)
{
	if (mark == '.' && style->point_line == 0)
		style->point_line = line;
	if (mark == ',' && style->comma_line == 0)
	{
		style->comma_line = line;
		snprintf(style->comma_value, sizeof(style->comma_value), "%.*s", mantissa.length,
				 mantissa.text);
	}
}

/* Where the decimal mark is: the mantissa's length if it has none, -1 if it is malformed. */
static int
find_decimal_mark(NumberStyle *style, TextSpan mantissa, int64 line)
{
	int marks = 0;
	int last = mantissa.length;
	char mark;

	for (int i = 0; i < mantissa.length; i++)
		if (!is_digit(mantissa.text[i]))
		{
			marks++;
			last = i;
		}
	if (marks == mantissa.length)
		return -1;
	if (marks == 0 || style->never_grouped)
		return marks <= 1 ? last : -1;

	mark = mantissa.text[last];
	if (is_grouped(mantissa, mark))
	{
		if (marks == 1 && style->mark == 0)
			note_doubt(style, mantissa, mark, line);
		if (marks == 1 && style->mark != other_mark(mark))
			return last;
		mark = other_mark(mark);
		last = mantissa.length;
	}
	else if (marks > 1 && !is_grouped((TextSpan){mantissa.text, last}, other_mark(mark)))
		return -1;
	if (style->mark == other_mark(mark))
		return -1;
	style->mark = mark;
	return last;
}

/* Up to 15 digits and their power of ten are exact doubles, so one division rounds correctly. */
static double
convert(TextSpan mantissa, int mark, TextSpan exponent)
{
	char plain[MAX_NUMBER_BYTES + 1];
	int length = 0;

	if (mantissa.length <= EXACT_DIGITS && exponent.length == 0)
	{
		int64 digits = 0;

		for (int i = 0; i < mantissa.length; i++)
			if (is_digit(mantissa.text[i]))
				digits = digits * 10 + (mantissa.text[i] - '0');
		return (double) digits / decimal_powers[Max(mantissa.length - mark - 1, 0)];
	}
	for (int i = 0; i < mantissa.length; i++)
		if (i == mark || is_digit(mantissa.text[i]))
			plain[length++] = i == mark ? '.' : mantissa.text[i];
	memcpy(plain + length, exponent.text, exponent.length);
	plain[length + exponent.length] = '\0';
	return strtod(plain, NULL);
}

/* Copies a number without the no-break spaces that group its thousands, if it has any. */
static TextSpan
without_group_spaces(TextSpan text, char *copy)
{
	static const char *const spaces[] = {"\xc2\xa0", "\xe2\x80\xaf", "\xa0"};
	int length = 0;

	for (; text.length > 0; text = span_after(text, 1))
	{
		for (size_t i = 0; i < lengthof(spaces); i++)
			if (span_starts_with(text, spaces[i]) && text.length >= (int) strlen(spaces[i]) + 3)
				text = span_after(text, strlen(spaces[i]));
		copy[length++] = text.text[0];
	}
	return (TextSpan){copy, length};
}

/* An infinity is read as one, for the caller to count as impossible. */
bool
number_parse(NumberStyle *style, TextSpan text, int64 line, double *value)
{
	double sign = 1;
	char copy[MAX_NUMBER_BYTES];
	TextSpan mantissa;
	TextSpan exponent;
	int mark;

	if (text.length == 0 || text.length > MAX_NUMBER_BYTES)
		return false;
	if (number_parse_plain(style, text, value))
		return true;
	if (text.text[0] == '-' || span_starts_with(text, MINUS_SIGN))
	{
		sign = -1;
		text = span_after(text, text.text[0] == '-' ? 1 : (int) strlen(MINUS_SIGN));
	}
	else if (text.text[0] == '+')
		text = span_after(text, 1);
	if (mantissa_length(text) < text.length)
		text = without_group_spaces(text, copy);
	mantissa = (TextSpan){text.text, mantissa_length(text)};
	exponent = span_after(text, mantissa.length);
	if (exponent.length > 0 && !is_exponent(exponent))
	{
		*value = sign * INFINITY;
		return span_is(text, "inf") || span_is(text, "infinity");
	}
	mark = find_decimal_mark(style, mantissa, line);
	if (mark < 0)
		return false;
	*value = sign * convert(mantissa, mark, exponent);
	return true;
}

bool
is_number(TextSpan text)
{
	NumberStyle style = {0};
	double value;

	return number_parse(&style, text, 0, &value);
}

/* A file with nothing but "1.234" means fractions. With "1,234" there is no telling. */
void
number_style_check_settled(const NumberStyle *style)
{
	if (style->mark == 0 && style->comma_line > 0)
		ereport(ERROR, (errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
						errmsg("line %lld: the comma in \"%s\" is ambiguous",
							   (long long) style->comma_line, style->comma_value),
						errdetail("No number shows whether it marks decimals or thousands."),
						errhint("Say decimal_mark => ',' or decimal_mark => '.'.")));
}
