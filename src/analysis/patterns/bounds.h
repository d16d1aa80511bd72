/*
 * What an itemset must reach to be a pattern.
 */
#ifndef PATTERNS_BOUNDS_H
#define PATTERNS_BOUNDS_H

/* All are inclusive, and at least 1. */
typedef struct PatternBounds
{
	int min_length;
	int min_support;
	int min_objects;
	bool maximal_only;
	int64 max_patterns; /* one more is an error */
} PatternBounds;

#endif
