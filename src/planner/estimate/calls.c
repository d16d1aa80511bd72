/*
 * Recognizing and making calls of the extension's functions.
 */
#include "postgres.h"

#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/syscache.h"

#include "planner/estimate/calls.h"
#include "server/query.h"

#define MAX_OWN_ARGUMENTS 4

List *
call_arguments(Node *node, Oid *function)
{
	*function = InvalidOid;
	if (IsA(node, FuncExpr))
	{
		*function = ((FuncExpr *) node)->funcid;
		return ((FuncExpr *) node)->args;
	}
	if (!IsA(node, OpExpr))
		return NIL;
	set_opfuncid((OpExpr *) node);
	*function = ((OpExpr *) node)->opfuncid;
	return ((OpExpr *) node)->args;
}

Oid
find_own_function(Oid schema, const char *name, const Oid *types, int count)
{
	HeapTuple tuple =
		SearchSysCache3(PROCNAMEARGSNSP, CStringGetDatum(name),
						PointerGetDatum(buildoidvector(types, count)), ObjectIdGetDatum(schema));
	Oid function = InvalidOid;

	if (!HeapTupleIsValid(tuple))
		return InvalidOid;
	if (((Form_pg_proc) GETSTRUCT(tuple))->prolang == ClanguageId)
		function = ((Form_pg_proc) GETSTRUCT(tuple))->oid;
	ReleaseSysCache(tuple);
	return function;
}

List *
own_call_arguments(Node *node, const char *name)
{
	Oid types[MAX_OWN_ARGUMENTS] = {0};
	Oid function;
	List *arguments = call_arguments(node, &function);
	int count = list_length(arguments);

	if (count == 0 || count > MAX_OWN_ARGUMENTS)
		return NIL;
	for (int i = 0; i < count; i++)
		types[i] = exprType(list_nth(arguments, i));
	return function == find_own_function(type_schema(types[0]), name, types, count) ? arguments
																					: NIL;
}

static bool
role_may_call(Oid role, Oid function)
{
#if PG_VERSION_NUM >= 160000
	return object_aclcheck(ProcedureRelationId, function, role, ACL_EXECUTE) == ACLCHECK_OK;
#else
	return pg_proc_aclcheck(function, role, ACL_EXECUTE) == ACLCHECK_OK;
#endif
}

bool
may_call(PlannerInfo *root, Oid function)
{
	if (role_may_call(ACL_ID_PUBLIC, function))
		return true;
	root->glob->dependsOnRole = true;
	return role_may_call(GetUserId(), function);
}

Expr *
make_own_call(PlannerInfo *root, Oid function, Oid result_type, List *arguments)
{
	Node *call;
	ListCell *cell;

	if (!OidIsValid(function) || !may_call(root, function))
		return NULL;
	call = (Node *) makeFuncExpr(function, result_type, copyObject(arguments), InvalidOid,
								 InvalidOid, COERCE_EXPLICIT_CALL);
	foreach (cell, arguments)
		if (!IsA(lfirst(cell), Const))
			return (Expr *) call;
	return (Expr *) eval_const_expressions(NULL, call);
}
