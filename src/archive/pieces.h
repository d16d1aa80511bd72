/*
 * Moving fixes from an object's tail into pieces. The caller has the object's lock, and stores it
 * afterwards.
 */
#ifndef ARCHIVE_PIECES_H
#define ARCHIVE_PIECES_H

#include "archive/store.h"

/* A piece of so many fixes is not joined with others any more. */
#define FULL_PIECE_FIXES 48

/* Whether a tail should be closed, if it were so many times as long. */
extern bool tail_is_full(const Tail *tail, double times);

/* Makes a tail of a track, or of its last step. Returns how many fixes are left for pieces. */
extern int take_tail(const TrackForm *form, Track *track, Tail *tail);

/* Stores a track as pieces that share their ends. One fix alone makes none. */
extern void write_pieces(Store *store, Datum id, const Track *track);

/*
 * Makes pieces of a track, which starts as the object's tail does, and leaves the tail its last
 * step. The loose pieces are joined if they are many, or if `join`.
 */
extern void close_tail(Store *store, Object *object, const Track *track, bool join);

#endif
