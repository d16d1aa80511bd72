/*
 * The window function cluster_fusion(): reads a partition once, and then answers for each row.
 */
#include "postgres.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/memutils.h"
#include "windowapi.h"

#include "analysis/clustering/arrays.h"
#include "analysis/clustering/fusion.h"
#include "geometry/space.h"
#include "server/arguments.h"

enum
{
	LOCATION_ARGUMENT,
	ATTRIBUTES_ARGUMENT,
	SRID_ARGUMENT,
	GRAIN_ARGUMENT /* the function of release 1.0 lacks it */
};

#define FINEST_GRAIN 0.01
#define COARSEST_GRAIN 100.0

typedef struct Partition
{
	int rows;
	Observation *observations; /* of the rows that have a location, an SRID and a grain */
	int count;
	int width; /* -1 until an array has been seen */
	int32 srid;
	bool has_grain; /* as an argument */
	double grain;
} Partition;

typedef struct Answers
{
	bool ready;
	Membership memberships[FLEXIBLE_ARRAY_MEMBER];
} Answers;

static void
check_width(const Partition *partition, int width)
{
	if (width > MAX_FUSION_ATTRIBUTES)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("too many attributes: %d", width),
				 errdetail("A row has at most %d.", MAX_FUSION_ATTRIBUTES)));
	if ((int64) width * partition->rows > MAX_FUSION_VALUES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("too many values to cluster: %d rows of %d attributes",
							   partition->rows, width),
						errdetail("A partition has at most %d values.", MAX_FUSION_VALUES),
						errhint("Divide the rows with PARTITION BY.")));
	if (partition->width >= 0 && width != partition->width)
		ereport(ERROR, (errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
						errmsg("attribute arrays must have the same length"),
						errdetail("One row has %d attributes and another has %d.",
								  Min(width, partition->width), Max(width, partition->width)),
						errhint("Write NULL in place of a missing attribute.")));
}

/* Copies an array's elements into `context`. */
static double *
read_attributes(Partition *partition, ArrayType *array, MemoryContext context)
{
	int width = list_argument_length(array, "attributes");
	const bits8 *present = ARR_NULLBITMAP(array);
	const double *next = (const double *) ARR_DATA_PTR(array);
	double *attributes;

	check_width(partition, width);
	partition->width = width;
	attributes = MemoryContextAlloc(context, sizeof(double) * width);
	for (int i = 0; i < width; i++)
	{
		if (present != NULL && (present[i / 8] & (1 << (i % 8))) == 0)
			attributes[i] = NAN;
		else if (isfinite(*next))
			attributes[i] = *next++;
		else
			ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
							errmsg("attributes must be finite numbers"),
							errdetail("Attribute %d of a row is NaN or infinite.", i + 1),
							errhint("Write NULL in place of a missing attribute.")));
	}
	return attributes;
}

/* A value passed by reference lasts only until the next argument is fetched. */
static bool
fetch_argument(WindowObject window, int argument, int row, Datum *value)
{
	bool is_null;

	*value =
		WinGetFuncArgInPartition(window, argument, row, WINDOW_SEEK_HEAD, false, &is_null, NULL);
	return !is_null;
}

/* False if it is NULL. */
static bool
read_grain(WindowObject window, int row, Partition *partition)
{
	Datum value;
	double grain;

	if (!fetch_argument(window, GRAIN_ARGUMENT, row, &value))
		return false;
	grain = within_bounds(DatumGetFloat8(value), FINEST_GRAIN, COARSEST_GRAIN, "grain");
	if (partition->count > 0 && grain != partition->grain)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("grain must be the same for all rows of a partition"),
						errdetail("One row has %g and another has %g.", partition->grain, grain)));
	partition->grain = grain;
	return true;
}

static void
read_row(WindowObject window, int row, Partition *partition, MemoryContext context)
{
	Observation observation = {.position = row};
	Datum value;
	int32 srid;

	if (partition->has_grain && !read_grain(window, row, partition))
		return;
	if (!fetch_argument(window, SRID_ARGUMENT, row, &value))
		return;
	srid = DatumGetInt32(value);
	check_srid(srid);
	if (!fetch_argument(window, LOCATION_ARGUMENT, row, &value))
		return;
	observation.location = *DatumGetPointP(value);
	if (partition->count > 0)
		check_same_srid(partition->srid, srid);
	check_location(srid, observation.location.x, observation.location.y);
	if (fetch_argument(window, ATTRIBUTES_ARGUMENT, row, &value))
		observation.attributes = read_attributes(partition, DatumGetArrayTypeP(value), context);
	partition->srid = srid;
	partition->observations[partition->count++] = observation;
}

static void
cluster_partition(WindowObject window, int rows, bool has_grain, Membership *memberships)
{
	MemoryContext work =
		AllocSetContextCreate(CurrentMemoryContext, "cluster_fusion", ALLOCSET_DEFAULT_SIZES);
	MemoryContext per_row = AllocSetContextCreate(work, "fusion row", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(work);
	Partition partition = {.rows = rows,
						   .observations = array_new_zeroed(Observation, rows),
						   .width = -1,
						   .has_grain = has_grain,
						   .grain = 1};

	MemoryContextSwitchTo(per_row);
	for (int row = 0; row < rows; row++)
	{
		CHECK_FOR_INTERRUPTS();
		memberships[row] = (Membership){-1, -1};
		read_row(window, row, &partition, work);
		MemoryContextReset(per_row);
	}
	MemoryContextSwitchTo(work);
	if (partition.count > 0)
		cluster_observations(partition.observations, partition.count, Max(partition.width, 0),
							 partition.srid, partition.grain, memberships);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(work);
}

static Datum
membership_datum(FunctionCallInfo fcinfo, Membership membership)
{
	Datum values[] = {Int32GetDatum(membership.core), Int32GetDatum(membership.cluster)};
	bool nulls[] = {membership.core < 0, membership.cluster < 0};

	/* Looking the row type up for every row would cost more than clustering it. */
	if (fcinfo->flinfo->fn_extra == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
		TupleDesc description;

		if (get_call_result_type(fcinfo, NULL, &description) != TYPEFUNC_COMPOSITE)
			elog(ERROR, "return type must be a row type");
		fcinfo->flinfo->fn_extra = BlessTupleDesc(description);
		MemoryContextSwitchTo(caller);
	}
	return HeapTupleGetDatum(heap_form_tuple(fcinfo->flinfo->fn_extra, values, nulls));
}

PG_FUNCTION_INFO_V1(cluster_fusion);
Datum
cluster_fusion(PG_FUNCTION_ARGS)
{
	WindowObject window = PG_WINDOW_OBJECT();
	int64 rows;
	Answers *answers;

	if (!WindowObjectIsValid(window))
		ereport(ERROR, (errcode(ERRCODE_WRONG_OBJECT_TYPE),
						errmsg("cluster_fusion must be called as a window function")));
	rows = WinGetPartitionRowCount(window);
	if (rows > MAX_FUSION_ROWS)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("too many rows to cluster: %lld", (long long) rows),
						errdetail("A partition has at most %d rows.", MAX_FUSION_ROWS),
						errhint("Divide the rows with PARTITION BY.")));
	answers = WinGetPartitionLocalMemory(window, offsetof(Answers, memberships) +
													 sizeof(Membership) * rows);
	if (!answers->ready)
	{
		cluster_partition(window, (int) rows, PG_NARGS() > GRAIN_ARGUMENT, answers->memberships);
		answers->ready = true;
	}
	return membership_datum(fcinfo, answers->memberships[WinGetCurrentPosition(window)]);
}
