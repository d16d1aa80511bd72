/*
 * Recognizing and making calls of the extension's functions, while a query is planned.
 */
#ifndef ESTIMATE_CALLS_H
#define ESTIMATE_CALLS_H

#include "nodes/pathnodes.h"

/* The arguments of a function or operator, or NIL. */
extern List *call_arguments(Node *node, Oid *function);

/*
 * The extension's function for such arguments, or InvalidOid. An older catalog lacks some, and
 * anyone may have taken the name, but only a superuser for a function in C.
 */
extern Oid find_own_function(Oid schema, const char *name, const Oid *types, int count);

/* The arguments if the node calls that function, whose first argument has the extension's type. */
extern List *own_call_arguments(Node *node, const char *name);

static inline bool
is_known_constant(const Node *node)
{
	return IsA(node, Const) && !((const Const *) node)->constisnull;
}

/* A query must not fail for lack of a privilege on a function that it does not name. */
extern bool may_call(PlannerInfo *root, Oid function);

/* Worked out now if all the arguments are constants. NULL unless the user may call it. */
extern Expr *make_own_call(PlannerInfo *root, Oid function, Oid result_type, List *arguments);

#endif
