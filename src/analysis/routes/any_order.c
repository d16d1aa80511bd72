/*
 * Visits categories in the best order, by Held and Karp's recurrence: one diagram for each subset
 * of the stops, where a plan has one for each suffix.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "analysis/routes/any_order.h"
#include "base/array.h"

/* The first stop of a category that a subset lacks, or -1. Such stops are interchangeable. */
static int
missing_stop(const Errands *errands, int subset, int category)
{
	for (int stop = category; stop < errands->stop_count; stop++)
		if (errands->category[stop] == category && (subset & (1 << stop)) == 0)
			return stop;
	return -1;
}

/* Puts each possible stop in front of those of subset `later`. Returns how many sites that made. */
static int
extend_subset(const Errands *errands, const double *from_start, SiteList *subsets, int *capacities,
			  int later, const Diagram *onward)
{
	int added = 0;

	for (int i = 0; i < errands->place_count; i++)
	{
		const RoutePlace *place = &errands->places[i];
		int stop = missing_stop(errands, later, place->category);
		Choice choice = stop < 0 ? NO_CHOICE : way_on(onward, place);

		if (within_horizon(errands->terrain, from_start[i] + choice.total))
		{
			int subset = later | (1 << stop);
			SiteList *list = &subsets[subset];

			*array_append(list->sites, list->count, capacities[subset]) = site_of(place, choice);
			added++;
		}
	}
	return added;
}

/* A subset's number exceeds those of its own subsets, so they are complete before it is used. */
SiteList *
sites_by_subset(const Errands *errands, const double *from_start, const Diagram *ending)
{
	Terrain terrain = errands->terrain;
	int everything = (1 << errands->stop_count) - 1;
	SiteList *subsets = palloc0((everything + 1) * sizeof(SiteList));
	int *capacities = array_new_zeroed(int, everything + 1);
	MemoryContext scratch = scratch_memory();
	int64 site_count = extend_subset(errands, from_start, subsets, capacities, 0, ending);

	for (int later = 1; later <= everything; later++)
	{
		SiteList *list = &subsets[later];
		MemoryContext caller;
		Diagram onward;

		if (list->count == 0)
			continue;
		site_count -= list->count;
		drop_hidden_sites(terrain, list);
		site_count += list->count;
		array_resize(list->sites, list->count);
		if (later == everything)
			break;

		caller = MemoryContextSwitchTo(scratch);
		onward = diagram_build(terrain, *list);
		MemoryContextSwitchTo(caller);
		site_count += extend_subset(errands, from_start, subsets, capacities, later, &onward);
		check_site_count(site_count);
		MemoryContextReset(scratch);
	}
	pfree(capacities);
	return subsets;
}
