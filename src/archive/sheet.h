/*
 * A sheet: roughly where and when some steps of various objects were, in about 12 bytes for each.
 * Its bounds are rounded outward, and every step counts as lasting until the sheet's end.
 */
#ifndef ARCHIVE_SHEET_H
#define ARCHIVE_SHEET_H

#include "geometry/extent.h"

/* Four of this size fit a page, and none goes to TOAST. */
#define SHEET_SIZE 1940

/* An object's id as bytes, of which the last is not zero. */
typedef struct IdBytes
{
	const char *bytes;
	int size;
} IdBytes;

/* Stored. One straight step runs along a diagonal of its box. */
typedef enum EntryShape
{
	ENTRY_BOX = 0,
	ENTRY_RISING = 1,
	ENTRY_FALLING = 2
} EntryShape;

typedef struct SheetEntry
{
	Extent extent;
	EntryShape shape;
	IdBytes id;
} SheetEntry;

typedef struct Sheet
{
	Period period;
	Rect frame;
	int count;
	int id_size;
	const uint8 *sides;
	const uint8 *ages;
	const uint8 *shapes;
	const char *ids;
} Sheet;

/* The bytes are new. */
extern IdBytes id_to_bytes(Oid type, Datum id);
extern Datum id_from_bytes(Oid type, IdBytes id);

/* How many of the first entries fit a sheet; at least one. */
extern int sheet_room(const SheetEntry *entries, int count);

/* A bytea. The period is not in it, and must be kept beside it. */
extern Datum sheet_store(const SheetEntry *entries, int count, Period *period);

/* The sheet and its ids point into `stored`. */
extern Sheet sheet_open(Datum stored, Period period);

/* Its box has been rounded, so it keeps its shape only if it is alone on the sheet. */
extern SheetEntry sheet_entry(const Sheet *sheet, int position);

typedef void (*IdVisitor)(IdBytes id, void *context);

/* Visits the entries that may overlap an extent. */
extern void sheet_search(const Sheet *sheet, const Extent *extent, IdVisitor visit, void *context);

#endif
