/*
 * Gathering items, which arrive in any order, by trip.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/patterns/baskets.h"
#include "base/array.h"

typedef struct Addition
{
	int trip;
	int item;
} Addition;

struct BasketBuilder
{
	ItemNumbering *trips;
	ItemNumbering *items;
	int last_trip; /* spares a lookup when a trip's items arrive together */
	int count;
	int capacity;
	Addition *additions;

	/* The items of the last additions, which have no numbers yet. */
	int pending_count;
	Key pending[MAX_KEYS_IN_BATCH];
};

BasketBuilder *
baskets_begin(void)
{
	BasketBuilder *builder = palloc0(sizeof(BasketBuilder));

	builder->trips = numbering_create();
	builder->items = numbering_create();
	array_reserve(builder->additions, builder->capacity, 1);
	return builder;
}

static void
number_pending_items(BasketBuilder *builder)
{
	Addition *additions = builder->additions + builder->count - builder->pending_count;
	int numbers[MAX_KEYS_IN_BATCH];

	numbering_add_batch(builder->items, builder->pending, builder->pending_count, numbers);
	for (int i = 0; i < builder->pending_count; i++)
		additions[i].item = numbers[i];
	builder->pending_count = 0;
}

void
baskets_add(BasketBuilder *builder, Key trip, Key item)
{
	if (builder->count == MAX_ITEMS)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("the trips have more than %d items in all", MAX_ITEMS),
						errhint("Mine fewer trips at a time, or use larger cells.")));
	if (builder->count == 0 || compare_keys(trip, builder->trips->keys[builder->last_trip]) != 0)
		builder->last_trip = numbering_add(builder->trips, trip);
	array_append(builder->additions, builder->count, builder->capacity)->trip = builder->last_trip;
	builder->pending[builder->pending_count++] = item;
	if (builder->pending_count == MAX_KEYS_IN_BATCH)
		number_pending_items(builder);
}

Baskets
baskets_finish(BasketBuilder *builder, bool with_sources)
{
	int *sorted_trip = numbering_sort(builder->trips);
	Baskets baskets = {.trip_count = builder->trips->count, .trip_keys = builder->trips->keys};

	number_pending_items(builder);
	numbering_close(builder->items);
	baskets.item_count = builder->items->count;
	baskets.item_keys = builder->items->keys;
	baskets.starts = array_new_zeroed(int, baskets.trip_count + 1);
	baskets.items = array_new(int, builder->count);
	baskets.sources = with_sources ? array_new(int, builder->count) : NULL;

	/* Each start begins at the end of its trip, and moves down as the trip is filled. */
	for (int i = 0; i < builder->count; i++)
		baskets.starts[sorted_trip[builder->additions[i].trip]]++;
	for (int trip = 1; trip <= baskets.trip_count; trip++)
		baskets.starts[trip] += baskets.starts[trip - 1];
	for (int i = builder->count - 1; i >= 0; i--)
	{
		int position = --baskets.starts[sorted_trip[builder->additions[i].trip]];

		CHECK_FOR_INTERRUPTS();
		baskets.items[position] = builder->additions[i].item;
		if (with_sources)
			baskets.sources[position] = i;
	}
	pfree(builder->additions);
	pfree(sorted_trip);
	return baskets;
}
