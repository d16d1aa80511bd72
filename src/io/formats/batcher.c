/*
 * A hash table from an id and a period to its open batch.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/datetime.h"
#include "utils/memutils.h"

#include "io/formats/batcher.h"
#include "server/arguments.h"

#define FIRST_SLOTS 64
#define DAYS_IN_WEEK 7

typedef struct Group
{
	BatchWriter writer;
	struct Group *next;
	TimestampTz period;
	bool has_id;
	char id[FLEXIBLE_ARRAY_MEMBER];
} Group;

typedef struct GroupKey
{
	const char *id;
	TimestampTz period;
} GroupKey;

typedef struct Slot
{
	GroupKey key;
	Group *group;
	uint32 hash;
	char status;
} Slot;

static inline uint32
hash_key(GroupKey key)
{
	uint32 hash = murmurhash32((uint32) (key.period / USECS_PER_HOUR));

	return key.id == NULL ? hash : hash ^ hash_bytes((const uint8 *) key.id, (int) strlen(key.id));
}

static inline bool
are_same_keys(GroupKey a, GroupKey b)
{
	return a.period == b.period &&
		   (a.id == NULL || b.id == NULL ? a.id == b.id : strcmp(a.id, b.id) == 0);
}

#define SH_PREFIX groups
#define SH_ELEMENT_TYPE Slot
#define SH_KEY_TYPE GroupKey
#define SH_KEY key
#define SH_HASH_KEY(table, key) hash_key(key)
#define SH_EQUAL(table, a, b) are_same_keys(a, b)
#define SH_STORE_HASH
#define SH_GET_HASH(table, slot) (slot)->hash
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

struct Batcher
{
	const Readings *readings;
	PeriodUnit unit;
	Period period; /* as period_around() the fix before */
	Size memory_limit;
	BatchReceiver receive;
	void *receiver;
	MemoryContext memory;
	groups_hash *groups; /* NULL while there are none */
	Group *first;
	Group *last;
	Group *recent;
};

PeriodUnit
period_unit_named(const char *name)
{
	static const char *const names[] = {"hour", "day", "week", "month", "year"};

	return name == NULL ? PER_ALL_TIME : PER_HOUR + one_of(name, names, lengthof(names), "per");
}

static int64
round_down(int64 value, int64 unit)
{
	return value - (value % unit + unit) % unit;
}

static TimestampTz
start_of_julian_day(int day)
{
	return (day - POSTGRES_EPOCH_JDATE) * USECS_PER_DAY;
}

/*
 * From date_trunc() in UTC to the end of the hour or the day, after which it is worked out anew.
 * Julian days that are multiples of 7 are Mondays.
 */
static Period
period_around(PeriodUnit unit, TimestampTz at)
{
	TimestampTz start = round_down(at, unit == PER_HOUR ? USECS_PER_HOUR : USECS_PER_DAY);
	int julian = (int) (start / USECS_PER_DAY) + POSTGRES_EPOCH_JDATE;
	int year;
	int month;
	int day;

	if (unit == PER_HOUR || unit == PER_DAY)
		return (Period){start, start + (unit == PER_HOUR ? USECS_PER_HOUR : USECS_PER_DAY)};
	if (unit == PER_WEEK)
		return (Period){start_of_julian_day(julian - julian % DAYS_IN_WEEK), start + USECS_PER_DAY};
	j2date(julian, &year, &month, &day);
	julian = Max(date2j(year, unit == PER_YEAR ? 1 : month, 1), 0);
	return (Period){start_of_julian_day(julian), start + USECS_PER_DAY};
}

Batcher *
batcher_create(const Readings *readings, PeriodUnit unit, Size memory_limit, BatchReceiver receive,
			   void *receiver)
{
	Batcher *batcher = palloc(sizeof(Batcher));

	*batcher = (Batcher){readings, unit, {0, 0}, memory_limit, receive, receiver};
	batcher->memory =
		AllocSetContextCreate(CurrentMemoryContext, "batches of fixes", ALLOCSET_DEFAULT_SIZES);
	return batcher;
}

void
batcher_forget(Batcher *batcher)
{
	MemoryContextReset(batcher->memory);
	batcher->groups = NULL;
	batcher->first = batcher->last = batcher->recent = NULL;
}

void
batcher_flush(Batcher *batcher)
{
	for (Group *group = batcher->first; group != NULL; group = group->next)
	{
		bytea *batch = batch_finish(&group->writer, batcher->readings);

		CHECK_FOR_INTERRUPTS();
		pfree(group->writer.bytes);
		batcher->receive(batcher->receiver, group->has_id ? group->id : NULL, group->period, batch);
		pfree(batch);
	}
	batcher_forget(batcher);
}

static Group *
find_group(Batcher *batcher, GroupKey key)
{
	const char *id = key.id != NULL ? key.id : "";
	bool is_known;
	Slot *slot;
	Group *group;

	if (batcher->groups == NULL)
		batcher->groups = groups_create(batcher->memory, FIRST_SLOTS, NULL);
	slot = groups_insert(batcher->groups, key, &is_known);
	if (is_known)
		return slot->group;
	group = palloc(offsetof(Group, id) + strlen(id) + 1);
	group->writer = (BatchWriter){.state = BATCH_START};
	group->next = NULL;
	group->period = key.period;
	group->has_id = key.id != NULL;
	memcpy(group->id, id, strlen(id) + 1);
	slot->key.id = group->has_id ? group->id : NULL;
	slot->group = group;
	*(batcher->last != NULL ? &batcher->last->next : &batcher->first) = group;
	batcher->last = group;
	return group;
}

void
batcher_add(Batcher *batcher, const Fix *fix)
{
	MemoryContext caller = MemoryContextSwitchTo(batcher->memory);
	Group *group = batcher->recent;
	GroupKey key = {fix->id};

	if (batcher->unit != PER_ALL_TIME &&
		(fix->at < batcher->period.first || fix->at >= batcher->period.last))
		batcher->period = period_around(batcher->unit, fix->at);
	key.period = batcher->period.first;
	if (group == NULL ||
		!are_same_keys(key, (GroupKey){group->has_id ? group->id : NULL, group->period}))
		batcher->recent = group = find_group(batcher, key);
	batch_add(&group->writer, fix, batcher->readings);
	MemoryContextSwitchTo(caller);
	if (unlikely(batcher->memory->mem_allocated > batcher->memory_limit))
		batcher_flush(batcher);
}
