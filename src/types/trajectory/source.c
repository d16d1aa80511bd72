/*
 * Fetching the parts of a stored trajectory.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "access/heaptoast.h"

#include "compat.h"
#include "types/trajectory/layout.h"
#include "types/trajectory/source.h"
#include "types/trajectory/toast_memo.h"

/* Every fetch descends TOAST's index, which costs more than reading this much too many. */
#define SMALL_VALUE_SIZE (6 * TOAST_MAX_CHUNK_SIZE)
#define MAX_READ_AHEAD (256 * TOAST_MAX_CHUNK_SIZE)

static void
slice_free(Slice *slice)
{
	if (slice->copy != NULL)
		pfree(slice->copy);
	*slice = (Slice){0};
}

/* Fetches whole TOAST rows, and twice as many as last time while reading moves steadily on. */
static void
slice_fetch(const TrackSource *source, Slice *slice, Size start, Size end)
{
	Size held = slice->end - slice->start;
	MemoryContext caller = MemoryContextSwitchTo(source->context);

	if (start >= slice->start && start <= slice->end + TOAST_MAX_CHUNK_SIZE)
		end = Max(end, start + Min(2 * held, MAX_READ_AHEAD));
	start -= start % TOAST_MAX_CHUNK_SIZE;
	end = Min(end + TOAST_MAX_CHUNK_SIZE - 1 - (end - 1) % TOAST_MAX_CHUNK_SIZE, source->size);
	slice_free(slice);
	slice->copy = detoast_attr_slice(source->value, (int32) start, (int32) (end - start));
	require_intact(VARSIZE_ANY_EXHDR(slice->copy) == end - start);
	slice->bytes = (const uint8 *) VARDATA_ANY(slice->copy);
	slice->start = start;
	slice->end = end;
	MemoryContextSwitchTo(caller);
}

const uint8 *
source_bytes(TrackSource *source, Slice *slice, Size start, Size end)
{
	require_intact(start < end && end <= source->size);
	if (end <= source->head.end)
		return source->head.bytes + start;
	if (start < slice->start || end > slice->end)
		slice_fetch(source, slice, start, end);
	return slice->bytes + (start - slice->start);
}

/* A slice of a compressed value costs everything before it, so that is read whole. */
static bool
worth_slicing(struct varlena *value)
{
	struct varatt_external pointer;

	if (!VARATT_IS_EXTERNAL_ONDISK(value))
		return false;
	VARATT_EXTERNAL_GET_POINTER(pointer, value);
	return !VARATT_EXTERNAL_IS_COMPRESSED(pointer) &&
		   VARATT_EXTERNAL_GET_EXTSIZE(pointer) > SMALL_VALUE_SIZE;
}

static bool
is_small_in_toast(struct varlena *value)
{
	return VARATT_IS_EXTERNAL_ONDISK(value) &&
		   toast_raw_datum_size(PointerGetDatum(value)) <= SMALL_VALUE_SIZE + VARHDRSZ;
}

TrackSource *
source_open(Datum stored, bool whole)
{
	TrackSource *source = palloc0(sizeof(TrackSource));
	struct varlena *plain;

	source->context = CurrentMemoryContext;
	source->value = (struct varlena *) DatumGetPointer(stored);
	source->decoded = -1;
	if (!whole && worth_slicing(source->value))
	{
		source->size = toast_raw_datum_size(stored) - VARHDRSZ;
		slice_fetch(source, &source->head, 0, sizeof(StoredHeader));
		return source;
	}
	plain = is_small_in_toast(source->value) ? detoast_with_memo(source->value)
											 : pg_detoast_datum_packed(source->value);
	source->size = VARSIZE_ANY_EXHDR(plain);
	source->head = (Slice){.copy = plain == source->value ? NULL : plain,
						   .bytes = (const uint8 *) VARDATA_ANY(plain),
						   .end = source->size};
	return source;
}

void
source_close(TrackSource *source)
{
	slice_free(&source->head);
	slice_free(&source->directory);
	slice_free(&source->chunks);
	slice_free(&source->value_directory);
	slice_free(&source->value_chunks);
	if (source->fixes != NULL)
		track_free(source->fixes);
	if (source->schema != NULL)
		pfree(source->schema);
	if (source->valued_fixes != NULL)
		pfree(source->valued_fixes);
	pfree(source);
}
