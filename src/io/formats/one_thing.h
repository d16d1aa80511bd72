/*
 * Without an id column, the order of the times shows whether a table's rows are of one thing.
 */
#ifndef FORMATS_ONE_THING_H
#define FORMATS_ONE_THING_H

#include "io/formats/reader.h"

/* All zero at first. */
typedef struct Sequence
{
	Fix previous;
	Period span;
	int64 count;
	int64 leap_lines[2];   /* the first long leap back, and forward */
	int64 steps[2];		   /* back, and forward */
	Occurrences twice;	   /* elsewhere at the same time */
	Occurrences far_twice; /* farther off than a coarse clock explains */
} Sequence;

extern void sequence_follow(Sequence *sequence, int32 srid, const Fix *fix, int64 line);

/* Raises an error that asks for an id. `has_spare_columns` is whether any column could be one. */
extern void sequence_check(const Sequence *sequence, Reader *reader, bool has_spare_columns);

#endif
