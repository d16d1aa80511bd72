/*
 * Windows that their maker keeps, and returns again when its arguments repeat, as they do in a
 * join. They are read-only expanded values: detoasting gives the usual bytes, but a reader can keep
 * what it has worked out with the value itself.
 */
#ifndef WINDOW_KEPT_H
#define WINDOW_KEPT_H

#include "fmgr.h"

#include "geometry/period.h"

/* What a call asks for besides its first argument, which has a variable length. No padding. */
typedef struct WindowRequest
{
	const void *bytes;
	Size size;
} WindowRequest;

/* The usual request. */
typedef struct WindowReach
{
	double radius;
	Period period;
} WindowReach;

/* Makes a stored window from nothing but the first argument and the request. */
typedef Datum (*WindowMaker)(FunctionCallInfo fcinfo, WindowRequest request);

/* `memory` is NULL at first, and lasts as long as the function's fn_mcxt. */
extern Datum window_made_once(FunctionCallInfo fcinfo, void **memory, WindowRequest request,
							  WindowMaker make);

/* The same with fn_extra as the memory, unless the first argument is too small for that to pay. */
extern Datum large_window_made_once(FunctionCallInfo fcinfo, WindowRequest request,
									WindowMaker make);

/* A pointer for the readers of a kept window, and the context that it lives in; otherwise NULL. */
extern void **kept_window_memory(Datum window, MemoryContext *context);

#endif
