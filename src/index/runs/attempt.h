/*
 * Doing work that an index can do without.
 */
#ifndef RUNS_ATTEMPT_H
#define RUNS_ATTEMPT_H

#include "utils/rel.h"

typedef void (*OptionalWork)(Relation index, void *context);

/*
 * If the work runs out of disk space, temporary space or memory, this gives back all that it held,
 * reports the cause at `level`, and returns false. Other errors pass. The caller must hold no
 * lightweight lock, and the work may change nothing but the index. What it allocates is freed.
 */
extern bool attempt_work(Relation index, OptionalWork work, void *context, int level);

/*
 * For work within attempt_work() that evaluates an index's expressions, which can fail in any way.
 * Such an error is reported as a warning; a shortage, damage and a cancellation pass. This takes a
 * subtransaction, so in parallel mode the work is left undone.
 */
extern void attempt_evaluation(Relation index, OptionalWork work, void *context);

#endif
