/*
 * The SQL functions of density grids.
 */
#include "postgres.h"

#include "utils/memutils.h"
#include "utils/rangetypes.h"
#include "utils/timestamp.h"

#include "analysis/grids/arrays.h"
#include "analysis/grids/density.h"
#include "analysis/grids/store.h"
#include "geometry/period.h"
#include "server/arguments.h"
#include "server/query.h"
#include "server/result.h"
#include "types/trajectory/stored.h"

/* Most chunks of a larger box are likely to be empty, so it is quicker to read all that exist. */
#define MAX_CHUNK_LOOKUPS 100000

/* A call of density_cells(). */
typedef struct CellListing
{
	ReturnSetInfo *result;
	DensityFrame frame;
	Rect area;
	Period period;
	MemoryContext row_memory;
} CellListing;

static DensityFrame
frame_arguments(FunctionCallInfo fcinfo)
{
	DensityFrame frame = {.origin = *PG_GETARG_POINT_P(2),
						  .start = PG_GETARG_TIMESTAMPTZ(3),
						  .cell_size = PG_GETARG_FLOAT8(4),
						  .slot_length =
							  positive_interval_microseconds(PG_GETARG_INTERVAL_P(5), "time_slot"),
						  .srid = SRID_NOT_YET_KNOWN};

	if (!PG_ARGISNULL(7))
		frame.square_latitude = PG_GETARG_FLOAT8(7);
	else if (fabs(frame.origin.y) < 90)
		frame.square_latitude = frame.origin.y;
	return frame;
}

static void
read_tracks(FunctionCallInfo fcinfo, const char *sql, Density *density)
{
	static const QueryColumn column = {"track", COLUMN_TRACK};
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "density track", ALLOCSET_DEFAULT_SIZES);
	QueryReader *reader = query_open(fcinfo, "tracks_sql", sql, &column, 1);

	while (query_next(reader))
	{
		MemoryContext caller;
		Track *track;

		if (query_is_null(reader, 0))
			continue;
		caller = MemoryContextSwitchTo(memory);
		track = track_load_places(query_datum(reader, 0));
		MemoryContextSwitchTo(caller);
		density_add_track(density, track);
		MemoryContextReset(memory);
	}
	query_close(reader);
}

/* Closes the grid. */
static Datum
add_tracks(FunctionCallInfo fcinfo, Grid *grid, DensityFrame frame, bool grow)
{
	Density density = density_begin(grid, frame, grow);
	double seconds;

	read_tracks(fcinfo, text_argument(fcinfo, 1), &density);
	seconds = density_finish(&density);
	grid_close(grid);
	PG_RETURN_FLOAT8(seconds);
}

PG_FUNCTION_INFO_V1(add_to_density);
Datum
add_to_density(PG_FUNCTION_ARGS)
{
	Grid *grid;

	refuse_null_arguments(fcinfo, PG_NARGS() - 1);
	grid = grid_open(text_argument(fcinfo, 0), false);
	return add_tracks(fcinfo, grid, frame_arguments(fcinfo), PG_GETARG_BOOL(6));
}

PG_FUNCTION_INFO_V1(add_to_framed_density);
Datum
add_to_framed_density(PG_FUNCTION_ARGS)
{
	Grid *grid;

	refuse_null_arguments(fcinfo, PG_NARGS());
	grid = grid_open(text_argument(fcinfo, 0), false);
	return add_tracks(fcinfo, grid, frame_required(grid), PG_GETARG_BOOL(2));
}

static Datum
frame_record(FunctionCallInfo fcinfo, const DensityFrame *frame)
{
	Interval slot = {.time = frame->slot_length};
	bool has_srid = frame->srid != SRID_NOT_YET_KNOWN;
	Datum values[] = {point_datum(frame->origin),
					  TimestampTzGetDatum(frame->start),
					  Float8GetDatum(frame->cell_size),
					  IntervalPGetDatum(&slot),
					  Float8GetDatum(frame->square_latitude),
					  Int32GetDatum(frame->srid)};
	bool nulls[] = {false, false, false, false, has_srid && frame->srid != SRID_SPHERE, !has_srid};

	return result_record(fcinfo, values, nulls);
}

PG_FUNCTION_INFO_V1(density_frame);
Datum
density_frame(PG_FUNCTION_ARGS)
{
	Grid *grid = grid_open(text_argument(fcinfo, 0), true);
	DensityFrame frame;
	bool found = frame_load(grid, &frame);

	grid_close(grid);
	if (!found)
		PG_RETURN_NULL();
	return frame_record(fcinfo, &frame);
}

/* A cell holds its low borders and not its high ones; the area holds all of its own. */
static bool
cell_meets_area(const CellListing *listing, Rect cell)
{
	int turns = listing->frame.srid == SRID_SPHERE ? 1 : 0;
	Rect area = listing->area;

	if (cell.y_low > area.y_high || cell.y_high <= area.y_low)
		return false;
	for (int turn = -turns; turn <= turns; turn++)
		if (cell.x_low + 360 * turn <= area.x_high && cell.x_high + 360 * turn > area.x_low)
			return true;
	return false;
}

/* Includes `first` and not `end`. A slot that outlasts the range of times has no upper bound. */
static Datum
slot_range(TimestampTz first, TimestampTz end)
{
	RangeBound lower = {TimestampTzGetDatum(first), false, true, true};
	RangeBound upper = {TimestampTzGetDatum(end), end == END_TIMESTAMP, false, false};

	return time_range_of_bounds(&lower, &upper);
}

static void
list_cell(const Coordinates *index, double seconds, void *context)
{
	const CellListing *listing = context;
	Rect cell = frame_cell_area(&listing->frame, (Cell){index->along[0], index->along[1]});
	BOX area = {.low = {cell.x_low, cell.y_low}, .high = {cell.x_high, cell.y_high}};
	TimestampTz first = frame_slot_start(&listing->frame, index->along[2]);
	TimestampTz end = frame_slot_start(&listing->frame, index->along[2] + 1);
	MemoryContext caller;

	if (first == END_TIMESTAMP || first > listing->period.last || end <= listing->period.first ||
		!cell_meets_area(listing, cell))
		return;
	caller = MemoryContextSwitchTo(listing->row_memory);
	result_add(listing->result,
			   (Datum[]){coordinates_to_array(index), BoxPGetDatum(&area), slot_range(first, end),
						 Float8GetDatum(seconds)},
			   NULL);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(listing->row_memory);
}

/* Narrows an axis to the cells from `low` to `high`, and one more on each side for rounding. */
static void
narrow_axis(CellBox *box, int axis, double low, double high)
{
	double last = (double) box->high.along[axis];

	box->low.along[axis] = (int64) fmax(0, fmin(floor(low) - 1, last));
	box->high.along[axis] = (int64) fmax(0, fmin(floor(high) + 1, last));
}

/* Holds every cell that is asked for. Longitudes are narrowed only if neither side wraps. */
static CellBox
cells_around(const Grid *grid, const CellListing *listing)
{
	const DensityFrame *frame = &listing->frame;
	CellGrid cells = frame_cells(frame);
	CellBox box = box_of_shape(&(Coordinates){DENSITY_AXES}, &grid->shape);
	Rect area = listing->area;
	double east = cells.origin.x + (double) grid->shape.along[0] * cells.width;

	if (frame->srid != SRID_SPHERE || (east <= 180 && area.x_low >= -180 && area.x_high < 180))
		narrow_axis(&box, 0, (area.x_low - cells.origin.x) / cells.width,
					(area.x_high - cells.origin.x) / cells.width);
	narrow_axis(&box, 1, (area.y_low - cells.origin.y) / cells.height,
				(area.y_high - cells.origin.y) / cells.height);
	narrow_axis(&box, 2,
				((double) listing->period.first - (double) frame->start) / frame->slot_length,
				((double) listing->period.last - (double) frame->start) / frame->slot_length);
	return box;
}

static void
list_cells(const Grid *grid, CellListing *listing)
{
	CellBox box = cells_around(grid, listing);
	CellBox chunks = grid_chunks_under(grid, &box);
	bool is_small =
		box_cell_count(&box) <= MAX_BLOCK_CELLS && box_cell_count(&chunks) <= MAX_CHUNK_LOOKUPS;

	store_visit(grid, is_small ? &box : NULL, list_cell, listing);
}

/* Without an SRID, cell_size could be in metres or in the coordinates' unit. */
static void
refuse_cell(const Coordinates *index, double seconds, void *grid)
{
	ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
					errmsg("grid \"%s\" has cells but no SRID", ((Grid *) grid)->tables->name),
					errhint("Add a track with add_to_density(). One of a single fix changes no "
							"cell.")));
}

static Rect
area_argument(FunctionCallInfo fcinfo, int position)
{
	const BOX *box;

	if (PG_ARGISNULL(position))
		return (Rect){-INFINITY, -INFINITY, INFINITY, INFINITY};
	box = PG_GETARG_BOX_P(position);
	check_location(0, box->low.x, box->low.y);
	check_location(0, box->high.x, box->high.y);
	return (Rect){box->low.x, box->low.y, box->high.x, box->high.y};
}

PG_FUNCTION_INFO_V1(density_cells);
Datum
density_cells(PG_FUNCTION_ARGS)
{
	CellListing listing = {.result = result_begin(fcinfo), .area = area_argument(fcinfo, 1)};
	Grid *grid;

	if (PG_ARGISNULL(0))
		return (Datum) 0;
	listing.period = PG_ARGISNULL(2) ? PERIOD_ALWAYS : period_from_range(PG_GETARG_DATUM(2));
	grid = grid_open(text_argument(fcinfo, 0), true);
	listing.frame = frame_required(grid);
	listing.row_memory = AllocSetContextCreate(CurrentMemoryContext, "cell", ALLOCSET_SMALL_SIZES);
	if (listing.frame.srid == SRID_NOT_YET_KNOWN)
		store_visit(grid, NULL, refuse_cell, grid);
	else if (!period_is_empty(listing.period))
		list_cells(grid, &listing);
	grid_close(grid);
	return (Datum) 0;
}
