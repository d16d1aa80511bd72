/*
 * Enumerating the closed itemsets that are long, frequent and shared.
 */
#ifndef PATTERNS_MINE_H
#define PATTERNS_MINE_H

#include "analysis/patterns/baskets.h"
#include "analysis/patterns/bounds.h"

typedef struct Pattern
{
	int length;
	const int *items; /* in no order */
	int support;
	const int *trips; /* ascending */
} Pattern;

/* Runs in a memory context that is reset when it returns. */
typedef void (*PatternReceiver)(const Pattern *pattern, void *argument);

/* Passes on each pattern once, and keeps none. */
extern void mine_patterns(const Baskets *baskets, const PatternBounds *bounds,
						  PatternReceiver receive, void *argument);

#endif
