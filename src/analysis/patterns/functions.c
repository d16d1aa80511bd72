/*
 * The SQL functions for patterns. A NULL max_patterns sets no limit; any other NULL argument gives
 * no rows.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "analysis/patterns/corridors.h"
#include "analysis/patterns/drawing.h"
#include "base/array.h"
#include "geometry/period.h"
#include "server/arguments.h"
#include "server/query.h"
#include "server/result.h"
#include "types/trajectory/stored.h"

/* Of sharable_routes(). The function of release 1.0 lacks the last. */
#define MAX_PATTERNS_ARGUMENT 9
#define DIRECTED_ARGUMENT 10

/* The columns of all queries. */
enum
{
	INPUT_OBJECT,
	INPUT_TRIP,
	INPUT_CONTENT
};

/* The columns of all results. Only sharable routes have the last. */
enum
{
	OUTPUT_CONTENT,
	OUTPUT_SUPPORT,
	OUTPUT_OBJECTS,
	OUTPUT_TRIPS,
	OUTPUT_TRIP_OBJECTS,
	OUTPUT_CELLS,
	OUTPUT_COLUMNS
};

typedef struct Output
{
	ReturnSetInfo *result;
	const Baskets *baskets;
	RouteDrawer *drawer;
} Output;

/* The track is freed afterward. */
typedef void (*TrackConsumer)(void *builder, Key trip, const Track *track);

#define ST_SORT sort_keys
#define ST_ELEMENT_TYPE Key
#define ST_COMPARE(a, b) compare_keys(*(a), *(b))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* The three minimums start at `first`. max_patterns is at `last`, after maximal_only. */
static PatternBounds
bounds_arguments(FunctionCallInfo fcinfo, int first, int last)
{
	PatternBounds bounds;

	bounds.min_length = (int) at_least_one(PG_GETARG_INT32(first), "min_length");
	bounds.min_support = (int) at_least_one(PG_GETARG_INT32(first + 1), "min_support");
	bounds.min_objects = (int) at_least_one(PG_GETARG_INT32(first + 2), "min_objects");
	bounds.maximal_only = PG_GETARG_BOOL(last - 1);
	bounds.max_patterns =
		PG_ARGISNULL(last) ? PG_INT64_MAX : at_least_one(PG_GETARG_INT64(last), "max_patterns");
	return bounds;
}

static double
size_argument(FunctionCallInfo fcinfo, int position, const char *name)
{
	double size = PG_GETARG_FLOAT8(position);

	if (!(size > 0 && size <= MAX_COORDINATE))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("%s must be above 0 and at most %g", name, MAX_COORDINATE)));
	return size;
}

static Cycle
cycle_named(const char *name)
{
	static const char *const names[] = {
		[CYCLE_HOUR] = "hour", [CYCLE_DAY] = "day", [CYCLE_WEEK] = "week", [CYCLE_MONTH] = "month"};

	return (Cycle) one_of(name, names, lengthof(names), "repeats");
}

static SlotClock
clock_of(const Interval *time_slot, const char *repeats, const char *time_zone)
{
	SlotClock clock = {.cycle = cycle_named(repeats),
					   .slot_length = positive_interval_microseconds(time_slot, "time_slot"),
					   .zone = time_zone_named(time_zone)};

	/* As a length a month is 30 days, which would leave the 31st a slot of its own. */
	if (time_slot->month > 0 && clock.slot_length == DAYS_PER_MONTH * USECS_PER_DAY)
		clock.slot_length = LONGEST_MONTH;
	return clock;
}

static Key
trip_of_row(const QueryReader *reader)
{
	int64 object = query_integer(reader, INPUT_OBJECT);

	return (Key){object, query_integer(reader, INPUT_TRIP)};
}

static Baskets
read_items(FunctionCallInfo fcinfo, const char *sql)
{
	static const QueryColumn columns[] = {
		{"object_id", COLUMN_INTEGER}, {"trip_id", COLUMN_INTEGER}, {"item", COLUMN_INTEGER}};
	BasketBuilder *builder = baskets_begin();
	QueryReader *reader = query_open(fcinfo, "items_sql", sql, columns, lengthof(columns));

	while (query_next(reader))
	{
		Key trip = trip_of_row(reader);

		baskets_add(builder, trip, (Key){query_integer(reader, INPUT_CONTENT), 0});
	}
	query_close(reader);
	return baskets_finish(builder, false);
}

static void
read_trips(FunctionCallInfo fcinfo, const char *sql, TrackConsumer consume, void *builder)
{
	static const QueryColumn columns[] = {
		{"object_id", COLUMN_INTEGER}, {"trip_id", COLUMN_INTEGER}, {"track", COLUMN_TRACK}};
	MemoryContext track_memory =
		AllocSetContextCreate(CurrentMemoryContext, "trip", ALLOCSET_DEFAULT_SIZES);
	QueryReader *reader = query_open(fcinfo, "trips_sql", sql, columns, lengthof(columns));

	while (query_next(reader))
	{
		MemoryContext caller;
		Track *track;

		if (query_is_null(reader, INPUT_CONTENT))
			continue;
		caller = MemoryContextSwitchTo(track_memory);
		track = track_load_places(query_datum(reader, INPUT_CONTENT));
		MemoryContextSwitchTo(caller);
		consume(builder, trip_of_row(reader), track);
		MemoryContextReset(track_memory);
	}
	query_close(reader);
}

static void
add_to_visits(void *builder, Key trip, const Track *track)
{
	visits_add_track(builder, trip, track);
}

static void
add_to_traffic(void *builder, Key trip, const Track *track)
{
	traffic_add_track(builder, trip, track);
}

static Datum
array_of_keys(const Key *keys, int count, bool majors)
{
	Datum *values = array_new(Datum, count);

	for (int i = 0; i < count; i++)
		values[i] = Int64GetDatum(majors ? keys[i].major : keys[i].minor);
	return PointerGetDatum(
		construct_array(values, count, INT8OID, sizeof(int64), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE));
}

/* Sets the columns that describe some trips, whose keys are ascending. */
static void
describe_trips(const Key *keys, int count, Datum *values)
{
	Key *objects = array_new(Key, count);
	Key *trips = array_new(Key, count);
	int object_count = 0;

	for (int i = 0; i < count; i++)
	{
		if (i == 0 || keys[i].major != keys[i - 1].major)
			objects[object_count++] = keys[i];
		trips[i] = (Key){keys[i].minor, keys[i].major};
	}
	sort_keys(trips, count);

	values[OUTPUT_SUPPORT] = Int32GetDatum(count);
	values[OUTPUT_OBJECTS] = array_of_keys(objects, object_count, true);
	values[OUTPUT_TRIPS] = array_of_keys(trips, count, true);
	values[OUTPUT_TRIP_OBJECTS] = array_of_keys(trips, count, false);
}

static void
add_row(const Output *output, const Pattern *pattern, Datum content)
{
	Key *keys = array_new(Key, pattern->support);
	Datum values[OUTPUT_COLUMNS] = {
		[OUTPUT_CONTENT] = content, [OUTPUT_CELLS] = Int32GetDatum(pattern->length)};

	for (int i = 0; i < pattern->support; i++)
		keys[i] = output->baskets->trip_keys[pattern->trips[i]];
	describe_trips(keys, pattern->support, values);
	result_add(output->result, values, NULL);
}

static void
receive_itemset(const Pattern *pattern, void *argument)
{
	const Output *output = argument;
	Key *items = array_new(Key, pattern->length);

	for (int i = 0; i < pattern->length; i++)
		items[i] = output->baskets->item_keys[pattern->items[i]];
	sort_keys(items, pattern->length);
	add_row(output, pattern, array_of_keys(items, pattern->length, true));
}

static void
receive_route(const Pattern *pattern, void *argument)
{
	const Output *output = argument;

	add_row(output, pattern, track_store(draw_route(output->drawer, pattern)));
}

static void
receive_corridor(const Corridor *corridor, void *result)
{
	Datum values[OUTPUT_COLUMNS] = {[OUTPUT_CONTENT] = track_store(corridor->route)};

	describe_trips(corridor->trips, corridor->support, values);
	result_add(result, values, NULL);
}

PG_FUNCTION_INFO_V1(sharable_patterns);
Datum
sharable_patterns(PG_FUNCTION_ARGS)
{
	Output output = {.result = result_begin(fcinfo)};
	PatternBounds bounds;
	Baskets baskets;

	if (any_argument_is_null(fcinfo, PG_NARGS() - 1))
		return (Datum) 0;
	bounds = bounds_arguments(fcinfo, 1, PG_NARGS() - 1);
	baskets = read_items(fcinfo, text_argument(fcinfo, 0));
	output.baskets = &baskets;
	mine_patterns(&baskets, &bounds, receive_itemset, &output);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(sharable_routes);
Datum
sharable_routes(PG_FUNCTION_ARGS)
{
	Output output = {.result = result_begin(fcinfo)};
	bool has_directed = PG_NARGS() > DIRECTED_ARGUMENT;
	double cell_size;
	SlotClock clock;
	PatternBounds bounds;
	VisitBuilder *builder;
	Visits visits;

	if (any_argument_is_null(fcinfo, MAX_PATTERNS_ARGUMENT) ||
		(has_directed && PG_ARGISNULL(DIRECTED_ARGUMENT)))
		return (Datum) 0;
	cell_size = size_argument(fcinfo, 1, "cell_size");
	clock = clock_of(PG_GETARG_INTERVAL_P(2), text_argument(fcinfo, 6), text_argument(fcinfo, 7));
	bounds = bounds_arguments(fcinfo, 3, MAX_PATTERNS_ARGUMENT);
	builder = visits_begin(cell_size, clock, !has_directed || PG_GETARG_BOOL(DIRECTED_ARGUMENT));
	read_trips(fcinfo, text_argument(fcinfo, 0), add_to_visits, builder);
	visits = visits_finish(builder);
	output.baskets = &visits.baskets;
	output.drawer = route_drawer_create(&visits);
	mine_patterns(&visits.baskets, &bounds, receive_route, &output);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(shared_corridors);
Datum
shared_corridors(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	double width;
	SlotClock clock;
	CorridorBounds bounds;
	TrafficBuilder *builder;
	Traffic traffic;

	if (any_argument_is_null(fcinfo, PG_NARGS()))
		return (Datum) 0;
	width = size_argument(fcinfo, 1, "width");
	clock = clock_of(PG_GETARG_INTERVAL_P(2), text_argument(fcinfo, 6), text_argument(fcinfo, 7));
	bounds.min_length = threshold_argument(fcinfo, 3, "min_length");
	bounds.min_support = (int) at_least_one(PG_GETARG_INT32(4), "min_support");
	bounds.min_objects = (int) at_least_one(PG_GETARG_INT32(5), "min_objects");
	builder = traffic_begin(width, clock);
	read_trips(fcinfo, text_argument(fcinfo, 0), add_to_traffic, builder);
	traffic = traffic_finish(builder);
	find_corridors(&traffic, &bounds, receive_corridor, result);
	return (Datum) 0;
}
