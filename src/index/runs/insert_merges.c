/*
 * An INSERT turns a full intake into a run, and makes small merges. Larger ones go to a background
 * worker. It makes those itself only if there is no worker or the worker has fallen far behind, and
 * then only if its timeouts leave the time: a merge that is cancelled is lost.
 */
#include "postgres.h"

#include "utils/timeout.h"
#include "utils/timestamp.h"

#include "index/runs/attempt.h"
#include "index/runs/insert_merges.h"
#include "index/runs/merge_worker.h"
#include "index/runs/tiers.h"
#include "index/runs/tree_kind.h"

/* A few milliseconds of work. */
#define SMALL_MERGE_PAGES 64

/* Beyond this an INSERT would stall noticeably, so it leaves the merge to VACUUM for a while. */
#define MEDIUM_MERGE_PAGES MEGABYTES(16)

/* So many runs in a tier show that its worker cannot keep up. */
#define MAX_BACKLOG (4 * FAN_IN)

/* Several times what a merge takes on a fast machine. */
#define MILLISECONDS_FOR_PAGE 1.0

static uint32
intake_limit(Relation index)
{
	const RunsOptions *options = (const RunsOptions *) index->rd_options;

	return (options ? options->intake_size : DEFAULT_INTAKE_SIZE) / (BLCKSZ / 1024);
}

/* Also takes up the sealed intakes that a cancel or a crash has left. */
static void
flush_intakes(Relation index)
{
	ClaimedParts claimed = {0};
	Meta meta;

	meta_read(index, &meta);
	for (int i = 0; i < meta.part_count; i++)
	{
		const Part *part = &meta.parts[i];
		bool sealed_or_full = part->id != meta.open_intake || part->pages > intake_limit(index);

		if (part_is_intake(part) && sealed_or_full && claim_part(index, &claimed, part, false))
			merge_claimed(index, &claimed, (Allocator){0});
	}
}

static bool
strikes_before(TimeoutId timeout, TimestampTz time)
{
	return get_timeout_active(timeout) && get_timeout_finish_time(timeout) <= time;
}

static bool
timeout_allows(double pages)
{
	TimestampTz done =
		TimestampTzPlusMilliseconds(GetCurrentTimestamp(), (int64) (pages * MILLISECONDS_FOR_PAGE));

#if PG_VERSION_NUM >= 170000
	if (strikes_before(TRANSACTION_TIMEOUT, done))
		return false;
#endif
	return !strikes_before(STATEMENT_TIMEOUT, done);
}

static bool
must_merge_here(Relation index, int tier, Backlog backlog)
{
	if (backlog.pages <= SMALL_MERGE_PAGES)
		return true;
	if (merge_worker_request(index, tier) && backlog.runs < MAX_BACKLOG)
		return false;
	return (backlog.pages <= MEDIUM_MERGE_PAGES || backlog.runs >= 2 * FAN_IN) &&
		   timeout_allows(backlog.pages);
}

static void
flush_and_merge(Relation index, void *unused)
{
	double merged = 0;
	Meta meta;

	flush_intakes(index);
	read_smallest_first(index, &meta);
	for (int tier = 0; tier < TIER_COUNT; tier++)
	{
		Backlog backlog = tier_backlog(&meta, tier);

		if (backlog.pages > 0 && must_merge_here(index, tier, backlog) && merge_tier(index, tier))
		{
			merged = backlog.pages;
			read_smallest_first(index, &meta);
		}
	}

	/* Work in proportion to what has just been done. */
	if (merged > 0 && timeout_allows(FAN_IN * merged))
		renew_run(index, (uint32) (FAN_IN * merged));
}

void
merge_after_insert(Relation index, uint32 intake_pages)
{
	if (intake_pages > intake_limit(index))
		attempt_work(index, flush_and_merge, NULL, LOG_SERVER_ONLY);
}
