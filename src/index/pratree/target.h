/*
 * A window as one run sees it, and which children of a node or rows of a leaf meet it.
 *
 * "Possible" holds everything for which the operator is true, and "certain" nothing for which it
 * is false. Rounding is allowed for in both directions.
 */
#ifndef PRATREE_TARGET_H
#define PRATREE_TARGET_H

#include "index/pratree/page_test.h"
#include "types/window/motion_tests.h"

typedef struct Target
{
	const Window *window;
	bool sphere;
	int cover_count;
	PageProbe *covers; /* whatever touches the window touches one of them */
	bool has_interior;
	PageProbe interior; /* whatever touches this touches the window */
} Target;

extern Target target_create(const Window *window, int32 srid, const PratreeHeader *header);

/* Makes "possible" hold everything within a distance of the window. "Certain" is unchanged. */
extern void target_widen(Target *target, double distance);

extern Mask possible_children(const Target *target, const PratreeNode *node);
extern Mask possible_rows(const Target *target, const Leaf *leaf, const Columns *columns);

/* A child is certain if all the rows under it are. */
extern Mask certain_children(const Target *target, const PratreeNode *node);
extern Mask certain_rows(const Target *target, const Leaf *leaf, const Columns *columns);

#endif
