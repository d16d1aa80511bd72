/*
 * Grids of cells in space, and the cells that a step crosses.
 *
 *		CellWalk walk = cell_walk_begin(&grid, &step);
 *
 *		while (cell_walk_next(&walk))
 *			... walk.cell, from walk.enters until walk.leaves ...
 *
 * A cell holds its low borders and not its high ones, so a point lies in exactly one.
 */
#ifndef GEOMETRY_CELLS_H
#define GEOMETRY_CELLS_H

#include "geometry/space.h"
#include "geometry/step.h"

#define MAX_CELLS_IN_STEP 10000000

typedef struct Cell
{
	int64 column;
	int64 row;
} Cell;

typedef struct CellGrid
{
	Point origin; /* the low corner of cell (0, 0) */
	double width; /* in the coordinates' unit */
	double height;
	bool globe; /* each row has its own width, and its columns wrap around */
} CellGrid;

/* Equal rectangles, of positive size. Coordinates are taken as they are: no longitude wraps. */
static inline CellGrid
cell_grid_regular(Point origin, double width, double height)
{
	return (CellGrid){origin, width, height, false};
}

/*
 * Covers the sphere with rows `metres` high, counted from the equator. Each is divided, eastward
 * from longitude 0, into the whole number of cells that makes them most nearly square.
 */
static inline CellGrid
cell_grid_globe(double metres)
{
	double degrees = metres / METRES_IN_DEGREE;

	return (CellGrid){{0, 0}, degrees, degrees, true};
}

/* Raises the user's error if the cells are too small to be told apart there. */
extern Cell cell_at(const CellGrid *grid, Point location);
extern Point cell_centre(const CellGrid *grid, Cell cell);

/* Movement along one axis, measured in cells. */
typedef struct AxisWalk
{
	double from;
	double to;
	int64 index;
	int64 last_index;
} AxisWalk;

/*
 * The visits come in time order, and their periods [enters, leaves) make up the step's exactly.
 * Crossings are rounded to a microsecond, and a cell that is left with no time is passed over, as
 * at a corner. A lone fix makes one visit, of no duration. A rectangle is where its centre is.
 */
typedef struct CellWalk
{
	Cell cell;
	TimestampTz enters;
	TimestampTz leaves;

	/* private */
	const CellGrid *grid;
	Period period;
	double x_from;
	double x_to;
	int64 columns; /* of the current row of a globe */
	AxisWalk x;
	AxisWalk y;
	bool finished;
} CellWalk;

/* Raises the user's error for more than MAX_CELLS_IN_STEP cells. Allocates nothing. */
extern CellWalk cell_walk_begin(const CellGrid *grid, const Step *step);
extern bool cell_walk_next(CellWalk *walk);

#endif
