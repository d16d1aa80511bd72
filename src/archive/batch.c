/*
 * Gathering, checking and applying the reports of one statement.
 */
#include "postgres.h"

#include "access/xact.h"
#include "executor/tuptable.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"
#include "utils/tuplesort.h"
#include "utils/typcache.h"

#include "archive/batch.h"
#include "archive/commit.h"
#include "archive/object.h"
#include "archive/report.h"
#include "archive/shards.h"
#include "archive/statement.h"
#include "base/array.h"

/* Of one object, in memory at a time. */
#define MAX_REPORTS_AT_ONCE 8192

#define REPORTS_BETWEEN_NOTICES 1000000

struct Batch
{
	Archive *archive;
	MemoryContext memory;
	SubTransactionId subtransaction;
	Batch *outer;
	MemoryContextCallback on_free;

	Tuplesortstate *sort;
	TupleTableSlot *in;
	TupleTableSlot *out;
	int64 count;
	TimestampTz latest;
	int64 skipped;
	bool deletes;
	const char *reason; /* for the first that was skipped */
};

static Batch *innermost;

/* Also when an error ends the subtransaction that the batch belongs to. */
static void
unlink_batch(void *batch)
{
	for (Batch **link = &innermost; *link != NULL; link = &(*link)->outer)
		if (*link == batch)
		{
			*link = (*link)->outer;
			return;
		}
}

static void
refuse_unfinished(XactEvent event, void *unused)
{
	if (innermost != NULL && (event == XACT_EVENT_PRE_COMMIT || event == XACT_EVENT_PRE_PREPARE))
		archive_damaged(innermost->archive,
						"The trigger that ends a statement is missing or disabled.");
}

static TupleDesc
describe_reports(const Archive *archive)
{
	int count = REPORT_VALUES + schema_count(archive->form.schema);
	TupleDesc columns = CreateTemplateTupleDesc(count);

	for (int i = 0; i < count; i++)
		TupleDescInitEntry(columns, (AttrNumber) (i + 1), NULL, report_column_type(archive, i), -1,
						   0);
	return columns;
}

/* Ids sort as in the primary key, whose order forget_before() and pack_archive() follow. */
static Tuplesortstate *
begin_sort(const Archive *archive, TupleDesc columns)
{
	AttrNumber keys[] = {REPORT_ID + 1, REPORT_AT + 1};
	Oid operators[] = {lookup_type_cache(archive->id_type, TYPECACHE_LT_OPR)->lt_opr,
					   lookup_type_cache(TIMESTAMPTZOID, TYPECACHE_LT_OPR)->lt_opr};
	Oid collations[] = {TupleDescAttr(columns, REPORT_ID)->attcollation, InvalidOid};
	bool nulls_first[] = {false, false};

	return tuplesort_begin_heap(columns, 2, keys, operators, collations, nulls_first, work_mem,
								NULL, TUPLESORT_NONE);
}

Batch *
batch_begin(Archive *archive, bool deletes, MemoryContext memory)
{
	static bool registered;
	MemoryContext caller = MemoryContextSwitchTo(memory);
	TupleDesc columns = describe_reports(archive);
	Batch *batch = palloc(sizeof(Batch));

	if (!registered)
		RegisterXactCallback(refuse_unfinished, NULL);
	registered = true;
	*batch = (Batch){archive,
					 memory,
					 GetCurrentSubTransactionId(),
					 innermost,
					 {unlink_batch, batch},
					 begin_sort(archive, columns),
					 MakeSingleTupleTableSlot(columns, &TTSOpsVirtual),
					 MakeSingleTupleTableSlot(columns, &TTSOpsMinimalTuple),
					 .latest = DT_NOBEGIN,
					 .deletes = deletes};
	MemoryContextRegisterResetCallback(memory, &batch->on_free);
	innermost = batch;
	MemoryContextSwitchTo(caller);
	return batch;
}

Batch *
batch_find(Oid namespace, const char *name, bool deletes)
{
	for (Batch *batch = innermost; batch != NULL; batch = batch->outer)
		if (batch->subtransaction == GetCurrentSubTransactionId() && batch->deletes == deletes &&
			batch->archive->namespace == namespace && strcmp(batch->archive->name, name) == 0)
			return batch;
	return NULL;
}

const Archive *
batch_archive(const Batch *batch)
{
	return batch->archive;
}

void
batch_add_report(Batch *batch, const Datum *values, const bool *nulls, Oid location_type)
{
	TupleTableSlot *slot = ExecClearTuple(batch->in);
	int count = slot->tts_tupleDescriptor->natts;
	const char *fault;
	Point location;

	memcpy(slot->tts_values, values, count * sizeof(Datum));
	memcpy(slot->tts_isnull, nulls, count * sizeof(bool));
	if (batch->deletes)
	{
		/* Only the id and the time matter, and a report that is too far ahead must go too. */
		memset(slot->tts_isnull + REPORT_LOCATION, true, count - REPORT_LOCATION);
		if (!nulls[REPORT_ID] && !nulls[REPORT_AT])
			tuplesort_puttupleslot(batch->sort, ExecStoreVirtualTuple(slot));
		batch->count++;
		return;
	}
	fault = report_fault(batch->archive, values, nulls, location_type, &location);
	if (fault != NULL && !batch->archive->skips_bad_reports)
		refuse_report(batch->archive, values, nulls, fault);
	if (fault != NULL)
	{
		if (batch->skipped++ == 0)
			batch->reason = MemoryContextStrdup(batch->memory, fault);
		return;
	}
	slot->tts_values[REPORT_LOCATION] = PointPGetDatum(&location);
	tuplesort_puttupleslot(batch->sort, ExecStoreVirtualTuple(slot));
	batch->count++;
	batch->latest = Max(batch->latest, DatumGetTimestampTz(values[REPORT_AT]));
}

static bool
next_report(Batch *batch)
{
	if (!tuplesort_gettupleslot(batch->sort, true, false, batch->out, NULL))
		return false;
	slot_getallattrs(batch->out);
	return true;
}

static void
collect_report(FixCollection *reports, const TupleTableSlot *slot)
{
	const Point *location = DatumGetPointP(slot->tts_values[REPORT_LOCATION]);

	collection_add(reports, DatumGetTimestampTz(slot->tts_values[REPORT_AT]),
				   rect_of_point(location->x, location->y));
	for (int i = 0; i < schema_count(reports->schema); i++)
		if (!slot->tts_isnull[REPORT_VALUES + i])
			collection_set_reading_of(reports, i,
									  report_reading(reports->schema, i, slot->tts_values));
}

static Datum
copy_of_id(const Batch *batch)
{
	Form_pg_attribute type = TupleDescAttr(batch->out->tts_tupleDescriptor, REPORT_ID);

	return datumCopy(batch->out->tts_values[REPORT_ID], type->attbyval, type->attlen);
}

static bool
has_id(const Batch *batch, Datum id)
{
	Form_pg_attribute type = TupleDescAttr(batch->out->tts_tupleDescriptor, REPORT_ID);

	return datum_image_eq(id, batch->out->tts_values[REPORT_ID], type->attbyval, type->attlen);
}

/* Applies the current report and those of the same object after it. False after the last of all. */
static bool
apply_object(Batch *batch, Store *store, int64 *done)
{
	Datum id = copy_of_id(batch);
	FixCollection *reports = track_form_collection(&batch->archive->form, 4);
	bool more;
	bool same;

	do
	{
		collect_report(reports, batch->out);
		more = next_report(batch);
		same = more && has_id(batch, id);
	} while (same && reports->count < MAX_REPORTS_AT_ONCE);
	object_add_reports(store, id, collection_to_track(reports));
	if (same)
		store_refresh(store);
	*done += reports->count;
	return more;
}

/* Likewise for a batch that deletes. */
static bool
delete_from_object(Batch *batch, Store *store)
{
	Datum id = copy_of_id(batch);
	TimestampTz *times = NULL;
	int count = 0;
	int capacity = 0;
	bool more;

	do
	{
		*array_append(times, count, capacity) =
			DatumGetTimestampTz(batch->out->tts_values[REPORT_AT]);
		more = next_report(batch);
	} while (more && has_id(batch, id) && count < MAX_REPORTS_AT_ONCE);
	object_forget_times(store, id, times, count);
	return more;
}

static void
apply_reports(Batch *batch, Store *store, bool tells_progress)
{
	MemoryContext memory =
		AllocSetContextCreate(batch->memory, "archive reports", ALLOCSET_DEFAULT_SIZES);
	int64 told = 0;
	int64 done = 0;

	tuplesort_performsort(batch->sort);
	MemoryContextSwitchTo(memory);
	for (bool more = next_report(batch); more; MemoryContextReset(memory))
	{
		CHECK_FOR_INTERRUPTS();
		more =
			batch->deletes ? delete_from_object(batch, store) : apply_object(batch, store, &done);
		if (tells_progress && done - told >= REPORTS_BETWEEN_NOTICES)
		{
			told = done;
			ereport(NOTICE, errmsg("stored %lld of %lld reports", (long long) done,
								   (long long) batch->count));
		}
	}
	MemoryContextSwitchTo(batch->memory);
}

/* A row for each statement, since writers would wait for each other to update a counter. */
static void
count_skipped(const Batch *batch)
{
	statement_do(
		batch->archive,
		&(Statement){"INSERT INTO {skipped} VALUES (now(), $1, $2)", .types = {INT8OID, TEXTOID},
					 .values = {Int64GetDatum(batch->skipped), CStringGetTextDatum(batch->reason)},
					 .frequent = true});
}

static void
send_to_shards(Batch *batch)
{
	SavedUser caller = archive_become_owner(batch->archive);

	tuplesort_performsort(batch->sort);
	shards_send(batch->archive, batch->sort, batch->out, batch->deletes);
	if (batch->skipped > 0)
		count_skipped(batch);
	archive_restore_user(caller);
}

/* The batch is unlinked first: a trigger on a watch's table may send reports of its own. */
int64
batch_end(Batch *batch, bool tells_progress)
{
	MemoryContext caller = MemoryContextSwitchTo(batch->memory);
	int64 count = batch->count;

	unlink_batch(batch);
	if (batch->archive->is_sharded)
		send_to_shards(batch);
	else if (count > 0 || batch->skipped > 0)
	{
		Store *store = store_open(batch->archive, true);

		apply_reports(batch, store, tells_progress);
		if (batch->skipped > 0)
			count_skipped(batch);
		store_close(store);
		tend_at_commit(batch->archive, count, batch->latest);
	}
	tuplesort_end(batch->sort);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(batch->memory);
	return count;
}
