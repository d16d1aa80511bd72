/*
 * The SQL functions encounters() and encounters_text().
 */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "analysis/encounters/ids.h"
#include "analysis/encounters/slabs.h"
#include "geometry/period.h"
#include "server/arguments.h"
#include "server/query.h"
#include "server/result.h"
#include "types/trajectory/stored.h"

enum
{
	ID_COLUMN,
	TRACK_COLUMN
};

static const QueryColumn track_columns[] = {{"id", COLUMN_ANY}, {"track", COLUMN_TRACK}};

/* The contacts of one pair. */
typedef struct PairRow
{
	int64 a;
	int64 b;
	PeriodList during;
	double distance;
	const char **names; /* what a and b stand for; NULL if they are the ids */
} PairRow;

/*
 * A NULL track, which is how clip() returns nothing, is passed over. With `text_ids` the movers get
 * that dictionary's numbers.
 */
static Movers *
read_movers(FunctionCallInfo fcinfo, Dictionary *text_ids, MemoryContext scratch)
{
	Movers *movers = movers_create();
	QueryReader *reader = query_open(fcinfo, "tracks_sql", text_argument(fcinfo, 0), track_columns,
									 lengthof(track_columns));

	while (query_next(reader))
	{
		MemoryContext caller;
		const char *id;

		if (query_is_null(reader, TRACK_COLUMN))
			continue;
		id = query_text(reader, ID_COLUMN);
		caller = MemoryContextSwitchTo(scratch);
		movers_add(movers,
				   text_ids != NULL ? dictionary_intern(text_ids, id, (int) strlen(id))
									: integer_id(id),
				   track_load_places(query_datum(reader, TRACK_COLUMN)));
		MemoryContextSwitchTo(caller);
		MemoryContextReset(scratch);
	}
	query_close(reader);
	return movers;
}

static Datum
id_datum(const PairRow *row, int64 id)
{
	return row->names != NULL ? CStringGetTextDatum(row->names[id]) : Int64GetDatum(id);
}

static void
return_pair(ReturnSetInfo *result, const PairRow *row, MemoryContext scratch)
{
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Datum values[] = {id_datum(row, row->a), id_datum(row, row->b),
					  period_list_to_multirange(&row->during), Float8GetDatum(row->distance)};

	MemoryContextSwitchTo(caller);
	result_add(result, values, NULL);
	MemoryContextReset(scratch);
}

static void
return_pairs(ReturnSetInfo *result, Contacts *contacts, const char **names, int64 min_duration,
			 MemoryContext scratch)
{
	PairRow row = {.distance = INFINITY, .names = names};
	Contact contact;

	while (contacts_next(contacts, &contact))
	{
		if ((uint64) contact.period.last - (uint64) contact.period.first < (uint64) min_duration)
			continue;
		if (row.during.count > 0 && (contact.a != row.a || contact.b != row.b))
		{
			return_pair(result, &row, scratch);
			row.during.count = 0;
			row.distance = INFINITY;
		}
		row.a = contact.a;
		row.b = contact.b;
		row.distance = Min(row.distance, contact.distance);
		period_list_add(&row.during, contact.period);
	}
	if (row.during.count > 0)
		return_pair(result, &row, scratch);
}

static Datum
return_encounters(FunctionCallInfo fcinfo, Dictionary *text_ids)
{
	double radius = within_bounds(PG_GETARG_FLOAT8(1), 0, MAX_COORDINATE, "radius");
	int64 min_duration = interval_microseconds(PG_GETARG_INTERVAL_P(2), "min_duration");
	ReturnSetInfo *result = result_begin(fcinfo);
	MemoryContext scratch =
		AllocSetContextCreate(CurrentMemoryContext, "encounters row", ALLOCSET_DEFAULT_SIZES);
	Movers *movers = read_movers(fcinfo, text_ids, scratch);
	SortedIds sorted =
		text_ids != NULL ? sort_ids(text_ids, DEFAULT_COLLATION_OID) : (SortedIds){0};
	Contacts *contacts;

	movers->ranks = sorted.ranks;
	contacts = find_contacts(movers, radius);
	movers_close(movers);
	return_pairs(result, contacts, sorted.by_rank, min_duration, scratch);
	contacts_close(contacts);
	MemoryContextDelete(scratch);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(encounters);
Datum
encounters(PG_FUNCTION_ARGS)
{
	return return_encounters(fcinfo, NULL);
}

PG_FUNCTION_INFO_V1(encounters_text);
Datum
encounters_text(PG_FUNCTION_ARGS)
{
	return return_encounters(fcinfo, dictionary_create());
}
