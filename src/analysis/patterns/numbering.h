/*
 * Numbers for pairs of integers, from 0 in the order in which they are first seen.
 */
#ifndef PATTERNS_NUMBERING_H
#define PATTERNS_NUMBERING_H

#include "base/array.h"

#define MAX_KEYS_IN_BATCH 128

typedef struct Key
{
	int64 major;
	int64 minor;
} Key;

typedef struct ItemNumbering
{
	int count;
	int capacity;
	Key *keys; /* by number */

	struct numbers_hash *table; /* private */
} ItemNumbering;

extern ItemNumbering *numbering_create(void);
extern int numbering_add(ItemNumbering *numbering, Key key);

/* -1 if the key has no number. */
extern int numbering_find(ItemNumbering *numbering, Key key);

/* Faster for many keys that are scattered over a large numbering. */
extern void numbering_add_batch(ItemNumbering *numbering, const Key *keys, int count, int *numbers);

/* Frees all but the keys. Nothing can be added afterward. */
extern void numbering_close(ItemNumbering *numbering);

/* Closes it and renumbers the keys in ascending order. Returns the new number for each old one. */
extern int *numbering_sort(ItemNumbering *numbering);

static inline int
compare_keys(Key a, Key b)
{
	return a.major != b.major ? COMPARE(a.major, b.major) : COMPARE(a.minor, b.minor);
}

/* Each bit of the result depends on every bit of the value. */
static inline uint64
scramble(uint64 value)
{
	value = (value ^ (value >> 30)) * UINT64CONST(0xbf58476d1ce4e5b9);
	value = (value ^ (value >> 27)) * UINT64CONST(0x94d049bb133111eb);
	return value ^ (value >> 31);
}

#endif
