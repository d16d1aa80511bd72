/*
 * The upkeep that a transaction does as it commits, in proportion to what it has written.
 */
#ifndef ARCHIVE_COMMIT_H
#define ARCHIVE_COMMIT_H

#include "archive/archive.h"

/* Notes that this transaction has stored so many reports, of which `latest` is the last. */
extern void tend_at_commit(const Archive *archive, int64 reports, TimestampTz latest);

/* Has all of the upkeep of the log of steps done, rather than a share. */
extern void tend_log_at_commit(const Archive *archive);

/* Has the log of steps lose all that it says about times before this one. */
extern void erase_log_at_commit(const Archive *archive, TimestampTz before);

#endif
