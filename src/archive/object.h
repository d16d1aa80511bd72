/*
 * All that happens to one object: reports come, old ones go, and it falls silent. Each of these
 * keeps the pieces, the promise and the watches right. Reports that are already there change
 * nothing.
 */
#ifndef ARCHIVE_OBJECT_H
#define ARCHIVE_OBJECT_H

#include "archive/store.h"

/* `reports` has the archive's form. Afterwards, refresh the store before using the same id again.
 */
extern void object_add_reports(Store *store, Datum id, const Track *reports);

/* Returns how many reports there were at or before that time. */
extern int64 object_forget_until(Store *store, Datum id, TimestampTz last);

/* The times are in order. One may be repeated, or have no report. */
extern void object_forget_times(Store *store, Datum id, const TimestampTz *times, int count);

/*
 * Closes the tail, joins the loose pieces and makes the promise exact. False if the object has
 * changed since it was fetched, or without `wait` if another transaction has it.
 */
extern bool object_pack(Store *store, Object *object, bool wait);

#endif
