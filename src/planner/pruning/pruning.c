/*
 * Showing the planner conditions on a partition key, at just the moments at which it prunes. No
 * scan gets them, so they cost nothing for a row and change no estimate.
 *
 * While planning: expand_partitioned_rtentry() prunes by the table's baserestrictinfo, and then
 * builds each partition that is left. get_relation_info_hook is called for a relation just before
 * apply_child_basequals() copies its parent's conditions. So there a partitioned table's key
 * conditions are added, and its first partition takes them away again.
 *
 * While executing: create_append_plan() makes the steps of pruning from the baserestrictinfo and
 * the ppi_clauses of the topmost parent, and an Append tests neither. So once that parent has its
 * paths, it gets the key conditions of all the partitioned tables under it, each in its own table's
 * terms.
 *
 * The support function of && has loaded the library before either.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "optimizer/appendinfo.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/plancat.h"
#include "optimizer/restrictinfo.h"
#include "parser/parsetree.h"

#include "planner/pruning/key_conditions.h"
#include "planner/pruning/pruning.h"

static get_relation_info_hook_type next_info_hook;
static set_rel_pathlist_hook_type next_paths_hook;

/* NULL unless the relation is a partition, a child or a member of a UNION ALL. */
static RelOptInfo *
parent_of(PlannerInfo *root, const RelOptInfo *relation)
{
	return relation->reloptkind == RELOPT_OTHER_MEMBER_REL
			   ? find_base_rel(root, (int) root->append_rel_array[relation->relid]->parent_relid)
			   : NULL;
}

static void
remove_key_conditions(RelOptInfo *relation)
{
	ListCell *cell;

	foreach (cell, relation->baserestrictinfo)
		if (is_key_condition(lfirst(cell)))
			relation->baserestrictinfo = foreach_delete_current(relation->baserestrictinfo, cell);
}

/* The clauses that a relation's row must meet to have any effect on a query's result. */
typedef struct Filters
{
	Index relid;
	List *clauses;
	bool is_nullable; /* by a join below; clauses above that might pass a row of nulls */
} Filters;

static void
add_filters(Filters *filters, const Node *clauses)
{
	if (!filters->is_nullable && clauses != NULL && IsA(clauses, List))
		filters->clauses = list_concat(filters->clauses, (const List *) clauses);
}

/* Whether this part of the join tree has the relation. Right joins have been turned round by now.
 */
static bool
find_filters(const Node *node, Filters *filters)
{
	const JoinExpr *join = (const JoinExpr *) node;
	bool is_left;
	ListCell *cell;

	check_stack_depth();
	if (IsA(node, RangeTblRef))
		return ((const RangeTblRef *) node)->rtindex == (int) filters->relid;
	if (IsA(node, FromExpr))
	{
		foreach (cell, ((const FromExpr *) node)->fromlist)
			if (find_filters(lfirst(cell), filters))
			{
				add_filters(filters, ((const FromExpr *) node)->quals);
				return true;
			}
		return false;
	}
	is_left = find_filters(join->larg, filters);
	if (!is_left && !find_filters(join->rarg, filters))
		return false;
	if (!IS_OUTER_JOIN(join->jointype))
		add_filters(filters, join->quals);
	else if (join->jointype != JOIN_LEFT && join->jointype != JOIN_ANTI)
		filters->is_nullable = true;
	else if (!is_left)
	{
		add_filters(filters, join->quals);
		filters->is_nullable = true;
	}
	return true;
}

/* Its baserestrictinfo is yet to be filled. */
static void
restrict_table(PlannerInfo *root, RelOptInfo *table, List *declarations)
{
	Filters filters = {table->relid};

	if (root->parse->jointree != NULL)
		find_filters((Node *) root->parse->jointree, &filters);
	table->baserestrictinfo = list_concat(
		table->baserestrictinfo, key_conditions(root, declarations, filters.clauses, NULL, true));
}

/* The hook is not called for another kind of member, which would so get a sibling's conditions. */
static bool
has_only_tables(PlannerInfo *root, const RelOptInfo *parent)
{
	ListCell *cell;

	if (parent->rtekind == RTE_RELATION)
		return true;
	foreach (cell, root->append_rel_list)
	{
		const AppendRelInfo *member = lfirst(cell);

		if (member->parent_relid == parent->relid &&
			planner_rt_fetch(member->child_relid, root)->rtekind != RTE_RELATION)
			return false;
	}
	return true;
}

/* By way of its parent, since its own baserestrictinfo is about to be replaced. */
static void
restrict_member(PlannerInfo *root, RelOptInfo *table, RelOptInfo *parent, List *declarations)
{
	Node *clauses;

	if (!has_only_tables(root, parent))
		return;
	clauses = adjust_appendrel_attrs(
		root, (Node *) extract_actual_clauses(parent->baserestrictinfo, false), 1,
		&root->append_rel_array[table->relid]);
	parent->baserestrictinfo = list_concat_copy(
		parent->baserestrictinfo, key_conditions_for_child(root, declarations, (List *) clauses));
}

static void
add_conditions_for_planning(PlannerInfo *root, Oid table_id, bool inherited, RelOptInfo *table)
{
	RelOptInfo *parent = parent_of(root, table);
	List *declarations = NIL;

	if (next_info_hook != NULL)
		next_info_hook(root, table_id, inherited, table);
	if (parent != NULL)
		remove_key_conditions(parent);
	if (inherited && table->part_scheme != NULL && enable_partition_pruning)
		declarations = time_declarations(root, table);
	if (declarations != NIL && parent != NULL)
		restrict_member(root, table, parent, declarations);
	else if (declarations != NIL)
		restrict_table(root, table, declarations);
}

static RelOptInfo *
top_parent_of(PlannerInfo *root, RelOptInfo *relation)
{
	for (RelOptInfo *parent; (parent = parent_of(root, relation)) != NULL;)
		relation = parent;
	return relation;
}

/* The clauses of joins that any path of the table tests, if it has these parameters. */
static List *
parameterized_clauses(const RelOptInfo *table, Relids outer)
{
	Relids joined = bms_union(table->relids, outer);
	List *clauses = NIL;
	ListCell *cell;

	foreach (cell, table->joininfo)
		if (join_clause_is_movable_into(lfirst(cell), table->relids, joined))
			clauses = lappend(clauses, lfirst_node(RestrictInfo, cell)->clause);
	return clauses;
}

static void
restrict_top_parent(PlannerInfo *root, RelOptInfo *top, RelOptInfo *table)
{
	List *declarations = time_declarations(root, table);
	List *clauses = extract_actual_clauses(table->baserestrictinfo, false);
	ListCell *cell;

	top->baserestrictinfo = list_concat_copy(
		top->baserestrictinfo, key_conditions(root, declarations, clauses, NULL, false));
	foreach (cell, top->ppilist)
	{
		ParamPathInfo *parameters = lfirst(cell);
		Relids outer = parameters->ppi_req_outer;

		parameters->ppi_clauses = list_concat_copy(
			parameters->ppi_clauses,
			key_conditions(root, declarations, parameterized_clauses(table, outer), outer, false));
	}
}

static void
add_conditions_for_execution(PlannerInfo *root, RelOptInfo *top, Index number, RangeTblEntry *entry)
{
	if (next_paths_hook != NULL)
		next_paths_hook(root, top, number, entry);
	if (!entry->inh || !enable_partition_pruning)
		return;
	remove_key_conditions(top);
	if (top->reloptkind != RELOPT_BASEREL || IS_DUMMY_REL(top))
		return;
	for (int i = 1; i < root->simple_rel_array_size; i++)
	{
		RelOptInfo *table = root->simple_rel_array[i];

		if (table != NULL && IS_PARTITIONED_REL(table) && top_parent_of(root, table) == top)
			restrict_top_parent(root, top, table);
	}
}

void
pruning_install(void)
{
	next_info_hook = get_relation_info_hook;
	get_relation_info_hook = add_conditions_for_planning;
	next_paths_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = add_conditions_for_execution;
}
