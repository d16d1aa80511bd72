/*
 * Cutting free pages off the end of an index's file.
 */
#include "postgres.h"

#include "access/genam.h"
#include "access/relation.h"
#include "access/table.h"
#include "access/xact.h"
#include "catalog/storage.h"
#include "commands/defrem.h"
#include "commands/vacuum.h"
#include "miscadmin.h"
#include "storage/latch.h"
#include "storage/lmgr.h"
#include "tcop/pquery.h"
#include "utils/memutils.h"
#include "utils/wait_event.h"

#include "index/runs/attempt.h"
#include "index/runs/occupancy.h"
#include "index/runs/truncate.h"

#define LOCK_RETRY_MS 10
#define LOCK_PATIENCE_MS 500

typedef struct PendingTruncation
{
	Oid index;
	BlockNumber least_gain;
} PendingTruncation;

/* In the transaction's memory. */
static List *pending;

bool
table_allows_truncation(Relation index)
{
	Relation heap = table_open(index->rd_index->indrelid, NoLock);
	const StdRdOptions *options = (const StdRdOptions *) heap->rd_options;
#if PG_VERSION_NUM >= 180000
	bool allowed =
		options && options->vacuum_truncate_set ? options->vacuum_truncate : vacuum_truncate;
#else
	bool allowed = options == NULL || options->vacuum_truncate;
#endif

	table_close(heap, NoLock);
	return allowed;
}

/* An access method is not told VACUUM's options. VACUUM is always a top-level statement. */
static List *
options_of_vacuum(void)
{
	PlannedStmt *plan = ActivePortal != NULL ? PortalGetPrimaryStmt(ActivePortal) : NULL;

	if (plan == NULL || plan->utilityStmt == NULL || !IsA(plan->utilityStmt, VacuumStmt))
		return NIL;
	return ((VacuumStmt *) plan->utilityStmt)->options;
}

bool
vacuum_allows_truncation(Relation index)
{
	bool allowed = table_allows_truncation(index);
	List *options = options_of_vacuum();
	ListCell *cell;

	foreach (cell, options)
		if (strcmp(lfirst_node(DefElem, cell)->defname, "truncate") == 0)
			allowed = defGetBoolean(lfirst(cell));
	return allowed;
}

/* How many blocks at the end of the file no listed part has. */
static BlockNumber
unlisted_tail(Relation index)
{
	BlockList unlisted = space_unlisted(index);
	BlockNumber total = RelationGetNumberOfBlocks(index);
	BlockNumber tail = 0;

	while (tail < unlisted.count && unlisted.blocks[unlisted.count - 1 - tail] == total - 1 - tail)
		tail++;
	return tail;
}

/* Never queues for the lock, which would hold up the queries that come after. */
static bool
lock_between_queries(Relation index)
{
	for (int waited = 0; !ConditionalLockRelation(index, AccessExclusiveLock);
		 waited += LOCK_RETRY_MS)
	{
		if (waited >= LOCK_PATIENCE_MS)
			return false;
		(void) WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, LOCK_RETRY_MS,
						 PG_WAIT_EXTENSION);
		ResetLatch(MyLatch);
		CHECK_FOR_INTERRUPTS();
	}
	return true;
}

/* With the lock held nothing is being written, and no scan can come back to an old run. */
void
truncate_now(Relation index, BlockNumber least_gain)
{
	BlockNumber tail;

	/* The lock needs a transaction ID, and does not keep out this backend's own cursors. */
	if (IsInParallelMode() || index->rd_refcnt > 1 || unlisted_tail(index) < least_gain ||
		!lock_between_queries(index))
		return;
	tail = unlisted_tail(index);
	if (tail > 0)
		RelationTruncate(index, RelationGetNumberOfBlocks(index) - tail);
	UnlockRelation(index, AccessExclusiveLock);
}

static void
truncate_pending(Relation index, void *truncation)
{
	truncate_now(index, ((PendingTruncation *) truncation)->least_gain);
}

static void
at_end_of_transaction(XactEvent event, void *unused)
{
	List *truncations = pending;
	ListCell *cell;

	pending = NIL;
	if (event != XACT_EVENT_PRE_COMMIT)
		return;
	foreach (cell, truncations)
	{
		PendingTruncation *truncation = lfirst(cell);
		Relation index = try_relation_open(truncation->index, RowExclusiveLock);

		/* The transaction may have dropped it since. */
		if (index == NULL)
			continue;
		attempt_work(index, truncate_pending, truncation, WARNING);
		index_close(index, NoLock);
	}
}

void
truncate_at_commit(Relation index, BlockNumber least_gain)
{
	static bool registered;
	MemoryContext caller = MemoryContextSwitchTo(TopTransactionContext);
	PendingTruncation *truncation = palloc(sizeof(PendingTruncation));

	if (!registered)
		RegisterXactCallback(at_end_of_transaction, NULL);
	registered = true;
	*truncation = (PendingTruncation){RelationGetRelid(index), least_gain};
	pending = lappend(pending, truncation);
	MemoryContextSwitchTo(caller);
}
