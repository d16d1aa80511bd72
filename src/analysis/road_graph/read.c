/*
 * Reads a road graph from a query: either pgRouting's columns and a path, or paths alone.
 */
#include "postgres.h"

#include "lib/qunique.h"
#include "miscadmin.h"

#include "analysis/road_graph/read.h"
#include "base/array.h"
#include "server/query.h"

enum
{
	ROAD_ID,
	ROAD_SOURCE,
	ROAD_TARGET,
	ROAD_COST,
	ROAD_REVERSE_COST,
	ROAD_PATH
};

static const QueryColumn road_columns[] = {{"id", COLUMN_INTEGER},
										   {"source", COLUMN_INTEGER},
										   {"target", COLUMN_INTEGER},
										   {"cost", COLUMN_NUMBER},
										   {"reverse_cost", COLUMN_NUMBER, true},
										   {"path", COLUMN_PATH}};

/* The source and the target of each road in turn, as the query names them. */
typedef struct NodeIds
{
	int count;
	int capacity;
	int64 *ids;
} NodeIds;

static int
compare_ids(const void *a, const void *b)
{
	return COMPARE(*(const int64 *) a, *(const int64 *) b);
}

/* By id; the rest keeps a repeated id from making the graph depend on the order of the rows. */
static int
compare_roads(const Road *a, const Road *b, const Point *vertices)
{
	if (a->id != b->id)
		return COMPARE(a->id, b->id);
	if (a->source != b->source)
		return COMPARE(a->source, b->source);
	if (a->target != b->target)
		return COMPARE(a->target, b->target);
	if (a->cost != b->cost)
		return COMPARE(a->cost, b->cost);
	if (a->reverse_cost != b->reverse_cost)
		return COMPARE(a->reverse_cost, b->reverse_cost);
	if (a->count != b->count)
		return COMPARE(a->count, b->count);
	return memcmp(vertices + a->first, vertices + b->first, a->count * sizeof(Point));
}

#define ST_SORT sort_roads
#define ST_ELEMENT_TYPE Road
#define ST_COMPARE(a, b, vertices) compare_roads(a, b, vertices)
#define ST_COMPARE_ARG_TYPE const Point
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

#define ST_SORT sort_node_ids
#define ST_ELEMENT_TYPE int64
#define ST_COMPARE(a, b) compare_ids(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static double
row_cost(const QueryReader *reader, int column, int64 id)
{
	double cost = query_number(reader, column);

	if (cost < 0 || isinf(cost))
		return ROAD_CLOSED;
	if (isnan(cost) || cost > MAX_COORDINATE)
		ereport(ERROR, (errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
						errmsg("%s of road %lld is out of range", road_columns[column].name,
							   (long long) id),
						errdetail("A cost is a number up to %g, or negative to close the road in "
								  "that direction.",
								  MAX_COORDINATE)));
	return cost;
}

static void
read_road(const QueryReader *reader, RoadGraph *graph, NodeIds *ends)
{
	const PATH *path = query_path(reader, ROAD_PATH);
	Road road = {.id = query_integer(reader, ROAD_ID), .reverse_cost = ROAD_CLOSED};

	array_reserve(ends->ids, ends->capacity, ends->count + 2);
	ends->ids[ends->count++] = query_integer(reader, ROAD_SOURCE);
	ends->ids[ends->count++] = query_integer(reader, ROAD_TARGET);
	road.cost = row_cost(reader, ROAD_COST, road.id);
	if (!query_is_null(reader, ROAD_REVERSE_COST))
		road.reverse_cost = row_cost(reader, ROAD_REVERSE_COST, road.id);
	if (path->npts < 2)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("path of road %lld has fewer than two points", (long long) road.id)));
	if (path->npts > MAX_ROUTED_VERTICES - graph->vertex_count)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("the paths of roads_sql have more than %d points", MAX_ROUTED_VERTICES)));
	road_graph_add(graph, road, path);
}

static int
node_number(const RoadGraph *graph, const int64 *ids, int64 id)
{
	return (const int64 *) bsearch(&id, ids, graph->node_count, sizeof(id), compare_ids) - ids;
}

/* Numbers the nodes in the order of their ids. The roads are still in the order of the rows. */
static void
number_nodes(RoadGraph *graph, const NodeIds *ends)
{
	int64 *ids = memcpy(array_new(int64, ends->count), ends->ids, ends->count * sizeof(int64));

	sort_node_ids(ids, ends->count);
	graph->node_count = qunique(ids, ends->count, sizeof(int64), compare_ids);
	for (Size i = 0; i < (Size) graph->road_count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		graph->roads[i].source = node_number(graph, ids, ends->ids[2 * i]);
		graph->roads[i].target = node_number(graph, ids, ends->ids[2 * i + 1]);
	}
	pfree(ids);
}

/* Lays the roads and their vertices out in the order of their ids. */
static void
arrange_roads(RoadGraph *graph)
{
	Point *sorted;
	int next = 0;

	if (graph->road_count == 0)
		return;
	sort_roads(graph->roads, graph->road_count, graph->vertices);
	sorted = array_new(Point, graph->vertex_count);
	for (Road *road = graph->roads; road < graph->roads + graph->road_count; road++)
	{
		CHECK_FOR_INTERRUPTS();
		memcpy(sorted + next, graph->vertices + road->first, road->count * sizeof(Point));
		road->first = next;
		next += road->count;
	}
	pfree(graph->vertices);
	graph->vertices = sorted;
	graph->vertex_capacity = graph->vertex_count;
}

RoadGraph *
road_graph_read(FunctionCallInfo fcinfo, const char *sql, int32 srid)
{
	RoadGraph *graph = road_graph_create(srid);
	NodeIds ends = {0};
	QueryReader *reader =
		query_open(fcinfo, "roads_sql", sql, road_columns, lengthof(road_columns));

	while (query_next(reader))
		read_road(reader, graph, &ends);
	query_close(reader);
	if (ends.count > 0)
	{
		number_nodes(graph, &ends);
		pfree(ends.ids);
	}
	arrange_roads(graph);
	road_graph_index(graph);
	return graph;
}

RoadGraph *
road_graph_read_shapes(FunctionCallInfo fcinfo, const char *argument, const char *sql, int32 srid)
{
	static const QueryColumn columns[] = {{"id", COLUMN_INTEGER}, {"path", COLUMN_PATH}};
	RoadGraph *graph = road_graph_create(srid);
	QueryReader *reader = query_open(fcinfo, argument, sql, columns, lengthof(columns));

	while (query_next(reader))
		if (!query_is_null(reader, 1))
			road_graph_add_shape(graph, query_integer(reader, 0), query_path(reader, 1));
	query_close(reader);
	arrange_roads(graph);
	return graph;
}
