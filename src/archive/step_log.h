/*
 * The log of steps, NAME_steps: sheets that say where the tails' steps are, and one row with the
 * watermark. In any snapshot, every step of a tail that ends after the watermark is on a sheet. A
 * sheet may also have steps that are no longer in a tail. Without a watermark the log says nothing.
 */
#ifndef ARCHIVE_STEP_LOG_H
#define ARCHIVE_STEP_LOG_H

#include "archive/sheet.h"
#include "archive/table.h"

#define NO_WATERMARK DT_NOEND

/* The watermark's row has DT_NOEND as its last time, and the watermark as its first. */
enum
{
	LOG_LAST_AT,
	LOG_FIRST_AT,
	LOG_TAG,
	LOG_SHEET,
	LOG_COLUMNS
};

extern const TableShape step_log_shape;

/* Steps that last longer are kept off the others' sheets, which would otherwise span long too. */
static inline bool
is_long_for_log(Period period)
{
	return seconds_between(period.first, period.last) > 30 * SECS_PER_MINUTE;
}

/* Sorts the entries, and writes them on sheets. */
extern void step_log_write(ArchiveTable *log, SheetEntry *entries, int count);

/* The tag of a watermark's row. One that a dump or a subscription has brought has another. */
extern int64 watermark_tag(const Archive *archive);

/* `row` may be NULL. It is set unless the result is NO_WATERMARK. */
extern TimestampTz step_log_watermark(const ArchiveTable *log, Snapshot snapshot, ItemPointer row);

typedef void (*SheetVisitor)(const Sheet *sheet, void *context);

/* Visits the sheets that have any time of a period. */
extern void step_log_visit(const ArchiveTable *log, Snapshot snapshot, Period period,
						   SheetVisitor visit, void *context);

#endif
