/*
 * Arguments that the SQL functions of this folder have in common.
 */
#ifndef SCENES_ARGUMENTS_H
#define SCENES_ARGUMENTS_H

#include "fmgr.h"

#include "scenes/course.h"

static inline double
threshold_argument(FunctionCallInfo fcinfo, int position, const char *name)
{
	double value = PG_GETARG_FLOAT8(position);

	if (!(value >= 0))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("%s must not be negative or NaN", name)));
	return value;
}

/* The jitter is always the last argument. */
static inline double
jitter_argument(FunctionCallInfo fcinfo)
{
	int last = PG_NARGS() - 1;

	if (PG_ARGISNULL(last))
		return JITTER_UNKNOWN;
	return Min(threshold_argument(fcinfo, last, "jitter"), 4 * MAX_COORDINATE);
}

#endif
