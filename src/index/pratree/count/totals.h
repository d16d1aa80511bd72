/*
 * What the count scan adds up, and the aggregates' results that come of it.
 */
#ifndef PRATREE_COUNT_TOTALS_H
#define PRATREE_COUNT_TOTALS_H

#include "index/pratree/included_value.h"

typedef enum AggregateKind
{
	AGGREGATE_ROWS,
	AGGREGATE_COUNT, /* this and the following are over the INCLUDE column */
	AGGREGATE_SUM,
	AGGREGATE_AVG,
	AGGREGATE_MIN,
	AGGREGATE_MAX
} AggregateKind;

typedef struct Totals
{
	Oid type; /* of the included values; InvalidOid if only rows are counted */
	Summary summary;

	/* Of the summary's wide included values. */
	Numeric wide_sum;
	Numeric wide_least;
	Numeric wide_greatest;
	MemoryContext memory;
} Totals;

/* Adds a row by its value in the heap. What is kept of it goes to the totals' own memory. */
extern void totals_add_value(Totals *totals, Datum value, bool is_null);

extern void totals_merge(Totals *totals, const Totals *other);

/* In the type that PostgreSQL's own aggregate has. */
extern Datum totals_result(const Totals *totals, AggregateKind kind, bool *is_null);

#endif
