/*
 * A value in TOAST never changes, and its id is not used again while a snapshot may see it. A slot
 * takes only the id at first and the bytes at the second sight, so a plain scan copies nothing. The
 * bytes stay within work_mem.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "access/xact.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "compat.h"
#include "types/trajectory/toast_memo.h"

/* A table's values have nearly consecutive ids, and so rarely share a slot. */
#define SLOT_COUNT 4096

typedef struct Slot
{
	uint64 round; /* in any but the current one the slot is empty */
	Oid table;
	Oid id;
	struct varlena *plain; /* NULL after one sight */
} Slot;

static Slot slots[SLOT_COUNT];
static uint64 current_round = 1;
static TimestampTz statement_start;
static MemoryContext memory; /* NULL until bytes are kept */
static Size kept_size;

static void
end_round(void *unused)
{
	current_round++;
	memory = NULL;
	kept_size = 0;
}

static struct varlena *
copy_of(const struct varlena *plain, MemoryContext context)
{
	return memcpy(MemoryContextAlloc(context, VARSIZE(plain)), plain, VARSIZE(plain));
}

static void
keep(Slot *slot, const struct varlena *plain)
{
	static MemoryContextCallback at_deletion = {end_round};

	if (kept_size + VARSIZE(plain) > (Size) work_mem * 1024)
		return;
	if (memory == NULL)
	{
		memory = AllocSetContextCreate(TopTransactionContext, "trajectories from TOAST",
									   ALLOCSET_DEFAULT_SIZES);
		MemoryContextRegisterResetCallback(memory, &at_deletion);
	}
	slot->plain = copy_of(plain, memory);
	kept_size += VARSIZE(plain);
}

static Slot *
slot_for(const struct varatt_external *pointer)
{
	if (statement_start != GetCurrentStatementStartTimestamp())
	{
		if (memory != NULL)
			MemoryContextDelete(memory);
		end_round(NULL);
		statement_start = GetCurrentStatementStartTimestamp();
	}
	return &slots[pointer->va_valueid % SLOT_COUNT];
}

struct varlena *
detoast_with_memo(struct varlena *value)
{
	struct varatt_external pointer;
	struct varlena *plain;
	Slot *slot;
	bool is_known;

	VARATT_EXTERNAL_GET_POINTER(pointer, value);
	slot = slot_for(&pointer);
	is_known = slot->round == current_round && slot->table == pointer.va_toastrelid &&
			   slot->id == pointer.va_valueid;
	if (is_known && slot->plain != NULL)
		return copy_of(slot->plain, CurrentMemoryContext);
	plain = detoast_attr(value);
	if (is_known)
		keep(slot, plain);
	else
	{
		if (slot->round == current_round && slot->plain != NULL)
		{
			kept_size -= VARSIZE(slot->plain);
			pfree(slot->plain);
		}
		*slot = (Slot){current_round, pointer.va_toastrelid, pointer.va_valueid};
	}
	return plain;
}
