/*
 * Trimming and restarting the log of steps. A feed rewrites the whole log many times between two
 * VACUUMs, so trimming also makes the room of dropped sheets known to writers.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "access/xact.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "storage/freespace.h"
#include "storage/lock.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"
#include "utils/timestamp.h"

#include "archive/step_upkeep.h"
#include "archive/store.h"
#include "base/array.h"

/* The budget is this share of the objects' table, which is about enough for all their tails. */
#define SHARE_OF_OBJECTS 0.5
#define LEAST_BUDGET (256 * 1024.0)
#define MOST_BUDGET (32 * 1024 * 1024.0)

#define SMALL_SHEET_SIZE (SHEET_SIZE / 4)
#define MAX_JOINED_SHEETS 4096

/* A restart lists the tails of so many objects, lest a few wild times set the watermark. */
#define LISTED_AT_RESTART 128

typedef struct LogRow
{
	ItemPointerData tid;
	Period period;
	int64 tag;
	int size;
	HeapTuple copy; /* of a small sheet that is to be joined */
} LogRow;

/* The visible rows, with the latest first. */
typedef struct LogRows
{
	Snapshot snapshot;
	LogRow *rows;
	int count;
	int capacity;
	int copy_count;
	int watermark_count; /* those come first; all but at most one are foreign */
	TimestampTz watermark;
} LogRows;

/* The server never locks a table as an object. A tuple's lock must not be held until the commit. */
bool
step_log_lock(const ArchiveTable *log, bool wait)
{
	LOCKTAG tag;

	SET_LOCKTAG_OBJECT(tag, MyDatabaseId, RelationRelationId, RelationGetRelid(log->heap), 0);
	return LockAcquire(&tag, ExclusiveLock, false, !wait) != LOCKACQUIRE_NOT_AVAIL;
}

/* Sheets are large, so a page that takes no more is often too empty to be pruned without the hint.
 */
static void
prune(Relation heap, Buffer buffer)
{
	Page page = BufferGetPage(buffer);

	LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
	if (TransactionIdIsValid(((PageHeader) page)->pd_prune_xid))
		PageSetFull(page);
	LockBuffer(buffer, BUFFER_LOCK_UNLOCK);
	heap_page_prune_opt(heap, buffer);
}

static void
add_row(const ArchiveTable *log, HeapTuple row, LogRows *rows)
{
	Datum values[LOG_COLUMNS];
	bool is_joined = row->t_len < SMALL_SHEET_SIZE && !HeapTupleHasExternal(row) &&
					 rows->copy_count < MAX_JOINED_SHEETS;

	rows->copy_count += is_joined;
	archive_table_unpack(log, row, values);
	*array_append(rows->rows, rows->count, rows->capacity) = (LogRow){
		row->t_self,
		{DatumGetTimestampTz(values[LOG_FIRST_AT]), DatumGetTimestampTz(values[LOG_LAST_AT])},
		DatumGetInt64(values[LOG_TAG]),
		(int) row->t_len,
		is_joined ? heap_copytuple(row) : NULL};
}

/* Takes no predicate lock: what it reads decides nothing that a transaction could observe. */
static void
read_page(const ArchiveTable *log, BlockNumber block, LogRows *rows)
{
	Buffer buffer = ReadBuffer(log->heap, block);
	Page page = BufferGetPage(buffer);
	OffsetNumber last;
	Size room;

	prune(log->heap, buffer);
	LockBuffer(buffer, BUFFER_LOCK_SHARE);
	last = (OffsetNumber) PageGetMaxOffsetNumber(page);
	for (OffsetNumber offset = FirstOffsetNumber; offset <= last; offset++)
	{
		ItemId item = PageGetItemId(page, offset);
		HeapTupleData row = {ItemIdGetLength(item), .t_tableOid = RelationGetRelid(log->heap)};

		if (!ItemIdIsNormal(item))
			continue;
		row.t_data = (HeapTupleHeader) PageGetItem(page, item);
		ItemPointerSet(&row.t_self, block, offset);
		if (HeapTupleSatisfiesVisibility(&row, rows->snapshot, buffer))
			add_row(log, &row, rows);
	}
	room = PageGetHeapFreeSpace(page);
	UnlockReleaseBuffer(buffer);
	if (room >= SHEET_SIZE)
		RecordPageWithFreeSpace(log->heap, block, room);
}

static int
compare_latest_first(const void *a, const void *b)
{
	return COMPARE(((const LogRow *) b)->period.last, ((const LogRow *) a)->period.last);
}

static LogRows
read_rows(const ArchiveTable *log)
{
	LogRows rows = {.watermark = NO_WATERMARK};
	BlockNumber blocks;

	CommandCounterIncrement();
	rows.snapshot = RegisterSnapshot(GetLatestSnapshot());
	blocks = RelationGetNumberOfBlocks(log->heap);
	for (BlockNumber block = 0; block < blocks; block++)
	{
		CHECK_FOR_INTERRUPTS();
		read_page(log, block, &rows);
	}
	FreeSpaceMapVacuumRange(log->heap, 0, blocks);
	if (rows.count > 1)
		qsort(rows.rows, rows.count, sizeof(LogRow), compare_latest_first);
	for (int i = 0; i < rows.count && rows.rows[i].period.last == DT_NOEND; i++)
	{
		rows.watermark_count++;
		if (rows.rows[i].tag == watermark_tag(log->archive))
			rows.watermark = rows.rows[i].period.first;
	}
	return rows;
}

/* A subscription may be deleting it too, which is as good. A sheet may stay; a watermark may not.
 */
static void
drop_row(const ArchiveTable *log, ItemPointerData tid, Snapshot snapshot, bool wait)
{
	TM_FailureData failure;

	CHECK_FOR_INTERRUPTS();
	table_tuple_delete(log->heap, &tid, GetCurrentCommandId(true), snapshot, InvalidSnapshot, wait,
					   &failure, false);
}

static void
set_watermark(ArchiveTable *log, const LogRows *rows, TimestampTz watermark)
{
	Datum values[] = {TimestampTzGetDatum(DT_NOEND), TimestampTzGetDatum(watermark),
					  Int64GetDatum(watermark_tag(log->archive)),
					  PointerGetDatum(cstring_to_text(""))};

	for (int i = 0; i < rows->watermark_count; i++)
		if (rows->rows[i].tag == watermark_tag(log->archive))
			drop_row(log, rows->rows[i].tid, rows->snapshot, true);
	archive_table_insert(log, values);
}

static void
join_sheets(ArchiveTable *log, const List *small, Snapshot snapshot)
{
	SheetEntry *entries = NULL;
	ListCell *cell;
	int entry_count = 0;
	int capacity = 0;

	if (list_length(small) < 2)
		return;
	foreach (cell, small)
	{
		const LogRow *row = lfirst(cell);
		Datum values[LOG_COLUMNS];
		Sheet sheet;

		archive_table_unpack(log, row->copy, values);
		sheet = sheet_open(values[LOG_SHEET], row->period);
		for (int position = 0; position < sheet.count; position++)
			*array_append(entries, entry_count, capacity) = sheet_entry(&sheet, position);
		drop_row(log, row->tid, snapshot, false);
	}
	step_log_write(log, entries, entry_count);
}

static double
budget_of(const ArchiveTable *objects)
{
	double share = SHARE_OF_OBJECTS * BLCKSZ * RelationGetNumberOfBlocks(objects->heap);

	return Max(LEAST_BUDGET, Min(share, MOST_BUDGET));
}

void
step_log_trim(ArchiveTable *log, const ArchiveTable *objects, TimestampTz before)
{
	LogRows rows = read_rows(log);
	TimestampTz watermark = rows.watermark;
	double left = budget_of(objects);
	List *small[2] = {NIL, NIL}; /* the short and the long */

	for (int i = rows.watermark_count; i < rows.count; i++)
	{
		LogRow *row = &rows.rows[i];
		List **like = &small[is_long_for_log(row->period)];

		left -= row->size;
		if (left < 0 || row->period.first < before)
		{
			drop_row(log, row->tid, rows.snapshot, false);
			watermark = Max(watermark, row->period.last);
		}
		else if (row->copy != NULL)
			*like = lappend(*like, row);
	}
	join_sheets(log, small[0], rows.snapshot);
	join_sheets(log, small[1], rows.snapshot);
	if (watermark != rows.watermark)
		set_watermark(log, &rows, watermark);
	UnregisterSnapshot(rows.snapshot);
}

/* The objects with the latest reports, latest first. */
typedef struct Latest
{
	TimestampTz at[LISTED_AT_RESTART + 1];
	HeapTuple rows[LISTED_AT_RESTART + 1];
	int count;
} Latest;

static void
offer_object(Latest *latest, HeapTuple row, TimestampTz at)
{
	int position;

	if (latest->count > LISTED_AT_RESTART)
	{
		if (at <= latest->at[LISTED_AT_RESTART])
			return;
		heap_freetuple(latest->rows[--latest->count]);
	}
	for (position = latest->count++; position > 0 && latest->at[position - 1] < at; position--)
	{
		latest->at[position] = latest->at[position - 1];
		latest->rows[position] = latest->rows[position - 1];
	}
	latest->at[position] = at;
	latest->rows[position] = heap_copytuple(row);
}

static void
find_latest(const ArchiveTable *objects, Snapshot snapshot, Latest *latest)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "archive object", ALLOCSET_DEFAULT_SIZES);
	TableScanDesc scan = table_beginscan_strat(objects->heap, snapshot, 0, NULL, false, false);
	TrackForm form = {0};
	HeapTuple row;

	while ((row = heap_getnext(scan, ForwardScanDirection)) != NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(memory);
		Datum values[OBJECT_COLUMNS];
		TimestampTz at;

		archive_table_unpack(objects, row, values);
		at = last_time(tail_open(values[OBJECT_TAIL], &form, caller).head);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(memory);
		offer_object(latest, row, at);
	}
	table_endscan(scan);
	MemoryContextDelete(memory);
}

static void
list_tails(const ArchiveTable *objects, const Latest *latest, TimestampTz watermark)
{
	StepWriter *writer = step_writer_create(objects->archive);
	TrackForm form = {0};

	for (int i = 0; i < latest->count; i++)
	{
		Datum values[OBJECT_COLUMNS];
		const Track *track;
		Tail tail;

		archive_table_unpack(objects, latest->rows[i], values);
		tail = tail_open(values[OBJECT_TAIL], &form, CurrentMemoryContext);
		track = tail_track(&tail);
		step_writer_add_fixes(writer, values[OBJECT_ID], track,
							  track_fix_at_or_before(track, watermark) + 1);
	}
	step_writer_close(writer);
}

/* What the snapshot does not see is on sheets that it does not see either, and so does not drop. */
void
step_log_restart(ArchiveTable *log, const ArchiveTable *objects)
{
	LogRows rows = read_rows(log);
	Latest latest = {0};
	TimestampTz watermark;

	find_latest(objects, rows.snapshot, &latest);
	watermark = latest.count > LISTED_AT_RESTART ? latest.at[LISTED_AT_RESTART] : DT_NOBEGIN;
	if (watermark < rows.watermark)
	{
		for (int i = rows.watermark_count; i < rows.count; i++)
			drop_row(log, rows.rows[i].tid, rows.snapshot, false);
		list_tails(objects, &latest, watermark);
		set_watermark(log, &rows, watermark);
	}
	UnregisterSnapshot(rows.snapshot);
}

/* A subscription or a restore writes objects without listing their steps, so the watermark goes. */
PG_FUNCTION_INFO_V1(archive_drop_watermark);
Datum
archive_drop_watermark(PG_FUNCTION_ARGS)
{
	const TriggerData *data = (const TriggerData *) fcinfo->context;
	const Archive *archive =
		CALLED_AS_TRIGGER(fcinfo) ? archive_of_objects(data->tg_relation) : NULL;
	ArchiveTable log;
	ItemPointerData tid;
	Snapshot snapshot;

	if (archive == NULL || !TRIGGER_FIRED_AFTER(data->tg_event))
		ereport(
			ERROR, errcode(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED),
			errmsg("archive_drop_watermark() is only for the trigger that create_archive() makes"));
	archive_table_open(&log, archive, &step_log_shape, RowExclusiveLock);
	step_log_lock(&log, true);
	snapshot = RegisterSnapshot(GetLatestSnapshot());
	if (step_log_watermark(&log, snapshot, &tid) != NO_WATERMARK)
		drop_row(&log, tid, snapshot, true);
	UnregisterSnapshot(snapshot);
	archive_table_close(&log);
	return PointerGetDatum(NULL);
}
