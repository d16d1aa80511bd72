/*
 * Choosing the tracks that are worth splitting, and the budget that is worth spending on them.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/datum.h"
#include "utils/memutils.h"

#include "base/array.h"
#include "index/split/archive.h"
#include "index/split/granularity.h"
#include "types/trajectory/stored.h"

#define MAX_TRACKS 10000000

/* Each budget of the curve is a quarter more than the last, so this many reach past any int64. */
#define MAX_BUDGETS 200

static int
count_steps(const Track *track)
{
	int steps = 0;

	for (int fix = 0; fix < track->count; fix++)
		steps += !track_ends_leg(track, fix) || track->starts_leg[fix];
	return steps;
}

static void
make_room(TrackSet *archive)
{
	if (archive->count == MAX_TRACKS)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("tracks_sql can return at most %d tracks", MAX_TRACKS)));
	if (archive->count == 0)
	{
		archive->universe = EXTENT_EMPTY;
		archive->scratch =
			AllocSetContextCreate(CurrentMemoryContext, "archived track", ALLOCSET_DEFAULT_SIZES);
	}
	array_reserve(archive->tracks, archive->capacity, archive->count + 1);
}

static void
describe_track(TrackSet *archive, ArchivedTrack *entry)
{
	const Track *track = track_load(entry->stored);
	const Track *finer = track_with_granularity(track, archive->granularity);
	Extent extent = split_piece_extent(track, 0, track->count - 1);

	if (archive->count == 0)
		archive->srid = track->srid;
	check_same_srid(archive->srid, track->srid);
	archive->universe = extent_union(archive->universe, extent);
	entry->steps = count_steps(track);
	entry->places = finer->count;
	entry->max_boxes = count_steps(finer);
	entry->seconds = split_seconds(extent.period, archive->periods);
	entry->volume = split_extent_volume(extent, archive->periods);
}

void
archive_add(TrackSet *archive, int64 id, Datum stored)
{
	MemoryContext caller;

	make_room(archive);
	archive->tracks[archive->count] = (ArchivedTrack){id, datumCopy(stored, false, -1)};
	caller = MemoryContextSwitchTo(archive->scratch);
	describe_track(archive, &archive->tracks[archive->count]);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(archive->scratch);
	archive->count++;
}

void
archive_filter(TrackSet *archive, Thresholds thresholds)
{
	double volume = 0;
	double seconds = 0;
	double steps = 0;
	double least_volume;

	if (archive->count == 0)
		return;
	for (int i = 0; i < archive->count; i++)
	{
		volume += archive->tracks[i].volume;
		seconds += archive->tracks[i].seconds;
		steps += archive->tracks[i].steps;
	}
	least_volume = Max(thresholds.of_mean_volume * volume / archive->count,
					   thresholds.of_universe_volume *
						   split_extent_volume(archive->universe, archive->periods));
	for (int i = 0; i < archive->count; i++)
	{
		ArchivedTrack *entry = &archive->tracks[i];

		if (entry->volume < least_volume || entry->seconds == 0 ||
			entry->seconds < thresholds.of_mean_lifetime * seconds / archive->count ||
			entry->steps < thresholds.of_mean_steps * steps / archive->count)
			entry->max_boxes = 1;
	}
}

static void
check_optimal_work(const TrackSet *archive, const VolumeCurve *curves)
{
	double work = 0;

	for (int i = 0; i < archive->count; i++)
		if (curves[i].max_boxes > 1)
			work += split_optimal_work(archive->tracks[i].places, curves[i].max_boxes);
	if (work > MAX_OPTIMAL_WORK)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("optimal splits of these tracks would take too long"),
						errhint("Split by the method 'greedy'.")));
}

static const double *
volumes_of_track(const TrackSet *archive, const ArchivedTrack *entry, int max_boxes)
{
	SplitOptions options = {archive->method, max_boxes, .periods = archive->periods};
	double *volumes = palloc(max_boxes * sizeof(double));
	MemoryContext caller = MemoryContextSwitchTo(archive->scratch);
	const Track *track = track_with_granularity(track_load(entry->stored), archive->granularity);

	memcpy(volumes, split_plan(track, &options)->volumes, max_boxes * sizeof(double));
	MemoryContextSwitchTo(caller);
	MemoryContextReset(archive->scratch);
	return volumes;
}

VolumeCurve *
archive_curves(const TrackSet *archive, int64 total, AssignMethod method)
{
	VolumeCurve *curves = palloc0(archive->count * sizeof(VolumeCurve));

	for (int i = 0; i < archive->count; i++)
		curves[i].max_boxes = Min(archive->tracks[i].max_boxes, total - archive->count + 1);
	assign_check_size(curves, archive->count, total, method);
	if (archive->method == SPLIT_OPTIMAL)
		check_optimal_work(archive, curves);

	for (int i = 0; i < archive->count; i++)
	{
		const ArchivedTrack *entry = &archive->tracks[i];

		CHECK_FOR_INTERRUPTS();
		curves[i].volumes = curves[i].max_boxes == 1
								? &entry->volume
								: volumes_of_track(archive, entry, curves[i].max_boxes);
	}
	return curves;
}

static double
volume_with_budget(const VolumeCurve *curves, int count, int64 total)
{
	int *boxes = palloc(count * sizeof(int));
	double volume = 0;

	assign_budget(curves, count, total, ASSIGN_LOOKAHEAD, boxes);
	for (int i = 0; i < count; i++)
		volume += curves[i].volumes[boxes[i] - 1];
	pfree(boxes);
	return volume;
}

/* Puts a price on a box and takes the cheapest point, so a flat stretch early on cannot mislead. */
static void
recommend_budget(BudgetPoint *points, int count, double min_gain)
{
	double price = min_gain * (points[0].volume - points[count - 1].volume) / points[0].boxes;
	int best = 0;

	for (int i = 1; i < count; i++)
		if (points[best].volume - points[i].volume > price * (points[i].boxes - points[best].boxes))
			best = i;
	points[best].recommended = true;
}

int
archive_budget_curve(const TrackSet *archive, double min_gain, BudgetPoint **points)
{
	VolumeCurve *curves;
	int64 most = 0;
	int count = 0;

	if (archive->count == 0)
		return 0;
	for (int i = 0; i < archive->count; i++)
		most += archive->tracks[i].max_boxes;
	curves = archive_curves(archive, most, ASSIGN_LOOKAHEAD);

	*points = palloc(MAX_BUDGETS * sizeof(BudgetPoint));
	for (int64 total = archive->count;; total = Min(total + Max(total / 4, 1), most))
	{
		double volume = volume_with_budget(curves, archive->count, total);

		/* What fewer boxes reach, more can reach too. */
		if (count > 0)
			volume = Min(volume, (*points)[count - 1].volume);
		(*points)[count++] = (BudgetPoint){total, volume, false};
		if (total == most)
			break;
	}
	recommend_budget(*points, count, min_gain);
	return count;
}
