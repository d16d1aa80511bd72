/*
 * The count scan: a plan node that answers aggregates over `motion && stwindow` from a pratree.
 */
#ifndef PRATREE_COUNT_SCAN_H
#define PRATREE_COUNT_SCAN_H

#include "nodes/extensible.h"

#define COUNT_SCAN_NAME "PratreeCount"

/*
 * In the plan, custom_scan_tlist has the aggregates and custom_exprs the windows. These are the
 * members of custom_private.
 */
typedef enum CountScanPrivate
{
	COUNT_SCAN_INDEXES, /* the OIDs: one for the table, or for each of its partitions */
	COUNT_SCAN_KINDS	/* the AggregateKind of each aggregate */
} CountScanPrivate;

extern const CustomScanMethods count_scan_methods;

/* Defines the setting and installs the planner's hook; for _PG_init(). */
extern void count_scan_install(void);

#endif
