/*
 * The words, numbers and times of which the types' text forms are made. No setting affects what
 * is written, and all of it reads back exactly.
 */
#ifndef GEOMETRY_TEXT_H
#define GEOMETRY_TEXT_H

#include "lib/stringinfo.h"

#include "geometry/extent.h"

typedef struct TextScanner
{
	const char *text;
	const char *next;
	const char *type_name; /* for errors */
	const char *hint;
} TextScanner;

extern void scan_fail(const TextScanner *scanner, const char *expected);

/* These skip white space first. Words match in any letter case. */
extern char scan_peek(TextScanner *scanner);
extern bool scan_accept(TextScanner *scanner, const char *word);
extern void scan_expect(TextScanner *scanner, const char *word);
extern double scan_number(TextScanner *scanner);
extern int32 scan_integer(TextScanner *scanner);

/* The time runs up to the word, which this also takes; or, if that is empty, to the end. */
extern TimestampTz scan_time_before(TextScanner *scanner, const char *word);

extern void print_number(StringInfo text, double value);
extern void print_pair(StringInfo text, double x, double y);
extern void print_time(StringInfo text, TimestampTz at);

#endif
