/*
 * Finding an archive and reading its settings. It is found by name at every use, so that it
 * survives a dump and a restore.
 */
#ifndef ARCHIVE_ARCHIVE_H
#define ARCHIVE_ARCHIVE_H

#include "fmgr.h"
#include "nodes/parsenodes.h"
#include "storage/lockdefs.h"

#include "archive/tail.h"
#include "server/tables.h"

#define ARCHIVE_VERSION 1

/* The columns of NAME_reports: these, then the values. */
enum
{
	REPORT_ID,
	REPORT_AT,
	REPORT_LOCATION,
	REPORT_VALUES
};

typedef struct Archive
{
	const char *name;
	Oid namespace;
	Oid extension_namespace;
	Oid settings; /* the table NAME_archive */
	Oid owner;
	Oid id_type;
	bool is_sharded; /* this is its coordinator, which has no objects or pieces: see shards.h */

	TrackForm form;
	bool skips_bad_reports;
	int64 max_future; /* microseconds; negative for no bound */
	List *watches;	  /* their names */
	int64 revision;	  /* changes with the zones */
} Archive;

extern const TableSetKind archive_kind;

/* `lock` is taken on NAME_objects before the settings are read. NULL if there is no such archive.
 */
extern Archive *archive_find(Oid extension_namespace, Oid namespace, const char *name,
							 LOCKMODE lock);

/* Only the names, the owner and the type of ids. NULL unless the table is called NAME_objects. */
extern Archive *archive_of_objects(Relation table);

/* The one that a function's first argument names. */
extern Archive *archive_argument(FunctionCallInfo fcinfo, LOCKMODE lock);

/* An id of any type, by way of its text. */
extern Datum archive_id_argument(const Archive *archive, FunctionCallInfo fcinfo, int position);
extern char *archive_id_text(const Archive *archive, Datum id);

/* If it is missing, the first returns InvalidOid and the second raises an error. */
extern Oid archive_find_relation(const Archive *archive, const char *suffix);
extern Oid archive_relation(const Archive *archive, const char *suffix);

/* Raises an error unless the role is the owner, or has the privilege on NAME_reports. 0 is none. */
extern void archive_require(const Archive *archive, Oid role, AclMode privilege);

/* Until AtEOXact_GUC() is called with the level that this returns. */
extern int restrict_search_path(void);

/*
 * The archive's tables are written as their owner, as a view's are. Another user's search path
 * does not apply meanwhile, and settings that are made do not last. An error also switches back.
 */
typedef struct SavedUser
{
	Oid user;
	int context;
	int settings_level; /* 0 if the user is the owner */
} SavedUser;

extern SavedUser archive_become_owner(const Archive *archive);
extern void archive_restore_user(SavedUser saved);

extern void archive_damaged(const Archive *archive, const char *detail) __attribute__((noreturn));

/* NULL if a table has just these types of columns, which end with 0. Otherwise such a detail. */
extern const char *archive_columns_fault(const Archive *archive, Relation table, const Oid *types);

extern bool is_id_type(Oid type);
extern Oid archive_type(const Archive *archive, const char *name);

#endif
