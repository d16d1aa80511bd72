/*
 * What a scan costs.
 */
#include "postgres.h"

#include "utils/selfuncs.h"

#include "runs/callbacks.h"

void
runs_estimate_cost(PlannerInfo *root, IndexPath *path, double loop_count, Cost *startup_cost,
				   Cost *total_cost, Selectivity *selectivity, double *correlation, double *pages)
{
	GenericCosts costs = {0};

	genericcostestimate(root, path, loop_count, &costs);
	*startup_cost = path->indexorderbys == NIL ? costs.indexTotalCost : costs.indexStartupCost;
	*total_cost = costs.indexTotalCost;
	*selectivity = costs.indexSelectivity;
	*correlation = 0;
	*pages = costs.numIndexPages;
}
