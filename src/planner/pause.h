/*
 * The point, between two rows, at which ANALYZE yields to a cancel or to autovacuum's throttle.
 */
#ifndef PLANNER_PAUSE_H
#define PLANNER_PAUSE_H

#include "commands/vacuum.h"

static inline void
analysis_pause(void)
{
#if PG_VERSION_NUM >= 180000
	vacuum_delay_point(true);
#else
	vacuum_delay_point();
#endif
}

#endif
