/*
 * A synopsis in memory: a counted view for each temporal subformula, and the latest answer.
 */
#ifndef STREAMS_SYNOPSIS_H
#define STREAMS_SYNOPSIS_H

#include "fmgr.h"
#include "utils/array.h"

#include "analysis/streams/bag.h"
#include "server/dictionary.h"

typedef struct Synopsis
{
	MemoryContext memory;
	const StreamQuery *query;
	Dictionary *dictionary;
	ValueId *constants; /* by their numbers in the query */
	int64 steps;
	int view_count;
	Bag **views; /* views[view_count] is the answer */
} Synopsis;

extern Synopsis *synopsis_create(const StreamQuery *query);
extern Synopsis *synopsis_copy(const Synopsis *synopsis);
extern void synopsis_count_steps(Synopsis *synopsis, uint64 steps);

/* An instant's column i is "variable" i of a bag. */
extern Bag *synopsis_empty_instant(const Synopsis *synopsis);

#endif
