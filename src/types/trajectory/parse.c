/*
 * Reading the text form.
 */
#include "postgres.h"

#include <ctype.h>

#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "geometry/ewkb.h"
#include "geometry/text.h"
#include "server/format_version.h"
#include "types/trajectory/clip.h"
#include "types/trajectory/stored.h"
#include "types/trajectory/text.h"

#define MAX_TIME_LENGTH 255
#define SYNTAX_HINT                                                                                \
	"A trajectory reads like [POINT(1 2)@2026-01-05 08:00:00+00, POINT(3 4)@2026-01-05 "           \
	"08:05:00+00]."

typedef struct Parser
{
	Scanner input;
	int32 srid;				   /* 0 until one is named */
	Track *track;			   /* NULL until the first fix shows its kind */
	const ValueSchema *schema; /* as the text lists it */
	bool has_z;				   /* of the latest fix */
	double z;
} Parser;

static void
refuse(const char *feature)
{
	ereport(
		ERROR,
		(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
		 errmsg("type trajectory does not support %s", feature),
		 errdetail("A trajectory moves linearly, and only its points can have an altitude as Z.")));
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
	if (!scan_accept(&parser->input, "SRID"))
		return;
	scan_expect(&parser->input, "=");
	note_srid(parser, scan_integer(&parser->input));
	if (!scan_accept(&parser->input, ","))
		scan_expect(&parser->input, ";");
}

static void
parse_interpolation(Scanner *input)
{
	if (!scan_accept(input, "INTERP"))
		return;
	scan_expect(input, "=");
	if (scan_accept(input, "STEP"))
		refuse("step interpolation (Interp=Step)");
	scan_expect(input, "LINEAR");
	scan_expect(input, ";");
}

static void
parse_version(Scanner *input)
{
	int32 version;

	if (!scan_accept(input, "VERSION"))
		return;
	scan_expect(input, "=");
	version = scan_integer(input);
	if (version != 1 && version != 2)
		refuse_format_version("trajectory", version);
	scan_expect(input, ";");
}

static Interpolation
parse_value_interpolation(Scanner *input)
{
	static const char *const words[] = {"LINEAR", "ANGLE", "HOLD", "LABEL"};

	for (int i = 0; i < lengthof(words); i++)
		if (scan_accept(input, words[i]))
			return i;
	scan_fail(input, "linear, angle, hold or label");
}

static void
parse_schema(Parser *parser)
{
	if (!scan_accept(&parser->input, "VALUES"))
		return;
	scan_expect(&parser->input, "(");
	do
	{
		const char *name = scan_quoted(&parser->input);

		parser->schema =
			schema_with(parser->schema, name, parse_value_interpolation(&parser->input));
	} while (scan_accept(&parser->input, ","));
	scan_expect(&parser->input, ")");
	scan_expect(&parser->input, ";");
}

static void
parse_readings(Parser *parser, Reading *readings)
{
	for (int i = 0; i < parser->schema->count; i++)
	{
		const ValueDefinition *value = &parser->schema->values[i];

		scan_expect(&parser->input, i == 0 ? "(" : ",");
		readings[i] = no_reading(value->interpolation);
		if (scan_accept(&parser->input, "NULL"))
			continue;
		if (value->interpolation == INTERPOLATE_LABEL)
			readings[i].label = scan_quoted(&parser->input);
		else
			readings[i].number = scan_number(&parser->input);
		check_reading(value, readings[i]);
	}
	scan_expect(&parser->input, ")");
}

static bool
number_follows(Scanner *input)
{
	char next = scan_peek(input);

	return char_is_digit(next) || next == '-' || next == '+' || next == '.';
}

/* Returns whether the coordinates are said to have Z. */
static bool
open_coordinates(Scanner *input)
{
	bool has_z = scan_accept(input, "Z");

	if (scan_accept(input, "M"))
		refuse("M coordinates");
	scan_expect(input, "(");
	return has_z;
}

static Rect
parse_x_and_y(Scanner *input)
{
	double x = scan_number(input);
	double y = scan_number(input);

	check_location(0, x, y);
	return rect_of_point(x, y);
}

/* A corner of a rectangle. */
static Rect
parse_pair(Scanner *input)
{
	Rect corner = parse_x_and_y(input);

	if (number_follows(input))
		refuse("rectangles with Z coordinates");
	return corner;
}

static Rect
parse_point(Parser *parser)
{
	bool announced = open_coordinates(&parser->input);
	Rect point = parse_x_and_y(&parser->input);

	parser->has_z = announced || number_follows(&parser->input);
	if (parser->has_z)
		parser->z = scan_number(&parser->input);
	if (number_follows(&parser->input))
		refuse("M coordinates");
	scan_expect(&parser->input, ")");
	return point;
}

/* Any two opposite corners. */
static Rect
parse_box(Scanner *input)
{
	Rect a = parse_pair(input);
	Rect b;

	scan_expect(input, ",");
	b = parse_pair(input);

	/* Not rect_union(): of 0 and -0, each corner keeps its own. */
	return (Rect){Min(b.x_low, a.x_low), Min(b.y_low, a.y_low), Max(a.x_low, b.x_low),
				  Max(a.y_low, b.y_low)};
}

/* A closed ring whose four sides are in turn parallel to one axis and the other. */
static Rect
parse_polygon(Scanner *input)
{
	Scanner start = *input;
	Rect area = RECT_EMPTY;
	Rect corners[5];
	bool x_first = true;
	bool y_first = true;

	scan_expect(input, "(");
	for (int i = 0; i < lengthof(corners); i++)
	{
		if (i > 0 && !scan_accept(input, ","))
			scan_fail(&start, "a rectangle parallel to the axes");
		corners[i] = parse_pair(input);
		area = rect_union(area, corners[i]);
	}
	for (int side = 0; side < 4; side++)
	{
		bool along_x = corners[side].y_low == corners[side + 1].y_low;
		bool along_y = corners[side].x_low == corners[side + 1].x_low;

		x_first &= side % 2 == 0 ? along_x : along_y;
		y_first &= side % 2 == 0 ? along_y : along_x;
	}
	if (!(x_first || y_first) || !rect_contains(corners[0], corners[4]) || !scan_accept(input, ")"))
		scan_fail(&start, "a rectangle parallel to the axes");
	return area;
}

static uint64
parse_hex(Scanner *input, int bytes, bool little_endian)
{
	uint64 value = 0;

	for (int i = 0; i < bytes; i++, input->next += 2)
	{
		uint8 byte;

		if (!isxdigit((unsigned char) input->next[0]) || !isxdigit((unsigned char) input->next[1]))
			scan_fail(input, "two more hexadecimal digits of a WKB point");
		hex_decode(input->next, 2, (char *) &byte);
		value |= (uint64) byte << 8 * (little_endian ? i : bytes - 1 - i);
	}
	return value;
}

static Rect
parse_wkb(Parser *parser)
{
	Scanner start = parser->input;
	uint64 order = parse_hex(&parser->input, 1, true);
	bool little_endian = order == EWKB_LITTLE_ENDIAN;
	EwkbHeader header = ewkb_decode_type((uint32) parse_hex(&parser->input, 4, little_endian));
	double coordinates[3] = {0};

	if (order > EWKB_LITTLE_ENDIAN || header.type != WKB_POINT)
		scan_fail(&start, "a WKB point");
	if (header.has_m)
		refuse("M coordinates");
	if (header.has_srid)
		note_srid(parser, (int32) parse_hex(&parser->input, 4, little_endian));
	for (int i = 0; i < 2 + header.has_z; i++)
	{
		uint64 bits = parse_hex(&parser->input, 8, little_endian);

		memcpy(&coordinates[i], &bits, sizeof(double));
	}
	parser->has_z = header.has_z;
	parser->z = coordinates[2];
	return rect_of_point(coordinates[0], coordinates[1]);
}

static Rect
parse_place(Parser *parser, bool *rectangle)
{
	Rect (*parse_coordinates)(Scanner *) = NULL;
	Rect place;

	*rectangle = false;
	if (scan_peek(&parser->input) == '0')
		return parse_wkb(parser);
	if (scan_accept(&parser->input, "POINT"))
		return parse_point(parser);
	if (scan_accept(&parser->input, "BOX"))
		parse_coordinates = parse_box;
	else if (scan_accept(&parser->input, "POLYGON"))
		parse_coordinates = parse_polygon;
	else
		scan_fail(&parser->input, "POINT, BOX, POLYGON or hexadecimal WKB");
	*rectangle = true;
	if (open_coordinates(&parser->input))
		refuse("rectangles with Z coordinates");
	place = parse_coordinates(&parser->input);
	scan_expect(&parser->input, ")");
	return place;
}

static TimestampTz
parse_time(Scanner *input)
{
	char buffer[MAX_TIME_LENGTH + 1];
	size_t length;
	TimestampTz at;

	scan_peek(input);
	length = strcspn(input->next, ",])}");
	if (length == 0 || length > MAX_TIME_LENGTH)
		scan_fail(input, "a time");
	memcpy(buffer, input->next, length);
	buffer[length] = '\0';
	input->next += length;
	at = DatumGetTimestampTz(DirectFunctionCall3(timestamptz_in, CStringGetDatum(buffer),
												 ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
	check_finite_time(at);
	return at;
}

/* The first fix shows whether there is a Z, which is then the last value. */
static void
create_track(Parser *parser, bool rectangles)
{
	parser->track = track_create(0, rectangles, 8);
	track_set_schema(parser->track, parser->has_z
										? schema_with(parser->schema, ALTITUDE, INTERPOLATE_LINEAR)
										: parser->schema);
}

static void
parse_fix(Parser *parser, bool starts_leg)
{
	Scanner start;
	bool rectangle;
	Rect place;
	Reading readings[MAX_VALUES];
	int count = schema_count(parser->schema);

	CHECK_FOR_INTERRUPTS();
	parse_srid(parser);
	start = parser->input;
	place = parse_place(parser, &rectangle);
	if (parser->track == NULL)
		create_track(parser, rectangle);
	if (rectangle != track_has_rectangles(parser->track))
		scan_fail(&start, rectangle ? "another point" : "another rectangle");
	if (count + parser->has_z != schema_count(parser->track->schema))
		scan_fail(&start, parser->has_z ? "another point without Z" : "another point with Z");
	if (count > 0)
		parse_readings(parser, readings);
	if (parser->has_z)
	{
		readings[count].number = parser->z;
		check_reading(&parser->track->schema->values[count], readings[count]);
	}
	scan_expect(&parser->input, "@");
	track_add(parser->track, parse_time(&parser->input), place, starts_leg);
	for (int value = 0; value < count + parser->has_z; value++)
		track_readings(parser->track, parser->track->count - 1)[value] = readings[value];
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
	clipped = track_create_like(&leg, leg.count);
	track_append_clipped(clipped, &leg, kept);
	track->count = first;
	for (int fix = 0; fix < clipped->count; fix++)
		track_add_fix(track, clipped, fix, fix == 0);
	track_free(clipped);
}

static void
parse_leg(Parser *parser)
{
	int first = parser->track ? parser->track->count : 0;
	bool first_open = scan_accept(&parser->input, "(");
	bool last_open;

	if (!first_open)
		scan_expect(&parser->input, "[");
	parse_fix(parser, true);
	while (scan_accept(&parser->input, ","))
		parse_fix(parser, false);
	if (parser->track->count == first + 1 && (first_open || scan_peek(&parser->input) == ')'))
		scan_fail(&parser->input, "a second fix in a leg with an open bound");
	last_open = scan_accept(&parser->input, ")");
	if (!last_open && !scan_accept(&parser->input, "]"))
		scan_fail(&parser->input, "\",\" or \"]\"");
	parser->track->srid = parser->srid;
	if (first_open || last_open)
		close_bounds(parser->track, first, first_open, last_open);
}

/* A leg, or a fix that is a leg by itself. */
static void
parse_member(Parser *parser)
{
	if (scan_peek(&parser->input) == '[' || scan_peek(&parser->input) == '(')
		parse_leg(parser);
	else
		parse_fix(parser, true);
}

Track *
track_parse(const char *text)
{
	Parser parser = {.input = scan_start(text, "trajectory", SYNTAX_HINT)};
	bool set;

	parse_version(&parser.input);
	parse_srid(&parser);
	parse_interpolation(&parser.input);
	parse_srid(&parser);
	parse_schema(&parser);
	set = scan_accept(&parser.input, "{");
	parse_member(&parser);
	while (set && scan_accept(&parser.input, ","))
		parse_member(&parser);
	if (set && !scan_accept(&parser.input, "}"))
		scan_fail(&parser.input, "\",\" or \"}\"");
	if (scan_peek(&parser.input) != '\0')
		scan_fail(&parser.input, "the end");
	parser.track->srid = parser.srid;
	return parser.track;
}
