/*
 * The SQL functions of the type grid_layout.
 */
#include "postgres.h"

#include "fmgr.h"

#include "analysis/grids/arrays.h"
#include "server/format_version.h"
#include "server/soft_input.h"

static const GridLayout *
layout_argument(FunctionCallInfo fcinfo)
{
	const GridLayout *layout = (const GridLayout *) PG_DETOAST_DATUM(PG_GETARG_DATUM(0));

	if (layout->version != LAYOUT_VERSION)
		refuse_format_version("grid_layout", layout->version);
	return layout;
}

static Datum
grid_layout_from_text(PG_FUNCTION_ARGS)
{
	Growth growth = growth_parse(PG_GETARG_CSTRING(0));

	PG_RETURN_POINTER(layout_of_growth(&growth));
}

PG_FUNCTION_INFO_V1(grid_layout_in);
Datum
grid_layout_in(PG_FUNCTION_ARGS)
{
	return soft_input(fcinfo, grid_layout_from_text);
}

PG_FUNCTION_INFO_V1(grid_layout_out);
Datum
grid_layout_out(PG_FUNCTION_ARGS)
{
	Growth growth = growth_of_layout(layout_argument(fcinfo));

	PG_RETURN_CSTRING(growth_print(&growth));
}

PG_FUNCTION_INFO_V1(grid_layout_recv);
Datum
grid_layout_recv(PG_FUNCTION_ARGS)
{
	Growth growth = growth_receive((StringInfo) PG_GETARG_POINTER(0));

	PG_RETURN_POINTER(layout_of_growth(&growth));
}

PG_FUNCTION_INFO_V1(grid_layout_send);
Datum
grid_layout_send(PG_FUNCTION_ARGS)
{
	Growth growth = growth_of_layout(layout_argument(fcinfo));

	PG_RETURN_BYTEA_P(growth_send(&growth));
}

PG_FUNCTION_INFO_V1(grid_layout_of_shape);
Datum
grid_layout_of_shape(PG_FUNCTION_ARGS)
{
	Coordinates shape = coordinates_from_array(PG_GETARG_DATUM(0), ANY_RANK, "shape");
	Growth growth = growth_begin(&shape);

	PG_RETURN_POINTER(layout_of_growth(&growth));
}

PG_FUNCTION_INFO_V1(grid_layout_shape);
Datum
grid_layout_shape(PG_FUNCTION_ARGS)
{
	Coordinates shape = layout_shape(layout_argument(fcinfo));

	return coordinates_to_array(&shape);
}

PG_FUNCTION_INFO_V1(grid_extend);
Datum
grid_extend(PG_FUNCTION_ARGS)
{
	Growth growth = growth_of_layout(layout_argument(fcinfo));

	growth_extend(&growth, (int64) PG_GETARG_INT32(1) - 1, PG_GETARG_INT32(2));
	PG_RETURN_POINTER(layout_of_growth(&growth));
}

PG_FUNCTION_INFO_V1(grid_address);
Datum
grid_address(PG_FUNCTION_ARGS)
{
	const GridLayout *layout = layout_argument(fcinfo);
	Coordinates shape = layout_shape(layout);
	Coordinates index = coordinates_from_array(PG_GETARG_DATUM(1), layout->rank, "index");

	check_index(&index, &shape, "index");
	PG_RETURN_INT64(layout_address(layout, &index));
}

PG_FUNCTION_INFO_V1(grid_index);
Datum
grid_index(PG_FUNCTION_ARGS)
{
	const GridLayout *layout = layout_argument(fcinfo);
	int64 address = PG_GETARG_INT64(1);
	Coordinates index;

	if (address < 0 || address >= layout->cell_count)
		ereport(ERROR,
				(errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR), errmsg("address is outside the grid"),
				 errdetail("Addresses run from 0 to %lld.", (long long) layout->cell_count - 1)));
	index = layout_index(layout, address);
	return coordinates_to_array(&index);
}
