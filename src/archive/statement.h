/*
 * Running SQL on an archive, with only pg_catalog in the search path.
 */
#ifndef ARCHIVE_STATEMENT_H
#define ARCHIVE_STATEMENT_H

#include "archive/archive.h"

#define MAX_PARAMETERS 12

/*
 * In `sql`, {suffix} is a relation of the archive and {@} the extension's schema. {0} to {9} are
 * `fragments`, which must be SQL with every name quoted. The types end at the first zero.
 */
typedef struct Statement
{
	const char *sql;
	const char *fragments[10];
	Oid types[MAX_PARAMETERS];
	Datum values[MAX_PARAMETERS];
	bool nulls[MAX_PARAMETERS];
	bool read_only; /* sees the snapshot of the calling query */
	bool frequent;	/* its plan is kept, and uses indexes however small the tables are now */
} Statement;

/* Under SPI_connect(). Returns the number of rows, and leaves any in SPI_tuptable. */
extern uint64 statement_run(const Archive *archive, const Statement *statement);

/* The same with a connection of its own, for a statement whose rows are not wanted. */
extern uint64 statement_do(const Archive *archive, const Statement *statement);

/* The same as the archive's owner, whose triggers and views must not get the caller's rights. */
extern void statement_do_as_owner(const Archive *archive, const Statement *statement);

/* A column of SPI_tuptable, which must have this type and not be null. */
extern Datum statement_result(const Archive *archive, uint64 row, int column, Oid type);

/* A relation in the archive's schema, quoted. */
extern const char *archive_qualified(const Archive *archive, const char *name);

#endif
