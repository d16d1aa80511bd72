/*
 * Offering the planner a count scan for an ungrouped aggregate over one table, when a pratree
 * of it, or one of each partition, answers all of its conditions and has all that its aggregates
 * need.
 *
 * The library is loaded at the latest when the planner opens the table's indexes, which is before
 * it plans any aggregate. So the hook is in place for a connection's first query.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "optimizer/appendinfo.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/planner.h"
#include "optimizer/tlist.h"
#include "parser/parsetree.h"
#include "utils/guc.h"

#include "index/pratree/count/match.h"
#include "index/pratree/count/scan.h"

/* The cost, as a share of the cheapest way to fetch the rows: in the index, and in the heap. */
#define INDEX_COST_SHARE 0.05
#define HEAP_COST_SHARE 0.6

/* The members of a path's custom_private. */
enum
{
	PATH_TABLE,
	PATH_AGGREGATES,
	PATH_WINDOWS,
	PATH_HAVING,
	PATH_FOR_PLAN
};

/* How a table, or all of its partitions that have not been pruned, can be counted. */
typedef struct CountSources
{
	List *index_ids;
	List *windows;
	List *kinds;
	Cost cost;
} CountSources;

static bool enable_count_scan = true;
static create_upper_paths_hook_type previous_hook;

static bool
has_plain_aggregates(const PlannerInfo *root)
{
	const Query *query = root->parse;

	return query->hasAggs && query->groupClause == NIL && query->groupingSets == NIL &&
		   !root->hasPseudoConstantQuals;
}

/* Row security has to see each row, so the scan stands aside for it. */
static bool
is_plain_table(PlannerInfo *root, RelOptInfo *table)
{
	const RangeTblEntry *entry;

	if (table->reloptkind != RELOPT_BASEREL || table->rtekind != RTE_RELATION ||
		IS_DUMMY_REL(table) || !bms_is_empty(table->lateral_relids))
		return false;
	entry = planner_rt_fetch(table->relid, root);
	return entry->tablesample == NULL && entry->securityQuals == NIL;
}

static Plan *
plan_of_path(PlannerInfo *root, RelOptInfo *output, CustomPath *path, List *targets, List *clauses,
			 List *children)
{
	CustomScan *plan = makeNode(CustomScan);

	plan->scan.plan.targetlist = targets;
	plan->scan.plan.qual = list_nth(path->custom_private, PATH_HAVING);
	plan->scan.scanrelid = intVal(list_nth(path->custom_private, PATH_TABLE));
	plan->custom_scan_tlist =
		add_to_flat_tlist(NIL, list_nth(path->custom_private, PATH_AGGREGATES));
	plan->custom_exprs = list_nth(path->custom_private, PATH_WINDOWS);
	plan->custom_private = list_nth(path->custom_private, PATH_FOR_PLAN);
	plan->methods = &count_scan_methods;
	return &plan->scan.plan;
}

static const CustomPathMethods path_methods = {COUNT_SCAN_NAME, plan_of_path};

static CustomPath *
create_path(PlannerInfo *root, Cost cost, RelOptInfo *output, List *having)
{
	CustomPath *custom = makeNode(CustomPath);
	Path *path = &custom->path;
	QualCost having_cost;

	cost_qual_eval(&having_cost, having, root);
	path->pathtype = T_CustomScan;
	path->parent = output;
	path->pathtarget = output->reltarget;
	path->parallel_safe = output->consider_parallel;
	path->rows = 1;
	path->startup_cost =
		cost + having_cost.startup + having_cost.per_tuple + output->reltarget->cost.startup;
	path->total_cost = path->startup_cost + cpu_tuple_cost + output->reltarget->cost.per_tuple;
	custom->methods = &path_methods;
	return custom;
}

/*
 * Takes the first index that gives what those of the other partitions do. The scan does a part of
 * what an index scan does: it returns no row, and reads only the heap pages that are not
 * all-visible.
 */
static bool
add_index_of(PlannerInfo *root, RelOptInfo *table, List *aggregates, CountSources *sources)
{
	ListCell *cell;

	foreach (cell, table->indexlist)
	{
		IndexOptInfo *index = lfirst(cell);
		List *windows = windows_for_index(root, index);
		List *kinds = windows != NIL ? kinds_for_index(root, index, aggregates) : NIL;

		if (kinds == NIL || (sources->index_ids != NIL &&
							 (!equal(windows, sources->windows) || !equal(kinds, sources->kinds))))
			continue;
		sources->index_ids = lappend_oid(sources->index_ids, index->indexoid);
		sources->windows = windows;
		sources->kinds = kinds;
		sources->cost += table->cheapest_total_path->total_cost *
						 (INDEX_COST_SHARE + HEAP_COST_SHARE * (1 - table->allvisfrac));
		return true;
	}
	return false;
}

/* False if any table that holds rows has no such index. The aggregates are in the table's terms. */
static bool
add_sources(PlannerInfo *root, RelOptInfo *table, List *aggregates, CountSources *sources)
{
	ListCell *cell;

	check_stack_depth();
	if (IS_DUMMY_REL(table))
		return true;
	if (!planner_rt_fetch(table->relid, root)->inh)
		return add_index_of(root, table, aggregates, sources);
	foreach (cell, root->append_rel_list)
	{
		AppendRelInfo *child = lfirst(cell);

		if (child->parent_relid == table->relid &&
			!add_sources(root, find_base_rel(root, (int) child->child_relid),
						 (List *) adjust_appendrel_attrs(root, (Node *) aggregates, 1, &child),
						 sources))
			return false;
	}
	return true;
}

static void
consider_table(PlannerInfo *root, RelOptInfo *table, RelOptInfo *output, List *having)
{
	List *aggregates = list_concat_unique(
		NIL, pull_var_clause((Node *) list_make2(output->reltarget->exprs, having),
							 PVC_INCLUDE_AGGREGATES | PVC_INCLUDE_PLACEHOLDERS));
	CountSources sources = {0};
	CustomPath *path;

	if (!add_sources(root, table, aggregates, &sources) || sources.index_ids == NIL)
		return;
	path = create_path(root, sources.cost, output, having);
	path->custom_private = list_make5(makeInteger((int) table->relid), aggregates, sources.windows,
									  having, list_make2(sources.index_ids, sources.kinds));
	add_path(output, &path->path);
}

/* The scan stands in for an index-only scan, so the settings that forbid one forbid it too. */
static void
add_count_paths(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input, RelOptInfo *output,
				void *extra)
{
	if (previous_hook != NULL)
		previous_hook(root, stage, input, output, extra);
	if (stage != UPPERREL_GROUP_AGG || !enable_count_scan || !enable_indexscan ||
		!enable_indexonlyscan || !has_plain_aggregates(root) || !is_plain_table(root, input))
		return;
	consider_table(root, input, output, (List *) ((GroupPathExtraData *) extra)->havingQual);
}

void
count_scan_install(void)
{
	DefineCustomBoolVariable("spatiotemporal.enable_count_scan",
							 "Enables the planner's use of a pratree's aggregates.", NULL,
							 &enable_count_scan, true, PGC_USERSET, GUC_EXPLAIN, NULL, NULL, NULL);
	RegisterCustomScanMethods(&count_scan_methods);
	previous_hook = create_upper_paths_hook;
	create_upper_paths_hook = add_count_paths;
}
