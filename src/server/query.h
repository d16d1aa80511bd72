/*
 * Reading the rows of a *_sql argument: read-only, as the caller, through a cursor.
 */
#ifndef SERVER_QUERY_H
#define SERVER_QUERY_H

#include "fmgr.h"
#include "utils/geo_decls.h"

typedef enum ColumnKind
{
	COLUMN_INTEGER, /* smallint, integer, bigint */
	COLUMN_NUMBER,	/* those, real, double precision, numeric */
	COLUMN_TEXT,	/* any type, by its text form */
	COLUMN_BYTES,
	COLUMN_POINT,
	COLUMN_PATH, /* path, lseg */
	COLUMN_TIME,
	COLUMN_PERIOD,
	COLUMN_TRACK,
	COLUMN_WINDOW,
	COLUMN_ANY /* for query_datum() or query_text() */
} ColumnKind;

typedef struct QueryColumn
{
	const char *name;
	ColumnKind kind;
	bool optional; /* if the query lacks it, it reads as NULL */
} QueryColumn;

typedef struct QueryReader QueryReader;

/*
 * Readers nest like SPI connections: close the last one opened first. No call changes the
 * current memory context. `argument` is the SQL argument's name, for messages.
 */
extern QueryReader *query_open(FunctionCallInfo fcinfo, const char *argument, const char *sql,
							   const QueryColumn *columns, int column_count);
extern bool query_next(QueryReader *reader);
extern void query_close(QueryReader *reader);

/*
 * `column` is a position in the array given to query_open(). Reading a NULL is an error that
 * names the row and the column. What is returned by reference lasts until query_next().
 */
extern bool query_is_null(const QueryReader *reader, int column);
extern Datum query_datum(const QueryReader *reader, int column);
extern int64 query_integer(const QueryReader *reader, int column);
extern double query_number(const QueryReader *reader, int column);
extern const char *query_text(const QueryReader *reader, int column);
extern Point query_point(const QueryReader *reader, int column);
extern const PATH *query_path(const QueryReader *reader, int column);

/* Without domains. */
extern Oid query_type(const QueryReader *reader, int column);

/* InvalidOid if there is none. */
extern Oid type_in_schema(const char *name, Oid schema);
extern Oid type_schema(Oid type);

/* One of this extension's types, found in the schema of the function being called. */
extern Oid extension_type(FunctionCallInfo fcinfo, const char *name);

#endif
