/*
 * A writer looks at some pages of NAME_objects for objects whose promise has run out, and now and
 * then tends the log of steps. It passes over what is locked, so it never waits, and an object's
 * own writer waits at most for a commit. Only erasing from the log waits for the log's lock.
 */
#include "postgres.h"

#include "access/xact.h"
#include "common/hashfn.h"
#include "storage/bufmgr.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "archive/commit.h"
#include "archive/object.h"
#include "archive/step_upkeep.h"
#include "base/array.h"

#define REPORTS_FOR_PAGE 128
#define MAX_PAGES 1024

/* The log is trimmed after about so many new sheets, and more if it is large. */
#define SHEETS_FOR_TRIM 128
#define REPORTS_IN_SHEET 200
#define SHEETS_FOR_STATEMENT 3 /* its small ones slow searches until they are joined */
#define PAGES_READ_FOR_SHEET 8

/* Finding a watermark reads all objects, so a transaction's chance of it falls with their pages. */
#define REPORTS_FOR_PAGE_OF_RESTART 32

typedef struct Share
{
	Oid extension_namespace;
	Oid namespace;
	char *name;
	int64 reports;
	TimestampTz latest;
	double sheets;
	bool tends_all;
	TimestampTz erases_before;
} Share;

/* In the transaction's memory. */
static List *shares;

/* The transaction's id stands in for chance. Each purpose has a draw of its own. */
static uint32
draw(uint32 purpose)
{
	return murmurhash32(murmurhash32(GetTopTransactionIdIfAny()) + purpose);
}

static bool
happens(double chance, uint32 purpose)
{
	return draw(purpose) < chance * PG_UINT32_MAX;
}

/* Chance also decides whether a few reports earn a page. */
static int
pages_to_look_at(const Share *share)
{
	return (int) Min((share->reports + draw(0) % REPORTS_FOR_PAGE) / REPORTS_FOR_PAGE, MAX_PAGES);
}

static void
pack_silent_objects(Store *store, const Share *share)
{
	List *silent = store_find_silent(store, draw(1), pages_to_look_at(share), share->latest);
	ListCell *cell;

	foreach (cell, silent)
		object_pack(store, lfirst(cell), false);
}

/* A watermark after the writer's own reports is missing, or may have been set by wild times. */
static bool
wants_restart(const Share *share, const ArchiveTable *log, const ArchiveTable *objects)
{
	double pages = RelationGetNumberOfBlocks(objects->heap);

	return share->tends_all ||
		   (happens((double) share->reports / (REPORTS_FOR_PAGE_OF_RESTART * pages + 1), 2) &&
			step_log_watermark(log, GetActiveSnapshot(), NULL) > share->latest);
}

static void
tend_log(const Share *share, const ArchiveTable *objects)
{
	bool erases = share->erases_before != DT_NOBEGIN;
	ArchiveTable log;
	double pages;
	bool trims;
	bool restarts;

	archive_table_open(&log, objects->archive, &step_log_shape, RowExclusiveLock);
	pages = RelationGetNumberOfBlocks(log.heap);
	trims = erases || share->tends_all ||
			happens(share->sheets / Max(SHEETS_FOR_TRIM, pages / PAGES_READ_FOR_SHEET), 3);
	restarts = wants_restart(share, &log, objects);
	if ((trims || restarts) && step_log_lock(&log, erases))
	{
		if (trims)
			step_log_trim(&log, objects, share->erases_before);
		if (restarts)
			step_log_restart(&log, objects);
	}
	archive_table_close(&log);
}

/* Most commits of a few reports have nothing to do, and find that out without opening anything. */
static void
do_share(const Share *share, bool packs)
{
	bool is_due = pages_to_look_at(share) > 0 || happens(share->sheets / SHEETS_FOR_TRIM, 3) ||
				  share->tends_all || share->erases_before != DT_NOBEGIN;
	Archive *archive = is_due ? archive_find(share->extension_namespace, share->namespace,
											 share->name, RowExclusiveLock)
							  : NULL;
	Store *store;

	if (archive == NULL)
		return;
	PushActiveSnapshot(GetTransactionSnapshot());
	store = store_open(archive, true);
	if (packs && pages_to_look_at(share) > 0)
		pack_silent_objects(store, share);
	tend_log(share, store_objects(store));
	store_close(store);
	PopActiveSnapshot();
}

/* All transactions wait for the logs' locks in one order. */
static int
compare_shares(const ListCell *a, const ListCell *b)
{
	const Share *left = lfirst(a);
	const Share *right = lfirst(b);

	return left->namespace != right->namespace ? COMPARE(left->namespace, right->namespace)
											   : strcmp(left->name, right->name);
}

/* A prepared transaction may hold its locks for long, so it takes none on others' objects. */
static void
at_end_of_transaction(XactEvent event, void *unused)
{
	List *due = shares;
	ListCell *cell;

	shares = NIL;
	if ((event != XACT_EVENT_PRE_COMMIT && event != XACT_EVENT_PRE_PREPARE) || XactReadOnly)
		return;
	list_sort(due, compare_shares);
	foreach (cell, due)
		do_share(lfirst(cell), event == XACT_EVENT_PRE_COMMIT);
}

static Share *
share_of(const Archive *archive)
{
	static bool registered;
	MemoryContext caller;
	ListCell *cell;
	Share *share;

	if (!registered)
		RegisterXactCallback(at_end_of_transaction, NULL);
	registered = true;
	foreach (cell, shares)
	{
		share = lfirst(cell);
		if (share->namespace == archive->namespace && strcmp(share->name, archive->name) == 0)
			return share;
	}
	caller = MemoryContextSwitchTo(TopTransactionContext);
	share = palloc(sizeof(Share));
	*share = (Share){archive->extension_namespace, archive->namespace, pstrdup(archive->name),
					 .latest = DT_NOBEGIN, .erases_before = DT_NOBEGIN};
	shares = lappend(shares, share);
	MemoryContextSwitchTo(caller);
	return share;
}

void
tend_at_commit(const Archive *archive, int64 reports, TimestampTz latest)
{
	Share *share = share_of(archive);

	share->reports += reports;
	share->sheets += SHEETS_FOR_STATEMENT + (double) reports / REPORTS_IN_SHEET;
	share->latest = Max(share->latest, latest);
}

void
tend_log_at_commit(const Archive *archive)
{
	share_of(archive)->tends_all = true;
}

void
erase_log_at_commit(const Archive *archive, TimestampTz before)
{
	Share *share = share_of(archive);

	share->erases_before = Max(share->erases_before, before);
}
