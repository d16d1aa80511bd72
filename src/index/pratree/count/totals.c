/*
 * The results of count, sum, avg, min and max, with PostgreSQL's types and rules for NULL.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/float.h"
#include "utils/fmgrprotos.h"

#include "compat.h"
#include "index/pratree/count/totals.h"

/* `kept` may be NULL, for no value yet. */
static Numeric
combine(PGFunction function, Numeric kept, Numeric value)
{
	if (kept == NULL)
		return value;
	return DatumGetNumeric(
		DirectFunctionCall2(function, NumericGetDatum(kept), NumericGetDatum(value)));
}

static void
keep_combined(Totals *totals, PGFunction function, Numeric *kept, Numeric value)
{
	Numeric result = combine(function, *kept, value);
	Numeric copy;

	if (result == *kept)
		return;
	copy = memcpy(MemoryContextAlloc(totals->memory, VARSIZE(result)), result, VARSIZE(result));
	if (*kept != NULL)
		pfree(*kept);
	*kept = copy;
}

void
totals_add_value(Totals *totals, Datum value, bool is_null)
{
	IncludedValue included = included_from_datum(totals->type, value, is_null);

	summary_add(&totals->summary, included);
	if (included.kind == INCLUDED_WIDE)
	{
		Numeric wide = DatumGetNumeric(value);

		keep_combined(totals, numeric_add, &totals->wide_sum, wide);
		keep_combined(totals, numeric_smaller, &totals->wide_least, wide);
		keep_combined(totals, numeric_larger, &totals->wide_greatest, wide);
	}
}

void
totals_merge(Totals *totals, const Totals *other)
{
	summary_merge(&totals->summary, &other->summary);
	if (other->wide_sum == NULL)
		return;
	keep_combined(totals, numeric_add, &totals->wide_sum, other->wide_sum);
	keep_combined(totals, numeric_smaller, &totals->wide_least, other->wide_least);
	keep_combined(totals, numeric_larger, &totals->wide_greatest, other->wide_greatest);
}

static bool
is_real(const Totals *totals)
{
	return totals->type == FLOAT4OID || totals->type == FLOAT8OID;
}

static double
real_sum(const Summary *summary)
{
	if (!isfinite(summary->real) && isfinite(summary->least.real) &&
		isfinite(summary->greatest.real))
		float_overflow_error();
	return summary->real;
}

static Datum
exact_sum(const Totals *totals)
{
	return NumericGetDatum(
		combine(numeric_add, totals->wide_sum, summary_exact_sum(&totals->summary)));
}

static Datum
sum_of(const Totals *totals)
{
	switch (totals->type)
	{
		case FLOAT4OID:
			return DirectFunctionCall1(dtof, Float8GetDatum(real_sum(&totals->summary)));
		case FLOAT8OID:
			return Float8GetDatum(real_sum(&totals->summary));
		case INT2OID:
		case INT4OID:
			return DirectFunctionCall1(numeric_int8, exact_sum(totals));
		default:
			return exact_sum(totals);
	}
}

static Datum
average_of(const Totals *totals, int64 count)
{
	if (is_real(totals))
		return Float8GetDatum(real_sum(&totals->summary) / (double) count);
	return DirectFunctionCall2(numeric_div, exact_sum(totals),
							   NumericGetDatum(int64_to_numeric(count)));
}

static Datum
extreme_of(const Totals *totals, IncludedValue included, Numeric wide, PGFunction choose)
{
	Datum value;

	if (totals->summary.value_count == 0)
		return NumericGetDatum(wide);
	value = included_to_datum(totals->type, included);
	return wide == NULL ? value : DirectFunctionCall2(choose, NumericGetDatum(wide), value);
}

Datum
totals_result(const Totals *totals, AggregateKind kind, bool *is_null)
{
	const Summary *summary = &totals->summary;
	int64 count = summary->value_count + summary->wide;

	*is_null = count == 0 && kind != AGGREGATE_ROWS && kind != AGGREGATE_COUNT;
	if (*is_null)
		return (Datum) 0;
	switch (kind)
	{
		case AGGREGATE_ROWS:
			return Int64GetDatum(summary->rows);
		case AGGREGATE_COUNT:
			return Int64GetDatum(count);
		case AGGREGATE_SUM:
			return sum_of(totals);
		case AGGREGATE_AVG:
			return average_of(totals, count);
		case AGGREGATE_MIN:
			return extreme_of(totals, summary->least, totals->wide_least, numeric_smaller);
		case AGGREGATE_MAX:
			return extreme_of(totals, summary->greatest, totals->wide_greatest, numeric_larger);
	}
	elog(ERROR, "unknown aggregate %d", (int) kind);
}
