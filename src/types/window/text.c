/*
 * A window's text form: [VERSION=n;] [SRID=n;] shape [WHERE conditions] [AT time | DURING range].
 *
 *		EVERYWHERE		POINT(1 2)		BOX(1 2,3 4)		CIRCLE(1 2,5)
 *		POLYGON((0 0,4 0,0 4)), or any other well-known text of two dimensions
 *		MOVING BOX(1 2,3 4)@time PER SECOND(1 0,1 0)
 *		WITHIN 400 OF (trajectory)		WITHIN 400 OF any shape but a circle
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/fmgroids.h"

#include "geometry/period.h"
#include "geometry/text.h"
#include "server/arguments.h"
#include "server/soft_input.h"
#include "types/trajectory/stored.h"
#include "types/trajectory/text.h"
#include "types/window/condition_forms.h"
#include "types/window/definition.h"
#include "types/window/mistakes.h"

typedef void (*PartParser)(Scanner *scanner, Outline *outline);

static void parse_geometry(Scanner *scanner, Outline *outline);

static Point
parse_pair(Scanner *scanner)
{
	double x = scan_number(scanner);

	return (Point){x, scan_number(scanner)};
}

static Rect
parse_corners(Scanner *scanner)
{
	Point low;
	Point high;

	scan_expect(scanner, "(");
	low = parse_pair(scanner);
	scan_expect(scanner, ",");
	high = parse_pair(scanner);
	scan_expect(scanner, ")");
	return (Rect){low.x, low.y, high.x, high.y};
}

/* Any two opposite corners. */
static Rect
parse_box(Scanner *scanner, int32 srid)
{
	Rect given = parse_corners(scanner);
	bool swap_x = given.x_low > given.x_high;
	bool swap_y = given.y_low > given.y_high;

	notice_reversed_box(srid, given);
	return (Rect){swap_x ? given.x_high : given.x_low, swap_y ? given.y_high : given.y_low,
				  swap_x ? given.x_low : given.x_high, swap_y ? given.y_low : given.y_high};
}

static void
parse_list(Scanner *scanner, Outline *outline, PartParser parse_item)
{
	if (scan_accept(scanner, "EMPTY"))
		return;
	scan_expect(scanner, "(");
	do
		parse_item(scanner, outline);
	while (scan_accept(scanner, ","));
	scan_expect(scanner, ")");
}

static void
parse_vertex(Scanner *scanner, Outline *outline)
{
	outline_add_vertex(outline, parse_pair(scanner));
}

static void
parse_part(Scanner *scanner, Outline *outline, PartKind kind)
{
	if (scan_accept(scanner, "EMPTY"))
		return;
	outline_start_part(outline, kind);
	parse_list(scanner, outline, parse_vertex);
}

/* In a MULTIPOINT the parentheses are optional. */
static void
parse_point(Scanner *scanner, Outline *outline)
{
	if (scan_peek(scanner) == '(' || pg_ascii_toupper(scan_peek(scanner)) == 'E')
		parse_part(scanner, outline, PART_POINT);
	else
	{
		outline_start_part(outline, PART_POINT);
		parse_vertex(scanner, outline);
	}
}

static void
parse_line(Scanner *scanner, Outline *outline)
{
	parse_part(scanner, outline, PART_LINE);
}

static void
parse_polygon(Scanner *scanner, Outline *outline)
{
	if (scan_accept(scanner, "EMPTY"))
		return;
	scan_expect(scanner, "(");
	outline_start_part(outline, PART_SHELL);
	parse_list(scanner, outline, parse_vertex);
	while (scan_accept(scanner, ","))
		parse_part(scanner, outline, PART_HOLE);
	scan_expect(scanner, ")");
}

static void
parse_geometry(Scanner *scanner, Outline *outline)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	if (scan_accept(scanner, "POINT"))
		parse_part(scanner, outline, PART_POINT);
	else if (scan_accept(scanner, "LINESTRING"))
		parse_line(scanner, outline);
	else if (scan_accept(scanner, "POLYGON"))
		parse_polygon(scanner, outline);
	else if (scan_accept(scanner, "MULTIPOINT"))
		parse_list(scanner, outline, parse_point);
	else if (scan_accept(scanner, "MULTILINESTRING"))
		parse_list(scanner, outline, parse_line);
	else if (scan_accept(scanner, "MULTIPOLYGON"))
		parse_list(scanner, outline, parse_polygon);
	else if (scan_accept(scanner, "GEOMETRYCOLLECTION"))
		parse_list(scanner, outline, parse_geometry);
	else
		scan_fail(scanner, "a shape");
}

static void
parse_circle(Scanner *scanner, WindowDefinition *definition)
{
	Point centre;

	scan_expect(scanner, "(");
	centre = parse_pair(scanner);
	scan_expect(scanner, ",");
	definition->shape = SHAPE_CIRCLE;
	definition->area = rect_of_point(centre.x, centre.y);
	definition->radius = scan_number(scanner);
	scan_expect(scanner, ")");
}

static void
parse_moving_box(Scanner *scanner, WindowDefinition *definition)
{
	definition->shape = SHAPE_MOVING_BOX;
	scan_expect(scanner, "BOX");
	definition->moving.area = parse_corners(scanner);
	scan_expect(scanner, "@");
	definition->moving.at = scan_time_before(scanner, "PER SECOND");
	definition->moving.velocity = parse_corners(scanner);
}

static void
parse_track(Scanner *scanner, WindowDefinition *definition)
{
	const char *start;
	bool quoted = false;
	Track *track;

	definition->shape = SHAPE_TRACK;
	start = scanner->next;
	for (int depth = 1; depth > 0; scanner->next++)
	{
		if (*scanner->next == '\0')
			scan_fail(scanner, "\")\"");
		quoted ^= *scanner->next == '"';
		depth += quoted ? 0 : (*scanner->next == '(') - (*scanner->next == ')');
	}
	track = track_parse(pnstrdup(start, scanner->next - 1 - start));
	if (definition->srid == NO_SRID)
		definition->srid = track->srid;
	else if (track->srid == 0)
		track->srid = definition->srid;
	definition->track = track_store(track);
}

static void
parse_shape(Scanner *scanner, WindowDefinition *definition)
{
	bool within = scan_accept(scanner, "WITHIN");

	if (within)
	{
		definition->radius = scan_number(scanner);
		scan_expect(scanner, "OF");
	}
	if (scan_accept(scanner, "EVERYWHERE"))
		definition->shape = SHAPE_EVERYWHERE;
	else if (scan_accept(scanner, "BOX"))
	{
		definition->shape = SHAPE_BOX;
		definition->area = parse_box(scanner, definition->srid);
	}
	else if (!within && scan_accept(scanner, "CIRCLE"))
		parse_circle(scanner, definition);
	else if (scan_accept(scanner, "MOVING"))
		parse_moving_box(scanner, definition);
	else if (within && scan_accept(scanner, "("))
		parse_track(scanner, definition);
	else
	{
		Outline outline = {0};

		parse_geometry(scanner, &outline);
		window_set_outline(definition, outline);
	}
}

static Datum
parse_range(const char *text)
{
	return OidInputFunctionCall(F_RANGE_IN, pstrdup(text), TSTZRANGEOID, -1);
}

static Period
parse_period(Scanner *scanner)
{
	if (scan_accept(scanner, "AT"))
		return period_of_instant(scan_time_before(scanner, ""));
	if (scan_accept(scanner, "DURING"))
		return period_from_range(parse_range(scanner->next));
	if (scan_peek(scanner) != '\0')
		scan_fail(scanner, "AT or DURING");
	return PERIOD_ALWAYS;
}

static bool
parse_setting(Scanner *scanner, const char *name, int32 *value)
{
	if (!scan_accept(scanner, name))
		return false;
	scan_expect(scanner, "=");
	*value = scan_integer(scanner);
	scan_expect(scanner, ";");
	return true;
}

static Datum
stwindow_from_text(PG_FUNCTION_ARGS)
{
	Scanner scanner = scan_start(PG_GETARG_CSTRING(0), "stwindow",
								 "A window reads like BOX(1 2,3 4) DURING [2026-01-05 08:00:00+00, "
								 "2026-01-05 09:00:00+00].");
	WindowDefinition definition = {.srid = NO_SRID};
	int32 version;

	if (parse_setting(&scanner, "VERSION", &version))
		check_window_version(version);
	if (parse_setting(&scanner, "SRID", &definition.srid))
		check_srid(definition.srid);
	parse_shape(&scanner, &definition);
	definition.conditions = conditions_parse(&scanner);
	definition.period = parse_period(&scanner);
	return window_store(&definition);
}

PG_FUNCTION_INFO_V1(stwindow_in);
Datum
stwindow_in(PG_FUNCTION_ARGS)
{
	return soft_input(fcinfo, stwindow_from_text);
}

static void
print_corners(StringInfo text, const char *name, Rect rect)
{
	appendStringInfo(text, "%s(", name);
	print_pair(text, rect.x_low, rect.y_low);
	appendStringInfoChar(text, ',');
	print_pair(text, rect.x_high, rect.y_high);
	appendStringInfoChar(text, ')');
}

static void
print_vertices(StringInfo text, const Point *vertices, int count)
{
	for (int i = 0; i < count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		appendStringInfoChar(text, i == 0 ? '(' : ',');
		print_pair(text, vertices[i].x, vertices[i].y);
	}
	appendStringInfoChar(text, ')');
}

static void
print_outline(StringInfo text, const Outline *outline)
{
	static const char *const openings[] = {"POINT", "LINESTRING", "POLYGON(", ""};
	const Point *vertices = outline->vertices;
	int geometries = 0;

	for (int i = 0; i < outline->part_count; i++)
		geometries += outline->parts[i].kind != PART_HOLE;
	if (geometries != 1)
		appendStringInfo(text, "GEOMETRYCOLLECTION%s", geometries == 0 ? " EMPTY" : "(");
	for (int i = 0; i < outline->part_count; i++)
	{
		OutlinePart part = outline->parts[i];
		bool hole_follows = i + 1 < outline->part_count && outline->parts[i + 1].kind == PART_HOLE;

		appendStringInfo(text, "%s%s", i > 0 ? "," : "", openings[part.kind]);
		print_vertices(text, vertices, part.vertex_count);
		if (part.kind >= PART_SHELL && !hole_follows)
			appendStringInfoChar(text, ')');
		vertices += part.vertex_count;
	}
	if (geometries > 1)
		appendStringInfoChar(text, ')');
}

static void
print_shape(StringInfo text, const WindowDefinition *definition)
{
	Point corner = {definition->area.x_low, definition->area.y_low};

	if (definition->shape == SHAPE_TRACK || window_has_extra_radius(definition))
	{
		appendStringInfoString(text, "WITHIN ");
		print_number(text, definition->radius);
		appendStringInfoString(text, " OF ");
	}
	switch (definition->shape)
	{
		case SHAPE_EVERYWHERE:
			appendStringInfoString(text, "EVERYWHERE");
			break;
		case SHAPE_POINT:
			appendStringInfoString(text, "POINT");
			print_vertices(text, &corner, 1);
			break;
		case SHAPE_BOX:
			print_corners(text, "BOX", definition->area);
			break;
		case SHAPE_CIRCLE:
			appendStringInfoString(text, "CIRCLE(");
			print_pair(text, corner.x, corner.y);
			appendStringInfoChar(text, ',');
			print_number(text, definition->radius);
			appendStringInfoChar(text, ')');
			break;
		case SHAPE_REGION:
			print_outline(text, &definition->outline);
			break;
		case SHAPE_MOVING_BOX:
			print_corners(text, "MOVING BOX", definition->moving.area);
			appendStringInfoChar(text, '@');
			print_time(text, definition->moving.at);
			print_corners(text, " PER SECOND", definition->moving.velocity);
			break;
		case SHAPE_TRACK:
			appendStringInfo(text, "(%s)", track_print(track_load(definition->track)));
			break;
	}
}

static void
print_period(StringInfo text, Period period)
{
	bool starts = !TIMESTAMP_IS_NOBEGIN(period.first);
	bool ends = !TIMESTAMP_IS_NOEND(period.last);

	if (period_is_empty(period))
		appendStringInfoString(text, " DURING empty");
	else if (period.first == period.last)
	{
		appendStringInfoString(text, " AT ");
		print_time(text, period.first);
	}
	else if (starts || ends)
	{
		appendStringInfoString(text, starts ? " DURING [" : " DURING (");
		if (starts)
			print_time(text, period.first);
		appendStringInfoString(text, starts && ends ? ", " : ",");
		if (ends)
			print_time(text, period.last);
		appendStringInfoChar(text, ends ? ']' : ')');
	}
}

PG_FUNCTION_INFO_V1(stwindow_out);
Datum
stwindow_out(PG_FUNCTION_ARGS)
{
	WindowDefinition definition = window_load(PG_GETARG_DATUM(0));
	StringInfoData text;

	initStringInfo(&text);
	if (window_version(&definition) > 1)
		appendStringInfo(&text, "VERSION=%d;", window_version(&definition));
	if (definition.srid != NO_SRID && definition.shape != SHAPE_TRACK)
		appendStringInfo(&text, "SRID=%d;", definition.srid);
	print_shape(&text, &definition);
	conditions_print(&text, definition.conditions);
	print_period(&text, definition.period);
	PG_RETURN_CSTRING(text.data);
}

PG_FUNCTION_INFO_V1(stwindow_period);
Datum
stwindow_period(PG_FUNCTION_ARGS)
{
	char *given = text_argument(fcinfo, 0);
	Scanner scanner = scan_start(given, NULL, NULL);

	if (scan_accept(&scanner, "[") || scan_accept(&scanner, "(") || scan_accept(&scanner, "EMPTY"))
		return parse_range(given);
	notice_date_text(given);
	return period_to_range(period_of_instant(scan_time_before(&scanner, "")));
}
