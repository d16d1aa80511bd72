/*
 * Reading the rows of a tile. Ordinary queries do it, so privileges, policies, views, partitions
 * and indexes all apply.
 *
 * The sample is the rows with the least hashes, so it does not depend on the order of the scan.
 * Where much of a large table is in view, finding every row that is would be most of the work. Then
 * the rows are sampled first, and those out of view are left for the clipping to drop.
 */
#include "postgres.h"

#include "catalog/pg_inherits.h"
#include "common/hashfn.h"
#include "executor/spi.h"
#include "parser/parse_relation.h"
#include "tcop/pquery.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "base/array.h"
#include "compat.h"
#include "io/tiles/sample.h"
#include "server/citus.h"
#include "types/trajectory/stored.h"
#include "types/window/definition.h"

/* Sample first if so many times the wanted rows are expected, and at least this share of all. */
#define CROWD_FACTOR 3
#define CROWD_SHARE 0.1

/* Rows on one page may be alike, so this many are read for each one that is kept. */
#define OVERSAMPLING 10

/* A view may compute long tracks, which are then not in TOAST. */
#define MAX_HELD_BYTES ((Size) 256 * 1024 * 1024)

/* These hold a track's extent, which tells it from most others. */
#define HASHED_BYTES 64

#define SELECT_NAME select_row
#define SELECT_ITEM SampledRow
#define SELECT_KEY_TYPE uint64
#define SELECT_KEY(row, axis) ((row).rank)
#include "base/select.h"

#define ST_SORT sort_rows
#define ST_ELEMENT_TYPE SampledRow
#define ST_COMPARE(a, b) COMPARE((a)->rank, (b)->rank)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* The destination of a query that returns a track and an id. */
typedef struct Sampler
{
	DestReceiver receiver;
	MemoryContext memory;
	int16 id_length;
	bool id_by_value;

	SampledRow *rows;
	int count;
	int capacity;
	int wanted;
	Size held_bytes;
	uint64 seen;
	uint64 rank_limit; /* no row of this rank or more is held */
} Sampler;

static uint32
hash_row(const Sampler *sampler, Datum stored, NullableDatum id)
{
	const char *track = DatumGetPointer(stored);
	uint32 hash = hash_bytes((const uint8 *) track, (int) Min(VARSIZE_ANY(track), HASHED_BYTES));

	if (id.isnull)
		return hash;
	return murmurhash32(hash ^
						datum_image_hash(id.value, sampler->id_by_value, sampler->id_length));
}

static void
keep_least(Sampler *sampler, int count)
{
	if (sampler->count <= count)
		return;
	select_row(sampler->rows, sampler->count, count, 0);
	sampler->rank_limit = sampler->rows[count].rank;
	while (sampler->count > count)
	{
		SampledRow *row = &sampler->rows[--sampler->count];

		sampler->held_bytes -= VARSIZE_ANY(DatumGetPointer(row->track));
		pfree(DatumGetPointer(row->track));
		if (!row->id.isnull && !sampler->id_by_value)
			pfree(DatumGetPointer(row->id.value));
	}
}

static void
hold_row(Sampler *sampler, SampledRow row)
{
	MemoryContext caller = MemoryContextSwitchTo(sampler->memory);

	row.track = datumCopy(row.track, false, -1);
	if (!row.id.isnull)
		row.id.value = datumCopy(row.id.value, sampler->id_by_value, sampler->id_length);
	*array_append(sampler->rows, sampler->count, sampler->capacity) = row;
	sampler->held_bytes += VARSIZE_ANY(DatumGetPointer(row.track));
	if (sampler->count >= 2 * sampler->wanted)
		keep_least(sampler, sampler->wanted);
	if (sampler->held_bytes > MAX_HELD_BYTES)
		keep_least(sampler, Max(sampler->count / 2, 1));
	MemoryContextSwitchTo(caller);
}

static bool
receive_row(TupleTableSlot *slot, DestReceiver *receiver)
{
	Sampler *sampler = (Sampler *) receiver;
	SampledRow row;

	slot_getallattrs(slot);
	if (slot->tts_isnull[0])
		return true;
	row.track = slot->tts_values[0];
	row.id = (NullableDatum){slot->tts_values[1], slot->tts_isnull[1]};
	row.rank = (uint64) hash_row(sampler, row.track, row.id) << 32 | (uint32) sampler->seen++;
	if (row.rank < sampler->rank_limit)
		hold_row(sampler, row);
	return true;
}

static void
start_receiving(DestReceiver *receiver, int operation, TupleDesc description)
{
	Sampler *sampler = (Sampler *) receiver;

	get_typlenbyval(TupleDescAttr(description, 1)->atttypid, &sampler->id_length,
					&sampler->id_by_value);
}

static void
stop_receiving(DestReceiver *receiver)
{
}

/* Runs the query, which sees the given share of the rows. */
static RowSample
sample_query(Portal cursor, int wanted, double share)
{
	Sampler sampler = {
		.receiver = {receive_row, start_receiving, stop_receiving, stop_receiving, DestTuplestore},
		.memory = CurrentMemoryContext,
		.wanted = wanted,
		.rank_limit = PG_UINT64_MAX};

	/* The query itself must not be able to close or move its cursor. */
	PinPortal(cursor);
	PortalRunFetch(cursor, FETCH_FORWARD, FETCH_ALL, &sampler.receiver);
	UnpinPortal(cursor);
	keep_least(&sampler, wanted);
	if (sampler.count > 1)
		sort_rows(sampler.rows, sampler.count);
	return (RowSample){.rows = sampler.rows,
					   .count = sampler.count,
					   .population = (double) sampler.seen / share,
					   .is_complete = share == 1 && sampler.seen == (uint64) sampler.count,
					   .id_type = getBaseType(TupleDescAttr(cursor->tupDesc, 1)->atttypid)};
}

static Portal
open_query(const char *sql, int argument_count, Oid *types, Datum *values)
{
	return SPI_cursor_open_with_args(NULL, sql, argument_count, types, values, NULL, true,
									 CURSOR_OPT_NO_SCROLL);
}

static double
expected_rows(Portal cursor)
{
	return PortalGetPrimaryStmt(cursor)->planTree->plan_rows;
}

/* TABLESAMPLE refuses a view, and passes a foreign partition whole. */
static bool
has_pages(const TrackTable *table)
{
	List *relations = find_all_inheritors(RelationGetRelid(table->relation), AccessShareLock, NULL);
	ListCell *cell;

	foreach (cell, relations)
	{
		char kind = get_rel_relkind(lfirst_oid(cell));

		if (kind == RELKIND_VIEW || kind == RELKIND_FOREIGN_TABLE)
			return false;
	}
	return true;
}

/* About how many rows in view the sample stands for, by their extents. */
static double
rows_near_view(const RowSample *sample, const TileFrame *frame)
{
	int examined = Min(sample->count, 1000);
	int near = 0;

	for (int i = 0; i < examined; i++)
	{
		TrackReader reader = track_reader_open(sample->rows[i].track);

		near += extent_overlaps(&reader.extent, &frame->visible);
		track_reader_close(&reader);
	}
	return sample->population * near / Max(examined, 1);
}

/* False if the tile is not crowded after all, as when the statistics are stale. */
static bool
sample_crowd(const TrackTable *table, const char *all_sql, const TileFrame *frame, int wanted,
			 double expected, RowSample *sample)
{
	Portal cursor = open_query(all_sql, 0, NULL, NULL);
	double share_in_view = Min(expected / expected_rows(cursor), 1);
	double share_read = (double) OVERSAMPLING * wanted / expected;

	if (share_in_view < CROWD_SHARE)
	{
		SPI_cursor_close(cursor);
		return false;
	}
	if (share_read < 1 && has_pages(table))
	{
		Oid type = FLOAT4OID;
		Datum percent = Float4GetDatum((float4) (100 * share_read));

		SPI_cursor_close(cursor);
		cursor =
			open_query(psprintf("%s TABLESAMPLE pg_catalog.system($1) REPEATABLE (0)", all_sql), 1,
					   &type, &percent);
	}
	else
		share_read = 1;
	*sample = sample_query(cursor, (int) (wanted / share_in_view), share_read);
	SPI_cursor_close(cursor);
	return rows_near_view(sample, frame) > 2.0 * wanted;
}

RowSample
sample_rows(const TrackTable *table, AttrNumber id, const TileFrame *frame, int wanted)
{
	const char *track = track_table_column_name(table, table->track);
	char *all_sql =
		psprintf("SELECT %s, %s FROM %s", track, track_table_column_name(table, id), table->name);
	WindowDefinition definition = {.shape = SHAPE_BOX,
								   .srid = frame->srid,
								   .period = frame->visible.period,
								   .area = frame->visible.area};
	Datum window = window_store(&definition);
	Oid type = table->window_type;
	Portal cursor = open_query(psprintf("%s WHERE %s::%s.trajectory OPERATOR(%s.&&) $1", all_sql,
										track, table->schema, table->schema),
							   1, &type, &window);
	double expected = expected_rows(cursor);
	RowSample sample;

	/* Citus expects the same number of rows from every query. */
	if (expected < (double) CROWD_FACTOR * wanted ||
		is_citus_table(RelationGetRelid(table->relation)) ||
		!sample_crowd(table, all_sql, frame, wanted, expected, &sample))
		sample = sample_query(cursor, wanted, 1);
	SPI_cursor_close(cursor);
	return sample;
}
