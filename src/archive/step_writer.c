/*
 * Gathering steps for the log. An object's short steps share an entry.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "archive/step_log.h"
#include "archive/step_writer.h"
#include "base/array.h"

#define MAX_WAITING_ENTRIES 8192
#define MAX_STEPS_IN_ENTRY 8
#define MAX_SECONDS_IN_ENTRY 60

struct StepWriter
{
	const Archive *archive;
	MemoryContext memory;
	MemoryContext waiting; /* has the entries; NULL until there is one */
	ArchiveTable log;
	SheetEntry *entries;
	int count;
	int capacity;
};

StepWriter *
step_writer_create(const Archive *archive)
{
	StepWriter *writer = palloc(sizeof(StepWriter));

	*writer = (StepWriter){archive, CurrentMemoryContext};
	return writer;
}

/* Returns how many are short. */
static int
put_short_first(SheetEntry *entries, int count)
{
	int short_count = 0;

	for (int i = 0; i < count; i++)
		if (!is_long_for_log(entries[i].extent.period))
		{
			SheetEntry entry = entries[i];

			entries[i] = entries[short_count];
			entries[short_count++] = entry;
		}
	return short_count;
}

void
step_writer_flush(StepWriter *writer)
{
	MemoryContext caller;
	int short_count;

	if (writer->count == 0)
		return;
	caller = MemoryContextSwitchTo(writer->memory);
	if (writer->log.heap == NULL)
		archive_table_open(&writer->log, writer->archive, &step_log_shape, RowExclusiveLock);
	MemoryContextSwitchTo(writer->waiting);
	short_count = put_short_first(writer->entries, writer->count);
	step_log_write(&writer->log, writer->entries, short_count);
	step_log_write(&writer->log, writer->entries + short_count, writer->count - short_count);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(writer->waiting);
	writer->entries = NULL;
	writer->count = writer->capacity = 0;
}

void
step_writer_close(StepWriter *writer)
{
	step_writer_flush(writer);
	archive_table_close(&writer->log);
	if (writer->waiting != NULL)
		MemoryContextDelete(writer->waiting);
}

static EntryShape
shape_of(const Track *fixes)
{
	if (fixes->count != 2 ||
		(fixes->srid == SRID_SPHERE && longitude_turn(fixes->x[0], fixes->x[1]) != 0))
		return ENTRY_BOX;
	return (fixes->x[0] < fixes->x[1]) == (fixes->y[0] < fixes->y[1]) ? ENTRY_RISING
																	  : ENTRY_FALLING;
}

static void
add_entry(StepWriter *writer, Datum id, const Track *track, int first, int last)
{
	Track fixes = track_slice(track, first, last - first + 1);
	MemoryContext caller;

	if (writer->waiting == NULL)
		writer->waiting =
			AllocSetContextCreate(writer->memory, "archive steps", ALLOCSET_DEFAULT_SIZES);
	caller = MemoryContextSwitchTo(writer->waiting);
	*array_append(writer->entries, writer->count, writer->capacity) = (SheetEntry){
		track_extent(&fixes), shape_of(&fixes), id_to_bytes(writer->archive->id_type, id)};
	MemoryContextSwitchTo(caller);
	if (writer->count == MAX_WAITING_ENTRIES)
		step_writer_flush(writer);
}

static int
start_of_step_to(const Track *track, int fix)
{
	return fix == 0 || track->starts_leg[fix] ? fix : fix - 1;
}

void
step_writer_add_fixes(StepWriter *writer, Datum id, const Track *track, int first)
{
	for (int fix = first; fix < track->count; fix++)
	{
		int start = start_of_step_to(track, fix);

		while (fix + 1 < track->count && fix - start < MAX_STEPS_IN_ENTRY &&
			   seconds_between(track->at[start], track->at[fix + 1]) <= MAX_SECONDS_IN_ENTRY)
			fix++;
		add_entry(writer, id, track, start, fix);
	}
}

static bool
same_fixes(const Track *a, int in_a, const Track *b, int in_b)
{
	return in_b >= 0 && a->at[in_a] == b->at[in_b] && a->x[in_a] == b->x[in_b] &&
		   a->y[in_a] == b->y[in_b];
}

void
step_writer_add_changes(StepWriter *writer, Datum id, const Track *tail, const Track *before)
{
	for (int fix = 0; fix < tail->count; fix++)
	{
		int start = start_of_step_to(tail, fix);
		int old = track_fix_at_or_before(before, tail->at[fix]);

		if (!same_fixes(tail, fix, before, old) ||
			!same_fixes(tail, start, before, old - (fix - start)))
			add_entry(writer, id, tail, start, fix);
	}
}
