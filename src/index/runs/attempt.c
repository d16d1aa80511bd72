/*
 * Surviving an error in optional work.
 *
 * A subtransaction would be the usual way, but VACUUM is often in parallel mode, where none can
 * start. Nor is there anything to roll back: a run that is never listed is free space. What is
 * left is to release locks, pins and files, as the server's auxiliary processes do after an error.
 * Only an index's expressions, which can leave anything behind, get a subtransaction.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "storage/lwlock.h"
#include "utils/memutils.h"
#include "utils/resowner.h"
#include "utils/wait_event.h"

#include "index/runs/attempt.h"

static bool
is_shortage(int code)
{
	return ERRCODE_TO_CATEGORY(code) == ERRCODE_INSUFFICIENT_RESOURCES ||
		   code == ERRCODE_PROGRAM_LIMIT_EXCEEDED;
}

/*
 * A check for interrupts may raise the error of a parallel VACUUM's worker. That must pass, or the
 * leader could wait for the worker for ever. The server raises it under another stack of callbacks,
 * so this one sees only the work's own errors.
 */
static void
note_own_shortage(void *own)
{
	if (is_shortage(geterrcode()))
		*(volatile bool *) own = true;
}

/* Returns the error, in `memory`, or NULL. */
static ErrorData *
catch_shortage(Relation index, OptionalWork work, void *context, MemoryContext memory)
{
	ErrorData *volatile error = NULL;
	uint32 holdoffs = InterruptHoldoffCount;
	volatile bool own = false;
	ErrorContextCallback watcher = {error_context_stack, note_own_shortage,
									unvolatize(bool *, &own)};

	PG_TRY();
	{
		error_context_stack = &watcher;
		work(index, context);
	}
	PG_CATCH();
	{
		if (!own || !is_shortage(geterrcode()))
			PG_RE_THROW();
		MemoryContextSwitchTo(memory);
		LWLockReleaseAll();
		pgstat_report_wait_end();
#if PG_VERSION_NUM < 160000
		AbortBufferIO();
#endif
		UnlockBuffers();
		InterruptHoldoffCount = holdoffs;
		error = CopyErrorData();
		FlushErrorState();
	}
	PG_END_TRY();
	return error;
}

static void
report_delay(Relation index, const ErrorData *error, int level)
{
	ereport(level, errcode(error->sqlerrcode),
			errmsg("put off the upkeep of index \"%s\": %s", RelationGetRelationName(index),
				   error->message),
			errdetail("Its answers are right, but it may be slower and larger than need be."));
}

bool
attempt_work(Relation index, OptionalWork work, void *context, int level)
{
	ResourceOwner outer = CurrentResourceOwner;
	ResourceOwner owner = ResourceOwnerCreate(outer, "index upkeep");
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "index upkeep", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	ErrorData *error;

	CurrentResourceOwner = owner;
	error = catch_shortage(index, work, context, memory);
	ResourceOwnerRelease(owner, RESOURCE_RELEASE_BEFORE_LOCKS, error == NULL, false);
	ResourceOwnerRelease(owner, RESOURCE_RELEASE_LOCKS, error == NULL, false);
	ResourceOwnerRelease(owner, RESOURCE_RELEASE_AFTER_LOCKS, error == NULL, false);
	CurrentResourceOwner = outer;
	ResourceOwnerDelete(owner);
	MemoryContextSwitchTo(caller);

	if (error != NULL)
		report_delay(index, error, level);
	MemoryContextDelete(memory);
	return error == NULL;
}

void
attempt_evaluation(Relation index, OptionalWork work, void *context)
{
	MemoryContext memory = CurrentMemoryContext;
	ResourceOwner owner = CurrentResourceOwner;
	ErrorData *volatile error = NULL;

	if (IsInParallelMode())
		return;
	BeginInternalSubTransaction(NULL);
	MemoryContextSwitchTo(memory);
	PG_TRY();
	{
		work(index, context);
		ReleaseCurrentSubTransaction();
	}
	PG_CATCH();
	{
		MemoryContextSwitchTo(memory);
		error = CopyErrorData();
		FlushErrorState();
		RollbackAndReleaseCurrentSubTransaction();
	}
	PG_END_TRY();
	MemoryContextSwitchTo(memory);
	CurrentResourceOwner = owner;

	if (error == NULL)
		return;
	if (is_shortage(error->sqlerrcode) || error->sqlerrcode == ERRCODE_DATA_CORRUPTED ||
		error->sqlerrcode == ERRCODE_INDEX_CORRUPTED ||
		ERRCODE_TO_CATEGORY(error->sqlerrcode) == ERRCODE_OPERATOR_INTERVENTION)
		ReThrowError(error);
	report_delay(index, error, WARNING);
}
