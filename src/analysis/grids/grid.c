/*
 * Creating, opening, growing and dropping a grid. None of this touches a chunk.
 */
#include "postgres.h"

#include "access/heaptoast.h"
#include "access/xact.h"
#include "libpq/pqformat.h"
#include "utils/snapmgr.h"

#include "analysis/grids/arrays.h"
#include "analysis/grids/grid.h"
#include "server/format_version.h"

static const TableSetKind grid_kind = {"grid", (const char *const[]){"grid", "chunks", NULL}};

/* Measured values hardly compress, and a chunk that fits a page is quickest to read from there. */
#define DEFINITION                                                                                 \
	"CREATE TABLE {grid} (format integer PRIMARY KEY, shape integer[] NOT NULL,"                   \
	" chunk integer[] NOT NULL, layout pg_catalog.bytea NOT NULL);"                                \
	"CREATE TABLE {chunks} (address bigint PRIMARY KEY, cells pg_catalog.bytea NOT NULL)"          \
	" WITH (toast_tuple_target = %d);"                                                             \
	"ALTER TABLE {chunks} ALTER cells SET STORAGE EXTERNAL;"                                       \
	"COMMENT ON TABLE {grid} IS 'grid: its shape, and the layout of its chunks';"                  \
	"COMMENT ON TABLE {chunks} IS 'grid: the chunks that hold a value'"

#define SETTINGS_TYPES INT4OID, INT4ARRAYOID, INT4ARRAYOID, BYTEAOID
#define SELECT_SETTINGS "SELECT format, shape, chunk, layout FROM {grid}"

static const TableStatement insert_settings = {"INSERT INTO {grid} VALUES ($1, $2, $3, $4)",
											   {SETTINGS_TYPES}};
static const TableStatement select_settings = {SELECT_SETTINGS, .results = {SETTINGS_TYPES}};
static const TableStatement lock_settings = {SELECT_SETTINGS " FOR UPDATE",
											 .results = {SETTINGS_TYPES}};
static const TableStatement update_settings = {"UPDATE {grid} SET shape = $1, layout = $2",
											   {INT4ARRAYOID, BYTEAOID}};

static void
check_chunk(const Coordinates *chunk)
{
	CellBox box = box_of_shape(&(Coordinates){chunk->rank}, chunk);

	check_shape(chunk, "chunk");
	if (box_cell_count(&box) > MAX_CHUNK_CELLS)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("a chunk cannot have more than %d cells", MAX_CHUNK_CELLS),
						errhint("A few thousand cells suit most grids.")));
}

static Coordinates
shape_in_chunks(const Coordinates *shape, const Coordinates *chunk)
{
	Coordinates counts = {shape->rank};

	for (int axis = 0; axis < shape->rank; axis++)
		counts.along[axis] = (shape->along[axis] + chunk->along[axis] - 1) / chunk->along[axis];
	return counts;
}

void
grid_create(const char *name, const Coordinates *shape, const Coordinates *chunk)
{
	Coordinates counts;
	Growth growth;
	TableSet *tables;

	check_shape(shape, "shape");
	check_chunk(chunk);
	counts = shape_in_chunks(shape, chunk);
	growth = growth_begin(&counts);
	tables =
		table_set_create(&grid_kind, name, psprintf(DEFINITION, (int) TOAST_TUPLE_TARGET_MAIN));
	table_set_run(tables, &insert_settings,
				  (Datum[]){Int32GetDatum(GRID_FORMAT), coordinates_to_array(shape),
							coordinates_to_array(chunk), PointerGetDatum(growth_send(&growth))});
	table_set_close(tables);
}

void
grid_drop(const char *name)
{
	table_set_drop(&grid_kind, name);
}

static Growth
stored_growth(Datum stored)
{
	bytea *bytes = DatumGetByteaPP(stored);
	StringInfoData message = {.data = VARDATA_ANY(bytes), .len = (int) VARSIZE_ANY_EXHDR(bytes)};
	Growth growth = growth_receive(&message);

	pq_getmsgend(&message);
	return growth;
}

static void
load_settings(Grid *grid, const TableStatement *statement)
{
	SPITupleTable *rows = table_set_run(grid->tables, statement, NULL);
	Datum values[MAX_STATEMENT_COLUMNS];
	Coordinates counts;

	if (rows->numvals > 1)
		table_set_damaged(grid->tables, "There is more than one row of settings.");
	table_set_row(grid->tables, rows, 0, values);
	if (DatumGetInt32(values[0]) != GRID_FORMAT)
		refuse_format_version("grid", DatumGetInt32(values[0]));
	grid->growth = stored_growth(values[3]);
	grid->layout = layout_of_growth(&grid->growth);
	grid->shape = coordinates_from_array(values[1], grid->layout->rank, "shape");
	grid->chunk = coordinates_from_array(values[2], grid->layout->rank, "chunk");
	check_chunk(&grid->chunk);
	counts = shape_in_chunks(&grid->shape, &grid->chunk);
	if (memcmp(counts.along, grid->growth.shape.along, counts.rank * sizeof(int64)) != 0)
		table_set_damaged(grid->tables, "The layout does not fit the shape.");
}

Grid *
grid_open(const char *name, bool read_only)
{
	TableSet *tables = table_set_open(&grid_kind, name, read_only);
	Grid *grid = palloc(sizeof(Grid));

	grid->tables = tables;

	/* A parallel query can take no snapshot, and can have changed nothing. */
	grid->has_snapshot = read_only && !IsInParallelMode();
	if (grid->has_snapshot)
	{
		CommandCounterIncrement();
		PushActiveSnapshot(GetTransactionSnapshot());
	}
	load_settings(grid, &select_settings);
	return grid;
}

void
grid_close(Grid *grid)
{
	if (grid->has_snapshot)
		PopActiveSnapshot();
	table_set_close(grid->tables);
}

void
grid_lock_shape(Grid *grid)
{
	Coordinates chunk = grid->chunk;

	load_settings(grid, &lock_settings);
	if (chunk.rank != grid->chunk.rank ||
		memcmp(chunk.along, grid->chunk.along, chunk.rank * sizeof(int64)) != 0)
		table_set_damaged(grid->tables, "The shape of a chunk has changed.");
}

void
grid_grow(Grid *grid, const Coordinates *shape)
{
	Coordinates counts = shape_in_chunks(shape, &grid->chunk);

	for (int axis = 0; axis < shape->rank; axis++)
	{
		int64 missing = counts.along[axis] - grid->growth.shape.along[axis];

		grid->shape.along[axis] = Max(grid->shape.along[axis], shape->along[axis]);
		if (missing > 0)
			growth_extend(&grid->growth, axis, missing);
	}
	grid->layout = layout_of_growth(&grid->growth);
	table_set_run(
		grid->tables, &update_settings,
		(Datum[]){coordinates_to_array(&grid->shape), PointerGetDatum(growth_send(&grid->growth))});
	if (SPI_processed != 1)
		table_set_damaged(grid->tables, "A trigger or a policy has kept the shape from changing.");
}

CellBox
grid_chunk_box(const Grid *grid, const Coordinates *position)
{
	Coordinates low = *position;

	for (int axis = 0; axis < low.rank; axis++)
		low.along[axis] *= grid->chunk.along[axis];
	return box_of_shape(&low, &grid->chunk);
}

CellBox
grid_chunks_under(const Grid *grid, const CellBox *box)
{
	CellBox positions = *box;

	for (int axis = 0; axis < grid->chunk.rank; axis++)
	{
		positions.low.along[axis] /= grid->chunk.along[axis];
		positions.high.along[axis] /= grid->chunk.along[axis];
	}
	return positions;
}
