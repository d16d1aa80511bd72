/*
 * A dictionary of strings. Two are the same if their bytes are.
 */
#include "postgres.h"

#include "common/hashfn.h"

#include "server/dictionary.h"

typedef struct ValueKey
{
	const char *bytes;
	int length;
} ValueKey;

typedef struct ValueEntry
{
	ValueKey key;
	uint32 id;
	uint32 hash;
	char status;
} ValueEntry;

#define SH_PREFIX value_table
#define SH_ELEMENT_TYPE ValueEntry
#define SH_KEY_TYPE ValueKey
#define SH_KEY key
#define SH_HASH_KEY(table, key) hash_bytes((const unsigned char *) (key).bytes, (key).length)
#define SH_EQUAL(table, a, b)                                                                      \
	((a).length == (b).length && memcmp((a).bytes, (b).bytes, (a).length) == 0)
#define SH_STORE_HASH
#define SH_GET_HASH(table, entry) (entry)->hash
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

Dictionary *
dictionary_create(void)
{
	Dictionary *dictionary = palloc0(sizeof(Dictionary));

	dictionary->memory = CurrentMemoryContext;
	dictionary->table = value_table_create(CurrentMemoryContext, 64, NULL);
	return dictionary;
}

uint32
dictionary_intern(Dictionary *dictionary, const char *bytes, int length)
{
	bool found;
	ValueEntry *entry = value_table_insert(dictionary->table, (ValueKey){bytes, length}, &found);

	if (!found)
	{
		MemoryContext caller = MemoryContextSwitchTo(dictionary->memory);
		char *value = pnstrdup(bytes, length);

		entry->key.bytes = value;
		entry->id = list_length(dictionary->values);
		dictionary->values = lappend(dictionary->values, value);
		MemoryContextSwitchTo(caller);
	}
	return entry->id;
}
