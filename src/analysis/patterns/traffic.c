/*
 * Gathering tracks into walks, and indexing their stations by cell of space and time.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "analysis/patterns/denoise.h"
#include "analysis/patterns/traffic.h"

#define MAX_STATIONS_IN_WALK 1000000

/* A walk goes on over a gap, or from one track to the next, if that is at most so many widths. */
#define LONGEST_GAP_WIDTHS 4

/* Cells beyond this share a number, which costs time and changes no answer. */
#define MAX_CELL 1e18

/* The cosine of the widest angle between a probe and a station that it finds. */
#define LEAST_ALIGNMENT 0.5

/* A station in the index, with all that a search needs to pass it over. */
typedef struct Member
{
	Vector3 place;
	int station;
	int8 direction[VECTOR_AXES]; /* times PG_INT8_MAX */
} Member;

typedef struct TripPart
{
	Key trip;
	Track *track;
} TripPart;

struct TrafficBuilder
{
	Traffic traffic;
	MemoryContext track_memory;
	TripPart *parts;
	int part_count;
	int part_capacity;
	int walk_capacity;
	Stations stations;
};

TrafficBuilder *
traffic_begin(double width, SlotClock clock)
{
	TrafficBuilder *builder = palloc0(sizeof(TrafficBuilder));

	builder->traffic.width = width;
	builder->traffic.clock = clock;
	builder->traffic.timed = clock.slot_length < longest_cycle(clock.cycle);
	builder->stations = (Stations){width / STATIONS_IN_WIDTH, MAX_STATIONS_IN_WALK};
	builder->track_memory =
		AllocSetContextCreate(CurrentMemoryContext, "corridor tracks", ALLOCSET_DEFAULT_SIZES);
	return builder;
}

void
traffic_add_track(TrafficBuilder *builder, Key trip, const Track *track)
{
	MemoryContext caller = MemoryContextSwitchTo(builder->track_memory);

	if (builder->part_count == 0)
		builder->traffic.srid = track->srid;
	check_same_srid(builder->traffic.srid, track->srid);
	*array_append(builder->parts, builder->part_count, builder->part_capacity) =
		(TripPart){trip, denoised_centres(track, builder->traffic.width)};
	MemoryContextSwitchTo(caller);
}

/* By trip, and then fix by fix, so that even parts that start together have one order. */
static int
compare_parts(const void *left, const void *right, void *unused)
{
	const TripPart *a = left;
	const TripPart *b = right;
	int order = compare_keys(a->trip, b->trip);

	for (int fix = 0; order == 0 && fix < Min(a->track->count, b->track->count); fix++)
	{
		order = COMPARE(a->track->at[fix], b->track->at[fix]);
		order = order != 0 ? order : COMPARE(a->track->x[fix], b->track->x[fix]);
		order = order != 0 ? order : COMPARE(a->track->y[fix], b->track->y[fix]);
	}
	return order != 0 ? order : COMPARE(a->track->count, b->track->count);
}

static void
end_walk(TrafficBuilder *builder)
{
	Traffic *traffic = &builder->traffic;

	if (traffic->walk_count == 0)
		return;
	stations_finish(&builder->stations);
	traffic->walks[traffic->walk_count - 1].last = builder->stations.count - 1;
}

static bool
continues_walk(const TrafficBuilder *builder, Key trip, CorridorStation start)
{
	const Traffic *traffic = &builder->traffic;

	return traffic->walk_count > 0 &&
		   compare_keys(traffic->walks[traffic->walk_count - 1].trip, trip) == 0 &&
		   place_distance(builder->stations.end.place, start.place) <=
			   LONGEST_GAP_WIDTHS * traffic->width;
}

static void
walk_part(TrafficBuilder *builder, TripPart part)
{
	Traffic *traffic = &builder->traffic;

	for (int fix = 0; fix < part.track->count;)
	{
		CorridorStation start = station_of_fix(part.track, fix);

		if (!continues_walk(builder, part.trip, start))
		{
			end_walk(builder);
			*array_append(traffic->walks, traffic->walk_count, builder->walk_capacity) =
				(TripWalk){part.trip, builder->stations.count};
			stations_start(&builder->stations, start);
		}
		fix = stations_follow_leg(&builder->stations, part.track, fix);
	}
}

/* A cell is as wide as a search, and a plane lies in the middle of one layer of them. */
static int64
cell_along(const Traffic *traffic, double coordinate)
{
	double cell = rint(coordinate / (2.001 * SEARCH_WIDTHS * traffic->width));

	return (int64) fmax(-MAX_CELL, fmin(cell, MAX_CELL));
}

/* The cycle is cut into equal periods, each at least two slots long. */
static int64
period_of_phase(const Traffic *traffic, int64 phase)
{
	int64 cycle = longest_cycle(traffic->clock.cycle);
	int64 periods = Max(cycle / traffic->clock.slot_length / 2, 1);

	return Min((phase % cycle + cycle) % cycle / (cycle / periods), periods - 1);
}

static Key
cell_key(int64 x, int64 y, int64 z, int64 period)
{
	return (Key){(int64) (scramble(scramble(x) + y) + z), period};
}

static int
add_cell_of(Traffic *traffic, int station)
{
	const double *on = traffic->stations[station].place.on;
	int64 period = 0;

	if (traffic->timed)
	{
		traffic->phases[station] = slot_clock_phase(&traffic->clock, traffic->stations[station].at);
		period = period_of_phase(traffic, traffic->phases[station]);
	}
	return numbering_add(traffic->cells,
						 cell_key(cell_along(traffic, on[0]), cell_along(traffic, on[1]),
								  cell_along(traffic, on[2]), period));
}

static Member
member_of(const Traffic *traffic, int station)
{
	const TripWalk *walk = &traffic->walks[traffic->walk_of[station]];
	Vector3 direction = direction_of_path(traffic->stations + walk->first,
										  walk->last - walk->first + 1, station - walk->first);
	Member member = {traffic->stations[station].place, station};

	for (int axis = 0; axis < VECTOR_AXES; axis++)
		member.direction[axis] = (int8) rint(fmax(-1, fmin(direction.on[axis], 1)) * PG_INT8_MAX);
	return member;
}

static void
index_stations(Traffic *traffic)
{
	int count = traffic->station_count;
	int *cell_of = array_new(int, count);

	traffic->cells = numbering_create();
	traffic->phases = traffic->timed ? array_new(int64, count) : NULL;
	for (int station = 0; station < count; station++)
	{
		CHECK_FOR_INTERRUPTS();
		cell_of[station] = add_cell_of(traffic, station);
	}

	/* Each start begins at the end of its cell, and moves down as the cell is filled. */
	traffic->starts = array_new_zeroed(int, traffic->cells->count + 1);
	traffic->members = array_new(Member, count);
	for (int station = 0; station < count; station++)
		traffic->starts[cell_of[station]]++;
	for (int cell = 1; cell <= traffic->cells->count; cell++)
		traffic->starts[cell] += traffic->starts[cell - 1];
	for (int station = count - 1; station >= 0; station--)
	{
		CHECK_FOR_INTERRUPTS();
		traffic->members[--traffic->starts[cell_of[station]]] = member_of(traffic, station);
	}
	pfree(cell_of);
}

Traffic
traffic_finish(TrafficBuilder *builder)
{
	Traffic *traffic = &builder->traffic;

	qsort_interruptible(builder->parts, builder->part_count, sizeof(TripPart), compare_parts, NULL);
	for (int part = 0; part < builder->part_count; part++)
		walk_part(builder, builder->parts[part]);
	end_walk(builder);
	MemoryContextDelete(builder->track_memory);

	traffic->stations = builder->stations.items;
	traffic->station_count = builder->stations.count;
	traffic->walk_of = array_new(int, traffic->station_count);
	for (int walk = 0; walk < traffic->walk_count; walk++)
		for (int station = traffic->walks[walk].first; station <= traffic->walks[walk].last;
			 station++)
			traffic->walk_of[station] = walk;
	index_stations(traffic);
	return *traffic;
}

static void
search_cell(const Traffic *traffic, const TrafficProbe *probe, int cell, StationVisitor visit,
			void *context)
{
	const Member *end = traffic->members + traffic->starts[cell + 1];

	for (const Member *member = traffic->members + traffic->starts[cell]; member < end; member++)
	{
		Vector3 offset = vector3_minus(member->place, probe->place);
		Vector3 direction = {{member->direction[0], member->direction[1], member->direction[2]}};
		bool is_near = vector3_dot(offset, offset) <= probe->radius * probe->radius;
		bool is_aligned = vector3_dot(direction, probe->direction) >= LEAST_ALIGNMENT * PG_INT8_MAX;

		/* One branch, which is seldom taken, is faster than two that cannot be foreseen. */
		if (is_near & is_aligned)
			visit(member->station, context);
	}
}

static void
search_period(const Traffic *traffic, const TrafficProbe *probe, int64 period, StationVisitor visit,
			  void *context)
{
	int64 low[VECTOR_AXES], high[VECTOR_AXES];

	for (int axis = 0; axis < VECTOR_AXES; axis++)
	{
		low[axis] = cell_along(traffic, probe->place.on[axis] - probe->radius);
		high[axis] = Min(cell_along(traffic, probe->place.on[axis] + probe->radius), low[axis] + 1);
	}
	for (int64 x = low[0]; x <= high[0]; x++)
		for (int64 y = low[1]; y <= high[1]; y++)
			for (int64 z = low[2]; z <= high[2]; z++)
			{
				int cell = numbering_find(traffic->cells, cell_key(x, y, z, period));

				if (cell >= 0)
					search_cell(traffic, probe, cell, visit, context);
			}
}

void
traffic_search(const Traffic *traffic, const TrafficProbe *probe, StationVisitor visit,
			   void *context)
{
	int64 slot = traffic->clock.slot_length;
	int64 early = traffic->timed ? period_of_phase(traffic, probe->phase - slot) : 0;
	int64 late = traffic->timed ? period_of_phase(traffic, probe->phase + slot) : 0;

	search_period(traffic, probe, early, visit, context);
	if (late != early)
		search_period(traffic, probe, late, visit, context);
}
