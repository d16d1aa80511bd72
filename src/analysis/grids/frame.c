/*
 * Storing and comparing the frames of density grids, and turning indexes into places and times.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "libpq/pqformat.h"
#include "utils/fmgrprotos.h"
#include "utils/timestamp.h"

#include "analysis/grids/frame.h"
#include "server/format_version.h"

#define FRAME_FORMAT 1

/* The version, six numbers of eight bytes, and the SRID. */
#define FRAME_BYTES (1 + 6 * 8 + 4)

#define AT_FRAME " WHERE address OPERATOR(pg_catalog.=) -1"

static const TableStatement select_frame = {"SELECT cells FROM {chunks}" AT_FRAME,
											.results = {BYTEAOID}};
static const TableStatement lock_frame = {"SELECT cells FROM {chunks}" AT_FRAME " FOR UPDATE",
										  .results = {BYTEAOID}};
static const TableStatement insert_frame = {
	"INSERT INTO {chunks} (address, cells) VALUES (-1, $1) ON CONFLICT (address) DO NOTHING",
	{BYTEAOID}};
static const TableStatement update_frame = {"UPDATE {chunks} SET cells = $1" AT_FRAME, {BYTEAOID}};

void
check_frame(const DensityFrame *frame)
{
	if (!(fabs(frame->square_latitude) < 90))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("square_latitude must lie between the poles")));
	check_location(Max(frame->srid, 0), frame->origin.x, frame->origin.y);
	check_finite_time(frame->start);
	if (!(frame->cell_size >= 1 / MAX_COORDINATE && frame->cell_size <= MAX_COORDINATE))
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("cell_size must be from %g to %g", 1 / MAX_COORDINATE, MAX_COORDINATE)));
}

void
check_density_grid(const Grid *grid)
{
	if (grid->shape.rank != DENSITY_AXES)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("a density grid must have three axes: x, y and time"),
						errdetail("Grid \"%s\" has %d.", grid->tables->name, grid->shape.rank)));
}

static Datum
pack_frame(const DensityFrame *frame)
{
	StringInfoData message;

	pq_begintypsend(&message);
	pq_sendbyte(&message, FRAME_FORMAT);
	pq_sendfloat8(&message, frame->origin.x);
	pq_sendfloat8(&message, frame->origin.y);
	pq_sendint64(&message, frame->start);
	pq_sendfloat8(&message, frame->cell_size);
	pq_sendint64(&message, frame->slot_length);
	pq_sendfloat8(&message, frame->square_latitude);
	pq_sendint32(&message, frame->srid);
	return PointerGetDatum(pq_endtypsend(&message));
}

static DensityFrame
unpack_frame(const Grid *grid, Datum packed)
{
	bytea *bytes = DatumGetByteaPP(packed);
	StringInfoData message = {.data = VARDATA_ANY(bytes), .len = (int) VARSIZE_ANY_EXHDR(bytes)};
	int version = message.len > 0 ? pq_getmsgbyte(&message) : FRAME_FORMAT;
	DensityFrame frame;

	if (version != FRAME_FORMAT)
		refuse_format_version("density frame", version);
	if (message.len != FRAME_BYTES)
		table_set_damaged(grid->tables, "The frame is malformed.");
	frame.origin.x = pq_getmsgfloat8(&message);
	frame.origin.y = pq_getmsgfloat8(&message);
	frame.start = pq_getmsgint64(&message);
	frame.cell_size = pq_getmsgfloat8(&message);
	frame.slot_length = pq_getmsgint64(&message);
	frame.square_latitude = pq_getmsgfloat8(&message);
	frame.srid = (int32) pq_getmsgint(&message, sizeof(int32));
	if (!IS_VALID_TIMESTAMP(frame.start) || frame.slot_length < 1 ||
		frame.srid < SRID_NOT_YET_KNOWN || frame.srid > MAX_SRID)
		table_set_damaged(grid->tables, "The frame is malformed.");
	check_frame(&frame);
	return frame;
}

static bool
fetch_frame(const Grid *grid, const TableStatement *statement, DensityFrame *frame)
{
	SPITupleTable *rows = table_set_run(grid->tables, statement, NULL);
	Datum packed;

	if (rows->numvals == 0)
		return false;
	table_set_row(grid->tables, rows, 0, &packed);
	*frame = unpack_frame(grid, packed);
	return true;
}

bool
frame_load(const Grid *grid, DensityFrame *frame)
{
	return fetch_frame(grid, &select_frame, frame);
}

DensityFrame
frame_required(const Grid *grid)
{
	DensityFrame frame;

	check_density_grid(grid);
	if (!frame_load(grid, &frame))
		ereport(ERROR, (errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
						errmsg("grid \"%s\" has no frame", grid->tables->name),
						errhint("Call add_to_density() once with origin, start, cell_size and "
								"time_slot. A track of a single fix changes no cell.")));
	return frame;
}

static void
check_same_text(const Grid *grid, const char *part, const char *own, const char *given)
{
	if (strcmp(own, given) == 0)
		return;
	ereport(ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
			 errmsg("grid \"%s\" has another frame", grid->tables->name),
			 errdetail("Its %s is %s, not %s.", part, own, given),
			 strcmp(part, "start") == 0
				 ? errhint("To lay one period over another, move the tracks with shift_time().")
				 : errhint("See its frame with density_frame(), or make another grid.")));
}

/* The shortest text that tells it from every other number, whatever the settings. */
static char *
number_text(double value)
{
	char *text = palloc(DOUBLE_SHORTEST_DECIMAL_LEN);

	double_to_shortest_decimal_buf(value == 0 ? 0 : value, text);
	return text;
}

static char *
point_text(Point point)
{
	return psprintf("(%s,%s)", number_text(point.x), number_text(point.y));
}

static char *
slot_text(int64 microseconds)
{
	Interval length = {.time = microseconds};

	return DatumGetCString(DirectFunctionCall1(interval_out, IntervalPGetDatum(&length)));
}

void
check_same_frame(const Grid *grid, const DensityFrame *own, const DensityFrame *given)
{
	bool has_srid = own->srid != SRID_NOT_YET_KNOWN;

	check_same_text(grid, "origin", point_text(own->origin), point_text(given->origin));
	check_same_text(grid, "start", pstrdup(timestamptz_to_str(own->start)),
					pstrdup(timestamptz_to_str(given->start)));
	check_same_text(grid, "cell_size", number_text(own->cell_size), number_text(given->cell_size));
	check_same_text(grid, "time_slot", slot_text(own->slot_length), slot_text(given->slot_length));
	if (has_srid && given->srid != SRID_NOT_YET_KNOWN)
		check_same_text(grid, "SRID", psprintf("%d", own->srid), psprintf("%d", given->srid));
	if (!has_srid || own->srid == SRID_SPHERE)
		check_same_text(grid, "square_latitude", number_text(own->square_latitude),
						number_text(given->square_latitude));
}

static bool
adds_srid(const DensityFrame *own, const DensityFrame *given)
{
	return own->srid == SRID_NOT_YET_KNOWN && given->srid != SRID_NOT_YET_KNOWN;
}

void
frame_adopt(const Grid *grid, const DensityFrame *frame)
{
	Datum packed = pack_frame(frame);
	DensityFrame own;

	/* Once a grid has all of its frame, writers do not wait for each other here. */
	if (!frame_load(grid, &own) || adds_srid(&own, frame))
	{
		table_set_run(grid->tables, &insert_frame, &packed);
		if (!fetch_frame(grid, &lock_frame, &own))
			table_set_damaged(grid->tables,
							  "A trigger or a policy keeps the frame from being set.");
	}
	check_same_frame(grid, &own, frame);
	if (adds_srid(&own, frame))
		table_set_run(grid->tables, &update_frame, &packed);
}

CellGrid
frame_cells(const DensityFrame *frame)
{
	double height = frame->cell_size / METRES_IN_DEGREE;

	if (frame->srid != SRID_SPHERE)
		return cell_grid_regular(frame->origin, frame->cell_size, frame->cell_size);
	return cell_grid_regular(frame->origin,
							 height / cos(frame->square_latitude * RADIANS_IN_DEGREE), height);
}

Rect
frame_cell_area(const DensityFrame *frame, Cell cell)
{
	CellGrid cells = frame_cells(frame);
	Rect area = {.x_low = cells.origin.x + (double) cell.column * cells.width,
				 .y_low = cells.origin.y + (double) cell.row * cells.height,
				 .x_high = cells.origin.x + (double) (cell.column + 1) * cells.width,
				 .y_high = cells.origin.y + (double) (cell.row + 1) * cells.height};

	if (frame->srid == SRID_SPHERE)
	{
		double turns = floor((area.x_low + 180) / 360);

		area.x_low -= 360 * turns;
		area.x_high -= 360 * turns;
		area.y_low = Min(area.y_low, 90);
		area.y_high = Min(area.y_high, 90);
	}
	return area;
}

TimestampTz
frame_slot_start(const DensityFrame *frame, int64 slot)
{
	uint64 room = (uint64) END_TIMESTAMP - (uint64) frame->start;

	if ((uint64) slot > room / (uint64) frame->slot_length)
		return END_TIMESTAMP;
	return (TimestampTz) ((uint64) frame->start + (uint64) slot * (uint64) frame->slot_length);
}
