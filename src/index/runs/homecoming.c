/*
 * Rows become foreign when their transaction deletes them and inserts another SRID. If it then
 * rolls back they are alive again, and their keys must be read from the heap.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/tableam.h"
#include "catalog/index.h"
#include "executor/executor.h"
#include "utils/snapmgr.h"

#include "index/runs/attempt.h"
#include "index/runs/builder.h"
#include "index/runs/homecoming.h"
#include "index/runs/merge.h"
#include "index/runs/srid.h"

typedef struct Homecoming
{
	Relation index;
	Relation heap;
	IndexInfo *info;
	EState *state;
	TupleTableSlot *slot;
	IndexFetchTableData *fetch;
	RecordMaker *maker;
	int32 srid; /* of the first row that is alive; NO_SRID if none is */
	RunBuilder builder;
} Homecoming;

/* With no data if the row is not alive, or if a transaction is still inserting or deleting it. */
static Record
record_of(Homecoming *home, ItemPointerData tid)
{
	Datum values[INDEX_MAX_KEYS];
	bool nulls[INDEX_MAX_KEYS];
	bool again = false;
	SnapshotData dirty;

	InitDirtySnapshot(dirty);
	if (!table_index_fetch_tuple(home->fetch, &tid, &dirty, home->slot, &again, NULL) ||
		TransactionIdIsValid(dirty.xmin) || TransactionIdIsValid(dirty.xmax))
		return (Record){0};
	ResetPerTupleExprContext(home->state);
	FormIndexDatum(home->info, home->slot, home->state, values, nulls);
	return record_make(home->maker, home->index, values, nulls);
}

static void
note_srid(uint32 row, ItemPointer tid, void *context)
{
	Homecoming *home = context;
	Record record = home->srid == NO_SRID ? record_of(home, *tid) : (Record){0};

	if (record.data != NULL)
		home->srid = record.srid;
}

static void
add_row(uint32 row, ItemPointer tid, void *context)
{
	Homecoming *home = context;
	Record record = record_of(home, *tid);

	if (record.data != NULL && record.srid == home->srid)
		run_builder_add_record(tid, record.data, record.size, &home->builder);
	else
		run_builder_add_foreign(&home->builder, tid);
}

static void
visit_rows(Homecoming *home, const Part *part, RowVisitor visit)
{
	Run *run = run_open(home->index, part, NO_SRID);

	if (run == NULL)
		return;
	run_visit_rows(run, SEGMENT_NULLS, visit, home);
	run_close(run);
}

static bool
find_foreign_run(Relation index, Part *part)
{
	Meta meta;

	meta_read(index, &meta);
	for (int i = 0; i < meta.part_count; i++)
		if (part_is_foreign(&meta.parts[i]))
		{
			*part = meta.parts[i];
			return true;
		}
	return false;
}

/* While a part is claimed the index's SRID cannot change. */
static void
rebuild(Homecoming *home)
{
	ClaimedParts claimed = {0};
	Part part;

	if (!srid_try_adopt(home->index, home->heap, home->srid) ||
		!find_foreign_run(home->index, &part) || !claim_part(home->index, &claimed, &part, false))
		return;
	home->srid = meta_offer_srid(home->index, home->srid);
	home->builder = run_builder_begin(home->index, (Allocator){0}, merge_memory());
	visit_rows(home, &claimed.parts[0], add_row);
	run_builder_publish(&home->builder, claimed.parts, 1);
}

static void
bring_run_home(Relation index, void *part)
{
	Homecoming home = {index, .srid = NO_SRID};

	home.heap = table_open(index->rd_index->indrelid, NoLock);
	home.info = BuildIndexInfo(index);
	home.state = CreateExecutorState();
	home.slot = table_slot_create(home.heap, NULL);
	home.fetch = table_index_fetch_begin(home.heap);
	home.maker = record_maker_create(CurrentMemoryContext);
	GetPerTupleExprContext(home.state)->ecxt_scantuple = home.slot;

	visit_rows(&home, part, note_srid);
	if (home.srid != NO_SRID)
		rebuild(&home);

	ExecDropSingleTupleTableSlot(home.slot);
	table_index_fetch_end(home.fetch);
	FreeExecutorState(home.state);
	table_close(home.heap, NoLock);
}

/* Reads the catalog's row alone: merely loading an expression folds its constants, and can fail. */
static bool
has_expressions(Relation index)
{
	return !heap_attisnull(index->rd_indextuple, Anum_pg_index_indexprs, NULL) ||
		   !heap_attisnull(index->rd_indextuple, Anum_pg_index_indpred, NULL);
}

void
bring_foreign_rows_home(Relation index, void *unused)
{
	Part part;

	if (!find_foreign_run(index, &part))
		return;
	if (has_expressions(index))
		attempt_evaluation(index, bring_run_home, &part);
	else
		bring_run_home(index, &part);
}
