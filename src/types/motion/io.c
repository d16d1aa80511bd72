/*
 * A motion's text and binary forms.
 *
 *		SRID=4326;POINT(1 2)@2026-01-05 08:00:00+00 VELOCITY(3 4)
 *		BOX(1 2,3 4)@2026-01-05 08:00:00+00 VELOCITY(-1 0,1 0)
 */
#include "postgres.h"

#include "fmgr.h"
#include "libpq/pqformat.h"

#include "geometry/text.h"
#include "server/format_version.h"
#include "server/soft_input.h"
#include "server/srid_modifier.h"
#include "types/motion/motion.h"

#define BINARY_VERSION 1

static Rect
scan_corners(Scanner *scanner, bool rectangle)
{
	Rect rect;

	scan_expect(scanner, "(");
	rect.x_low = rect.x_high = scan_number(scanner);
	rect.y_low = rect.y_high = scan_number(scanner);
	if (rectangle)
	{
		scan_expect(scanner, ",");
		rect.x_high = scan_number(scanner);
		rect.y_high = scan_number(scanner);
	}
	scan_expect(scanner, ")");
	return rect;
}

static Datum
motion_from_text(PG_FUNCTION_ARGS)
{
	Scanner scanner =
		scan_start(PG_GETARG_CSTRING(0), "motion",
				   "A motion reads like POINT(1 2)@2026-01-05 08:00:00+00 VELOCITY(3 4).");
	Motion motion = {0};

	if (scan_accept(&scanner, "SRID="))
	{
		motion.srid = scan_integer(&scanner);
		scan_expect(&scanner, ";");
	}
	motion.rectangle = scan_accept(&scanner, "BOX");
	if (!motion.rectangle && !scan_accept(&scanner, "POINT"))
		scan_fail(&scanner, "POINT or BOX");
	motion.area = scan_corners(&scanner, motion.rectangle);
	scan_expect(&scanner, "@");
	motion.at = scan_time_before(&scanner, "VELOCITY");
	motion.velocity = scan_corners(&scanner, motion.rectangle);
	if (scan_peek(&scanner) != '\0')
		scan_fail(&scanner, "the end");
	check_srid_modifier("motion", motion.srid, input_srid_modifier(fcinfo));
	return motion_store(&motion);
}

PG_FUNCTION_INFO_V1(motion_in);
Datum
motion_in(PG_FUNCTION_ARGS)
{
	return soft_input(fcinfo, motion_from_text);
}

static void
print_corners(StringInfo text, Rect rect, bool rectangle)
{
	appendStringInfoChar(text, '(');
	print_pair(text, rect.x_low, rect.y_low);
	if (rectangle)
	{
		appendStringInfoChar(text, ',');
		print_pair(text, rect.x_high, rect.y_high);
	}
	appendStringInfoChar(text, ')');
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
	print_corners(&text, motion.area, motion.rectangle);
	appendStringInfoChar(&text, '@');
	print_time(&text, motion.at);
	appendStringInfoString(&text, " VELOCITY");
	print_corners(&text, motion.velocity, motion.rectangle);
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
		refuse_format_version("motion", version);
	shape = pq_getmsgbyte(message);
	if (shape > 1)
		ereport(ERROR, (errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
						errmsg("unknown motion shape %d", shape)));
	motion.rectangle = shape == 1;
	motion.srid = (int32) pq_getmsgint(message, sizeof(int32));
	motion.at = pq_getmsgint64(message);
	motion.area = receive_corners(message, motion.rectangle);
	motion.velocity = receive_corners(message, motion.rectangle);
	check_srid_modifier("motion", motion.srid, input_srid_modifier(fcinfo));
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
