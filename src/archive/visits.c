/*
 * Updating visits. Most reports are far from every zone, which a connection can tell from its own
 * copy of the zones, and then no SQL runs.
 */
#include "postgres.h"

#include "access/xact.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/rangetypes.h"
#include "utils/timestamp.h"

#include "archive/statement.h"
#include "archive/visits.h"
#include "base/cache.h"
#include "geometry/period.h"
#include "types/trajectory/stored.h"
#include "types/window/window.h"

#define MAX_CACHED_WATCHES 32

typedef struct WatchKey
{
	int64 revision;
	int64 settings;
	NameData name;
} WatchKey;

typedef struct Zones
{
	CacheItem item;
	WatchKey key;
	MemoryContext memory;
	int count;
	int32 *numbers;
	Window **windows;
} Zones;

/* {0} is the table of visits and {1} that of zones. Visits are cut at the period and joined anew.
 */
static const char *const update_sql =
	"WITH was AS (SELECT zone, during FROM {0}"
	"  WHERE id = $1 AND upper(during) >= $2 AND lower(during) <= $3),"
	" parts AS (SELECT zone, multirange(during) - multirange($4) AS times FROM was UNION ALL"
	"  SELECT zone, {@}.when_inside($5, area) * multirange($4) FROM {1} WHERE number = ANY ($6)),"
	" is_now AS (SELECT zone, unnest(range_agg(times)) AS during FROM parts GROUP BY zone),"
	" removed AS (DELETE FROM {0} v USING (TABLE was EXCEPT TABLE is_now) r"
	"  WHERE v.id = $1 AND v.zone = r.zone AND v.during = r.during),"
	" added AS (INSERT INTO {0} (id, zone, during) SELECT $1, * FROM (TABLE is_now EXCEPT TABLE was) a),"
	" events AS ((SELECT zone, 'entry' AS event, lower(during) AS at FROM is_now"
	"   EXCEPT SELECT zone, 'entry', lower(during) FROM was) UNION ALL"
	"  (SELECT zone, 'exit', upper(during) FROM is_now WHERE upper(during) < $8"
	"   EXCEPT SELECT zone, 'exit', upper(during) FROM was WHERE upper(during) < $7))"
	" SELECT pg_notify($9, json_build_object('id', $1, 'zone', zone, 'event', event, 'at', at)::text)"
	" FROM events WHERE $9 IS NOT NULL ORDER BY at, event, zone";

static void
release_zones(CacheItem *item)
{
	MemoryContextDelete(((Zones *) item)->memory);
}

static const char *
zones_table(const Archive *archive, const char *watch)
{
	return archive_qualified(archive, psprintf("%s_zones", watch));
}

/* The settings are the latest, but zones and visits are read in the transaction's snapshot. */
static void
check_revision_is_visible(const Archive *archive)
{
	Statement select = {"SELECT FROM {archive} WHERE revision = $1", .types = {INT8OID},
						.values = {Int64GetDatum(archive->revision)}};

	if (IsolationUsesXactSnapshot() && statement_do(archive, &select) == 0)
		ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
				errmsg("could not serialize access due to a concurrent change of zones"),
				errhint("The transaction might succeed if retried."));
}

static Zones *
load_zones(const Archive *archive, const char *watch)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "archive zones", ALLOCSET_DEFAULT_SIZES);
	Zones *zones = MemoryContextAllocZero(memory, sizeof(Zones));
	Oid window_type = archive_type(archive, "stwindow");

	SPI_connect();
	zones->memory = memory;
	zones->count = (int) statement_run(
		archive, &(Statement){"SELECT number, area FROM {0}", {zones_table(archive, watch)}});
	MemoryContextSwitchTo(memory);
	zones->numbers = palloc(zones->count * sizeof(int32));
	zones->windows = palloc(zones->count * sizeof(Window *));
	for (int i = 0; i < zones->count; i++)
	{
		zones->numbers[i] = DatumGetInt32(statement_result(archive, i, 0, INT4OID));
		zones->windows[i] =
			window_open(statement_result(archive, i, 1, window_type), archive->form.srid);
	}
	SPI_finish();
	return zones;
}

/* Good until the next call. */
static const Zones *
zones_of(const Archive *archive, const char *watch)
{
	static Cache cache = {.release = release_zones};
	WatchKey key = {archive->revision, archive->settings};
	Zones *zones;

	namestrcpy(&key.name, watch);
	zones = cache_find(&cache, &key, sizeof(key));
	if (zones != NULL)
		return zones;
	check_revision_is_visible(archive);
	zones = load_zones(archive, watch);
	zones->key = key;
	MemoryContextSetParent(zones->memory, TopMemoryContext);
	cache_add(&cache, &zones->item, &zones->key, sizeof(key), 1);
	cache_trim(&cache, MAX_CACHED_WATCHES);
	return zones;
}

/* The numbers of the zones whose place the track touches; NULL if there is none. */
static ArrayBuildState *
zones_touched(const Zones *zones, const Track *track)
{
	ArrayBuildState *numbers = NULL;
	Extent extent;

	if (track->count == 0)
		return NULL;
	extent = track_extent(track);
	for (int i = 0; i < zones->count; i++)
		if (window_may_touch(zones->windows[i], &extent) &&
			window_touches_track(zones->windows[i], track))
			numbers = accumArrayResult(numbers, Int32GetDatum(zones->numbers[i]), false, INT4OID,
									   CurrentMemoryContext);
	return numbers;
}

/* Open at its end, so that no time is left between it and the microsecond after it. */
static Datum
range_of(Period period)
{
	RangeBound lower = {TimestampTzGetDatum(period.first), period.first == DT_NOBEGIN, true, true};
	RangeBound upper = {TimestampTzGetDatum(period.last + (period.last != DT_NOEND)),
						period.last == DT_NOEND, false, false};

	return time_range_of_bounds(&lower, &upper);
}

static void
update_watch(const Archive *archive, const char *watch, const TrackChange *change,
			 StepWriter *steps)
{
	ArrayBuildState *touched = zones_touched(zones_of(archive, watch), change->track);
	Period period = change->period;

	if (touched == NULL && change->only_adds)
		return;
	step_writer_flush(steps);
	statement_do(
		archive,
		&(Statement){update_sql,
					 {archive_qualified(archive, watch), zones_table(archive, watch)},
					 {archive->id_type, TIMESTAMPTZOID, TIMESTAMPTZOID, TSTZRANGEOID,
					  archive_type(archive, "trajectory"), INT4ARRAYOID, TIMESTAMPTZOID,
					  TIMESTAMPTZOID, TEXTOID},
					 {change->id, TimestampTzGetDatum(period.first),
					  TimestampTzGetDatum(period.last + (period.last != DT_NOEND)),
					  range_of(period), touched != NULL ? track_store(change->track) : 0,
					  touched != NULL ? makeArrayResult(touched, CurrentMemoryContext) : 0,
					  TimestampTzGetDatum(change->old_end), TimestampTzGetDatum(change->new_end),
					  CStringGetTextDatum(watch)},
					 {[4] = touched == NULL, [5] = touched == NULL, [8] = !change->notifies},
					 .frequent = true});
}

void
visits_update(const Archive *archive, const TrackChange *change, StepWriter *steps)
{
	ListCell *cell;

	foreach (cell, archive->watches)
		update_watch(archive, lfirst(cell), change, steps);
}
