/*
 * Numbers distinct strings from zero, in the order in which they are first met.
 */
#ifndef SERVER_DICTIONARY_H
#define SERVER_DICTIONARY_H

#include "nodes/pg_list.h"

typedef struct Dictionary
{
	MemoryContext memory;
	List *values; /* C strings, by id */
	struct value_table_hash *table;
} Dictionary;

extern Dictionary *dictionary_create(void);
extern uint32 dictionary_intern(Dictionary *dictionary, const char *bytes, int length);

static inline char *
dictionary_value(const Dictionary *dictionary, uint32 id)
{
	return list_nth(dictionary->values, (int) id);
}

#endif
