/*
 * Writing sheets to the log of steps, and reading them.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "access/xlog.h"
#include "common/hashfn.h"
#include "common/pg_prng.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "utils/fmgroids.h"
#include "utils/timestamp.h"

#include "archive/step_log.h"
#include "base/array.h"

#define ST_SORT sort_by_end
#define ST_ELEMENT_TYPE SheetEntry
#define ST_COMPARE(a, b) COMPARE((a)->extent.period.last, (b)->extent.period.last)
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

const TableShape step_log_shape = {"steps", 3, {TIMESTAMPTZOID, TIMESTAMPTZOID, INT8OID, BYTEAOID}};

/* The tag only makes the key unique. */
static void
write_sheet(ArchiveTable *log, const SheetEntry *entries, int count)
{
	Period period;
	Datum sheet = sheet_store(entries, count, &period);
	Datum values[] = {TimestampTzGetDatum(period.last), TimestampTzGetDatum(period.first),
					  Int64GetDatum(pg_prng_int64(&pg_global_prng_state)), sheet};

	archive_table_insert(log, values);
}

static void
write_sheets(ArchiveTable *log, const SheetEntry *entries, int count)
{
	for (int taken; count > 0; entries += taken, count -= taken)
	{
		CHECK_FOR_INTERRUPTS();
		taken = sheet_room(entries, count);
		write_sheet(log, entries, taken);
	}
}

/* Steps that end at a wild time get sheets of their own, since those will be kept and read long. */
void
step_log_write(ArchiveTable *log, SheetEntry *entries, int count)
{
	int tame = count;

	sort_by_end(entries, count);
	while (tame > 0 && entries[tame - 1].extent.period.last - USECS_PER_DAY >
						   entries[(count - 1) / 2].extent.period.last)
		tame--;
	write_sheets(log, entries, tame);
	write_sheets(log, entries + tame, count - tame);
}

int64
watermark_tag(const Archive *archive)
{
	return (int64) hash_combine64(GetSystemIdentifier(), archive_relation(archive, "objects"));
}

/* The rows that end at or after one time, and start at or before another. */
typedef struct LogScan
{
	const ArchiveTable *log;
	IndexScanDesc index;
	TupleTableSlot *slot;
	Datum values[LOG_COLUMNS];
} LogScan;

static LogScan
begin_scan(const ArchiveTable *log, Snapshot snapshot, Period period)
{
	LogScan scan = {log, archive_table_scan(log, snapshot, 2), table_slot_create(log->heap, NULL)};
	ScanKeyData keys[2];

	ScanKeyInit(&keys[0], LOG_LAST_AT + 1, BTGreaterEqualStrategyNumber, F_TIMESTAMPTZ_GE,
				TimestampTzGetDatum(period.first));
	ScanKeyInit(&keys[1], LOG_FIRST_AT + 1, BTLessEqualStrategyNumber, F_TIMESTAMPTZ_LE,
				TimestampTzGetDatum(period.last));
	index_rescan(scan.index, keys, 2, NULL, 0);
	return scan;
}

static bool
next_row(LogScan *scan)
{
	CHECK_FOR_INTERRUPTS();
	if (!index_getnext_slot(scan->index, ForwardScanDirection, scan->slot))
		return false;
	archive_table_unpack(scan->log, ExecFetchSlotHeapTuple(scan->slot, false, NULL), scan->values);
	return true;
}

static void
end_scan(LogScan *scan)
{
	ExecDropSingleTupleTableSlot(scan->slot);
	index_endscan(scan->index);
}

TimestampTz
step_log_watermark(const ArchiveTable *log, Snapshot snapshot, ItemPointer row)
{
	LogScan scan = begin_scan(log, snapshot, (Period){DT_NOEND, DT_NOEND});
	int64 tag = watermark_tag(log->archive);
	TimestampTz watermark = NO_WATERMARK;

	while (watermark == NO_WATERMARK && next_row(&scan))
		if (DatumGetInt64(scan.values[LOG_TAG]) == tag)
			watermark = DatumGetTimestampTz(scan.values[LOG_FIRST_AT]);
	if (row != NULL)
		*row = scan.slot->tts_tid;
	end_scan(&scan);
	return watermark;
}

void
step_log_visit(const ArchiveTable *log, Snapshot snapshot, Period period, SheetVisitor visit,
			   void *context)
{
	LogScan scan = begin_scan(log, snapshot, period);

	while (next_row(&scan) && DatumGetTimestampTz(scan.values[LOG_LAST_AT]) != DT_NOEND)
	{
		Sheet sheet = sheet_open(scan.values[LOG_SHEET],
								 (Period){DatumGetTimestampTz(scan.values[LOG_FIRST_AT]),
										  DatumGetTimestampTz(scan.values[LOG_LAST_AT])});

		visit(&sheet, context);
	}
	end_scan(&scan);
}
