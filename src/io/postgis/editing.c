/*
 * The forms of append_fix(), insert_fix() and trajectory_along() that take geometries.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/lsyscache.h"

#include "base/array.h"
#include "compat.h"
#include "io/postgis/calls.h"
#include "server/arguments.h"
#include "types/trajectory/edit.h"
#include "types/trajectory/stored.h"
#include "types/trajectory/timetable.h"

static Datum
add_point(FunctionCallInfo fcinfo, Datum (*add_fix)(FunctionCallInfo, const AppendedFix *))
{
	FunctionCallInfo call = inner_call(fcinfo);
	WkbGeometry geometry = PG_ARGISNULL(1) ? (WkbGeometry){0} : geometry_argument(fcinfo, 1);
	Point location = {0};
	bool located = wkb_to_point(&geometry, &location);
	AppendedFix fix = {rect_of_point(location.x, location.y), false, geometry.srid,
					   located ? wkb_height(&geometry, 0) : NAN};
	Datum track = add_fix(call, located ? &fix : NULL);

	fcinfo->isnull = call->isnull;
	return track;
}

PG_FUNCTION_INFO_V1(postgis_append_fix);
Datum
postgis_append_fix(PG_FUNCTION_ARGS)
{
	return add_point(fcinfo, append_fix_call);
}

PG_FUNCTION_INFO_V1(postgis_insert_fix);
Datum
postgis_insert_fix(PG_FUNCTION_ARGS)
{
	return add_point(fcinfo, insert_fix_call);
}

static Point *
read_stops(ArrayType *array, int count, int32 srid)
{
	ArrayIterator iterator = array_create_iterator(array, 0, NULL);
	Point *stops = array_new(Point, count);
	Datum element;
	bool is_null;

	refuse_null_elements(array, "stops", NULL);
	for (int i = 0; array_iterate(iterator, &element, &is_null); i++)
	{
		WkbGeometry stop = geometry_read(ARR_ELEMTYPE(array), element);

		CHECK_FOR_INTERRUPTS();
		check_same_srid(srid, stop.srid);
		if (!wkb_to_point(&stop, &stops[i]))
			ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("stop %d is empty", i + 1));
	}
	return stops;
}

PG_FUNCTION_INFO_V1(postgis_trajectory_along);
Datum
postgis_trajectory_along(PG_FUNCTION_ARGS)
{
	WkbGeometry path = geometry_argument(fcinfo, 0);
	ArrayType *stops = PG_GETARG_ARRAYTYPE_P(1);
	int count = list_argument_length(stops, "stops");

	if (path.outline.part_count != 1 || path.outline.parts[0].kind != PART_LINE)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("path must be a single line"),
				errhint("ST_LineMerge() joins the parts of a MULTILINESTRING."));
	return track_store(track_along(path.srid, path.outline.vertices, path.outline.vertex_count,
								   read_stops(stops, count, path.srid), count,
								   PG_GETARG_ARRAYTYPE_P(2)));
}
