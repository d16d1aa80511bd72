/*
 * The coordinator of a sharded archive: it passes reports and calls on to the shards, as the
 * archive's owner. Whoever writes goes through the shards in the order of their numbers.
 */
#ifndef ARCHIVE_SHARDS_H
#define ARCHIVE_SHARDS_H

#include "utils/tuplesort.h"

#include "archive/archive.h"

/* The quoted name of a shard's foreign table, NAME_SUFFIX_NUMBER. */
extern const char *shard_table(const Archive *archive, const char *suffix, int shard);

/* As the owner. `sorted` gives checked reports by id and time, and `slot` takes them. */
extern void shards_send(const Archive *archive, Tuplesortstate *sorted, TupleTableSlot *slot,
						bool deletes);

/*
 * Has every shard do an action of shard_calls.c with the arguments of `fcinfo`, and returns the
 * sums of their results. The caller has checked the user's rights.
 */
extern int64 *shards_call(const Archive *archive, const char *action, FunctionCallInfo fcinfo);

/* Raises an error if two shards are one database, or if one has an object of another. */
extern void shards_check(const Archive *archive);

/* Drops the coordinator's relations. The shards keep their archives. */
extern void shards_drop_tables(const Archive *archive);

#endif
