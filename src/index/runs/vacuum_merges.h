/*
 * The merges of VACUUM and of *_compact.
 */
#ifndef RUNS_VACUUM_MERGES_H
#define RUNS_VACUUM_MERGES_H

#include "utils/rel.h"

/* Never fails for want of space or memory. */
extern void merge_after_vacuum(Relation index);

/*
 * VACUUM's merges, after which the file keeps no room for the next ones. Passes over parts that
 * others have claimed, and never fails for want of space or memory.
 */
extern void merge_and_shrink(Relation index);

extern void merge_everything(Relation index);

#endif
