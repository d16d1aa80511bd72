/*
 * The conditions on a partition key that follow from windows, by what the table declares.
 */
#ifndef PRUNING_KEY_CONDITIONS_H
#define PRUNING_KEY_CONDITIONS_H

#include "nodes/pathnodes.h"

/*
 * A partitioned table's calls of lies_within() in valid CHECK constraints, and of ring_partition()
 * in its key, in the terms of its range table entry. The planner has locked it.
 */
extern List *time_declarations(PlannerInfo *root, RelOptInfo *table);

/*
 * RestrictInfos that are true of each row for which all the clauses are. Windows may use the
 * columns of `outer`. Unless `constant_too`, constant windows are passed over.
 */
extern List *key_conditions(PlannerInfo *root, List *declarations, List *clauses, Relids outer,
							bool constant_too);

/*
 * The same, for a parent to hand on to one child. They need not hold for its other children, so
 * they are in a form from which constraint exclusion cannot conclude that the whole parent is
 * empty.
 */
extern List *key_conditions_for_child(PlannerInfo *root, List *declarations, List *clauses);

/* Also of a copy that the planner has made for a child. */
extern bool is_key_condition(const RestrictInfo *condition);

#endif
