/*
 * A motion's text and binary forms.
 *
 *		SRID=4326;POINT(1 2)@2026-01-05 08:00:00+00 VELOCITY(3 4)
 *		BOX(1 2,3 4)@2026-01-05 08:00:00+00 VELOCITY(-1 0,1 0)
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "libpq/pqformat.h"
#include "miscadmin.h"
#include "parser/scansup.h"
#include "utils/datetime.h"
#include "utils/fmgrprotos.h"

#include "motion/motion.h"

#define BINARY_VERSION 1

typedef struct Parser
{
	const char *text;
	const char *next;
} Parser;

static void
syntax_error(const Parser *parser, const char *expected)
{
	ereport(
		ERROR,
		(errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
		 errmsg("invalid input syntax for type motion: \"%s\"", parser->text),
		 errdetail("Expected %s at byte %d.", expected, (int) (parser->next - parser->text) + 1),
		 errhint("A motion reads like POINT(1 2)@2026-01-05 08:00:00+00 VELOCITY(3 4).")));
}

static bool
accept_word(Parser *parser, const char *word)
{
	while (scanner_isspace(*parser->next))
		parser->next++;
	if (pg_strncasecmp(parser->next, word, strlen(word)) != 0)
		return false;
	parser->next += strlen(word);
	return true;
}

static void
expect_word(Parser *parser, const char *word)
{
	if (!accept_word(parser, word))
		syntax_error(parser, psprintf("\"%s\"", word));
}

static double
parse_number(Parser *parser)
{
	char *end;
	double value = strtod(parser->next, &end);

	if (end == parser->next || (!scanner_isspace(*end) && strchr(",);", *end) == NULL))
		syntax_error(parser, "a number");
	parser->next = end;
	return value;
}

static int32
parse_srid(Parser *parser)
{
	double srid;

	if (!accept_word(parser, "SRID="))
		return 0;
	srid = parse_number(parser);
	if (!(fabs(srid) <= PG_INT32_MAX) || srid != rint(srid))
		syntax_error(parser, "an integer SRID ending");
	expect_word(parser, ";");
	return (int32) srid;
}

static Rect
parse_corners(Parser *parser, bool rectangle)
{
	Rect rect;

	expect_word(parser, "(");
	rect.x_low = rect.x_high = parse_number(parser);
	rect.y_low = rect.y_high = parse_number(parser);
	if (rectangle)
	{
		expect_word(parser, ",");
		rect.x_high = parse_number(parser);
		rect.y_high = parse_number(parser);
	}
	expect_word(parser, ")");
	return rect;
}

/* The time runs up to the word VELOCITY, which this also takes. */
static TimestampTz
parse_time(Parser *parser)
{
	const char *start = parser->next;
	const char *end = start;

	while (*end != '\0' && pg_strncasecmp(end, "VELOCITY", strlen("VELOCITY")) != 0)
		end++;
	parser->next = end;
	expect_word(parser, "VELOCITY");
	return DatumGetTimestampTz(
		DirectFunctionCall3(timestamptz_in, CStringGetDatum(pnstrdup(start, end - start)),
							ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
}

PG_FUNCTION_INFO_V1(motion_in);
Datum
motion_in(PG_FUNCTION_ARGS)
{
	Parser parser = {PG_GETARG_CSTRING(0), PG_GETARG_CSTRING(0)};
	Motion motion;

	motion.srid = parse_srid(&parser);
	motion.rectangle = accept_word(&parser, "BOX");
	if (!motion.rectangle && !accept_word(&parser, "POINT"))
		syntax_error(&parser, "POINT or BOX");
	motion.area = parse_corners(&parser, motion.rectangle);
	expect_word(&parser, "@");
	motion.at = parse_time(&parser);
	motion.velocity = parse_corners(&parser, motion.rectangle);
	expect_word(&parser, "");
	if (*parser.next != '\0')
		syntax_error(&parser, "the end");
	return motion_store(&motion);
}

static void
append_pair(StringInfo text, double x, double y)
{
	char digits[DOUBLE_SHORTEST_DECIMAL_LEN];

	appendBinaryStringInfo(text, digits, double_to_shortest_decimal_bufn(x, digits));
	appendStringInfoChar(text, ' ');
	appendBinaryStringInfo(text, digits, double_to_shortest_decimal_bufn(y, digits));
}

static void
append_corners(StringInfo text, Rect rect, bool rectangle)
{
	appendStringInfoChar(text, '(');
	append_pair(text, rect.x_low, rect.y_low);
	if (rectangle)
	{
		appendStringInfoChar(text, ',');
		append_pair(text, rect.x_high, rect.y_high);
	}
	appendStringInfoChar(text, ')');
}

/* ISO 8601 in UTC, which reads back alike under any settings. */
static void
append_time(StringInfo text, TimestampTz at)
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

PG_FUNCTION_INFO_V1(motion_out);
Datum
motion_out(PG_FUNCTION_ARGS)
{
	Motion motion = motion_load(PG_GETARG_DATUM(0));
	StringInfoData text;

	initStringInfo(&text);
	if (motion.srid != 0)
		appendStringInfo(&text, "SRID=%d;", motion.srid);
	appendStringInfoString(&text, motion.rectangle ? "BOX" : "POINT");
	append_corners(&text, motion.area, motion.rectangle);
	appendStringInfoChar(&text, '@');
	append_time(&text, motion.at);
	appendStringInfoString(&text, " VELOCITY");
	append_corners(&text, motion.velocity, motion.rectangle);
	PG_RETURN_CSTRING(text.data);
}

static Rect
receive_corners(StringInfo message, bool rectangle)
{
	Rect rect;

	rect.x_low = rect.x_high = pq_getmsgfloat8(message);
	rect.y_low = rect.y_high = pq_getmsgfloat8(message);
	if (rectangle)
	{
		rect.x_high = pq_getmsgfloat8(message);
		rect.y_high = pq_getmsgfloat8(message);
	}
	return rect;
}

PG_FUNCTION_INFO_V1(motion_recv);
Datum
motion_recv(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int version = pq_getmsgbyte(message);
	int shape;
	Motion motion;

	if (version != BINARY_VERSION)
		ereport(ERROR, (errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
						errmsg("unknown motion format version %d", version)));
	shape = pq_getmsgbyte(message);
	if (shape > 1)
		ereport(ERROR, (errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
						errmsg("unknown motion shape %d", shape)));
	motion.rectangle = shape == 1;
	motion.srid = (int32) pq_getmsgint(message, sizeof(int32));
	motion.at = pq_getmsgint64(message);
	motion.area = receive_corners(message, motion.rectangle);
	motion.velocity = receive_corners(message, motion.rectangle);
	return motion_store(&motion);
}

static void
send_corners(StringInfo message, Rect rect, bool rectangle)
{
	pq_sendfloat8(message, rect.x_low);
	pq_sendfloat8(message, rect.y_low);
	if (rectangle)
	{
		pq_sendfloat8(message, rect.x_high);
		pq_sendfloat8(message, rect.y_high);
	}
}

PG_FUNCTION_INFO_V1(motion_send);
Datum
motion_send(PG_FUNCTION_ARGS)
{
	Motion motion = motion_load(PG_GETARG_DATUM(0));
	StringInfoData message;

	pq_begintypsend(&message);
	pq_sendbyte(&message, BINARY_VERSION);
	pq_sendbyte(&message, motion.rectangle);
	pq_sendint32(&message, motion.srid);
	pq_sendint64(&message, motion.at);
	send_corners(&message, motion.area, motion.rectangle);
	send_corners(&message, motion.velocity, motion.rectangle);
	PG_RETURN_BYTEA_P(pq_endtypsend(&message));
}
