/*
 * The SQL functions for splitting and assignment. Their optional arguments may be NULL; any other
 * NULL gives no rows.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/multirangetypes.h"
#include "utils/timestamp.h"

#include "index/split/archive.h"
#include "index/split/granularity.h"
#include "server/arguments.h"
#include "server/query.h"
#include "server/result.h"
#include "types/trajectory/stored.h"

static SplitMethod
split_method_argument(FunctionCallInfo fcinfo, int argument)
{
	const char *name = text_argument(fcinfo, argument);

	if (pg_strcasecmp(name, "greedy") == 0)
		return SPLIT_GREEDY;
	if (pg_strcasecmp(name, "optimal") == 0)
		return SPLIT_OPTIMAL;
	ereport(ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("unknown split method \"%s\"", name),
			 errhint("The methods are 'greedy' and 'optimal'.")));
}

static AssignMethod
assign_method_argument(FunctionCallInfo fcinfo, int argument)
{
	const char *name = text_argument(fcinfo, argument);

	if (pg_strcasecmp(name, "greedy") == 0)
		return ASSIGN_GREEDY;
	if (pg_strcasecmp(name, "lookahead") == 0)
		return ASSIGN_LOOKAHEAD;
	if (pg_strcasecmp(name, "optimal") == 0)
		return ASSIGN_OPTIMAL;
	ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("unknown assignment method \"%s\"", name),
					errhint("The methods are 'greedy', 'lookahead' and 'optimal'.")));
}

static int64
granularity_argument(FunctionCallInfo fcinfo, int argument)
{
	if (PG_ARGISNULL(argument))
		return 0;
	return positive_interval_microseconds(PG_GETARG_INTERVAL_P(argument), "granularity");
}

static const PeriodList *
periods_argument(FunctionCallInfo fcinfo, int argument)
{
	PeriodList *periods;
	RangeType **ranges;
	int32 count;

	if (PG_ARGISNULL(argument))
		return NULL;
	periods = palloc0(sizeof(PeriodList));
	multirange_deserialize(lookup_type_cache(TSTZRANGEOID, TYPECACHE_RANGE_INFO),
						   PG_GETARG_MULTIRANGE_P(argument), &count, &ranges);
	for (int i = 0; i < count; i++)
		period_list_add(periods, period_from_range(RangeTypePGetDatum(ranges[i])));
	return periods;
}

static double
share_argument(FunctionCallInfo fcinfo, int argument, const char *name)
{
	return PG_ARGISNULL(argument) ? 0 : within_bounds(PG_GETARG_FLOAT8(argument), 0, 1, name);
}

/* Rows without a track are left out. */
static void
read_archive(FunctionCallInfo fcinfo, TrackSet *archive)
{
	static const QueryColumn columns[] = {{"id", COLUMN_INTEGER}, {"track", COLUMN_TRACK}};
	QueryReader *reader =
		query_open(fcinfo, "tracks_sql", text_argument(fcinfo, 0), columns, lengthof(columns));

	while (query_next(reader))
		if (!query_is_null(reader, 1))
			archive_add(archive, query_integer(reader, 0), query_datum(reader, 1));
	query_close(reader);
}

static void
add_box_row(ReturnSetInfo *result, Extent extent, const PeriodList *periods)
{
	Datum values[] = {BoxPGetDatum(rect_to_box(extent.area)), period_to_range(extent.period),
					  Float8GetDatum(split_extent_volume(extent, periods))};

	result_add(result, values, NULL);
	pfree(DatumGetPointer(values[0]));
	pfree(DatumGetPointer(values[1]));
}

static void
add_box_rows(ReturnSetInfo *result, const Track *track, const SplitOptions *options)
{
	SplitPlan *plan = split_plan(track, options);
	int *starts = palloc((plan->max_boxes + 1) * sizeof(int));

	starts[0] = 0;
	split_plan_cuts(plan, plan->max_boxes, starts + 1);
	starts[plan->max_boxes] = track->count;
	for (int box = 0; box < plan->max_boxes; box++)
	{
		int next = starts[box + 1];
		int last = track_ends_leg(track, next - 1) ? next - 1 : next;

		CHECK_FOR_INTERRUPTS();
		add_box_row(result, split_piece_extent(track, starts[box], last), options->periods);
	}
}

PG_FUNCTION_INFO_V1(split_boxes);
Datum
split_boxes(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	SplitOptions options = {0};
	int64 granularity;

	if (any_argument_is_null(fcinfo, 3))
		return (Datum) 0;
	options.max_boxes = (int) at_least_one(PG_GETARG_INT32(1), "boxes");
	options.method = split_method_argument(fcinfo, 2);
	granularity = granularity_argument(fcinfo, 3);
	options.periods = periods_argument(fcinfo, 4);

	add_box_rows(result, track_with_granularity(track_load(PG_GETARG_DATUM(0)), granularity),
				 &options);
	return (Datum) 0;
}

static void
add_assignment_rows(ReturnSetInfo *result, const TrackSet *archive, int64 total,
					AssignMethod method)
{
	VolumeCurve *curves = archive_curves(archive, total, method);
	int *boxes = palloc(archive->count * sizeof(int));

	assign_budget(curves, archive->count, total, method, boxes);
	for (int i = 0; i < archive->count; i++)
	{
		Datum values[] = {Int64GetDatum(archive->tracks[i].id), Int32GetDatum(boxes[i]),
						  Float8GetDatum(curves[i].volumes[boxes[i] - 1])};

		CHECK_FOR_INTERRUPTS();
		result_add(result, values, NULL);
	}
}

PG_FUNCTION_INFO_V1(assign_boxes);
Datum
assign_boxes(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	TrackSet archive = {0};
	Thresholds thresholds;
	AssignMethod method;
	int64 total;

	if (any_argument_is_null(fcinfo, 4))
		return (Datum) 0;
	total = PG_GETARG_INT64(1);
	method = assign_method_argument(fcinfo, 2);
	archive.method = split_method_argument(fcinfo, 3);
	archive.granularity = granularity_argument(fcinfo, 4);
	archive.periods = periods_argument(fcinfo, 5);
	thresholds.of_mean_volume = share_argument(fcinfo, 6, "min_volume");
	thresholds.of_universe_volume = share_argument(fcinfo, 7, "min_universe_share");
	thresholds.of_mean_lifetime = share_argument(fcinfo, 8, "min_lifetime");
	thresholds.of_mean_steps = share_argument(fcinfo, 9, "min_steps");

	read_archive(fcinfo, &archive);
	if (total < archive.count)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("total must be at least the number of tracks"),
						errdetail("Each of the %d tracks needs a box, and total is %lld.",
								  archive.count, (long long) total)));
	archive_filter(&archive, thresholds);
	add_assignment_rows(result, &archive, total, method);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(box_budget_curve);
Datum
box_budget_curve(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	TrackSet archive = {SPLIT_GREEDY};
	BudgetPoint *points = NULL;
	double min_gain;
	int count;

	if (any_argument_is_null(fcinfo, 2))
		return (Datum) 0;
	min_gain = share_argument(fcinfo, 1, "min_gain");
	archive.granularity = granularity_argument(fcinfo, 2);
	archive.periods = periods_argument(fcinfo, 3);

	read_archive(fcinfo, &archive);
	count = archive_budget_curve(&archive, min_gain, &points);
	for (int i = 0; i < count; i++)
	{
		Datum values[] = {Int64GetDatum(points[i].boxes), Float8GetDatum(points[i].volume),
						  BoolGetDatum(points[i].recommended)};

		result_add(result, values, NULL);
	}
	return (Datum) 0;
}
