/*
 * Under session_replication_role = replica no trigger of a view fires, and INSERT, COPY and DELETE
 * then count their rows as done. ENABLE ALWAYS is only for tables: set in the catalog, it would
 * make a dump that cannot be restored. So such a statement is refused where its privileges are
 * checked. That needs this library to be loaded, which an INSERT or a COPY does not bring about.
 */
#include "postgres.h"

#include "access/relation.h"
#include "commands/trigger.h"
#include "executor/executor.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "archive/replica.h"

static ExecutorCheckPerms_hook_type next_hook;

static bool
feeds_archive(const TriggerDesc *triggers)
{
	for (int i = 0; triggers != NULL && i < triggers->numtriggers; i++)
		if (strcmp(get_func_name(triggers->triggers[i].tgfoid), "archive_feed") == 0)
			return true;
	return false;
}

static void
refuse_lost_write(Oid relation, AclMode privileges)
{
	Relation view;

	if (SessionReplicationRole != SESSION_REPLICATION_ROLE_REPLICA ||
		(privileges & (ACL_INSERT | ACL_DELETE)) == 0 || get_rel_relkind(relation) != RELKIND_VIEW)
		return;
	view = relation_open(relation, AccessShareLock);
	if (feeds_archive(view->trigdesc))
		ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
				errmsg("cannot write to \"%s\" while session_replication_role is replica",
					   RelationGetRelationName(view)),
				errdetail("No trigger of a view fires then, so the rows would be lost."),
				errhint("Reset it, or insert into a table that the archive follows."));
	relation_close(view, NoLock);
}

#if PG_VERSION_NUM >= 160000
static bool
check_writes(List *range_table, List *permissions, bool raises)
{
	ListCell *cell;

	foreach (cell, permissions)
		refuse_lost_write(lfirst_node(RTEPermissionInfo, cell)->relid,
						  lfirst_node(RTEPermissionInfo, cell)->requiredPerms);
	return next_hook == NULL || next_hook(range_table, permissions, raises);
}
#else
static bool
check_writes(List *range_table, bool raises)
{
	ListCell *cell;

	foreach (cell, range_table)
		refuse_lost_write(lfirst_node(RangeTblEntry, cell)->relid,
						  lfirst_node(RangeTblEntry, cell)->requiredPerms);
	return next_hook == NULL || next_hook(range_table, raises);
}
#endif

void
archive_replica_install(void)
{
	next_hook = ExecutorCheckPerms_hook;
	ExecutorCheckPerms_hook = check_writes;
}
