/*
 * The SQL functions that snap tracks to roads.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "analysis/road_graph/read.h"
#include "analysis/road_graph/sealed_cache.h"
#include "analysis/snapping/values.h"
#include "geometry/period.h"
#include "server/arguments.h"
#include "server/result.h"
#include "types/trajectory/stored.h"
#include "types/trajectory/stored_values.h"

/* The arguments that both ways of snapping take. */
typedef struct Snapping
{
	const RoadNetwork *network;
	const Track *track;
	List *parts;
} Snapping;

static MemoryContext
work_memory(void)
{
	return AllocSetContextCreate(CurrentMemoryContext, "snapping", ALLOCSET_DEFAULT_SIZES);
}

static bytea *
build_network(FunctionCallInfo fcinfo, const char *sql, int32 srid)
{
	MemoryContext work = work_memory();
	MemoryContext caller = MemoryContextSwitchTo(work);
	RoadGraph *graph;
	bytea *value;

	check_srid(srid);
	graph = road_graph_read(fcinfo, sql, srid);
	if (graph->road_count == 0)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("roads_sql returns no road")));
	MemoryContextSwitchTo(caller);
	value = road_network_encode(graph);
	MemoryContextDelete(work);
	return value;
}

PG_FUNCTION_INFO_V1(road_network);
Datum
road_network(PG_FUNCTION_ARGS)
{
	PG_RETURN_BYTEA_P(build_network(fcinfo, text_argument(fcinfo, 0), PG_GETARG_INT32(1)));
}

PG_FUNCTION_INFO_V1(road_network_of_literal);
Datum
road_network_of_literal(PG_FUNCTION_ARGS)
{
	PG_RETURN_BYTEA_P(build_network(fcinfo, PG_GETARG_CSTRING(0), 0));
}

static Snapping
snap_arguments(FunctionCallInfo fcinfo)
{
	double noise = above_zero(PG_GETARG_FLOAT8(2), MAX_COORDINATE, "noise");
	Snapping snapping;

	snapping.track = track_load(PG_GETARG_DATUM(0));
	snapping.network = sealed_cache_get(&road_network_kind, fcinfo->flinfo, PG_GETARG_DATUM(1));
	check_same_srid(snapping.track->srid, snapping.network->graph->srid);
	snapping.parts =
		snap_track(snapping.network, snapping.track, track_headings(snapping.track), noise);
	return snapping;
}

PG_FUNCTION_INFO_V1(roads_travelled);
Datum
roads_travelled(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *result = result_begin(fcinfo);
	MemoryContext work = work_memory();
	MemoryContext caller = MemoryContextSwitchTo(work);
	Snapping snapping = snap_arguments(fcinfo);
	int sequence = 0;
	ListCell *cell;

	foreach (cell, snapping.parts)
	{
		const DrivePart *part = lfirst(cell);

		for (int i = 0; i < part->pass_count; i++)
		{
			const Pass *pass = &part->passes[i];

			CHECK_FOR_INTERRUPTS();
			result_add(
				result,
				(Datum[]){Int32GetDatum(++sequence), Int32GetDatum(foreach_current_index(cell) + 1),
						  Int64GetDatum(arc_road(snapping.network, pass->arc)->id),
						  BoolGetDatum(arc_is_forward(pass->arc)), period_to_range(pass->during)},
				NULL);
		}
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(work);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(snap_to_roads);
Datum
snap_to_roads(PG_FUNCTION_ARGS)
{
	MemoryContext work = work_memory();
	MemoryContext caller = MemoryContextSwitchTo(work);
	Snapping snapping = snap_arguments(fcinfo);
	SnappedTrack snapped = track_of_parts(snapping.network, snapping.parts);
	Datum value = (Datum) 0;

	carry_values(snapped, snapping.track);
	MemoryContextSwitchTo(caller);
	fcinfo->isnull = snapping.parts == NIL;
	if (!fcinfo->isnull)
		value = track_store(snapped.track);
	MemoryContextDelete(work);
	return value;
}
