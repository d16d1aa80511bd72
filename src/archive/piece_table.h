/*
 * NAME_pieces: one table, or a ring of partitions by ring_partition().
 *
 * All of a ring's partitions are made with the archive. If writers made them, a query that was
 * planned before a new one could take its snapshot after, and miss the fixes that had moved there.
 */
#ifndef ARCHIVE_PIECE_TABLE_H
#define ARCHIVE_PIECE_TABLE_H

#include "archive/table.h"
#include "planner/pruning/slots.h"

typedef struct PieceTable PieceTable;

typedef struct PieceRow
{
	ItemPointerData tid;
	Period period;
	int fix_count;
	Datum track;
} PieceRow;

/* Makes the table. Without slots in the ring, it has no partitions. */
extern void piece_table_create(const Archive *archive, Oid id_type, int32 srid, SlotRing ring);

/* In the current memory context. A partition is opened, and locked, at its first use. */
extern PieceTable *piece_table_open(const Archive *archive, LOCKMODE lock);
extern void piece_table_close(PieceTable *table);

/* A piece that lasts longer, in microseconds, is in a partition that every window must read. */
extern int64 piece_table_span(const PieceTable *table);

/*
 * An object's piece that starts first after a time, or last at or before it; NULL if there is none.
 * That answer, or an infinite time, takes a look in every partition.
 */
extern PieceRow *piece_table_find(PieceTable *table, Snapshot snapshot, ScanKey id, TimestampTz at,
								  bool after);

extern void piece_table_insert(PieceTable *table, Datum id, const Track *track);
extern void piece_table_delete(PieceTable *table, Snapshot snapshot, const PieceRow *piece);

#endif
