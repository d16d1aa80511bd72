/*
 * VACUUM merges eagerly, so that each run is at least four times the size of all smaller ones
 * together, and rewrites runs that are largely dead. Each step is optional.
 */
#include "postgres.h"

#include "index/runs/attempt.h"
#include "index/runs/builder.h"
#include "index/runs/homecoming.h"
#include "index/runs/merge.h"
#include "index/runs/occupancy.h"
#include "index/runs/truncate.h"
#include "index/runs/vacuum_merges.h"

/* Less is not worth an exclusive lock, which can cancel queries on a standby. */
#define VACUUM_TRUNCATE_PAGES MEGABYTES(1)

/* A merge of everything needs twice the room, so that much is kept. */
#define VACUUM_TOLERANCE 2.5

/* On request, a run is copied to give back less. */
#define SHRINK_TOLERANCE 1.1

static Allocator
lowest_pages_first(Relation index)
{
	return (Allocator){.preferred = space_unlisted(index)};
}

static void
copy_run(Relation index, const Part *part, Allocator allocator)
{
	ClaimedParts claimed = {0};

	if (claim_part(index, &claimed, part, false))
	{
		RunBuilder builder = run_builder_begin(index, allocator, merge_memory());

		run_builder_copy_run(&builder, &claimed.parts[0]);
		run_builder_publish(&builder, claimed.parts, 1);
	}
}

/* How many free pages there are before a run's last. */
static uint32
room_below(Relation index, const Part *part, BlockList free)
{
	BlockList owned = space_of_part(index, part);
	BlockNumber last = 0;
	uint32 room = 0;

	for (uint32 i = 0; i < owned.count; i++)
		last = Max(last, owned.blocks[i]);
	while (room < free.count && free.blocks[room] < last)
		room++;
	return room;
}

/* Copies a run to free pages if there are enough of them before its last page. */
static void
move_run_down(Relation index, const Part *part)
{
	Allocator allocator = lowest_pages_first(index);

	if (room_below(index, part, allocator.preferred) >= part->pages)
		copy_run(index, part, allocator);
}

static void
move_runs_down(Relation index)
{
	Meta meta;

	read_smallest_first(index, &meta);
	for (int i = meta.part_count - 1; i >= 0; i--)
		if (!part_is_intake(&meta.parts[i]))
			move_run_down(index, &meta.parts[i]);
}

/* Whether the file is more than `tolerance` times what the parts need. */
static bool
has_spare_room(Relation index, double tolerance, BlockNumber least_gain)
{
	double needed = 1;
	Meta meta;

	meta_read(index, &meta);
	for (int i = 0; i < meta.part_count; i++)
		needed += meta.parts[i].pages;
	return RelationGetNumberOfBlocks(index) >= needed * tolerance + least_gain;
}

/* If the file has spare room, frees its end and says so. */
static bool
clear_end_of_file(Relation index, double tolerance, BlockNumber least_gain)
{
	if (!has_spare_room(index, tolerance, least_gain))
		return false;
	move_runs_down(index);
	return true;
}

/* How many of the smallest parts are worth merging into one. */
static int
count_worth_merging(const Meta *meta)
{
	double smaller = 0;
	int count = 0;

	for (int i = 0; i < meta->part_count; i++)
	{
		const Part *part = &meta->parts[i];
		bool is_outweighed = smaller * FAN_IN >= live_pages(part);

		if (smaller + live_pages(part) > MAX_MERGE_PAGES)
			break;
		if (part_is_intake(part) || is_largely_dead(part) || is_outweighed)
			count = i + 1;
		smaller += live_pages(part);
	}
	return count;
}

/* Parts without a live row go first, so that the merge that follows can have their pages. */
static void
drop_dead_runs(Relation index, void *unused)
{
	ClaimedParts claimed = {0};
	Meta meta;

	meta_read(index, &meta);
	for (int i = 0; i < meta.part_count; i++)
		if (!part_is_intake(&meta.parts[i]) && meta.parts[i].dead == meta.parts[i].rows)
			claim_part(index, &claimed, &meta.parts[i], false);
	merge_claimed(index, &claimed, (Allocator){0});
}

static void
merge_smallest(Relation index, void *unused)
{
	ClaimedParts claimed = {0};
	int count;
	Meta meta;

	read_smallest_first(index, &meta);
	count = count_worth_merging(&meta);
	for (int i = 0; i < count; i++)
		claim_part(index, &claimed, &meta.parts[i], false);
	merge_claimed(index, &claimed, lowest_pages_first(index));
}

/* Those that were too large to be merged with others, or for the space that there is. */
static void
rewrite_largely_dead(Relation index, void *unused)
{
	ClaimedParts claimed = {0};
	Meta meta;

	read_smallest_first(index, &meta);
	for (int i = 0; i < meta.part_count; i++)
		if (is_largely_dead(&meta.parts[i]) && claim_part(index, &claimed, &meta.parts[i], false))
			merge_claimed(index, &claimed, lowest_pages_first(index));
}

/* After a shortage any space is worth giving back. */
static void
give_back_pages(Relation index, void *was_short)
{
	if (vacuum_allows_truncation(index) &&
		(*(bool *) was_short || clear_end_of_file(index, VACUUM_TOLERANCE, VACUUM_TRUNCATE_PAGES)))
		truncate_at_commit(index, VACUUM_TRUNCATE_PAGES);
	space_record_free(index, space_unlisted(index));
}

static void
do_nothing(Relation index, const Part *part, void *context)
{
}

/* Waits for the merges that are under way, and passes over parts that others claim after that. */
void
merge_after_vacuum(Relation index)
{
	bool was_short;

	visit_claimed_parts(index, do_nothing, NULL);
	was_short = !attempt_work(index, drop_dead_runs, NULL, WARNING);
	was_short |= !attempt_work(index, bring_foreign_rows_home, NULL, WARNING);
	was_short |= !attempt_work(index, merge_smallest, NULL, WARNING);
	was_short |= !attempt_work(index, rewrite_largely_dead, NULL, was_short ? DEBUG1 : WARNING);
	attempt_work(index, give_back_pages, &was_short, WARNING);
}

/* A run with much room below it, but too little to move there, makes more by going to the end. */
static void
move_stuck_runs_up(Relation index)
{
	Meta meta;

	read_smallest_first(index, &meta);
	for (int i = meta.part_count - 1; i >= 0; i--)
	{
		const Part *part = &meta.parts[i];
		uint32 room = part_is_intake(part) ? 0 : room_below(index, part, space_unlisted(index));

		if (room < part->pages && room > (SHRINK_TOLERANCE - 1) * RelationGetNumberOfBlocks(index) +
											 VACUUM_TRUNCATE_PAGES)
			copy_run(index, part, (Allocator){.extend_only = true});
	}
}

static void
shrink(Relation index, void *unused)
{
	if (!table_allows_truncation(index) ||
		!has_spare_room(index, SHRINK_TOLERANCE, VACUUM_TRUNCATE_PAGES))
		return;
	move_stuck_runs_up(index);
	move_runs_down(index);
	truncate_at_commit(index, VACUUM_TRUNCATE_PAGES);
	space_record_free(index, space_unlisted(index));
}

void
merge_and_shrink(Relation index)
{
	attempt_work(index, merge_smallest, NULL, WARNING);
	attempt_work(index, shrink, NULL, WARNING);
}

/* Waits for claims while holding others, so one at a time may do it. */
void
merge_everything(Relation index)
{
	ClaimedParts claimed = {0};
	double pages = 0;
	Meta meta;

	part_claim(index, COMPACTION_LOCK);
	drop_dead_runs(index, NULL);
	read_smallest_first(index, &meta);
	for (int i = 0; i < meta.part_count; i++)
	{
		if (pages + live_pages(&meta.parts[i]) > MAX_MERGE_PAGES)
		{
			merge_claimed(index, &claimed, lowest_pages_first(index));
			pages = 0;
		}
		if (claim_part(index, &claimed, &meta.parts[i], true))
			pages += live_pages(&meta.parts[i]);
	}
	merge_claimed(index, &claimed, lowest_pages_first(index));
	if (table_allows_truncation(index) && clear_end_of_file(index, 1, 1))
		truncate_now(index, 1);
	space_record_free(index, space_unlisted(index));
	part_release(index, COMPACTION_LOCK);
}
