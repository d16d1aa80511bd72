/*
 * A named set of ordinary tables that belongs to the user, and statements that run on it, as the
 * caller, with cached plans and bound values. The set "fleet" is the tables "fleet_SUFFIX" of one
 * schema. It is found by name on every call, so it survives a dump and a restore.
 *
 * A name is taken as it is written, with no quoting or folding of case. If what precedes a dot in
 * it is a schema's name, the set lies in that schema; otherwise search_path decides.
 */
#ifndef SERVER_TABLES_H
#define SERVER_TABLES_H

#include "access/htup.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"

#define MAX_STATEMENT_COLUMNS 16

typedef struct TableSetKind
{
	const char *noun; /* for messages: "road tracker" */

	/*
	 * Ends with NULL. The first table tells the set from those of other kinds, and its first
	 * column, "format integer", from other tables.
	 */
	const char *const *suffixes;
} TableSetKind;

typedef struct TableSet
{
	const TableSetKind *kind;
	const char *schema;
	const char *name;
	Oid first_table; /* for locks and caches; never to be stored */
	bool read_only;
} TableSet;

/*
 * Must be static: its address identifies its plans. In `sql`, {suffix} stands for a table of the
 * set. It runs under the caller's search_path, so every function, operator and type that is not
 * a keyword needs "pg_catalog.". It is planned once, for index scans and nested loops, however
 * small the tables are then. Both lists of types end at the first zero.
 */
typedef struct TableStatement
{
	const char *sql;
	Oid arguments[MAX_STATEMENT_COLUMNS];
	Oid results[MAX_STATEMENT_COLUMNS];
	bool latest; /* sees all that is committed, whatever the isolation level */
} TableStatement;

/*
 * Creating or opening a set connects to SPI and enters a memory context that table_set_close()
 * deletes, together with all results. Sets nest with each other and with QueryReaders.
 *
 * `definition` is any number of SQL commands, written like a TableStatement's. The statements on
 * a `read_only` set all see the snapshot of the calling query.
 */
extern TableSet *table_set_create(const TableSetKind *kind, const char *name,
								  const char *definition);
extern TableSet *table_set_open(const TableSetKind *kind, const char *name, bool read_only);
extern void table_set_close(TableSet *set);
extern void table_set_drop(const TableSetKind *kind, const char *name);

/*
 * Returns the statement's rows, which have the declared types, or NULL if it is of a kind that
 * returns none. SPI_processed counts the rows changed. No argument may be NULL.
 */
extern SPITupleTable *table_set_run(const TableSet *set, const TableStatement *statement,
									Datum *arguments);

/* Whether the current user may read all of a table, and so what a cache remembers of it. */
extern bool table_set_is_readable(const TableSet *set, const char *suffix);

/* Unpacks one row of a result. A NULL in it is an error. */
extern void table_set_row(const TableSet *set, const SPITupleTable *rows, uint64 row,
						  Datum *values);

/* Both raise the error for tables that no longer hold what the extension put there. */
extern void table_set_damaged(const TableSet *set, const char *detail) pg_attribute_cold;
extern void refuse_altered_tables(const TableSetKind *kind, const char *name, const char *detail)
	__attribute__((noreturn, cold));

/* For a name that tables will be called after. `longest` is in bytes. */
extern void check_object_name(const char *noun, const char *name, size_t longest);

#endif
