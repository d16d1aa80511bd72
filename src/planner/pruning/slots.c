/*
 * ring_partition(), and the slots of the tracks that can meet a window.
 */
#include "postgres.h"

#include "utils/timestamp.h"

#include "geometry/period.h"
#include "planner/estimate/calls.h"
#include "planner/pruning/slots.h"
#include "server/arguments.h"
#include "types/trajectory/reader.h"
#include "types/window/definition.h"

SlotRing
ring_of(Datum span, Datum slots)
{
	if (DatumGetIntervalP(span)->month != 0)
		ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("time_slot must not have months or years"),
				errdetail("The slots of a ring are all of one length."),
				errhint("Give it in days or weeks."));
	return (SlotRing){positive_interval_microseconds(DatumGetIntervalP(span), "time_slot"),
					  (int) at_least_one(DatumGetInt32(slots), "partitions")};
}

List *
ring_partition_arguments(Node *expression)
{
	List *arguments = own_call_arguments(expression, "ring_partition");

	return list_length(arguments) == 3 && is_known_constant(lsecond(arguments)) &&
				   is_known_constant(lthird(arguments))
			   ? arguments
			   : NIL;
}

PG_FUNCTION_INFO_V1(ring_partition);
Datum
ring_partition(PG_FUNCTION_ARGS)
{
	SlotRing ring = ring_of(PG_GETARG_DATUM(1), PG_GETARG_DATUM(2));

	PG_RETURN_INT32(ring_slot(ring, track_reader_open(PG_GETARG_DATUM(0)).extent.period));
}

/* A track in a slot lasts a span at most, so it may start in the one before the period's first. */
static void
bound_slots(SlotRing ring, Period period, int *bounds)
{
	int64 first;
	uint64 further;

	bounds[SLOT_BOUND_LOW] = 0;
	bounds[SLOT_BOUND_HIGH] = period_is_empty(period) ? LONG_SLOT : ring.slots - 1;
	bounds[SLOT_BOUND_WRAPPED] = LONG_SLOT;
	if (TIMESTAMP_NOT_FINITE(period.first) || TIMESTAMP_NOT_FINITE(period.last) ||
		period_is_empty(period))
		return;
	first = ring_span_number(ring, period.first) - 1;
	further = (uint64) ring_span_number(ring, period.last) - (uint64) first;
	if (further >= (uint64) ring.slots)
		return;
	bounds[SLOT_BOUND_LOW] = ring_slot_of_span(ring, first);
	if (bounds[SLOT_BOUND_LOW] + further < (uint64) ring.slots)
		bounds[SLOT_BOUND_HIGH] = bounds[SLOT_BOUND_LOW] + (int) further;
	else
		bounds[SLOT_BOUND_WRAPPED] = (int) (bounds[SLOT_BOUND_LOW] + further - ring.slots);
}

PG_FUNCTION_INFO_V1(stwindow_slot_bound);
Datum
stwindow_slot_bound(PG_FUNCTION_ARGS)
{
	int bounds[SLOT_BOUND_WRAPPED + 1];

	bound_slots(ring_of(PG_GETARG_DATUM(1), PG_GETARG_DATUM(2)),
				stored_window_period(PG_GETARG_DATUM(0)), bounds);
	PG_RETURN_INT32(bounds[within_range(PG_GETARG_INT32(3), 0, SLOT_BOUND_WRAPPED, "bound")]);
}
