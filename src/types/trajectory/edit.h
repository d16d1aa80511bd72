/*
 * Small changes to a trajectory: one more fix, other times, fewer fixes.
 */
#ifndef TRAJECTORY_EDIT_H
#define TRAJECTORY_EDIT_H

#include "types/trajectory/append.h"

/* Moves a fix, unchecked. */
extern void track_set_place(Track *track, int fix, Rect where);

/* As append_fix_call(), for a fix at any time. */
extern Datum insert_fix_call(FunctionCallInfo fcinfo, const AppendedFix *fix);

#endif
