/*
 * Recording reports. A report whose object another transaction is writing goes to the table of
 * waiting reports, where queries see it and from where a later call takes it.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "storage/lock.h"
#include "utils/timestamp.h"

#include "analysis/road_tracker/grouping.h"
#include "analysis/road_tracker/reporting.h"
#include "analysis/road_tracker/rows.h"
#include "base/array.h"

/* Of the oldest waiting reports, a call takes on as many as it brings, or this many. */
#define MIN_ADOPTED 16

/* The last field of an advisory lock's tag. SQL's own functions use 1 and 2. */
#define INSERTER_LOCK_SPACE 0x5254

/* clang-format off */
#define REPORT_VALUES UNNEST(1) ", " UNNEST(2) ", " UNNEST(3) ", " UNNEST(4) ", " UNNEST(5)

static const TableStatement lock_oldest_waiting = {
	"SELECT " REPORT_COLUMNS ", id FROM {waiting} ORDER BY id LIMIT $1 FOR UPDATE SKIP LOCKED",
	{INT8OID}, {REPORT_TYPES, INT8OID}, .latest = true};

static const TableStatement lock_own_waiting = {
	"SELECT " REPORT_COLUMNS ", id FROM {waiting} WHERE object_id" EQUALS "ANY ($1)"
	" FOR UPDATE SKIP LOCKED",
	{INT8ARRAYOID}, {REPORT_TYPES, INT8OID}, .latest = true};

static const TableStatement insert_waiting = {
	"INSERT INTO {waiting} (" REPORT_COLUMNS ") SELECT " REPORT_VALUES, {REPORT_ARRAYS}};

static const TableStatement delete_waiting = {
	"DELETE FROM {waiting} WHERE id" EQUALS "ANY ($1)", {INT8ARRAYOID}, .latest = true};

static const TableStatement lock_objects = {
	"SELECT object_id, reported_at, stretch, unit_id FROM {objects}"
	" WHERE object_id" EQUALS "ANY ($1) FOR NO KEY UPDATE SKIP LOCKED",
	{INT8ARRAYOID}, {INT8OID, TIMESTAMPTZOID, INT4OID, INT8OID}};

static const TableStatement select_objects = {
	"SELECT object_id, reported_at FROM {objects} WHERE object_id" EQUALS "ANY ($1)",
	{INT8ARRAYOID}, {INT8OID, TIMESTAMPTZOID}, .latest = true};

static const TableStatement insert_objects = {
	"INSERT INTO {objects} (" REPORT_COLUMNS ", unit_id) SELECT " REPORT_VALUES ", " UNNEST(6),
	{REPORT_ARRAYS, INT8ARRAYOID}};

static const TableStatement update_objects = {
	"UPDATE {objects} o SET reported_at = r.reported_at, along = r.along, speed = r.speed,"
	" stretch = r.stretch, unit_id = r.unit_id FROM (SELECT " REPORT_VALUES ", " UNNEST(6) ")"
	" AS r (" REPORT_COLUMNS ", unit_id) WHERE o.object_id" EQUALS "r.object_id",
	{REPORT_ARRAYS, INT8ARRAYOID}};

static const TableStatement forget_waiting = {
	"DELETE FROM {waiting} WHERE object_id" EQUALS "$1", {INT8OID}};

static const TableStatement forget_object = {
	"DELETE FROM {objects} WHERE object_id" EQUALS "$1 RETURNING stretch, unit_id",
	{INT8OID}, {INT4OID, INT8OID}};
/* clang-format on */

typedef enum Outcome
{
	UNDECIDED,
	TOO_LATE,
	UPDATES,
	INSERTS,
	WAITS
} Outcome;

typedef struct Entry
{
	Report report;
	bool adopted; /* from the waiting reports */
	int64 waiting_id;
	Outcome outcome;
	UnitMember member;
} Entry;

/* Sorted by compare_entries(). */
typedef struct Batch
{
	const Tracker *tracker;
	int count;
	Entry *entries;
} Batch;

/* Of two reports for one time, the one that came later is a correction. */
static inline int
compare_entries(const Entry *a, const Entry *b)
{
	if (a->report.object_id == b->report.object_id && a->report.motion.at == b->report.motion.at &&
		a->adopted != b->adopted)
		return COMPARE(a->adopted, b->adopted);
	return compare_reports(&a->report, &b->report);
}

#define ST_SORT sort_entries
#define ST_ELEMENT_TYPE Entry
#define ST_COMPARE(a, b) compare_entries(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Adds the waiting reports whose ids are above `after`. */
static void
adopt_reports(Batch *batch, const SPITupleTable *waiting, int64 after)
{
	array_resize(batch->entries, batch->count + waiting->numvals);
	for (uint64 i = 0; i < waiting->numvals; i++)
	{
		Datum values[REPORT_WIDTH + 1];

		table_set_row(batch->tracker->tables, waiting, i, values);
		if (DatumGetInt64(values[REPORT_WIDTH]) > after)
			batch->entries[batch->count++] = (Entry){tracker_report(batch->tracker, values), true,
													 DatumGetInt64(values[REPORT_WIDTH])};
	}
}

/*
 * Takes on the oldest waiting reports, and those of the batch's own objects, which it may correct
 * or be late for. A transaction that keeps one snapshot leaves other objects alone: they have
 * mostly changed since, so that it would fail to serialize.
 */
static void
adopt_waiting(Batch *batch)
{
	const TableSet *tables = batch->tracker->tables;
	int brought = batch->count;
	int64 last_id = PG_INT64_MIN;
	RowList ids = {&lock_own_waiting};

	if (!IsolationUsesXactSnapshot())
	{
		int limit = Max(brought, MIN_ADOPTED);

		adopt_reports(batch,
					  table_set_run(tables, &lock_oldest_waiting, (Datum[]){Int64GetDatum(limit)}),
					  last_id);
		if (batch->count - brought < limit)
			return;
		last_id = batch->entries[batch->count - 1].waiting_id;
	}
	for (int i = 0; i < brought; i++)
		row_list_add(&ids, (Datum[]){Int64GetDatum(batch->entries[i].report.object_id)});
	adopt_reports(batch, row_list_query(tables, &ids), last_id);
}

static Batch
gather_batch(const Tracker *tracker, const Report *reports, int count)
{
	Batch batch = {tracker, count, palloc0(count * sizeof(Entry))};

	for (int i = 0; i < count; i++)
		batch.entries[i].report = reports[i];
	adopt_waiting(&batch);
	sort_entries(batch.entries, batch.count);
	for (int i = 1; i < batch.count; i++)
		if (batch.entries[i].report.object_id == batch.entries[i - 1].report.object_id)
			batch.entries[i].outcome = TOO_LATE;
	return batch;
}

/* The last report of an object that is in the batch. Rows mostly come in order: try `guess`. */
static Entry *
entry_of(const Batch *batch, int64 object_id, int guess)
{
	int low = 0;
	int high = batch->count - 1;

	if (guess <= high && batch->entries[guess].report.object_id == object_id &&
		batch->entries[guess].outcome == UNDECIDED)
		return &batch->entries[guess];
	while (low < high)
	{
		int middle = (low + high) / 2;

		if (batch->entries[middle].report.object_id < object_id)
			low = middle + 1;
		else
			high = middle;
	}
	return &batch->entries[low];
}

/* Runs a statement on the ids of the objects whose reports are undecided. */
static SPITupleTable *
query_undecided(const Batch *batch, const TableStatement *statement)
{
	RowList ids = {statement};

	for (const Entry *entry = batch->entries; entry < batch->entries + batch->count; entry++)
		if (entry->outcome == UNDECIDED)
			row_list_add(&ids, (Datum[]){Int64GetDatum(entry->report.object_id)});
	return row_list_query(batch->tracker->tables, &ids);
}

static void
lock_known_objects(Batch *batch)
{
	SPITupleTable *locked = query_undecided(batch, &lock_objects);

	for (uint64 i = 0; i < locked->numvals; i++)
	{
		Datum values[4];
		Entry *entry;

		table_set_row(batch->tracker->tables, locked, i, values);
		entry = entry_of(batch, DatumGetInt64(values[0]), (int) i);
		entry->outcome =
			entry->report.motion.at < DatumGetTimestampTz(values[1]) ? TOO_LATE : UPDATES;
		entry->member.old_unit = (UnitKey){DatumGetInt32(values[2]), DatumGetInt64(values[3])};
	}
}

/* An object that could not be locked but exists is being written by somebody else. */
static bool
set_aside_busy_objects(Batch *batch)
{
	SPITupleTable *busy = query_undecided(batch, &select_objects);

	for (uint64 i = 0; i < busy->numvals; i++)
	{
		Datum values[2];
		Entry *entry;

		table_set_row(batch->tracker->tables, busy, i, values);
		entry = entry_of(batch, DatumGetInt64(values[0]), (int) i);
		entry->outcome =
			entry->report.motion.at < DatumGetTimestampTz(values[1]) ? TOO_LATE : WAITS;
	}
	for (int i = 0; i < batch->count; i++)
		if (batch->entries[i].outcome == UNDECIDED)
			return true;
	return false;
}

/* Two inserts of one key would wait for each other, so one transaction at a time may insert. */
static void
admit_new_objects(Batch *batch)
{
	LOCKTAG tag;
	bool may_insert;

	SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, batch->tracker->tables->first_table, 0,
						 INSERTER_LOCK_SPACE);
	may_insert = LockAcquire(&tag, ExclusiveLock, false, true) != LOCKACQUIRE_NOT_AVAIL;

	/* The last holder may have inserted some of them just now. */
	if (may_insert)
		set_aside_busy_objects(batch);
	for (int i = 0; i < batch->count; i++)
		if (batch->entries[i].outcome == UNDECIDED)
			batch->entries[i].outcome = may_insert ? INSERTS : WAITS;
}

static UnitGrouping
choose_units(Batch *batch)
{
	UnitMember **members = palloc(batch->count * sizeof(UnitMember *));
	int count = 0;

	for (Entry *entry = batch->entries; entry < batch->entries + batch->count; entry++)
		if (entry->outcome == UPDATES || entry->outcome == INSERTS)
		{
			entry->member.motion = entry->report.motion;
			entry->member.is_new = entry->outcome == INSERTS;
			members[count++] = &entry->member;
		}
	return group_members(batch->tracker, members, count);
}

static void
add_entry(RowList *rows, const Entry *entry)
{
	const RoadMotion *motion = &entry->report.motion;
	const UnitRow *unit = entry->member.unit;

	row_list_add(rows, (Datum[]){Int64GetDatum(entry->report.object_id),
								 TimestampTzGetDatum(motion->at), Float8GetDatum(motion->along),
								 Float8GetDatum(motion->speed), Int32GetDatum(motion->stretch),
								 Int64GetDatum(unit != NULL ? unit->unit.id : 0)});
}

static int
write_batch(const Batch *batch)
{
	RowList updated = {&update_objects};
	RowList inserted = {&insert_objects};
	RowList waiting = {&insert_waiting};
	RowList done_waiting = {&delete_waiting};
	int recorded = 0;

	for (const Entry *entry = batch->entries; entry < batch->entries + batch->count; entry++)
	{
		if (entry->outcome == UPDATES || entry->outcome == INSERTS)
			add_entry(entry->outcome == UPDATES ? &updated : &inserted, entry);
		if (entry->outcome == WAITS && !entry->adopted)
			add_entry(&waiting, entry);
		if (entry->outcome != WAITS && entry->adopted)
			row_list_add(&done_waiting, (Datum[]){Int64GetDatum(entry->waiting_id)});
		recorded += entry->outcome != TOO_LATE && !entry->adopted;
	}
	row_list_write(batch->tracker->tables, &updated);
	row_list_write(batch->tracker->tables, &inserted);
	row_list_write(batch->tracker->tables, &waiting);
	row_list_write(batch->tracker->tables, &done_waiting);
	return recorded;
}

int
tracker_record(const Tracker *tracker, const Report *reports, int count)
{
	Batch batch = gather_batch(tracker, reports, count);
	UnitGrouping grouping;
	int recorded;

	lock_known_objects(&batch);
	if (set_aside_busy_objects(&batch))
		admit_new_objects(&batch);
	grouping = choose_units(&batch);
	recorded = write_batch(&batch);
	units_drop_empty(tracker, grouping.vacated, grouping.vacated_count);
	return recorded;
}

/* The waiting reports go first, or one might be adopted between the two deletes. */
bool
tracker_forget(const Tracker *tracker, int64 object_id)
{
	Datum id = Int64GetDatum(object_id);
	SPITupleTable *deleted;
	Datum values[2];
	bool was_waiting;

	table_set_run(tracker->tables, &forget_waiting, &id);
	was_waiting = SPI_processed > 0;
	deleted = table_set_run(tracker->tables, &forget_object, &id);
	if (deleted->numvals == 0)
		return was_waiting;
	table_set_row(tracker->tables, deleted, 0, values);
	units_drop_empty(tracker, &(UnitKey){DatumGetInt32(values[0]), DatumGetInt64(values[1])}, 1);
	return true;
}
