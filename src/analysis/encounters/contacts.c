/*
 * The times in which two objects were near each other.
 */
#include "postgres.h"

#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "executor/tuptable.h"
#include "miscadmin.h"
#include "utils/tuplesort.h"

#include "analysis/encounters/contacts.h"

/* Whatever work_mem is, there is room for so many. */
#define PAIRS_FOR_EACH_MOVER 4

/* The columns of the sort. All but the last are bigint, and the first four are its keys. */
enum
{
	SORT_PREFIX,
	SORT_A,
	SORT_B,
	SORT_FIRST,
	SORT_LAST,
	SORT_DISTANCE,
	SORT_COLUMNS
};

static inline uint64
legs_of(const EncounterMover *a, const EncounterMover *b)
{
	return (uint64) a->leg << 32 | b->leg;
}

static inline uint32
hash_of_legs(uint64 legs)
{
	return murmurhash32(murmurhash32((uint32) (legs >> 32)) ^ (uint32) legs);
}

#define SH_PREFIX pairs
#define SH_ELEMENT_TYPE Acquaintance
#define SH_KEY_TYPE uint64
#define SH_KEY legs
#define SH_HASH_KEY(table, key) hash_of_legs(key)
#define SH_EQUAL(table, a, b) ((a) == (b))
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

struct Contacts
{
	pairs_hash *pairs;
	uint64 room;
	Acquaintance passing; /* stands in for a pair that found no room */

	Tuplesortstate *sort;
	TupleTableSlot *written;
	TupleTableSlot *read;
	bool has_next;
	Contact next;
};

Contacts *
contacts_create(void)
{
	Contacts *contacts = palloc0(sizeof(Contacts));
	TupleDesc row = CreateTemplateTupleDesc(SORT_COLUMNS);
	AttrNumber keys[] = {SORT_PREFIX + 1, SORT_A + 1, SORT_B + 1, SORT_FIRST + 1};
	Oid orders[] = {Int8LessOperator, Int8LessOperator, Int8LessOperator, Int8LessOperator};
	Oid collations[lengthof(keys)] = {InvalidOid};
	bool nulls_first[lengthof(keys)] = {false};

	for (int column = 0; column < SORT_COLUMNS; column++)
		TupleDescInitEntry(row, (AttrNumber) (column + 1), NULL,
						   column == SORT_DISTANCE ? FLOAT8OID : INT8OID, -1, 0);
	contacts->sort = tuplesort_begin_heap(row, lengthof(keys), keys, orders, collations,
										  nulls_first, work_mem, NULL, TUPLESORT_NONE);
	contacts->written = MakeSingleTupleTableSlot(row, &TTSOpsVirtual);
	contacts->read = MakeSingleTupleTableSlot(row, &TTSOpsMinimalTuple);
	contacts->pairs = pairs_create(CurrentMemoryContext, 64, NULL);
	contacts->passing.latest.period = PERIOD_EMPTY;
	return contacts;
}

/*
 * One number that never contradicts the order of the pairs, and tells apart those of 32-bit ids.
 * The sort compares its first key without reading the row.
 */
static int64
pair_prefix(int64 a, int64 b)
{
	if (a < PG_INT32_MIN || a > PG_INT32_MAX)
		return a < 0 ? PG_INT64_MIN : PG_INT64_MAX;
	return a * (INT64CONST(1) << 32) + (Min(b, PG_INT32_MAX) - PG_INT32_MIN);
}

static void
put_away(Contacts *contacts, const Contact *contact)
{
	TupleTableSlot *slot = contacts->written;
	int64 prefix = pair_prefix(contact->a, contact->b);

	if (period_is_empty(contact->period))
		return;
	ExecClearTuple(slot);
	slot->tts_values[SORT_PREFIX] = Int64GetDatumFast(prefix);
	slot->tts_values[SORT_A] = Int64GetDatumFast(contact->a);
	slot->tts_values[SORT_B] = Int64GetDatumFast(contact->b);
	slot->tts_values[SORT_FIRST] = Int64GetDatumFast(contact->period.first);
	slot->tts_values[SORT_LAST] = Int64GetDatumFast(contact->period.last);
	slot->tts_values[SORT_DISTANCE] = Float8GetDatumFast(contact->distance);
	memset(slot->tts_isnull, 0, SORT_COLUMNS * sizeof(bool));
	tuplesort_puttupleslot(contacts->sort, ExecStoreVirtualTuple(slot));
}

Acquaintance *
contacts_of(Contacts *contacts, const EncounterMover *a, const EncounterMover *b)
{
	uint64 legs = legs_of(a, b);
	Acquaintance *pair;
	bool known = true;

	if (contacts->pairs->members < contacts->room)
		pair = pairs_insert(contacts->pairs, legs, &known);
	else if ((pair = pairs_lookup(contacts->pairs, legs)) == NULL)
	{
		pair = &contacts->passing;
		put_away(contacts, &pair->latest);
		known = false;
	}
	if (!known)
	{
		pair->latest = (Contact){a->id, b->id, PERIOD_EMPTY, INFINITY};
		pair->examined_until = DT_NOBEGIN;
	}
	return pair;
}

void
contacts_prefetch(const Contacts *contacts, const EncounterMover *a, const EncounterMover *b)
{
	const Acquaintance *pair =
		&contacts->pairs->data[hash_of_legs(legs_of(a, b)) & contacts->pairs->sizemask];

	__builtin_prefetch(pair);
	__builtin_prefetch(pair + 1);
}

static void
join(Contact *contact, Period period, double distance)
{
	contact->period = period_union(contact->period, period);
	contact->distance = Min(contact->distance, distance);
}

void
contacts_add(Contacts *contacts, Acquaintance *pair, Period period, double distance)
{
	if (period_overlaps(pair->latest.period, period))
		join(&pair->latest, period, distance);
	else
	{
		put_away(contacts, &pair->latest);
		pair->latest.period = period;
		pair->latest.distance = distance;
	}
}

static void
forget_before(Contacts *contacts, TimestampTz at)
{
	pairs_iterator iterator;
	Acquaintance *pair;

	pairs_start_iterate(contacts->pairs, &iterator);
	while ((pair = pairs_iterate(contacts->pairs, &iterator)) != NULL)
	{
		CHECK_FOR_INTERRUPTS();
		if (pair->examined_until >= at)
			continue;
		put_away(contacts, &pair->latest);
		pairs_delete_item(contacts->pairs, pair);
	}
}

/* The table's size is a power of two, and it doubles when it is nine tenths full. */
void
contacts_begin_slab(Contacts *contacts, const Movers *movers)
{
	uint64 size = Max(pg_prevpower2_64((uint64) work_mem * 1024 / sizeof(Acquaintance)),
					  pg_nextpower2_64((uint64) movers->count * PAIRS_FOR_EACH_MOVER));

	contacts->room = Min(Max(size, contacts->pairs->size), PG_INT32_MAX) / 4 * 3;
	if (contacts->pairs->members > contacts->pairs->size / 2)
		forget_before(contacts, movers->slab.first);
}

bool
contacts_overflow(const Contacts *contacts)
{
	return contacts->pairs->members >= contacts->room;
}

static void
read_next(Contacts *contacts)
{
	const Datum *values = contacts->read->tts_values;

	CHECK_FOR_INTERRUPTS();
	contacts->has_next = tuplesort_gettupleslot(contacts->sort, true, false, contacts->read, NULL);
	if (!contacts->has_next)
		return;
	slot_getallattrs(contacts->read);
	contacts->next =
		(Contact){DatumGetInt64(values[SORT_A]),
				  DatumGetInt64(values[SORT_B]),
				  {DatumGetInt64(values[SORT_FIRST]), DatumGetInt64(values[SORT_LAST])},
				  DatumGetFloat8(values[SORT_DISTANCE])};
}

void
contacts_sort(Contacts *contacts)
{
	put_away(contacts, &contacts->passing.latest);
	forget_before(contacts, DT_NOEND);
	pairs_destroy(contacts->pairs);
	tuplesort_performsort(contacts->sort);
	read_next(contacts);
}

bool
contacts_next(Contacts *contacts, Contact *contact)
{
	const Contact *next = &contacts->next;

	if (!contacts->has_next)
		return false;
	*contact = *next;
	do
	{
		join(contact, next->period, next->distance);
		read_next(contacts);
	} while (contacts->has_next && next->a == contact->a && next->b == contact->b &&
			 next->period.first <= contact->period.last);
	return true;
}

void
contacts_close(Contacts *contacts)
{
	ExecDropSingleTupleTableSlot(contacts->read);
	ExecDropSingleTupleTableSlot(contacts->written);
	tuplesort_end(contacts->sort);
}
