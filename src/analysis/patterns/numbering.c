/*
 * Numbering keys. The hash table holds only numbers, which keeps it small.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/patterns/numbering.h"
#include "base/array.h"

typedef struct NumberEntry
{
	int number;
	uint32 hash;
	char status;
} NumberEntry;

static inline uint32
hash_key(Key key)
{
	return (uint32) scramble(scramble((uint64) key.major) + (uint64) key.minor);
}

#define KEY_OF(table, number) (((ItemNumbering *) (table)->private_data)->keys[number])

#define SH_PREFIX numbers
#define SH_ELEMENT_TYPE NumberEntry
#define SH_KEY_TYPE int
#define SH_KEY number
#define SH_HASH_KEY(table, number) hash_key(KEY_OF(table, number))
#define SH_EQUAL(table, a, b) (compare_keys(KEY_OF(table, a), KEY_OF(table, b)) == 0)
#define SH_STORE_HASH
#define SH_GET_HASH(table, entry) ((entry)->hash)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

#define FIRST_CAPACITY 1024

ItemNumbering *
numbering_create(void)
{
	ItemNumbering *numbering = palloc0(sizeof(ItemNumbering));

	array_reserve(numbering->keys, numbering->capacity, FIRST_CAPACITY);
	numbering->table = numbers_create(CurrentMemoryContext, FIRST_CAPACITY, numbering);
	return numbering;
}

static inline int
add_hashed(ItemNumbering *numbering, Key key, uint32 hash)
{
	NumberEntry *entry;
	bool found;

	/* The key is looked up under the number that it gets if it is new. */
	array_reserve(numbering->keys, numbering->capacity, (int64) numbering->count + 1);
	numbering->keys[numbering->count] = key;
	entry = numbers_insert_hash(numbering->table, numbering->count, hash, &found);
	if (!found)
		numbering->count++;
	return entry->number;
}

int
numbering_add(ItemNumbering *numbering, Key key)
{
	return add_hashed(numbering, key, hash_key(key));
}

int
numbering_find(ItemNumbering *numbering, Key key)
{
	const NumberEntry *entry;

	array_reserve(numbering->keys, numbering->capacity, (int64) numbering->count + 1);
	numbering->keys[numbering->count] = key;
	entry = numbers_lookup(numbering->table, numbering->count);
	return entry != NULL ? entry->number : -1;
}

/* A lookup misses the cache twice. Asking for a whole batch ahead makes the misses overlap. */
void
numbering_add_batch(ItemNumbering *numbering, const Key *keys, int count, int *numbers)
{
	const numbers_hash *table = numbering->table;
	uint32 hashes[MAX_KEYS_IN_BATCH];

	for (int i = 0; i < count; i++)
	{
		hashes[i] = hash_key(keys[i]);
		__builtin_prefetch(&table->data[hashes[i] & table->sizemask]);
	}
	for (int i = 0; i < count; i++)
		__builtin_prefetch(&numbering->keys[table->data[hashes[i] & table->sizemask].number]);
	for (int i = 0; i < count; i++)
		numbers[i] = add_hashed(numbering, keys[i], hashes[i]);
}

void
numbering_close(ItemNumbering *numbering)
{
	numbers_destroy(numbering->table);
	numbering->table = NULL;
}

static int
compare_numbers(const void *a, const void *b, void *keys)
{
	return compare_keys(((Key *) keys)[*(const int *) a], ((Key *) keys)[*(const int *) b]);
}

int *
numbering_sort(ItemNumbering *numbering)
{
	int *order = array_new(int, numbering->count);
	int *new_numbers = array_new(int, numbering->count);
	Key *sorted = array_new(Key, numbering->count);

	numbering_close(numbering);
	for (int i = 0; i < numbering->count; i++)
		order[i] = i;
	qsort_interruptible(order, numbering->count, sizeof(int), compare_numbers, numbering->keys);
	for (int i = 0; i < numbering->count; i++)
	{
		new_numbers[order[i]] = i;
		sorted[i] = numbering->keys[order[i]];
	}
	pfree(order);
	pfree(numbering->keys);
	numbering->keys = sorted;
	numbering->capacity = numbering->count;
	return new_numbers;
}
