/*
 * Reading and writing the words, numbers and times of the types' text forms.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "parser/scansup.h"
#include "utils/datetime.h"
#include "utils/fmgrprotos.h"

#include "geometry/text.h"

#define EXCERPT_LENGTH 40

void
scan_fail(const TextScanner *scanner, const char *expected)
{
	int position = (int) (scanner->next - scanner->text) + 1;
	int shown = pg_mbcliplen(scanner->next, (int) strlen(scanner->next), EXCERPT_LENGTH);

	ereport(ERROR, (errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
					errmsg("invalid input syntax for type %s", scanner->type_name),
					shown == 0 ? errdetail("Expected %s at the end of the input.", expected)
							   : errdetail("Expected %s at byte %d, before \"%.*s\".", expected,
										   position, shown, scanner->next),
					errhint("%s", scanner->hint)));
}

char
scan_peek(TextScanner *scanner)
{
	while (scanner_isspace(*scanner->next))
		scanner->next++;
	return *scanner->next;
}

/* The word must be in upper case. */
bool
scan_accept(TextScanner *scanner, const char *word)
{
	size_t length = strlen(word);

	if (pg_ascii_toupper(scan_peek(scanner)) != (unsigned char) word[0] ||
		(length > 1 && pg_strncasecmp(scanner->next, word, length) != 0))
		return false;
	scanner->next += length;
	return true;
}

void
scan_expect(TextScanner *scanner, const char *word)
{
	if (!scan_accept(scanner, word))
		scan_fail(scanner, word[0] == '\0' ? "nothing more" : psprintf("\"%s\"", word));
}

double
scan_number(TextScanner *scanner)
{
	char *end;
	double value = strtod(scanner->next, &end);

	if (end == scanner->next || (!scanner_isspace(*end) && strchr(",);}", *end) == NULL))
		scan_fail(scanner, "a number");
	scanner->next = end;
	return value;
}

int32
scan_integer(TextScanner *scanner)
{
	TextScanner start = *scanner;
	double value = scan_number(scanner);

	if (!(fabs(value) <= PG_INT32_MAX) || value != rint(value))
		scan_fail(&start, "an integer");
	return (int32) value;
}

TimestampTz
scan_time_before(TextScanner *scanner, const char *word)
{
	const char *start = scanner->next;
	const char *end = start;

	while (*end != '\0' && (word[0] == '\0' || pg_strncasecmp(end, word, strlen(word)) != 0))
		end++;
	scanner->next = end;
	scan_expect(scanner, word);
	return DatumGetTimestampTz(
		DirectFunctionCall3(timestamptz_in, CStringGetDatum(pnstrdup(start, end - start)),
							ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
}

void
print_number(StringInfo text, double value)
{
	char digits[DOUBLE_SHORTEST_DECIMAL_LEN];

	appendBinaryStringInfo(text, digits, double_to_shortest_decimal_bufn(value, digits));
}

void
print_pair(StringInfo text, double x, double y)
{
	print_number(text, x);
	appendStringInfoChar(text, ' ');
	print_number(text, y);
}

/* ISO 8601 in UTC. */
void
print_time(StringInfo text, TimestampTz at)
{
	char buffer[MAXDATELEN + 1];
	struct pg_tm fields;
	fsec_t fraction;

	if (timestamp2tm(at, NULL, &fields, &fraction, NULL, NULL) != 0)
		ereport(ERROR,
				(errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE), errmsg("timestamp out of range")));
	fields.tm_isdst = 0;
	EncodeDateTime(&fields, fraction, true, 0, NULL, USE_ISO_DATES, buffer);
	appendStringInfoString(text, buffer);
}
