/*
 * The library's entry point: registers options, settings and hooks.
 */
#include "postgres.h"

#include "fmgr.h"
#include "utils/guc.h"

#include "analysis/road_graph/sealed_cache.h"
#include "archive/planning.h"
#include "archive/replica.h"
#include "archive/tail_search.h"
#include "index/mvrtree/options.h"
#include "index/pratree/count/scan.h"
#include "index/pratree/pratree.h"
#include "index/runs/merge_worker.h"
#include "planner/estimate/implied_conditions.h"
#include "planner/estimate/index_cost.h"
#include "planner/pruning/pruning.h"
#include "server/mistakes.h"
#include "server/vector_setting.h"

PG_MODULE_MAGIC;

#if PG_VERSION_NUM < 160000
void _PG_init(void);
#endif

void
_PG_init(void)
{
	sealed_cache_define_setting();
	vector_define_setting();
	mistakes_define_setting();
	merge_worker_define_setting();
	mvrtree_define_options();
	pratree_define_options();
	pratree_watch_partitioned_indexes();
	count_scan_install();
	index_cost_install();
	archive_planning_install();
	archive_replica_install();
	tail_search_install();
	implied_conditions_install();
	pruning_install();
	MarkGUCPrefixReserved("spatiotemporal");
}
