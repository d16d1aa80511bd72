/*
 * Opening, reading and writing one of an archive's tables.
 */
#include "postgres.h"

#include "access/heapam.h"
#include "access/table.h"
#include "access/xact.h"
#include "access/xlog.h"
#include "executor/executor.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"

#include "archive/table.h"

/* The heap is open. Returns what is wrong with it, or NULL. */
static const char *
open_key(ArchiveTable *table, const TableShape *shape, LOCKMODE lock)
{
	const char *fault = archive_columns_fault(table->archive, table->heap, shape->types);
	Form_pg_index key;

	if (fault != NULL)
		return fault;
	list_free(RelationGetIndexList(table->heap));
	if (!OidIsValid(table->heap->rd_pkindex))
		return "A primary key is missing.";
	table->key = index_open(table->heap->rd_pkindex, lock);
	key = table->key->rd_index;
	for (int i = 0; i < shape->key_columns; i++)
		if (key->indnkeyatts != shape->key_columns || key->indkey.values[i] != i + 1 ||
			table->key->rd_opcintype[i] != shape->types[i])
			return "A primary key has other columns.";
	return NULL;
}

void
archive_table_open_relation(ArchiveTable *table, const Archive *archive, const TableShape *shape,
							Oid relation, LOCKMODE lock)
{
	const char *fault;

	*table = (ArchiveTable){archive, CurrentMemoryContext, table_open(relation, lock)};
	fault = open_key(table, shape, lock);
	if (fault != NULL)
		archive_damaged(archive, fault);
}

void
archive_table_open(ArchiveTable *table, const Archive *archive, const TableShape *shape,
				   LOCKMODE lock)
{
	archive_table_open_relation(table, archive, shape, archive_relation(archive, shape->suffix),
								lock);
}

bool
archive_table_try_open(ArchiveTable *table, const Archive *archive, const TableShape *shape)
{
	Oid relation = archive_find_relation(archive, shape->suffix);

	*table = (ArchiveTable){archive, CurrentMemoryContext};
	if (get_rel_relkind(relation) == RELKIND_RELATION &&
		ConditionalLockRelationOid(relation, AccessShareLock))
		table->heap = try_table_open(relation, NoLock);
	if (table->heap != NULL && (open_key(table, shape, AccessShareLock) != NULL ||
								(RecoveryInProgress() && !RelationIsPermanent(table->heap))))
		archive_table_close(table);
	return table->heap != NULL;
}

/* The locks stay until the transaction ends. */
void
archive_table_close(ArchiveTable *table)
{
	if (table->target != NULL)
	{
		ExecCloseIndices(table->target);
		FreeExecutorState(table->executor);
	}
	if (table->slot != NULL)
		ExecDropSingleTupleTableSlot(table->slot);
	if (table->key != NULL)
		index_close(table->key, NoLock);
	if (table->heap != NULL)
		table_close(table->heap, NoLock);
	*table = (ArchiveTable){0};
}

void
archive_table_unpack(const ArchiveTable *table, HeapTuple row, Datum *values)
{
	bool nulls[MAX_TABLE_COLUMNS];

	heap_deform_tuple(row, RelationGetDescr(table->heap), values, nulls);
	for (int i = 0; i < RelationGetDescr(table->heap)->natts; i++)
		if (nulls[i])
			archive_damaged(table->archive, "A value is null.");
}

IndexScanDesc
archive_table_scan(const ArchiveTable *table, Snapshot snapshot, int key_count)
{
#if PG_VERSION_NUM >= 180000
	return index_beginscan(table->heap, table->key, snapshot, NULL, key_count, 0);
#else
	return index_beginscan(table->heap, table->key, snapshot, key_count, 0);
#endif
}

void
archive_table_key(const ArchiveTable *table, ScanKey key, StrategyNumber strategy)
{
	Relation index = table->key;
	Oid type = index->rd_opcintype[0];

	ScanKeyEntryInitialize(
		key, 0, 1, strategy, InvalidOid, index->rd_indcollation[0],
		get_opcode(get_opfamily_member(index->rd_opfamily[0], type, type, (int16) strategy)), 0);
}

HeapTuple
archive_table_first(const ArchiveTable *table, Snapshot snapshot, ScanKey keys, int key_count,
					ScanDirection direction)
{
	SysScanDesc scan =
		systable_beginscan_ordered(table->heap, table->key, snapshot, key_count, keys);
	HeapTuple row = heap_copytuple(systable_getnext_ordered(scan, direction));

	systable_endscan_ordered(scan);
	return row;
}

HeapTuple
archive_table_fetch(const ArchiveTable *table, ItemPointerData root, Snapshot snapshot, Size wanted,
					bool *all_dead)
{
	Buffer buffer = ReadBuffer(table->heap, ItemPointerGetBlockNumber(&root));
	HeapTuple copy = NULL;
	HeapTupleData row;

	if (PageGetExactFreeSpace(BufferGetPage(buffer)) < wanted)
		heap_page_prune_opt(table->heap, buffer);
	LockBuffer(buffer, BUFFER_LOCK_SHARE);
	if (heap_hot_search_buffer(&root, table->heap, buffer, snapshot, &row, all_dead, true))
		copy = heap_copytuple(&row);
	UnlockReleaseBuffer(buffer);
	return copy;
}

/* The slot owns the row, so that the access method does not copy it. */
static TupleTableSlot *
slot_with(ArchiveTable *table, Datum *values)
{
	TupleDesc columns = RelationGetDescr(table->heap);
	bool nulls[MAX_TABLE_COLUMNS] = {0};

	if (table->slot == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(table->memory);

		table->slot = MakeSingleTupleTableSlot(columns, &TTSOpsHeapTuple);
		MemoryContextSwitchTo(caller);
	}
	return ExecStoreHeapTuple(heap_form_tuple(columns, values, nulls), table->slot, true);
}

static void
insert_index_entries(ArchiveTable *table, bool only_summarizing)
{
	if (table->target == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(table->memory);

		table->executor = CreateExecutorState();
		table->target = makeNode(ResultRelInfo);
		InitResultRelInfo(table->target, table->heap, 0, NULL, 0);
		ExecOpenIndices(table->target, false);
		MemoryContextSwitchTo(caller);
	}
#if PG_VERSION_NUM >= 160000
	ExecInsertIndexTuples(table->target, table->slot, table->executor, false, false, NULL, NIL,
						  only_summarizing);
#else
	ExecInsertIndexTuples(table->target, table->slot, table->executor, false, false, NULL, NIL);
#endif
	ResetPerTupleExprContext(table->executor);
}

void
archive_table_insert(ArchiveTable *table, Datum *values)
{
	simple_table_tuple_insert(table->heap, slot_with(table, values));
	insert_index_entries(table, false);
	ExecClearTuple(table->slot);
}

TM_Result
archive_table_update(ArchiveTable *table, ItemPointerData tid, Datum *values, Snapshot snapshot)
{
	TM_FailureData failure;
	LockTupleMode mode;
#if PG_VERSION_NUM >= 160000
	TU_UpdateIndexes indexes;
#else
	bool indexes;
#endif
	TM_Result result =
		table_tuple_update(table->heap, &tid, slot_with(table, values), GetCurrentCommandId(true),
						   snapshot, InvalidSnapshot, true, &failure, &mode, &indexes);

#if PG_VERSION_NUM >= 160000
	if (result == TM_Ok && indexes != TU_None)
		insert_index_entries(table, indexes == TU_Summarizing);
#else
	if (result == TM_Ok && indexes)
		insert_index_entries(table, false);
#endif
	ExecClearTuple(table->slot);
	return result;
}
