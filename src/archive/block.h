/*
 * A block: a few fixes of a tail, encoded so that one more fix only adds bytes at the front.
 */
#ifndef ARCHIVE_BLOCK_H
#define ARCHIVE_BLOCK_H

#include "lib/stringinfo.h"

#include "base/bytes.h"
#include "geometry/track.h"

/* Appends a block, with its size before it. */
extern void block_put(StringInfo bytes, const Track *fixes);

/* The bytes of the next block. */
extern ByteReader block_take(ByteReader *blocks);

extern TimestampTz block_first_time(ByteReader block);

/*
 * Appends a block's fixes to a track, which must have the block's values. They take the place of
 * the track's last fix, if it has any. Sets no `starts_leg`.
 */
extern void block_decode(ByteReader block, Track *track);

/* Strings are UTF-8, and end with a zero. One that is taken may point into the reader's bytes. */
extern void put_string(StringInfo bytes, const char *string);
extern const char *take_string(ByteReader *reader);

#endif
