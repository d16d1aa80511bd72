/*
 * What an object's row promises of its tail, and the indexes hold in the tail's stead. While the
 * reports keep the promise no indexed column changes, so the row's updates are HOT.
 */
#ifndef ARCHIVE_PROMISE_H
#define ARCHIVE_PROMISE_H

#include "archive/tail.h"

/* A tail that has lasted so long is closed when its promise ends. */
#define TAIL_SECONDS (10 * 3600)

typedef struct Promise
{
	Datum reach; /* a trajectory: a still rectangle that holds the tail, until a deadline */
	Datum bound; /* a motion: a growing rectangle that holds the course, from its own time on */
} Promise;

/* Leaves room for reports like those of `history`. Without one it is exact. */
extern Promise promise_make(const TrackForm *form, const Track *tail, const Track *history);

/* `tail` may leave out fixes that it is known to hold, but not the last two. */
extern bool promise_holds(Promise promise, const TrackForm *form, const Track *tail);
extern TimestampTz promise_deadline(Promise promise);

#endif
