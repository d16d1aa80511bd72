/*
 * The count scan in the executor, and in EXPLAIN.
 */
#include "postgres.h"

#include "access/table.h"
#include "catalog/index.h"
#include "commands/explain.h"
#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"
#endif
#include "executor/executor.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/ruleutils.h"
#include "utils/snapmgr.h"

#include "index/pratree/count/rows.h"
#include "index/pratree/count/scan.h"

typedef struct CountScanState
{
	CustomScanState custom;
	List *index_ids;
	List *kinds;
	List *windows;	/* of ExprState */
	List *counters; /* one for each index; none under a plain EXPLAIN */
	bool done;
} CountScanState;

/* Locks each index in the table's mode, as an index scan does, until the transaction ends. */
static void
begin_scan(CustomScanState *node, EState *estate, int flags)
{
	CountScanState *state = (CountScanState *) node;
	CustomScan *plan = (CustomScan *) node->ss.ps.plan;
	LOCKMODE lock = exec_rt_fetch(plan->scan.scanrelid, estate)->rellockmode;
	bool with_included = false;
	ListCell *cell;

	state->index_ids = list_nth(plan->custom_private, COUNT_SCAN_INDEXES);
	state->kinds = list_nth(plan->custom_private, COUNT_SCAN_KINDS);
	state->windows = ExecInitExprList(plan->custom_exprs, &node->ss.ps);
	if (flags & EXEC_FLAG_EXPLAIN_ONLY)
		return;
	if (!IsMVCCSnapshot(estate->es_snapshot))
		elog(ERROR, "a count scan needs an MVCC snapshot");

	foreach (cell, state->kinds)
		with_included |= lfirst_int(cell) != AGGREGATE_ROWS;
	foreach (cell, state->index_ids)
	{
		Relation heap = table_open(IndexGetRelation(lfirst_oid(cell), false), lock);

		state->counters =
			lappend(state->counters, counter_create(heap, index_open(lfirst_oid(cell), lock),
													estate->es_snapshot, with_included));
	}

	/* Otherwise WHERE CURRENT OF would take the result for a row of the table. */
	node->ss.ss_currentRelation = NULL;
}

static Totals
count_matches(CountScanState *state, ExprContext *context)
{
	Datum *windows = palloc(list_length(state->windows) * sizeof(Datum));
	Totals totals = {((Counter *) linitial(state->counters))->included_type,
					 .memory = CurrentMemoryContext};
	ListCell *cell;

	foreach (cell, state->windows)
	{
		bool is_null;

		windows[foreach_current_index(cell)] = ExecEvalExpr(lfirst(cell), context, &is_null);
		if (is_null)
			return totals;
	}
	foreach (cell, state->counters)
	{
		Totals part = counter_count(lfirst(cell), windows, list_length(state->windows));

		totals_merge(&totals, &part);
	}
	return totals;
}

/* The values last until the expression context is reset. */
static void
store_aggregates(CountScanState *state, ExprContext *context, TupleTableSlot *slot)
{
	MemoryContext caller = MemoryContextSwitchTo(context->ecxt_per_tuple_memory);
	Totals totals = count_matches(state, context);

	for (int i = 0; i < list_length(state->kinds); i++)
		slot->tts_values[i] =
			totals_result(&totals, list_nth_int(state->kinds, i), &slot->tts_isnull[i]);
	ExecStoreVirtualTuple(slot);
	MemoryContextSwitchTo(caller);
}

/* Not through ExecScan(), which in an EvalPlanQual recheck would expect rows of the table. */
static TupleTableSlot *
next_row(CustomScanState *node)
{
	CountScanState *state = (CountScanState *) node;
	PlanState *common = &node->ss.ps;
	ExprContext *context = common->ps_ExprContext;
	TupleTableSlot *slot = node->ss.ss_ScanTupleSlot;

	if (state->done)
		return NULL;
	state->done = true;
	ExecClearTuple(slot);
	ResetExprContext(context);
	store_aggregates(state, context, slot);

	context->ecxt_scantuple = slot;
	if (!ExecQual(common->qual, context))
	{
		InstrCountFiltered1(node, 1);
		return NULL;
	}
	return common->ps_ProjInfo != NULL ? ExecProject(common->ps_ProjInfo) : slot;
}

static void
rescan(CustomScanState *node)
{
	((CountScanState *) node)->done = false;
}

static void
end_scan(CustomScanState *node)
{
	ListCell *cell;

	foreach (cell, ((CountScanState *) node)->counters)
	{
		Counter *counter = lfirst(cell);

		index_close(counter->searcher->index, NoLock);
		table_close(counter->heap, NoLock);
	}
}

static void
explain_indexes(const List *index_ids, ExplainState *explain)
{
	List *names = NIL;
	ListCell *cell;

	foreach (cell, index_ids)
	{
		const char *name = get_rel_name(lfirst_oid(cell));

		names =
			lappend(names, (char *) (explain->format == EXPLAIN_FORMAT_TEXT ? quote_identifier(name)
																			: name));
	}
	if (list_length(names) == 1)
		ExplainPropertyText("Index", linitial(names), explain);
	else
		ExplainPropertyList("Indexes", names, explain);
}

static void
explain_work(const List *counters, ExplainState *explain)
{
	int64 nodes = 0;
	int64 subtrees = 0;
	int64 heap_checks = 0;
	ListCell *cell;

	foreach (cell, counters)
	{
		const Counter *counter = lfirst(cell);

		nodes += counter->walked.nodes_visited;
		subtrees += counter->walked.subtrees_accepted;
		heap_checks += counter->heap_checks;
	}
	ExplainPropertyInteger("Nodes Visited", NULL, nodes, explain);
	ExplainPropertyInteger("Subtrees Accepted", NULL, subtrees, explain);
	ExplainPropertyInteger("Heap Checks", NULL, heap_checks, explain);
}

static void
explain_scan(CustomScanState *node, List *ancestors, ExplainState *explain)
{
	CountScanState *state = (CountScanState *) node;
	CustomScan *plan = (CustomScan *) node->ss.ps.plan;
	List *context = set_deparse_context_plan(explain->deparse_cxt, &plan->scan.plan, ancestors);

	explain_indexes(state->index_ids, explain);
	ExplainPropertyText(
		"Window", deparse_expression((Node *) plan->custom_exprs, context, true, false), explain);
	if (explain->analyze && state->counters != NIL)
		explain_work(state->counters, explain);
}

static const CustomExecMethods executor_methods = {.CustomName = COUNT_SCAN_NAME,
												   .BeginCustomScan = begin_scan,
												   .ExecCustomScan = next_row,
												   .EndCustomScan = end_scan,
												   .ReScanCustomScan = rescan,
												   .ExplainCustomScan = explain_scan};

static Node *
create_state(CustomScan *plan)
{
	CountScanState *state = palloc0(sizeof(CountScanState));

	NodeSetTag(state, T_CustomScanState);
	state->custom.methods = &executor_methods;
	return (Node *) state;
}

const CustomScanMethods count_scan_methods = {COUNT_SCAN_NAME, create_state};
