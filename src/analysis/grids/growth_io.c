/*
 * The text and binary forms of a layout. Both give its first shape and its extensions, from which
 * the axial vectors are worked out anew, so no input can make them inconsistent.
 *
 *		{4,3,1} EXTEND(3,2) EXTEND(2,1)
 *
 * The shape is written as an array because SQL reads grid_layout('{4,3,1}') as a cast.
 */
#include "postgres.h"

#include "libpq/pqformat.h"
#include "miscadmin.h"

#include "analysis/grids/layout.h"
#include "geometry/text.h"
#include "server/format_version.h"

static Coordinates
shape_at_creation(const Growth *growth)
{
	Coordinates shape = growth->first_shape;

	shape.along[0] = growth->extensions[0].amount;
	return shape;
}

Growth
growth_parse(const char *text)
{
	Scanner scanner = scan_start(text, "grid_layout",
								 "A layout is written like {4,3,1} EXTEND(3,2) EXTEND(2,1).");
	Coordinates shape = {0};
	Growth growth;

	scan_expect(&scanner, "{");
	do
	{
		check_rank(shape.rank + 1);
		shape.along[shape.rank++] = scan_integer(&scanner);
	} while (scan_accept(&scanner, ","));
	scan_expect(&scanner, "}");

	growth = growth_begin(&shape);
	while (scan_peek(&scanner) != '\0')
	{
		int64 axis;

		CHECK_FOR_INTERRUPTS();
		scan_expect(&scanner, "EXTEND");
		scan_expect(&scanner, "(");
		axis = scan_integer(&scanner);
		scan_expect(&scanner, ",");
		growth_extend(&growth, axis - 1, scan_integer(&scanner));
		scan_expect(&scanner, ")");
	}
	return growth;
}

char *
growth_print(const Growth *growth)
{
	Coordinates shape = shape_at_creation(growth);
	StringInfoData text;

	initStringInfo(&text);
	for (int axis = 0; axis < shape.rank; axis++)
		appendStringInfo(&text, "%s%d", axis == 0 ? "{" : ",", (int) shape.along[axis]);
	appendStringInfoChar(&text, '}');
	for (int i = 1; i < growth->count; i++)
		appendStringInfo(&text, " EXTEND(%d,%d)", growth->extensions[i].axis + 1,
						 growth->extensions[i].amount);
	return text.data;
}

static int32
receive_integer(StringInfo message)
{
	return (int32) pq_getmsgint(message, sizeof(int32));
}

Growth
growth_receive(StringInfo message)
{
	int version = pq_getmsgbyte(message);
	Coordinates shape = {0};
	Growth growth;

	if (version != LAYOUT_VERSION)
		refuse_format_version("grid_layout", version);
	shape.rank = pq_getmsgbyte(message);
	check_rank(shape.rank);
	for (int axis = 0; axis < shape.rank; axis++)
		shape.along[axis] = receive_integer(message);

	growth = growth_begin(&shape);
	for (uint32 left = pq_getmsgint(message, sizeof(uint32)); left > 0; left--)
	{
		int axis = pq_getmsgbyte(message);

		CHECK_FOR_INTERRUPTS();
		growth_extend(&growth, axis - 1, receive_integer(message));
	}
	return growth;
}

bytea *
growth_send(const Growth *growth)
{
	Coordinates shape = shape_at_creation(growth);
	StringInfoData message;

	pq_begintypsend(&message);
	pq_sendbyte(&message, LAYOUT_VERSION);
	pq_sendbyte(&message, shape.rank);
	for (int axis = 0; axis < shape.rank; axis++)
		pq_sendint32(&message, shape.along[axis]);
	pq_sendint32(&message, growth->count - 1);
	for (int i = 1; i < growth->count; i++)
	{
		pq_sendbyte(&message, growth->extensions[i].axis + 1);
		pq_sendint32(&message, growth->extensions[i].amount);
	}
	return pq_endtypsend(&message);
}
