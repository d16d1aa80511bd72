/*
 * Skipping the partitions that a window's time rules out.
 */
#ifndef PRUNING_PRUNING_H
#define PRUNING_PRUNING_H

/* Installs the planner's hooks; for _PG_init(). */
extern void pruning_install(void);

#endif
