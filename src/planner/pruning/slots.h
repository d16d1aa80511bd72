/*
 * A ring of time slots. Time is cut into spans where split_every() cuts it in UTC, and the spans
 * take the slots in turn. A track belongs to the slot of the span in which it starts, unless it
 * lasts longer than a span. Rows are stored by this rule, so it must never change.
 */
#ifndef PRUNING_SLOTS_H
#define PRUNING_SLOTS_H

#include "nodes/pg_list.h"

#include "base/floor.h"
#include "geometry/period.h"

#define LONG_SLOT (-1)

typedef struct SlotRing
{
	int64 span; /* microseconds */
	int slots;
} SlotRing;

/* What stwindow_slot_bound() gives. The slots are from LOW to HIGH, and those up to WRAPPED. */
typedef enum SlotBound
{
	SLOT_BOUND_LOW,
	SLOT_BOUND_HIGH,
	SLOT_BOUND_WRAPPED
} SlotBound;

static inline int64
ring_span_number(SlotRing ring, TimestampTz at)
{
	return floor_quotient(at - FIRST_MONDAY % ring.span, ring.span);
}

static inline int
ring_slot_of_span(SlotRing ring, int64 number)
{
	return (int) floor_remainder(number, ring.slots);
}

static inline bool
ring_fits(SlotRing ring, Period period)
{
	return (uint64) period.last - (uint64) period.first <= (uint64) ring.span;
}

static inline int
ring_slot(SlotRing ring, Period period)
{
	return ring_fits(ring, period) ? ring_slot_of_span(ring, ring_span_number(ring, period.first))
								   : LONG_SLOT;
}

/* If an expression calls ring_partition() on constants, its arguments; otherwise NIL. */
extern List *ring_partition_arguments(Node *expression);

/* Raises the user's error for a span or a count that is not positive, and for months. */
extern SlotRing ring_of(Datum span, Datum slots);

#endif
