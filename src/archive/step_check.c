/*
 * Comparing the tails with the log of steps. To bound the memory, each of several passes takes the
 * objects whose ids hash to its number.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "storage/bufmgr.h"

#include "archive/step_check.h"
#include "archive/step_log.h"
#include "archive/walk.h"
#include "base/array.h"

#define LOG_PAGES_IN_PASS 512
#define MAX_PASSES 8

typedef struct Listed
{
	uint64 id_hash;
	Extent extent;
} Listed;

typedef struct Pass
{
	const ArchiveTable *log;
	MemoryContext memory;
	uint64 number;
	uint64 passes;
	bool has_read; /* the log, in the snapshot in which the objects are read */
	TimestampTz watermark;
	Listed *listed; /* in the order of hashes */
	int count;
	int capacity;
	char *unlisted;
} Pass;

static uint64
hash_of(IdBytes id)
{
	return hash_bytes_extended((const unsigned char *) id.bytes, id.size, 0);
}

static int
compare_listed(const void *a, const void *b)
{
	return COMPARE(((const Listed *) a)->id_hash, ((const Listed *) b)->id_hash);
}

static void
take_sheet(const Sheet *sheet, void *context)
{
	Pass *pass = context;

	for (int i = 0; i < sheet->count; i++)
	{
		SheetEntry entry = sheet_entry(sheet, i);
		uint64 hash = hash_of(entry.id);

		if (hash % pass->passes == pass->number)
			*array_append(pass->listed, pass->count, pass->capacity) = (Listed){hash, entry.extent};
	}
}

static void
read_log(Pass *pass, Snapshot snapshot)
{
	MemoryContext caller = MemoryContextSwitchTo(pass->memory);

	pass->watermark = step_log_watermark(pass->log, snapshot, NULL);
	step_log_visit(pass->log, snapshot, PERIOD_ALWAYS, take_sheet, pass);
	if (pass->count > 1)
		qsort(pass->listed, pass->count, sizeof(Listed), compare_listed);
	pass->has_read = true;
	MemoryContextSwitchTo(caller);
}

static int
first_with_hash(const Pass *pass, uint64 hash)
{
	int low = 0;

	for (int high = pass->count; low < high;)
	{
		int middle = low + (high - low) / 2;

		if (pass->listed[middle].id_hash < hash)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool
is_listed(const Pass *pass, uint64 hash, Extent step)
{
	for (int i = first_with_hash(pass, hash); i < pass->count && pass->listed[i].id_hash == hash;
		 i++)
	{
		Extent listed = pass->listed[i].extent;

		if (rect_contains(listed.area, step.area) && listed.period.first <= step.period.first &&
			listed.period.last >= step.period.last)
			return true;
	}
	return false;
}

static void
check_object(Store *store, Object *object, void *context)
{
	Pass *pass = context;
	const Archive *archive = store_archive(store);
	uint64 hash = hash_of(id_to_bytes(archive->id_type, object->id));
	const Track *tail;

	if (!pass->has_read)
		read_log(pass, store_snapshot(store));
	if (hash % pass->passes != pass->number)
		return;
	tail = tail_track(&object->tail);
	for (int fix = 0; fix < tail->count && pass->unlisted == NULL; fix++)
	{
		int steps = tail->starts_leg[fix] ? 0 : 1;
		Track step = track_slice(tail, fix - steps, steps + 1);

		if (tail->at[fix] > pass->watermark && !is_listed(pass, hash, track_extent(&step)))
			pass->unlisted =
				MemoryContextStrdup(pass->memory, archive_id_text(archive, object->id));
	}
}

char *
find_unlisted_object(Archive *archive)
{
	char *unlisted = NULL;
	ArchiveTable log;
	uint64 passes;

	archive_table_open(&log, archive, &step_log_shape, AccessShareLock);
	passes = Min(RelationGetNumberOfBlocks(log.heap) / LOG_PAGES_IN_PASS + 1, MAX_PASSES);
	for (uint64 number = 0; number < passes && unlisted == NULL; number++)
	{
		Pass pass = {&log, CurrentMemoryContext, number, passes};

		walk_objects(archive, false, check_object, &pass);
		if (pass.listed != NULL)
			pfree(pass.listed);
		unlisted = pass.unlisted;
	}
	archive_table_close(&log);
	return unlisted;
}
