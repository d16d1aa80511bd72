/*
 * Remembering, for one statement, the small trajectories that it fetches from TOAST again and
 * again: in a join, or to call several functions on each.
 */
#ifndef TRAJECTORY_TOAST_MEMO_H
#define TRAJECTORY_TOAST_MEMO_H

/* A new plain copy of a value that is in TOAST on disk. */
extern struct varlena *detoast_with_memo(struct varlena *value);

#endif
