/*
 * Keeping the log of steps small, and its watermark true.
 *
 * Writers only add sheets. All else is done by one transaction at a time, under the log's lock and
 * in a snapshot taken after it, and the lock is held until that transaction ends.
 */
#ifndef ARCHIVE_STEP_UPKEEP_H
#define ARCHIVE_STEP_UPKEEP_H

#include "archive/step_log.h"

/* The log is open for writing. Without `wait`, false if another transaction has the lock. */
extern bool step_log_lock(const ArchiveTable *log, bool wait);

/*
 * Drops the sheets that start before a time and the oldest of those that exceed the log's budget,
 * and joins small ones. The watermark rises past what is dropped.
 */
extern void step_log_trim(ArchiveTable *log, const ArchiveTable *objects, TimestampTz before);

/* Reads all objects, and starts the log anew if that gives it an earlier watermark. */
extern void step_log_restart(ArchiveTable *log, const ArchiveTable *objects);

#endif
