/*
 * Each place of a call keeps its newest window, and the first few for as long as it lasts. A join
 * may go through its zones once for each track, so dropping the oldest would lose them all.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/expandeddatum.h"
#include "utils/memutils.h"

#include "compat.h"
#include "types/window/kept.h"

#define MAX_KEPT_WINDOWS 64

/* In bytes. A smaller window is about as quick to make as to find. */
#define LARGE_ARGUMENT 1024

/* The first argument as it came, perhaps a TOAST pointer; or the serial number of a kept window. */
typedef struct WindowKey
{
	uint64 serial;
	WindowRequest shape;
	WindowRequest request;
} WindowKey;

/* All of it is in the header's context. */
typedef struct KeptWindow
{
	ExpandedObjectHeader header;
	uint64 serial; /* no other kept window of this process has it */
	WindowKey key;
	void *readers_memory;
	Size size;
	char stored[FLEXIBLE_ARRAY_MEMBER];
} KeptWindow;

typedef struct Shelf
{
	KeptWindow *windows[MAX_KEPT_WINDOWS]; /* only the last is ever replaced */
	int count;
	int recent;
	Size settled_size; /* of all but the last */
} Shelf;

static Size
kept_size(ExpandedObjectHeader *header)
{
	return ((KeptWindow *) header)->size;
}

static void
flatten_kept(ExpandedObjectHeader *header, void *result, Size size)
{
	memcpy(result, ((KeptWindow *) header)->stored, size);
}

static const ExpandedObjectMethods kept_methods = {kept_size, flatten_kept};

static KeptWindow *
as_kept(Datum value)
{
	ExpandedObjectHeader *header;

	if (!VARATT_IS_EXTERNAL_EXPANDED(DatumGetPointer(value)))
		return NULL;
	header = DatumGetEOHP(value);
	return header->eoh_methods == &kept_methods ? (KeptWindow *) header : NULL;
}

/* Any other pointer into memory says nothing about the value behind it. */
static WindowKey
key_of(Datum argument, WindowRequest request)
{
	const KeptWindow *kept = as_kept(argument);
	struct varlena *shape = (struct varlena *) DatumGetPointer(argument);

	if (kept != NULL)
		return (WindowKey){kept->serial, {"", 0}, request};
	if (VARATT_IS_EXTERNAL(shape) && !VARATT_IS_EXTERNAL_ONDISK(shape))
		shape = pg_detoast_datum(shape);
	return (WindowKey){0, {shape, VARSIZE_ANY(shape)}, request};
}

static bool
same_bytes(WindowRequest a, WindowRequest b)
{
	return a.size == b.size && memcmp(a.bytes, b.bytes, a.size) == 0;
}

static KeptWindow *
find_window(Shelf *shelf, const WindowKey *key)
{
	for (int i = 0; i < shelf->count; i++)
	{
		int place = (shelf->recent + i) % shelf->count;
		const WindowKey *own = &shelf->windows[place]->key;

		if (own->serial == key->serial && same_bytes(own->request, key->request) &&
			same_bytes(own->shape, key->shape))
		{
			shelf->recent = place;
			return shelf->windows[place];
		}
	}
	return NULL;
}

static WindowRequest
copy_bytes(WindowRequest bytes, MemoryContext context)
{
	return (WindowRequest){memcpy(MemoryContextAlloc(context, bytes.size), bytes.bytes, bytes.size),
						   bytes.size};
}

static KeptWindow *
keep_window(Datum stored, const WindowKey *key)
{
	static uint64 last_serial = 0;
	MemoryContext context =
		AllocSetContextCreate(CurrentMemoryContext, "kept window", ALLOCSET_SMALL_SIZES);
	Size size = VARSIZE(DatumGetPointer(stored));
	KeptWindow *kept = MemoryContextAlloc(context, offsetof(KeptWindow, stored) + size);

	EOH_init_header(&kept->header, &kept_methods, context);
	kept->serial = ++last_serial;
	kept->key = (WindowKey){key->serial, copy_bytes(key->shape, context),
							copy_bytes(key->request, context)};
	kept->readers_memory = NULL;
	kept->size = size;
	memcpy(kept->stored, DatumGetPointer(stored), size);
	return kept;
}

/* The last window is measured only now, when its readers have added theirs. */
static void
make_room(Shelf *shelf)
{
	MemoryContext last = shelf->windows[shelf->count - 1]->header.eoh_context;
	Size size = shelf->settled_size + MemoryContextMemAllocated(last, true);

	if (shelf->count < MAX_KEPT_WINDOWS && size <= get_hash_memory_limit())
	{
		shelf->settled_size = size;
		return;
	}

	/* It may still be in use, as in a cast of an array, until the row is done. */
	MemoryContextSetParent(last, CurrentMemoryContext);
	shelf->count--;
}

Datum
window_made_once(FunctionCallInfo fcinfo, void **memory, WindowRequest request, WindowMaker make)
{
	WindowKey key = key_of(PG_GETARG_DATUM(0), request);
	Shelf *shelf = *memory;
	KeptWindow *kept;

	if (shelf == NULL)
		*memory = shelf = MemoryContextAllocZero(fcinfo->flinfo->fn_mcxt, sizeof(Shelf));
	kept = find_window(shelf, &key);
	if (kept == NULL)
	{
		kept = keep_window(make(fcinfo, request), &key);
		if (shelf->count > 0)
			make_room(shelf);
		MemoryContextSetParent(kept->header.eoh_context, fcinfo->flinfo->fn_mcxt);
		shelf->recent = shelf->count++;
		shelf->windows[shelf->recent] = kept;
	}
	return EOHPGetRODatum(&kept->header);
}

Datum
large_window_made_once(FunctionCallInfo fcinfo, WindowRequest request, WindowMaker make)
{
	const struct varlena *shape = PG_GETARG_RAW_VARLENA_P(0);
	bool is_small = !VARATT_IS_EXTERNAL(shape) && !VARATT_IS_COMPRESSED(shape) &&
					VARSIZE_ANY(shape) < LARGE_ARGUMENT;

	if (is_small || fcinfo->flinfo == NULL)
		return make(fcinfo, request);
	return window_made_once(fcinfo, &fcinfo->flinfo->fn_extra, request, make);
}

void **
kept_window_memory(Datum window, MemoryContext *context)
{
	KeptWindow *kept = as_kept(window);

	if (kept == NULL)
		return NULL;
	*context = kept->header.eoh_context;
	return &kept->readers_memory;
}
