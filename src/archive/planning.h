/*
 * Telling the planner what the indexes on an archive's promises are good for.
 */
#ifndef ARCHIVE_PLANNING_H
#define ARCHIVE_PLANNING_H

#include "access/attnum.h"
#include "utils/relcache.h"

extern void archive_planning_install(void);

/*
 * The column "tail" of the table of an index with holds_bounds; InvalidAttrNumber for any other
 * index. `of_tracks` tells an mvrtree of the tails' tracks from a pratree of their courses.
 */
extern AttrNumber bounded_tail_column(Relation index, bool *of_tracks);

#endif
