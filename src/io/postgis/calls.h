/*
 * Geometries as arguments and results. A geometry is opaque here: it is read and made through its
 * type's send and receive functions, so nothing links against PostGIS or depends on the schema that
 * it is in. The functions that take a call own its fn_extra.
 */
#ifndef POSTGIS_CALLS_H
#define POSTGIS_CALLS_H

#include "fmgr.h"

#include "io/postgis/wkb.h"

/* A geometry or geography that is no argument of its own. */
extern WkbGeometry geometry_read(Oid type, Datum value);

/* A function has at most one argument that is a geometry or a geography. */
extern WkbGeometry geometry_argument(FunctionCallInfo fcinfo, int argument);
extern Datum geometry_result(FunctionCallInfo fcinfo, StringInfo bytes);

/* A copy of the call, with an fn_extra of its own that lasts as long as the original's. */
extern FunctionCallInfo inner_call(FunctionCallInfo fcinfo);

/* That fn_extra, for a function that makes no inner call. NULL at first. */
extern void **call_site_memory(FunctionCallInfo fcinfo);

#endif
