/*
 * Finding the table in delimited text: its delimiter, where it starts, and which column is which.
 */
#ifndef FORMATS_TABLE_H
#define FORMATS_TABLE_H

#include "io/formats/names.h"
#include "io/formats/reader.h"
#include "io/formats/records.h"

#define NO_COLUMN (-1)

/* The comma comes after those that leave it free to be a decimal mark. */
#define USUAL_DELIMITERS "\t;|, "

/* What a column is for, and the names that it goes by. */
typedef struct ColumnRole
{
	const char *option;		  /* that names it, or NULL if none does */
	const char *const *names; /* groups of space-separated names, best first, ending in NULL */
	const char *const *words; /* likewise, of which one may stand anywhere in a name */
	const char *with;		  /* words of which such a name must have one too, or NULL */
	const char *unless;		  /* words that it must not have */
} ColumnRole;

typedef struct Table
{
	char delimiter;
	bool has_header;
	bool is_converted; /* its fields are in the database's encoding, not in the file's */
	FileRecord header; /* a copy; without one, of the first row */
} Table;

/* Whether a line can be the header, or the first row of a table that has none. */
typedef bool (*LineTest)(const Reader *reader, const FileRecord *line);

/*
 * Skips title lines and the header. False, having skipped nothing, if none of the first lines
 * passes a test. `is_first_row` may be NULL.
 */
extern bool table_find(Table *table, Reader *reader, LineTest is_header, LineTest is_first_row);

/* The start of the file, in which a table is sought. */
extern TextSpan table_sample(Reader *reader);

/* For when there is no table: an error, unless the file has only empty lines. */
extern void table_refuse_unless_empty(Reader *reader, const char *problem, const char *hint);

/* The next record that is not empty, a comment or the header again. */
extern bool table_next(const Table *table, Reader *reader, FileRecord *row);

extern void table_end(const Table *table, Reader *reader);

/* False after refusing a row whose fields cannot be matched with the columns. */
extern bool table_check_width(const Table *table, Reader *reader, const FileRecord *row);

/* The column with the role's best name. With `is_final`, two equally good ones are an error. */
extern int column_for_role(const FileRecord *header, const ColumnRole *role, bool is_final);
extern int column_for_words(const FileRecord *header, const ColumnRole *role, bool is_final);

/* The column that an option gives by name or by number. */
extern int column_for_option(const Reader *reader, const FileRecord *header, const char *option,
							 bool is_final);
extern int column_number(const char *option);

#endif
