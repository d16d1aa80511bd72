/*
 * Numbers as files spell them: with a decimal point or comma, and perhaps grouped thousands.
 */
#ifndef FORMATS_NUMBERS_H
#define FORMATS_NUMBERS_H

#include "io/formats/input.h"

/* Integers of this many digits, and their powers of ten, are exact as doubles. */
#define EXACT_DIGITS 15
extern const double decimal_powers[EXACT_DIGITS + 1];

/*
 * "1,234" and "1.234" each have two readings. Until another number shows which mark is the
 * decimal one, they are read as fractions.
 */
typedef struct NumberStyle
{
	char mark;			  /* the decimal mark, or 0 while it is not known */
	bool never_grouped;	  /* degrees are below a thousand, so any one mark is the decimal one */
	int64 comma_line;	  /* the first "1,234" read as a fraction, or 0 */
	int64 point_line;	  /* the first "1.234" likewise */
	char comma_value[16]; /* for the message */
} NumberStyle;

extern bool number_parse(NumberStyle *style, TextSpan text, int64 line, double *value);
extern bool is_number(TextSpan text);
extern bool is_missing_word(TextSpan text);
extern void number_style_check_settled(const NumberStyle *style);

/* The usual case, in one pass: a sign and at most 15 digits, perhaps with a decimal point. */
static inline bool
number_parse_plain(const NumberStyle *style, TextSpan text, double *value)
{
	const char *end = text.text + text.length;
	const char *first = text.text + (text.length > 0 && text.text[0] == '-');
	const char *point = NULL;
	int64 digits = 0;

	if (end - first > EXACT_DIGITS || first == end || !is_digit(*first))
		return false;
	for (const char *next = first; next < end; next++)
		if (is_digit(*next))
			digits = digits * 10 + (*next - '0');
		else if (*next == '.' && point == NULL)
			point = next;
		else
			return false;
	if (point != NULL && style->mark != '.' && !style->never_grouped)
		return false;
	*value = (double) digits / decimal_powers[point != NULL ? end - point - 1 : 0];
	if (first > text.text)
		*value = -*value;
	return true;
}

static inline bool
is_missing_value(TextSpan text)
{
	return text.length == 0 || (!is_digit(text.text[text.length - 1]) && is_missing_word(text));
}

/* A spreadsheet saves a long number as 3.67E+08, which makes many ids or times one. */
static inline bool
is_rounded_number(TextSpan text)
{
	return text.length > 5 && text.length <= 11 &&
		   memcmp(text.text + text.length - 4, "E+", 2) == 0 && is_number(text);
}

/* Whether numbers read so far turned out to be grouped thousands. */
static inline bool
number_style_misread(const NumberStyle *style)
{
	return (style->mark == '.' && style->comma_line > 0) ||
		   (style->mark == ',' && style->point_line > 0);
}

#endif
