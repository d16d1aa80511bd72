/*
 * Reading and writing an archive's rows through the table access method.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "tcop/utility.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "archive/statement.h"
#include "archive/store.h"

/* A page is pruned when the longest of rows might not be updated in it. */
#define ROOM_FOR_UPDATE 1800

struct Store
{
	Archive *archive;
	MemoryContext memory;
	LOCKMODE lock;
	SavedUser caller;
	Snapshot snapshot;
	ArchiveTable objects;
	PieceTable *pieces; /* opened at its first use */
	StepWriter *steps;
	IndexScanDesc by_id;
	Snapshot scan_snapshot; /* only for the index; rows are judged by `snapshot` */
	ScanKeyData id_key;
};

static PieceTable *
pieces_of(Store *store)
{
	if (store->pieces == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(store->memory);

		store->pieces = piece_table_open(store->archive, store->lock);
		MemoryContextSwitchTo(caller);
	}
	return store->pieces;
}

TableShape
shape_of_objects(const Archive *archive)
{
	return (TableShape){"objects",
						1,
						{archive->id_type, archive_type(archive, "trajectory"),
						 archive_type(archive, "motion"), INT4OID, TIMESTAMPTZOID, BYTEAOID}};
}

Store *
store_open(Archive *archive, bool writes)
{
	TableShape shape = shape_of_objects(archive);
	Store *store = palloc0(sizeof(Store));

	if (writes)
		PreventCommandIfReadOnly("a change of an archive");
	store->archive = archive;
	store->memory = CurrentMemoryContext;
	store->lock = writes ? RowExclusiveLock : AccessShareLock;
	store->caller = archive_become_owner(archive);
	archive_table_open(&store->objects, archive, &shape, store->lock);
	archive_table_key(&store->objects, &store->id_key, BTEqualStrategyNumber);
	store->steps = step_writer_create(archive);
	store_refresh(store);
	store->scan_snapshot = RegisterSnapshot(store->snapshot);
	store->by_id = archive_table_scan(&store->objects, store->scan_snapshot, 1);
	return store;
}

void
store_close(Store *store)
{
	index_endscan(store->by_id);
	step_writer_close(store->steps);
	archive_table_close(&store->objects);
	if (store->pieces != NULL)
		piece_table_close(store->pieces);
	UnregisterSnapshot(store->scan_snapshot);
	UnregisterSnapshot(store->snapshot);
	CommandCounterIncrement();
	archive_restore_user(store->caller);
}

Archive *
store_archive(const Store *store)
{
	return store->archive;
}

Snapshot
store_snapshot(const Store *store)
{
	return store->snapshot;
}

const ArchiveTable *
store_objects(const Store *store)
{
	return &store->objects;
}

StepWriter *
store_steps(const Store *store)
{
	return store->steps;
}

void
store_refresh(Store *store)
{
	CommandCounterIncrement();
	if (store->snapshot != NULL)
		UnregisterSnapshot(store->snapshot);
	store->snapshot = RegisterSnapshot(GetTransactionSnapshot());
}

/* Keeps pointers into the row. */
static void
unpack_object(Store *store, HeapTuple row, Object *object)
{
	TrackForm form = store->archive->form;
	Datum values[OBJECT_COLUMNS];

	archive_table_unpack(&store->objects, row, values);
	*object = (Object){values[OBJECT_ID],
					   row->t_self,
					   {values[OBJECT_REACH], values[OBJECT_BOUND]},
					   DatumGetInt32(values[OBJECT_LOOSE]),
					   DatumGetTimestampTz(values[OBJECT_LOOSE_FROM]),
					   tail_open(values[OBJECT_TAIL], &form, CurrentMemoryContext)};
	if (form.bytes.data != store->archive->form.bytes.data)
		archive_damaged(store->archive, "An object was stored under other settings.");
	object->tail.form = &store->archive->form;
}

bool
store_fetch(Store *store, Datum id, Object *object)
{
	IndexScanDesc scan = store->by_id;
	MemoryContext caller = MemoryContextSwitchTo(store->memory);
	ItemPointer tid;

	store->id_key.sk_argument = id;
	index_rescan(scan, &store->id_key, 1, NULL, 0);
	while ((tid = index_getnext_tid(scan, ForwardScanDirection)) != NULL)
	{
		bool all_dead = false;
		HeapTuple row;

		MemoryContextSwitchTo(caller);
		row =
			archive_table_fetch(&store->objects, *tid, store->snapshot, ROOM_FOR_UPDATE, &all_dead);
		if (row != NULL)
		{
			unpack_object(store, row, object);
			return true;
		}
		scan->kill_prior_tuple = all_dead && !scan->xactStartedInRecovery;
		MemoryContextSwitchTo(store->memory);
	}
	MemoryContextSwitchTo(caller);
	return false;
}

bool
store_fetch_next(Store *store, const Datum *after, Object *object)
{
	ScanKeyData key;
	HeapTuple row;

	archive_table_key(&store->objects, &key, BTGreaterStrategyNumber);
	key.sk_argument = after != NULL ? *after : 0;
	row = archive_table_first(&store->objects, store->snapshot, &key, after != NULL ? 1 : 0,
							  ForwardScanDirection);
	if (row != NULL)
		unpack_object(store, row, object);
	return row != NULL;
}

List *
store_find_silent(Store *store, uint32 start, int pages, TimestampTz before)
{
	TableScanDesc scan =
		table_beginscan_strat(store->objects.heap, store->snapshot, 0, NULL, false, false);
	BlockNumber total = ((HeapScanDesc) scan)->rs_nblocks;
	List *silent = NIL;
	HeapTuple row;

	if (total > 0)
		heap_setscanlimits(scan, start % total, Min((BlockNumber) pages, total));
	while ((row = heap_getnext(scan, ForwardScanDirection)) != NULL)
	{
		Datum values[OBJECT_COLUMNS];
		TimestampTz deadline;
		Object *object;

		archive_table_unpack(&store->objects, row, values);
		deadline = promise_deadline((Promise){values[OBJECT_REACH]});
		if (deadline >= before)
			continue;
		object = palloc(sizeof(Object));
		unpack_object(store, heap_copytuple(row), object);
		if (deadline > last_time(object->tail.head))
			silent = lappend(silent, object);
	}
	table_endscan(scan);
	return silent;
}

static void
pack_object(const Object *object, Datum *values)
{
	values[OBJECT_ID] = object->id;
	values[OBJECT_REACH] = object->promise.reach;
	values[OBJECT_BOUND] = object->promise.bound;
	values[OBJECT_LOOSE] = Int32GetDatum(object->loose);
	values[OBJECT_LOOSE_FROM] = TimestampTzGetDatum(object->loose_from);
	values[OBJECT_TAIL] = tail_store(&object->tail);
}

/* This happens once for each object, and SQL knows best how to meet another inserter. */
bool
store_insert(Store *store, const Object *object)
{
	Statement insert = {
		"INSERT INTO {objects} VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING",
		.frequent = true};
	bool inserted;

	for (int i = 0; i < OBJECT_COLUMNS; i++)
		insert.types[i] = TupleDescAttr(RelationGetDescr(store->objects.heap), i)->atttypid;
	pack_object(object, insert.values);
	inserted = statement_do(store->archive, &insert) > 0;
	store_refresh(store);
	return inserted;
}

static bool
succeeded(Store *store, TM_Result result)
{
	if (result == TM_Ok)
		return true;
	if (result != TM_SelfModified && IsolationUsesXactSnapshot())
		ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
				errmsg("could not serialize access due to concurrent update"));
	store_refresh(store);
	return false;
}

bool
store_update(Store *store, const Object *object)
{
	Datum values[OBJECT_COLUMNS];

	pack_object(object, values);
	return succeeded(store,
					 archive_table_update(&store->objects, object->tid, values, store->snapshot));
}

bool
store_lock(Store *store, const Object *object, bool wait)
{
	HeapTupleData row = {.t_self = object->tid};
	TM_FailureData failure;
	Buffer buffer;
	TM_Result result = heap_lock_tuple(store->objects.heap, &row, GetCurrentCommandId(true),
									   LockTupleNoKeyExclusive, wait ? LockWaitBlock : LockWaitSkip,
									   false, &buffer, &failure);

	ReleaseBuffer(buffer);
	return wait ? succeeded(store, result) : result == TM_Ok;
}

void
store_delete(Store *store, const Object *object)
{
	ItemPointerData tid = object->tid;

	simple_table_tuple_delete(store->objects.heap, &tid, store->snapshot);
}

static PieceRow *
find_piece(Store *store, Datum id, TimestampTz at, bool after)
{
	ScanKeyData key = store->id_key;

	key.sk_argument = id;
	return piece_table_find(pieces_of(store), store->snapshot, &key, at, after);
}

int64
store_piece_span(Store *store)
{
	return piece_table_span(pieces_of(store));
}

PieceRow *
store_piece_before(Store *store, Datum id, TimestampTz at)
{
	return find_piece(store, id, at, false);
}

PieceRow *
store_piece_after(Store *store, Datum id, TimestampTz at)
{
	return find_piece(store, id, at, true);
}

void
store_insert_piece(Store *store, Datum id, const Track *track)
{
	piece_table_insert(pieces_of(store), id, track);
}

void
store_delete_piece(Store *store, const PieceRow *piece)
{
	piece_table_delete(pieces_of(store), store->snapshot, piece);
}
