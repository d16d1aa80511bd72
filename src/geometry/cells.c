/*
 * Walking a step through a grid, from one border to the next.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "geometry/cells.h"

/* Below this a double holds every index, and the centre of every cell. */
#define MAX_CELL_INDEX 1e15

static int64
index_of(double cells)
{
	if (!(fabs(cells) < MAX_CELL_INDEX))
		ereport(ERROR, (errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
						errmsg("cells are too small for these coordinates"),
						errdetail("A position must lie within %g cells of the grid's origin.",
								  MAX_CELL_INDEX),
						errhint("Use a larger cell_size.")));
	return (int64) floor(cells);
}

/* A pole cuts its row short. */
static double
middle_latitude(const CellGrid *grid, int64 row)
{
	double south = (double) row * grid->height;

	return (Max(south, -90) + Min(south + grid->height, 90)) / 2;
}

/* Zero unless the grid is a globe. */
static int64
columns_in_row(const CellGrid *grid, int64 row)
{
	double degrees;

	if (!grid->globe)
		return 0;
	degrees = 360 * cos(middle_latitude(grid, row) * RADIANS_IN_DEGREE);
	return index_of(fmax(degrees / grid->width + 0.5, 1));
}

/* Dividing first puts longitudes -180 and 180 exactly one turn apart. */
static double
x_in_cells(const CellGrid *grid, int64 columns, double x)
{
	return grid->globe ? x / 360 * (double) columns : (x - grid->origin.x) / grid->width;
}

static double
y_in_cells(const CellGrid *grid, double y)
{
	return (y - grid->origin.y) / grid->height;
}

static int64
wrap_column(int64 column, int64 columns)
{
	return columns == 0 ? column : (column % columns + columns) % columns;
}

Cell
cell_at(const CellGrid *grid, Point location)
{
	int64 row = index_of(y_in_cells(grid, location.y));
	int64 columns = columns_in_row(grid, row);

	return (Cell){wrap_column(index_of(x_in_cells(grid, columns, location.x)), columns), row};
}

Point
cell_centre(const CellGrid *grid, Cell cell)
{
	double column = (double) cell.column + 0.5;

	if (grid->globe)
		return (Point){wrap_longitude(column * 360 / (double) columns_in_row(grid, cell.row)),
					   middle_latitude(grid, cell.row)};
	return (Point){grid->origin.x + column * grid->width,
				   grid->origin.y + ((double) cell.row + 0.5) * grid->height};
}

static AxisWalk
axis_begin(double from, double to, double fraction)
{
	return (AxisWalk){from, to, index_of(interpolate(from, to, fraction)), index_of(to)};
}

/* The fraction of the step at the next border; infinite if there is none. */
static double
axis_crossing(const AxisWalk *axis)
{
	int64 border = axis->index + (axis->last_index > axis->index);

	if (axis->index == axis->last_index)
		return INFINITY;
	return ((double) border - axis->from) / (axis->to - axis->from);
}

static void
axis_advance(AxisWalk *axis)
{
	axis->index += axis->last_index > axis->index ? 1 : -1;
}

static void
enter_row(CellWalk *walk, double fraction)
{
	walk->columns = columns_in_row(walk->grid, walk->y.index);
	walk->x = axis_begin(x_in_cells(walk->grid, walk->columns, walk->x_from),
						 x_in_cells(walk->grid, walk->columns, walk->x_to), fraction);
}

static void
check_cell_count(const CellWalk *walk)
{
	double rows = fabs(walk->y.to - walk->y.from);
	double columns = fabs(walk->x.to - walk->x.from);

	/* Later rows of a globe may have more columns than the first, but none more than this. */
	if (walk->grid->globe && rows > 1)
		columns = fabs(walk->x_to - walk->x_from) / walk->grid->width;
	if (rows + columns > MAX_CELLS_IN_STEP)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("a step crosses more than %d cells", MAX_CELLS_IN_STEP),
						errhint("Use a larger cell_size.")));
}

CellWalk
cell_walk_begin(const CellGrid *grid, const Step *step)
{
	CellWalk walk = {.leaves = step->period.first, .grid = grid, .period = step->period};

	walk.x_from = (step->from.x_low + step->from.x_high) / 2;
	walk.x_to = (step->to.x_low + step->to.x_high) / 2;
	walk.y = axis_begin(y_in_cells(grid, (step->from.y_low + step->from.y_high) / 2),
						y_in_cells(grid, (step->to.y_low + step->to.y_high) / 2), 0);
	enter_row(&walk, 0);
	check_cell_count(&walk);
	return walk;
}

static TimestampTz
time_at_fraction(Period period, double fraction)
{
	double duration = microseconds_between(period.first, period.last);
	double offset;

	if (fraction >= 1)
		return period.last;
	offset = floor(fraction * duration + 0.5);
	if (offset >= duration)
		return period.last;
	return (TimestampTz) ((uint64) period.first + (uint64) offset);
}

bool
cell_walk_next(CellWalk *walk)
{
	walk->enters = walk->leaves;
	while (!walk->finished)
	{
		double x_crossing = axis_crossing(&walk->x);
		double y_crossing = axis_crossing(&walk->y);
		TimestampTz leaves = time_at_fraction(walk->period, Min(x_crossing, y_crossing));

		CHECK_FOR_INTERRUPTS();
		walk->cell = (Cell){wrap_column(walk->x.index, walk->columns), walk->y.index};
		if (leaves == walk->period.last)
			walk->finished = true;
		else if (x_crossing <= y_crossing)
			axis_advance(&walk->x);
		else
		{
			axis_advance(&walk->y);
			if (walk->grid->globe)
				enter_row(walk, y_crossing);
		}
		if (leaves > walk->enters || walk->finished)
		{
			walk->leaves = leaves;
			return true;
		}
	}
	return false;
}
