/*
 * One of an archive's tables, read and written without the executor.
 */
#ifndef ARCHIVE_TABLE_H
#define ARCHIVE_TABLE_H

#include "access/genam.h"
#include "access/tableam.h"
#include "nodes/execnodes.h"

#include "archive/archive.h"

#define MAX_TABLE_COLUMNS 6

typedef struct ArchiveTable
{
	const Archive *archive;
	MemoryContext memory;
	Relation heap; /* NULL while it is not open */
	Relation key;
	TupleTableSlot *slot;
	EState *executor; /* this and the next are NULL until an index is written */
	ResultRelInfo *target;
} ArchiveTable;

typedef struct TableShape
{
	const char *suffix;
	int key_columns;				  /* its first ones are the primary key */
	Oid types[MAX_TABLE_COLUMNS + 1]; /* end with 0 */
} TableShape;

/* In the current memory context. Raises an error if the table has not that shape. */
extern void archive_table_open(ArchiveTable *table, const Archive *archive, const TableShape *shape,
							   LOCKMODE lock);
extern void archive_table_open_relation(ArchiveTable *table, const Archive *archive,
										const TableShape *shape, Oid relation, LOCKMODE lock);

/* For reading. False, and not open, if it is missing, altered, or could not be locked at once. */
extern bool archive_table_try_open(ArchiveTable *table, const Archive *archive,
								   const TableShape *shape);
extern void archive_table_close(ArchiveTable *table);

/* A null is an error. The values point into the row. */
extern void archive_table_unpack(const ArchiveTable *table, HeapTuple row, Datum *values);

/* A scan of the primary key's index, and a key for its first column. */
extern IndexScanDesc archive_table_scan(const ArchiveTable *table, Snapshot snapshot,
										int key_count);
extern void archive_table_key(const ArchiveTable *table, ScanKey key, StrategyNumber strategy);

/* A copy of the first row in the key's order, or NULL. It may change the keys. */
extern HeapTuple archive_table_first(const ArchiveTable *table, Snapshot snapshot, ScanKey keys,
									 int key_count, ScanDirection direction);

/*
 * A copy of the visible row in a HOT chain, or NULL. `all_dead` may be NULL. Each pruning is a WAL
 * record, so the page is pruned only if it has less than `wanted` bytes free.
 */
extern HeapTuple archive_table_fetch(const ArchiveTable *table, ItemPointerData root,
									 Snapshot snapshot, Size wanted, bool *all_dead);

/* These keep all of the table's indexes. An update waits for a conflicting transaction to end. */
extern void archive_table_insert(ArchiveTable *table, Datum *values);
extern TM_Result archive_table_update(ArchiveTable *table, ItemPointerData tid, Datum *values,
									  Snapshot snapshot);

#endif
