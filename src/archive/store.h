/*
 * Reading and writing the rows of NAME_objects and NAME_pieces, without the executor.
 *
 * An object's pieces change only under the lock of its row, and that row is updated with them, so
 * a transaction with an older snapshot finds out. Under READ COMMITTED a conflict makes a function
 * here return false, after which the caller fetches again; otherwise it is a serialization failure.
 */
#ifndef ARCHIVE_STORE_H
#define ARCHIVE_STORE_H

#include "storage/itemptr.h"

#include "archive/piece_table.h"
#include "archive/promise.h"
#include "archive/step_writer.h"

enum
{
	OBJECT_ID,
	OBJECT_REACH,
	OBJECT_BOUND,
	OBJECT_LOOSE,
	OBJECT_LOOSE_FROM,
	OBJECT_TAIL,
	OBJECT_COLUMNS
};

extern TableShape shape_of_objects(const Archive *archive);

typedef struct Store Store;

typedef struct Object
{
	Datum id;
	ItemPointerData tid;
	Promise promise;
	int loose;				/* so many small pieces wait to be joined, */
	TimestampTz loose_from; /* and the first of them starts then; infinity if there is none */
	Tail tail;				/* has the last step, and starts with the last fix of the last piece */
} Object;

/* Works as the archive's owner until it is closed. What it returns is in the caller's memory. */
extern Store *store_open(Archive *archive, bool writes);
extern void store_close(Store *store);
extern Archive *store_archive(const Store *store);
extern Snapshot store_snapshot(const Store *store);
extern const ArchiveTable *store_objects(const Store *store);

/* Whoever gives a tail new steps must tell this of them. */
extern StepWriter *store_steps(const Store *store);

/* Makes what has been written, and under READ COMMITTED what others have committed, visible. */
extern void store_refresh(Store *store);

extern bool store_fetch(Store *store, Datum id, Object *object);

/* In the order of ids, in which rows must be locked. `after` is NULL for the first. */
extern bool store_fetch_next(Store *store, const Datum *after, Object *object);

/* The Objects on some pages whose promise ran out before a time, and is not exact. */
extern List *store_find_silent(Store *store, uint32 start, int pages, TimestampTz before);

extern bool store_insert(Store *store, const Object *object);
extern bool store_update(Store *store, const Object *object);

/* Without `wait`, a conflict of any kind only makes it return false. */
extern bool store_lock(Store *store, const Object *object, bool wait);
extern void store_delete(Store *store, const Object *object);

/* The piece that starts last at or before a time, or first after it. NULL if there is none. */
extern PieceRow *store_piece_before(Store *store, Datum id, TimestampTz at);
extern PieceRow *store_piece_after(Store *store, Datum id, TimestampTz at);

/* The microseconds that a piece of more than one step should last at most. */
extern int64 store_piece_span(Store *store);

extern void store_insert_piece(Store *store, Datum id, const Track *track);
extern void store_delete_piece(Store *store, const PieceRow *piece);

#endif
