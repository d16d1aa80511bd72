/*
 * The pratree access method: its options, its records, and its SQL functions.
 */
#include "postgres.h"

#include "utils/timestamp.h"

#include "index/pratree/layout.h"
#include "index/pratree/pratree.h"
#include "index/pratree/shape.h"
#include "index/runs/access_method.h"
#include "index/runs/admin.h"
#include "index/runs/callbacks.h"
#include "server/result.h"
#include "types/window/motion_tests.h"

#define PRATREE_MAGIC 0x50524131 /* PRA1 */

static relopt_kind option_kind;

void
pratree_define_options(void)
{
	option_kind = runs_define_options();
	add_int_reloption(option_kind, "velocity_buckets",
					  "Number of groups of similar velocity in a run", 0, 1, MAX_VELOCITY_BUCKETS,
					  ShareUpdateExclusiveLock);
	add_real_reloption(option_kind, "horizon",
					   "Seconds after the latest reports that queries usually look ahead", -1, 0,
					   MAX_HORIZON, ShareUpdateExclusiveLock);
}

static bytea *
parse_options(Datum options, bool validate)
{
	static const relopt_parse_elt fields[] = {
		RUNS_OPTIONS,
		{"velocity_buckets", RELOPT_TYPE_INT, offsetof(PratreeOptions, velocity_buckets)},
		{"horizon", RELOPT_TYPE_REAL, offsetof(PratreeOptions, horizon)}};

	return build_reloptions(options, validate, option_kind, sizeof(PratreeOptions), fields,
							lengthof(fields));
}

bool
is_pratree_method(const IndexAmRoutine *method)
{
	return method->amoptions == parse_options;
}

bool
is_pratree(Relation index)
{
	return index->rd_indam != NULL && is_pratree_method(index->rd_indam);
}

static int32
form_record(Relation index, const Datum *values, const bool *nulls, StringInfo record)
{
	Motion motion = motion_load(values[0]);
	Oid included_type = included_type_of(index);
	MotionEntry entry = {.rectangle = motion.rectangle, .box = motion_moving_box(&motion)};
	PackedBuffer buffer;

	if (OidIsValid(included_type))
		entry.included = included_from_datum(included_type, values[1], nulls[1]);
	appendBinaryStringInfo(record, buffer.bytes, (int) packed_size(entry_pack(&entry, &buffer)));
	return motion.srid;
}

static bool
record_touches(Relation index, const Window *window, const char *record, Size size)
{
	MovingBox box = packed_box(packed_from_record(index, record, size));

	return window_touches_motion(window, &box);
}

static double
record_distance(Relation index, const Window *window, const char *record, Size size)
{
	MovingBox box = packed_box(packed_from_record(index, record, size));

	return window_distance_to_motion(window, &box);
}

/* A growing rectangle holds a course from its own time on. Before that it shrinks, and vanishes. */
static TimestampTz
record_bounds_from(Relation index, const char *record, Size size)
{
	return packed_box(packed_from_record(index, record, size)).at;
}

static TimestampTz
run_bounds_from(Run *run)
{
	TimestampTz last_report = pratree_header_of(run).last_report;

	return last_report != 0 ? last_report : DT_NOEND;
}

static const TreeKind pratree_kind = {.name = "pratree",
									  .magic = PRATREE_MAGIC,
									  .parse_options = parse_options,
									  .tests_conditions = true,
									  .form_record = form_record,
									  .begin_run = pratree_begin_run,
									  .add_record = pratree_add_record,
									  .add_run = pratree_add_run,
									  .end_run = pratree_end_run,
									  .record_touches = record_touches,
									  .record_distance = record_distance,
									  .record_bounds_from = record_bounds_from,
									  .run_bounds_from = run_bounds_from,
									  .search_run = pratree_search_run,
									  .expand = pratree_expand,
									  .forget_rows = pratree_forget_rows,
									  .check_run = pratree_check_run};

/* Refuses an unsuitable INCLUDE column even if the table is empty. */
static IndexBuildResult *
build_index(Relation heap, Relation index, struct IndexInfo *info)
{
	included_type_of(index);
	return runs_build(heap, index, info);
}

PG_FUNCTION_INFO_V1(pratree_handler);
Datum
pratree_handler(PG_FUNCTION_ARGS)
{
	IndexAmRoutine *routine = runs_access_method(&pratree_kind);

	routine->amcaninclude = true;
	routine->ambuild = build_index;
	PG_RETURN_POINTER(routine);
}

typedef struct TreeStats
{
	int64 leaves;
	int64 inner_nodes;
	uint32 height;
	uint32 largest_rows;
	PratreeHeader largest;
} TreeStats;

static void
measure_run(Run *run, void *context)
{
	TreeStats *stats = context;
	PratreeHeader header = pratree_header_of(run);

	stats->leaves += run_segment_pages(run, SEGMENT_LEAVES);
	stats->inner_nodes += run_segment_pages(run, SEGMENT_NODES);
	stats->height = Max(stats->height, header.height);
	if (run->head->row_count > stats->largest_rows)
	{
		stats->largest_rows = run->head->row_count;
		stats->largest = header;
	}
}

enum
{
	STATS_LEAVES = RUNS_STATS_COLUMNS,
	STATS_INNER_NODES,
	STATS_HEIGHT,
	STATS_VELOCITY_BUCKETS,
	STATS_HORIZON,
	STATS_REFERENCE_TIME,
	STATS_COLUMNS
};

PG_FUNCTION_INFO_V1(pratree_stats);
Datum
pratree_stats(PG_FUNCTION_ARGS)
{
	Relation index = runs_open_for(PG_GETARG_OID(0), &pratree_kind, ADMIN_STATS);
	TreeStats tree = {0};
	RunsStats stats = runs_stats(index, measure_run, &tree);
	Datum values[STATS_COLUMNS];
	bool nulls[STATS_COLUMNS] = {0};

	index_close(index, NoLock);
	runs_stats_values(&stats, values);
	values[STATS_LEAVES] = Int64GetDatum(tree.leaves);
	values[STATS_INNER_NODES] = Int64GetDatum(tree.inner_nodes);
	values[STATS_HEIGHT] = Int64GetDatum(tree.height);
	values[STATS_VELOCITY_BUCKETS] = Int64GetDatum(tree.largest.buckets);
	values[STATS_HORIZON] = Float8GetDatum(tree.largest.horizon);
	values[STATS_REFERENCE_TIME] = TimestampTzGetDatum(tree.largest.reference);
	nulls[STATS_HORIZON] = nulls[STATS_REFERENCE_TIME] = tree.largest_rows == 0;
	return result_record(fcinfo, values, nulls);
}

PG_FUNCTION_INFO_V1(pratree_check);
Datum
pratree_check(PG_FUNCTION_ARGS)
{
	runs_check(PG_GETARG_OID(0), &pratree_kind);
	PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(pratree_compact);
Datum
pratree_compact(PG_FUNCTION_ARGS)
{
	runs_compact(PG_GETARG_OID(0), &pratree_kind);
	PG_RETURN_VOID();
}
