/*
 * A batch holds some fixes of one id, in the order of their file, in a few bytes each. It is how
 * fixes wait between being read and being made into tracks.
 *
 *   byte    the version
 *   varint  the number of columns; for each a byte, its Interpolation or'ed with BATCH_FACT, and
 * its name fixes, until the end
 *
 * A text is its length as a varint, and its bytes. Signed varints are zigzagged. A fix is
 *
 *   varint  twice the signed seconds since the fix before; or 1, and then
 *           a byte of BatchFlags, and the signed microseconds
 *   varint  with BATCH_SEGMENT: the segment from here on, which is 1 at first
 *   byte    with BATCH_DECIMALS: the coordinates' decimals from here on, which count from 0 again
 *   x, y    as signed differences in the last decimal; with BATCH_RAW as little-endian doubles
 *   x, y    with BATCH_RECTANGLE: the high corner, as doubles
 *   varint  with BATCH_READINGS: their number; for each, a varint of 4 * column + ReadingForm, and
 *           a double, signed thousandths, or a text
 */
#ifndef FORMATS_BATCH_H
#define FORMATS_BATCH_H

#include "base/bytes.h"
#include "io/formats/reader.h"

#define BATCH_VERSION 1
#define BATCH_FACT 0x80

typedef enum BatchFlags
{
	BATCH_SEGMENT = 1,
	BATCH_DECIMALS = 2,
	BATCH_RAW = 4,
	BATCH_RECTANGLE = 8,
	BATCH_READINGS = 16
} BatchFlags;

typedef enum ReadingForm
{
	FORM_DOUBLE,
	FORM_THOUSANDTHS,
	FORM_TEXT
} ReadingForm;

/* What a fix is written relative to. */
typedef struct BatchState
{
	TimestampTz at;
	int64 x;
	int64 y;
	int32 segment;
	int decimals;
} BatchState;

#define BATCH_START ((BatchState){.segment = 1})

/* Without the header, which is written last since columns may yet appear. */
typedef struct BatchWriter
{
	BatchState state;
	uint8 *bytes;
	int size;
	int capacity;
	uint64 facts_hash; /* facts are written only when they change */
} BatchWriter;

typedef struct BatchColumn
{
	const char *name;
	Interpolation interpolation;
	bool is_fact;
} BatchColumn;

typedef struct BatchReading
{
	int column;
	double number;
	TextSpan label; /* its text is NULL for a number */
} BatchReading;

typedef struct BatchReader
{
	ByteReader bytes;
	BatchState state;
	int column_count;
	BatchColumn columns[MAX_VALUES];
	int reading_count; /* of the last fix */
	BatchReading readings[MAX_VALUES];
} BatchReader;

/* The bytes grow in the memory context that is current at the first fix. */
extern void batch_add(BatchWriter *writer, const Fix *fix, const Readings *readings);
extern bytea *batch_finish(const BatchWriter *writer, const Readings *readings);

/* Damage raises an error. Places are not checked, but times and texts are valid. */
extern void batch_open(BatchReader *reader, TextSpan batch);
extern bool batch_next(BatchReader *reader, Fix *fix);

#endif
