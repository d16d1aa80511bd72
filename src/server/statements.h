/*
 * What running SQL on the extension's own tables takes: their names, and plans that are kept.
 */
#ifndef SERVER_STATEMENTS_H
#define SERVER_STATEMENTS_H

#include "executor/spi.h"

typedef struct Placeholders
{
	const char *schema; /* {suffix} is the relation NAME_suffix in this schema */
	const char *name;
	Oid extension_namespace;	  /* {@}, if valid */
	const char *const *fragments; /* {0} to {9}, if not NULL: SQL with every name quoted */
} Placeholders;

/* Any other brace stays as it is. */
extern char *expand_placeholders(const char *sql, const Placeholders *meanings);

/* Until the innermost GUC nest level ends. */
extern void set_locally(const char *setting, const char *value);

/*
 * Generic plans, kept for the session under keys that all callers share. A plan names its tables,
 * so the server replans it when they are altered or made anew. Adding one may free any other that
 * is not running, so run a plan straight after finding or adding it. All need SPI_connect().
 */
extern SPIPlanPtr kept_plan_find(const void *key, Size key_size);
extern SPIPlanPtr kept_plan_add(const void *key, Size key_size, const char *sql, const Oid *types,
								int type_count);

/* As SPI_execute_snapshot(), but every failure is an error. */
extern void kept_plan_run(SPIPlanPtr plan, const Datum *values, const char *nulls,
						  Snapshot snapshot, bool read_only);

#endif
