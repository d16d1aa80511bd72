/*
 * Packing an archive, and forgetting parts of it.
 */
#include "postgres.h"

#include "access/table.h"
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "tcop/utility.h"
#include "utils/guc.h"
#include "utils/timestamp.h"

#include "archive/commit.h"
#include "archive/object.h"
#include "archive/shards.h"
#include "archive/walk.h"
#include "index/mvrtree/options.h"
#include "index/runs/vacuum_merges.h"
#include "server/arguments.h"
#include "server/statements.h"

typedef struct Retention
{
	TimestampTz before;
	int64 forgotten;
} Retention;

static Archive *
open_for(FunctionCallInfo fcinfo, AclMode privilege)
{
	Archive *archive = archive_argument(fcinfo, RowExclusiveLock);

	refuse_null_arguments(fcinfo, PG_NARGS());
	archive_require(archive, GetUserId(), privilege);
	return archive;
}

static void
pack_object(Store *store, Object *object, void *unused)
{
	while (!object_pack(store, object, true) && store_fetch(store, object->id, object))
		CHECK_FOR_INTERRUPTS();
}

static void
shrink_indexes(const Archive *archive, Oid table)
{
	Relation pieces = table_open(table, RowExclusiveLock);
	ListCell *cell;

	foreach (cell, RelationGetIndexList(pieces))
	{
		Relation index = index_open(lfirst_oid(cell), RowExclusiveLock);

		if (pieces->rd_rel->relowner == archive->owner && index->rd_rel->relkind == RELKIND_INDEX &&
			index->rd_index->indisvalid && index->rd_indam->amoptions == mvrtree_parse_options)
			merge_and_shrink(index);
		index_close(index, NoLock);
	}
	table_close(pieces, NoLock);
}

static void
shrink_indexes_of_pieces(const Archive *archive)
{
	ListCell *cell;

	PreventCommandIfReadOnly("pack_archive()");
	foreach (cell, find_all_inheritors(archive_relation(archive, "pieces"), RowExclusiveLock, NULL))
		shrink_indexes(archive, lfirst_oid(cell));
}

/*
 * The first shrinking does the heavy work, before any writer has to wait for an object. A merge
 * worker would still have the index open at the commit, and so keep its file from being cut.
 */
PG_FUNCTION_INFO_V1(pack_archive);
Datum
pack_archive(PG_FUNCTION_ARGS)
{
	Archive *archive = open_for(fcinfo, ACL_INSERT);
	int level;

	if (archive->is_sharded)
	{
		shards_call(archive, "pack_archive", fcinfo);
		PG_RETURN_VOID();
	}
	level = NewGUCNestLevel();
	set_locally("spatiotemporal.background_merges", "off");
	shrink_indexes_of_pieces(archive);
	walk_objects(archive, true, pack_object, NULL);
	AtEOXact_GUC(true, level);
	shrink_indexes_of_pieces(archive);
	tend_log_at_commit(archive);
	PG_RETURN_VOID();
}

/* An object with nothing so old is not locked. */
static void
forget_old_reports(Store *store, Object *object, void *context)
{
	Retention *retention = context;

	if (tail_track(&object->tail)->at[0] < retention->before ||
		store_piece_before(store, object->id, retention->before - 1) != NULL)
		retention->forgotten += object_forget_until(store, object->id, retention->before - 1);
}

PG_FUNCTION_INFO_V1(forget_before);
Datum
forget_before(PG_FUNCTION_ARGS)
{
	Archive *archive = open_for(fcinfo, ACL_DELETE);
	Retention retention = {PG_GETARG_TIMESTAMPTZ(1)};

	if (archive->is_sharded)
		PG_RETURN_INT64(shards_call(archive, "forget_before", fcinfo)[0]);
	if (retention.before != DT_NOBEGIN)
		walk_objects(archive, true, forget_old_reports, &retention);
	erase_log_at_commit(archive, retention.before);
	PG_RETURN_INT64(retention.forgotten);
}

PG_FUNCTION_INFO_V1(forget_id);
Datum
forget_id(PG_FUNCTION_ARGS)
{
	Archive *archive = open_for(fcinfo, ACL_DELETE);
	Datum id = archive_id_argument(archive, fcinfo, 1);
	Store *store;
	int64 count;

	if (archive->is_sharded)
		PG_RETURN_INT64(shards_call(archive, "forget_id", fcinfo)[0]);
	store = store_open(archive, true);
	count = object_forget_until(store, id, DT_NOEND);
	store_close(store);
	if (count > 0)
		erase_log_at_commit(archive, DT_NOEND);
	PG_RETURN_INT64(count);
}
