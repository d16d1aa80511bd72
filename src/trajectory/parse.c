/*
 * Reading the text form.
 */
#include "postgres.h"

#include <ctype.h>

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "parser/scansup.h"
#include "utils/builtins.h"
#include "utils/datetime.h"

#include "trajectory/clip.h"
#include "trajectory/stored.h"
#include "trajectory/text.h"

#define WKB_POINT 1
#define EWKB_Z 0x80000000
#define EWKB_M 0x40000000
#define EWKB_SRID 0x20000000

#define MAX_TIME_LENGTH 255
#define EXCERPT_LENGTH 40

typedef struct Parser
{
	const char *text;
	const char *next;
	int32 srid;	  /* 0 until one is named */
	Track *track; /* NULL until the first fix shows its kind */
} Parser;

static void
syntax_error(const Parser *parser, const char *expected)
{
	int position = (int) (parser->next - parser->text) + 1;
	int shown = pg_mbcliplen(parser->next, (int) strlen(parser->next), EXCERPT_LENGTH);

	ereport(ERROR, (errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
					errmsg("invalid input syntax for type trajectory"),
					shown == 0 ? errdetail("Expected %s at the end of the input.", expected)
							   : errdetail("Expected %s at byte %d, before \"%.*s\".", expected,
										   position, shown, parser->next),
					errhint("A trajectory reads like [POINT(1 2)@2026-01-05 08:00:00+00, "
							"POINT(3 4)@2026-01-05 08:05:00+00].")));
}

static void
refuse(const char *feature)
{
	ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
					errmsg("type trajectory does not support %s", feature),
					errdetail("A trajectory is two-dimensional and moves linearly.")));
}

static char
peek(Parser *parser)
{
	while (scanner_isspace(*parser->next))
		parser->next++;
	return *parser->next;
}

static bool
accept_word(Parser *parser, const char *word)
{
	size_t length = strlen(word);

	if (pg_ascii_toupper(peek(parser)) != (unsigned char) word[0] ||
		(length > 1 && pg_strncasecmp(parser->next, word, length) != 0))
		return false;
	parser->next += length;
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

static void
note_srid(Parser *parser, int32 srid)
{
	check_srid(srid);
	if (parser->srid == 0)
		parser->srid = srid;
	else if (srid != 0)
		check_same_srid(parser->srid, srid);
}

/* MobilityDB has written both "SRID=1;Interp=Step;" and "SRID=1,Interp=Step;". */
static void
parse_srid(Parser *parser)
{
	Parser start;
	double srid;

	if (!accept_word(parser, "SRID"))
		return;
	expect_word(parser, "=");
	start = *parser;
	srid = parse_number(parser);
	if (!(fabs(srid) <= PG_INT32_MAX) || srid != rint(srid))
		syntax_error(&start, "an integer");
	note_srid(parser, (int32) srid);
	if (!accept_word(parser, ","))
		expect_word(parser, ";");
}

static void
parse_interpolation(Parser *parser)
{
	if (!accept_word(parser, "INTERP"))
		return;
	expect_word(parser, "=");
	if (accept_word(parser, "STEP"))
		refuse("step interpolation (Interp=Step)");
	expect_word(parser, "LINEAR");
	expect_word(parser, ";");
}

static void
open_coordinates(Parser *parser)
{
	if (accept_word(parser, "Z"))
		refuse("Z coordinates");
	if (accept_word(parser, "M"))
		refuse("M coordinates");
	expect_word(parser, "(");
}

static Rect
parse_pair(Parser *parser)
{
	double x = parse_number(parser);
	double y = parse_number(parser);
	char next = peek(parser);

	if (isdigit((unsigned char) next) || next == '-' || next == '+' || next == '.')
		refuse("Z coordinates");
	check_location(0, x, y);
	return rect_of_point(x, y);
}

/* Any two opposite corners. */
static Rect
parse_box(Parser *parser)
{
	Rect a = parse_pair(parser);
	Rect b;

	expect_word(parser, ",");
	b = parse_pair(parser);

	/* Not rect_union(): of 0 and -0, each corner keeps its own. */
	return (Rect){Min(b.x_low, a.x_low), Min(b.y_low, a.y_low), Max(a.x_low, b.x_low),
				  Max(a.y_low, b.y_low)};
}

/* A closed ring whose four sides are in turn parallel to one axis and the other. */
static Rect
parse_polygon(Parser *parser)
{
	Parser start = *parser;
	Rect area = RECT_EMPTY;
	Rect corners[5];
	bool x_first = true;
	bool y_first = true;

	expect_word(parser, "(");
	for (int i = 0; i < lengthof(corners); i++)
	{
		if (i > 0 && !accept_word(parser, ","))
			syntax_error(&start, "a rectangle parallel to the axes");
		corners[i] = parse_pair(parser);
		area = rect_union(area, corners[i]);
	}
	for (int side = 0; side < 4; side++)
	{
		bool along_x = corners[side].y_low == corners[side + 1].y_low;
		bool along_y = corners[side].x_low == corners[side + 1].x_low;

		x_first &= side % 2 == 0 ? along_x : along_y;
		y_first &= side % 2 == 0 ? along_y : along_x;
	}
	if (!(x_first || y_first) || !rect_contains(corners[0], corners[4]) ||
		!accept_word(parser, ")"))
		syntax_error(&start, "a rectangle parallel to the axes");
	return area;
}

static uint64
parse_hex(Parser *parser, int bytes, bool little_endian)
{
	uint64 value = 0;

	for (int i = 0; i < bytes; i++, parser->next += 2)
	{
		uint8 byte;

		if (!isxdigit((unsigned char) parser->next[0]) ||
			!isxdigit((unsigned char) parser->next[1]))
			syntax_error(parser, "two more hexadecimal digits of a WKB point");
		hex_decode(parser->next, 2, (char *) &byte);
		value |= (uint64) byte << 8 * (little_endian ? i : bytes - 1 - i);
	}
	return value;
}

static Rect
parse_wkb(Parser *parser)
{
	Parser start = *parser;
	uint64 order = parse_hex(parser, 1, true);
	uint32 type = (uint32) parse_hex(parser, 4, order == 1);
	uint32 shape = type & ~(EWKB_Z | EWKB_M | EWKB_SRID);
	double coordinates[2];

	/* ISO WKB adds 1000 for Z, 2000 for M and 3000 for both. */
	if (order > 1 || shape % 1000 != WKB_POINT || shape > 3000 + WKB_POINT)
		syntax_error(&start, "a WKB point");
	if ((type & EWKB_Z) != 0 || shape / 1000 % 2 == 1)
		refuse("Z coordinates");
	if ((type & EWKB_M) != 0 || shape != WKB_POINT)
		refuse("M coordinates");
	if ((type & EWKB_SRID) != 0)
		note_srid(parser, (int32) parse_hex(parser, 4, order == 1));
	for (int i = 0; i < lengthof(coordinates); i++)
	{
		uint64 bits = parse_hex(parser, 8, order == 1);

		memcpy(&coordinates[i], &bits, sizeof(double));
	}
	return rect_of_point(coordinates[0], coordinates[1]);
}

static Rect
parse_place(Parser *parser, bool *rectangle)
{
	Rect (*parse_coordinates)(Parser *) = NULL;
	Rect place;

	*rectangle = false;
	if (peek(parser) == '0')
		return parse_wkb(parser);
	if (accept_word(parser, "POINT"))
		parse_coordinates = parse_pair;
	else if (accept_word(parser, "BOX"))
		parse_coordinates = parse_box;
	else if (accept_word(parser, "POLYGON"))
		parse_coordinates = parse_polygon;
	else
		syntax_error(parser, "POINT, BOX, POLYGON or hexadecimal WKB");
	*rectangle = parse_coordinates != parse_pair;
	open_coordinates(parser);
	place = parse_coordinates(parser);
	expect_word(parser, ")");
	return place;
}

static TimestampTz
parse_time(Parser *parser)
{
	char buffer[MAX_TIME_LENGTH + 1];
	size_t length;
	TimestampTz at;

	peek(parser);
	length = strcspn(parser->next, ",])}");
	if (length == 0 || length > MAX_TIME_LENGTH)
		syntax_error(parser, "a time");
	memcpy(buffer, parser->next, length);
	buffer[length] = '\0';
	parser->next += length;
	at = DatumGetTimestampTz(DirectFunctionCall3(timestamptz_in, CStringGetDatum(buffer),
												 ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
	check_finite_time(at);
	return at;
}

static void
parse_fix(Parser *parser, bool starts_leg)
{
	Parser start;
	bool rectangle;
	Rect place;

	CHECK_FOR_INTERRUPTS();
	parse_srid(parser);
	start = *parser;
	place = parse_place(parser, &rectangle);
	if (parser->track == NULL)
		parser->track = track_create(0, rectangle, 8);
	if (rectangle != track_has_rectangles(parser->track))
		syntax_error(&start, rectangle ? "another point" : "another rectangle");
	expect_word(parser, "@");
	track_add(parser->track, parse_time(parser), place, starts_leg);
}

/* Cuts a microsecond off each open end of the track's last leg, which starts at `first`. */
static void
close_bounds(Track *track, int first, bool first_open, bool last_open)
{
	Track leg = track_slice(track, first, track->count - first);
	Period kept = {leg.at[0] + first_open, leg.at[leg.count - 1] - last_open};
	Track *clipped;

	/* What is wrong with a fix must not be cut off with it. track_store() reports disorder. */
	check_fix_area(leg.srid, track_rect(&leg, 0));
	check_fix_area(leg.srid, track_rect(&leg, leg.count - 1));
	for (int fix = 1; fix < leg.count; fix++)
		if (leg.at[fix] <= leg.at[fix - 1])
			return;
	clipped = track_create(leg.srid, track_has_rectangles(&leg), leg.count);
	track_append_clipped(clipped, &leg, kept);
	track->count = first;
	for (int fix = 0; fix < clipped->count; fix++)
		track_add(track, clipped->at[fix], track_rect(clipped, fix), fix == 0);
	track_free(clipped);
}

static void
parse_leg(Parser *parser)
{
	int first = parser->track ? parser->track->count : 0;
	bool first_open = accept_word(parser, "(");
	bool last_open;

	if (!first_open)
		expect_word(parser, "[");
	parse_fix(parser, true);
	while (accept_word(parser, ","))
		parse_fix(parser, false);
	if (parser->track->count == first + 1 && (first_open || peek(parser) == ')'))
		syntax_error(parser, "a second fix in a leg with an open bound");
	last_open = accept_word(parser, ")");
	if (!last_open && !accept_word(parser, "]"))
		syntax_error(parser, "\",\" or \"]\"");
	parser->track->srid = parser->srid;
	if (first_open || last_open)
		close_bounds(parser->track, first, first_open, last_open);
}

/* A leg, or a fix that is a leg by itself. */
static void
parse_member(Parser *parser)
{
	if (peek(parser) == '[' || peek(parser) == '(')
		parse_leg(parser);
	else
		parse_fix(parser, true);
}

Track *
track_parse(const char *text)
{
	Parser parser = {.text = text, .next = text};
	bool set;

	parse_srid(&parser);
	parse_interpolation(&parser);
	parse_srid(&parser);
	set = accept_word(&parser, "{");
	parse_member(&parser);
	while (set && accept_word(&parser, ","))
		parse_member(&parser);
	if (set && !accept_word(&parser, "}"))
		syntax_error(&parser, "\",\" or \"}\"");
	if (peek(&parser) != '\0')
		syntax_error(&parser, "the end");
	parser.track->srid = parser.srid;
	return parser.track;
}
