/*
 * Coordinates and blocks to and from SQL arrays. An array's own lower bounds are ignored.
 */
#ifndef GRIDS_ARRAYS_H
#define GRIDS_ARRAYS_H

#include "utils/array.h"

#include "grids/block.h"

#define ANY_RANK 0

extern Coordinates coordinates_from_array(Datum array, int rank, const char *argument);
extern Datum coordinates_to_array(const Coordinates *coordinates);

/* The dimensions of an array of cells, which must be one for each axis. */
extern Coordinates shape_of_cells(ArrayType *cells, int rank);
extern Block block_from_array(ArrayType *cells, const CellBox *box);

/* Flat if the block has more axes than an array can have dimensions. */
extern Datum block_to_array(const Block *block, MemoryContext memory);

#endif
