/*
 * Tracks that lie within a span from a start: lies_within(), and the starts that a window can meet.
 */
#ifndef PRUNING_STARTS_H
#define PRUNING_STARTS_H

#include "datatype/timestamp.h"

/* In microseconds. A month counts as its longest, so that any month's tracks fit in one. */
extern int64 longest_microseconds(const Interval *interval, const char *argument);

#endif
