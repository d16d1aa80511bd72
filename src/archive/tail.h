/*
 * A tail: the last fixes of an object, as its row keeps them. It is a bytea, the same on every
 * machine, and says all that is needed to read it. Its newest few fixes, its head, can be read and
 * added to without decoding the rest.
 */
#ifndef ARCHIVE_TAIL_H
#define ARCHIVE_TAIL_H

#include "archive/form.h"

#define MAX_TAIL_FIXES 192

typedef struct Tail
{
	const TrackForm *form;
	int count;
	Track *head;		/* has the last step */
	ByteReader blocks;	/* of all the fixes */
	ByteReader earlier; /* those before the head's */
} Tail;

/*
 * Keeps pointers to `stored` and `form`. Makes `form` the tail's own: if it is not that already, it
 * is made anew in `memory`.
 */
extern Tail tail_open(Datum stored, TrackForm *form, MemoryContext memory);
extern Datum tail_store(const Tail *tail);

/* The track may become the head. It has the form's values in order, and at most MAX_TAIL_FIXES. */
extern Tail tail_of_track(const TrackForm *form, Track *track);

/* A tail with more fixes: `longer` is its head's and then those. The same rules hold. */
extern Tail tail_extended(const Tail *tail, Track *longer);

/* Its last fixes, from one before a time if it has any so early. This may be the head itself. */
extern Track *tail_since(const Tail *tail, TimestampTz at);

static inline Track *
tail_track(const Tail *tail)
{
	return tail_since(tail, DT_NOBEGIN);
}

static inline TimestampTz
last_time(const Track *track)
{
	return track->at[track->count - 1];
}

/* A copy of some fixes, which starts a leg. */
extern Track *track_part(const Track *track, int first, int count);

#endif
