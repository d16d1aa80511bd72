/*
 * Cutting delimited text into records and fields.
 */
#ifndef FORMATS_RECORDS_H
#define FORMATS_RECORDS_H

#include "io/formats/input.h"

/* Fields are trimmed and unquoted. They are valid until the input or the record is used again. */
typedef struct FileRecord
{
	int64 line; /* where it starts */
	int count;
	int capacity;
	TextSpan *fields;
	StringInfoData unquoted;
} FileRecord;

extern void record_create(FileRecord *record);

/* A space as the delimiter stands for any run of spaces and tabs. False at the end of the file. */
extern bool record_read(FileRecord *record, Input *input, char delimiter);

/* Splits one line, to see what it would hold. False if it leaves a quote open. */
extern bool record_try(FileRecord *record, TextSpan line, char delimiter);

/* Takes the first line off a text. */
extern TextSpan take_line(TextSpan *text);

extern bool record_is_empty(const FileRecord *record);
extern int record_filled_count(const FileRecord *record);

/* Empty if the record has no such column. */
static inline TextSpan
record_field(const FileRecord *record, int column)
{
	return column >= 0 && column < record->count ? record->fields[column] : span_of("");
}

#endif
