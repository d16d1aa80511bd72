/*
 * The point, between two pages, at which long work yields to a cancel or to VACUUM's throttle.
 */
#ifndef RUNS_PAUSE_H
#define RUNS_PAUSE_H

#include "commands/vacuum.h"

static inline void
pause_if_vacuuming(void)
{
#if PG_VERSION_NUM >= 180000
	vacuum_delay_point(false);
#else
	vacuum_delay_point();
#endif
}

#endif
