/*
 * Following tracks through cells of space and slots of time.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/patterns/headings.h"
#include "analysis/patterns/visits.h"
#include "base/array.h"

struct VisitBuilder
{
	Visits visits;
	SlotClock clock;
	BasketBuilder *baskets;
	ItemNumbering *places;
	int count;
	int capacity;

	bool directed;
	uint8 *headings; /* by source */
	int heading_capacity;
	Stations stations;

	Key trip;
	int first_of_track;
	bool in_leg; /* the last visit can go on */
	Cell last_cell;
	int64 last_slot;
};

/* An entry of the baskets, with all that decides its position in its trip. */
typedef struct TimedEntry
{
	Period period;
	Key place;
	int item;
	int source;
} TimedEntry;

VisitBuilder *
visits_begin(double cell_size, SlotClock clock, bool directed)
{
	VisitBuilder *builder = palloc0(sizeof(VisitBuilder));

	builder->visits.cell_size = cell_size;
	array_reserve(builder->visits.periods, builder->capacity, 1);
	builder->clock = clock;
	builder->directed = directed;
	builder->stations = (Stations){cell_size / 2, MAX_STATIONS};
	builder->baskets = baskets_begin();
	builder->places = numbering_create();
	return builder;
}

static void
track_too_long(Key trip)
{
	ereport(ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg("a track crosses more than %d cells of space and time", MAX_VISITS_IN_TRACK),
			 errdetail("It is trip %lld of object %lld.", (long long) trip.minor,
					   (long long) trip.major),
			 errhint("Use a larger cell_size or a longer time_slot.")));
}

static void
add_visit(VisitBuilder *builder, Cell cell, int64 slot, Period period)
{
	Visits *visits = &builder->visits;
	int place;

	if (builder->in_leg && slot == builder->last_slot && cell.column == builder->last_cell.column &&
		cell.row == builder->last_cell.row)
	{
		visits->periods[builder->count - 1].last = period.last;
		return;
	}
	if (builder->count - builder->first_of_track == MAX_VISITS_IN_TRACK)
		track_too_long(builder->trip);
	place = numbering_add(builder->places, (Key){cell.column, cell.row});
	baskets_add(builder->baskets, builder->trip, (Key){place, slot});
	*array_append(visits->periods, builder->count, builder->capacity) = period;
	builder->in_leg = true;
	builder->last_cell = cell;
	builder->last_slot = slot;
}

/* Takes the time from `enters` up to but not including `leaves`, or one instant if they agree. */
static void
add_stay(VisitBuilder *builder, Cell cell, TimestampTz enters, TimestampTz leaves)
{
	SlotClock *clock = &builder->clock;

	do
	{
		CHECK_FOR_INTERRUPTS();
		slot_clock_seek(clock, enters);
		add_visit(builder, cell, clock->slot,
				  (Period){enters, Max(enters, Min(leaves, clock->until) - 1)});
		enters = clock->until;
	} while (enters < leaves);
}

static void
add_step(VisitBuilder *builder, const Step *step)
{
	CellWalk walk = cell_walk_begin(&builder->visits.grid, step);

	if (microseconds_between(step->period.first, step->period.last) >
		(double) builder->clock.slot_length * MAX_VISITS_IN_TRACK)
		track_too_long(builder->trip);
	while (cell_walk_next(&walk))
		add_stay(builder, walk.cell, walk.enters, walk.leaves);
}

void
visits_add_track(VisitBuilder *builder, Key trip, const Track *track)
{
	Visits *visits = &builder->visits;

	if (builder->count == 0)
	{
		visits->srid = track->srid;
		visits->grid = track->srid == SRID_SPHERE
						   ? cell_grid_globe(visits->cell_size)
						   : cell_grid_regular((Point){0, 0}, visits->cell_size, visits->cell_size);
	}
	check_same_srid(visits->srid, track->srid);
	builder->trip = trip;
	builder->first_of_track = builder->count;

	/*
	 * A fix on a border may lie in a cell where no time is spent. That cell counts at the ends of
	 * a leg; between them it would count only at some sampling rates.
	 */
	for (int fix = 0; fix < track->count; fix++)
	{
		Step step = track_step(track, fix);

		if (track->starts_leg[fix])
		{
			builder->in_leg = false;
			add_stay(builder, cell_at(&visits->grid, track_point(track, fix)), track->at[fix],
					 track->at[fix]);
		}
		add_step(builder, &step);
	}
	if (builder->directed)
	{
		int first = builder->first_of_track;

		array_reserve(builder->headings, builder->heading_capacity, builder->count);
		find_headings(track, visits->periods + first, builder->count - first, &builder->stations,
					  builder->headings + first);
	}
}

static int
compare_timed_entries(const void *left, const void *right, void *unused)
{
	const TimedEntry *a = left;
	const TimedEntry *b = right;
	int order = compare_keys((Key){a->period.first, a->period.last},
							 (Key){b->period.first, b->period.last});

	return order != 0 ? order : compare_keys(a->place, b->place);
}

static bool
trip_is_in_time_order(const Visits *visits, int trip)
{
	for (int i = visits->baskets.starts[trip] + 1; i < visits->baskets.starts[trip + 1]; i++)
		if (period_of_entry(visits, i - 1).first >= period_of_entry(visits, i).first)
			return false;
	return true;
}

static void
sort_trip_by_time(Visits *visits, int trip)
{
	Baskets *baskets = &visits->baskets;
	int first = baskets->starts[trip];
	int count = baskets->starts[trip + 1] - first;
	TimedEntry *entries = array_new(TimedEntry, count);

	for (int i = 0; i < count; i++)
		entries[i] = (TimedEntry){period_of_entry(visits, first + i),
								  visits->places[place_of_entry(visits, first + i)],
								  baskets->items[first + i], baskets->sources[first + i]};
	qsort_interruptible(entries, count, sizeof(TimedEntry), compare_timed_entries, NULL);
	for (int i = 0; i < count; i++)
	{
		baskets->items[first + i] = entries[i].item;
		baskets->sources[first + i] = entries[i].source;
	}
	pfree(entries);
}

Visits
visits_finish(VisitBuilder *builder)
{
	Visits visits = builder->visits;

	numbering_close(builder->places);
	visits.place_count = builder->places->count;
	visits.places = builder->places->keys;
	visits.baskets = baskets_finish(builder->baskets, true);
	if (builder->directed)
		split_items_by_direction(&visits.baskets, visits.place_count, builder->headings);
	for (int trip = 0; trip < visits.baskets.trip_count; trip++)
	{
		CHECK_FOR_INTERRUPTS();
		if (!trip_is_in_time_order(&visits, trip))
			sort_trip_by_time(&visits, trip);
	}
	return visits;
}
