/*
 * The windows that a key must touch for a condition to be true:
 *
 *		key && w, or as a function		w
 *		key <-> w <= d					stwindow_widened(w, d)
 *		lifetime(key) && p				stwindow_since_start(p) and stwindow_until_end(p)
 *
 * The last takes two windows because the period may lie in a gap of the track.
 */
#ifndef ESTIMATE_IMPLIED_WINDOWS_H
#define ESTIMATE_IMPLIED_WINDOWS_H

#include "nodes/pathnodes.h"

typedef struct WindowMatcher
{
	PlannerInfo *root;
	IndexOptInfo *index; /* may be NULL */
	Node *key;			 /* with an index, its key as the last condition that matched has it */
	Oid schema;
	Oid window_type;
} WindowMatcher;

/* For the key of an mvrtree or a pratree, or for any expression that is a trajectory. */
extern WindowMatcher matcher_of_index(PlannerInfo *root, IndexOptInfo *index);
extern WindowMatcher matcher_of_expression(PlannerInfo *root, Node *key);

/* Expressions of type stwindow. None is volatile or has a subplan. */
extern List *implied_windows(WindowMatcher *matcher, Node *clause);

#endif
