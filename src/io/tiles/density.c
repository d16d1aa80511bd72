/*
 * Counting tracks in cells. The work is bounded: when it is used up, the rows that were counted
 * stand for the rest.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "base/array.h"
#include "io/tiles/density.h"
#include "io/tiles/trace.h"

#define MAX_SIDE 512

/* Of a cell's feature, when few counts are distinct. */
#define CELL_BYTES 28

/* In cells crossed. A fix costs as much as so many. Some rows are counted whatever they cost. */
#define WORK_LIMIT 50000000
#define FIX_WORK 16
#define LEAST_ROWS 200

typedef enum DensityKey
{
	KEY_TRACKS,
	KEY_ESTIMATED
} DensityKey;

static const char *const keys[] = {[KEY_TRACKS] = "tracks", [KEY_ESTIMATED] = "estimated", NULL};

typedef struct Cell
{
	int32 tracks;
	int32 last_row; /* that was counted, from 1 */
} Cell;

typedef struct Raster
{
	int side;
	Cell *cells;
	int rows_counted;
	int64 work;
} Raster;

/* A segment's way along one axis of the grid. */
typedef struct AxisWalk
{
	int first_cell;
	int crossings;
	int direction;
	double next;	/* the fraction of the segment at the next crossing */
	double spacing; /* between crossings */
} AxisWalk;

static inline AxisWalk
axis_walk(const Raster *raster, double from, double to)
{
	double start = from * raster->side * (1.0 / MVT_EXTENT);
	double end = to * raster->side * (1.0 / MVT_EXTENT);
	int first = Min((int) start, raster->side - 1);
	int last = Min((int) end, raster->side - 1);
	AxisWalk walk = {first, abs(last - first), last > first ? 1 : -1, INFINITY, 0};

	if (first != last)
	{
		walk.spacing = 1 / fabs(end - start);
		walk.next = (last > first ? first + 1 - start : start - first) * walk.spacing;
	}
	return walk;
}

static inline void
count_cell(Cell *cell, int32 row)
{
	cell->tracks += cell->last_row != row;
	cell->last_row = row;
}

/* Visits every cell that the segment passes through. */
static void
count_segment(Raster *raster, Point from, Point to)
{
	AxisWalk x = axis_walk(raster, from.x, to.x);
	AxisWalk y = axis_walk(raster, from.y, to.y);
	Cell *cell = &raster->cells[y.first_cell * raster->side + x.first_cell];
	int down = y.direction * raster->side;
	int32 row = raster->rows_counted;

	raster->work += x.crossings + y.crossings;
	count_cell(cell, row);
	while (x.crossings + y.crossings > 0)
	{
		if (y.crossings == 0 || (x.crossings > 0 && x.next < y.next))
		{
			cell += x.direction;
			x.next += x.spacing;
			x.crossings--;
		}
		else
		{
			cell += down;
			y.next += y.spacing;
			y.crossings--;
		}
		count_cell(cell, row);
	}
}

static void
count_trace(Raster *raster, const Trace *trace)
{
	raster->rows_counted++;
	raster->work += (int64) FIX_WORK * trace->fixes_read;
	for (int i = 0; i < trace->count; i++)
	{
		const TileVertex *vertex = &trace->vertices[i];

		CHECK_FOR_INTERRUPTS();
		count_segment(raster, vertex[vertex->starts_part ? 0 : -1].place, vertex->place);
	}
}

static Raster
count_rows(const RowSample *sample, const TileFrame *frame, int side)
{
	Raster raster = {.side = side, .cells = array_new_zeroed(Cell, side * side)};
	MemoryContext row_memory = AllocSetContextCreate(CurrentMemoryContext, "tile row", 64 * 1024,
													 64 * 1024, ALLOCSET_DEFAULT_MAXSIZE);
	MemoryContext caller = MemoryContextSwitchTo(row_memory);

	for (int i = 0; i < sample->count && (i < LEAST_ROWS || raster.work < WORK_LIMIT); i++)
	{
		Trace trace = trace_track(frame, sample->rows[i].track, false, NULL);

		CHECK_FOR_INTERRUPTS();
		count_trace(&raster, &trace);
		MemoryContextReset(row_memory);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(row_memory);
	return raster;
}

static void
add_cell(MvtLayer *layer, int side, int cell, int64 tracks, bool estimated)
{
	int size = MVT_EXTENT / side;
	int x = cell % side * size;
	int y = cell / side * size;
	MvtPoint corners[] = {{x, y}, {x + size, y}, {x + size, y + size}, {x, y + size}};

	mvt_add_integer(layer, KEY_TRACKS, tracks);
	mvt_add_boolean(layer, KEY_ESTIMATED, estimated);
	mvt_add_part(layer, MVT_POLYGON, corners, lengthof(corners));
	mvt_end_feature(layer, MVT_POLYGON);
}

static MvtLayer *
density_layer(const RowSample *sample, const TileFrame *frame, int side)
{
	Raster raster = count_rows(sample, frame, side);
	MvtLayer *layer = mvt_begin_layer("density", keys);
	bool estimated = !sample->is_complete || raster.rows_counted < sample->count;
	double weight = sample->population / Max(raster.rows_counted, 1);

	for (int cell = 0; cell < side * side; cell++)
		if (raster.cells[cell].tracks > 0)
			add_cell(layer, side, cell, llrint(raster.cells[cell].tracks * weight), estimated);
	return layer;
}

bytea *
density_tile(const RowSample *sample, const TileFrame *frame, int max_bytes)
{
	Assert(frame->margin == 0);
	for (int side = MAX_SIDE;; side /= 2)
	{
		MvtLayer *layer;

		if (side * side * CELL_BYTES > max_bytes)
			continue;
		layer = density_layer(sample, frame, side);
		if (mvt_layer_size(layer) <= (Size) max_bytes || side == 1)
			return mvt_end_layer(layer);
	}
}
