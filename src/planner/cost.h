/*
 * What the operators and the indexes cost. Work is counted in units of cpu_operator_cost, of which
 * one is some ten nanoseconds; the `plans` benchmark checks the choices that follow.
 */
#ifndef PLANNER_COST_H
#define PLANNER_COST_H

/* For _PG_init(). */
extern void index_cost_install(void);

#endif
