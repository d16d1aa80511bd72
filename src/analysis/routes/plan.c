/*
 * Builds the family of diagrams from the last stop backward. A place's weight in one diagram is
 * the length of the best route from it in the diagram after.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "analysis/routes/plan.h"

void
check_site_count(int64 count)
{
	if (count > MAX_SITES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("too many places to find a route through"),
						errdetail("The limit is %d, counting a place once for each stop that it "
								  "could serve.",
								  MAX_SITES)));
}

SiteList
destination_sites(const Errands *errands)
{
	SiteList list = {palloc0(sizeof(Site)), 1};

	list.sites[0].place = errands->destination;
	return list;
}

/* `onward` is NULL where the route ends. The total is infinite where it cannot go on. */
Choice
way_on(const Diagram *onward, const RoutePlace *place)
{
	return onward ? diagram_locate(*onward, place) : (Choice){NULL, 0, 0};
}

/* How many places each category has. */
static int *
count_places(const Errands *errands)
{
	int *counts = palloc0(errands->stop_count * sizeof(int));
	int64 total = errands->destination != NULL;

	for (int i = 0; i < errands->place_count; i++)
		counts[errands->places[i].category]++;
	for (int stop = 0; stop < errands->stop_count; stop++)
		total += counts[errands->category[stop]];
	check_site_count(total);
	return counts;
}

/* Adds the places of a category from which the route can be finished. */
static void
weigh_places(const Errands *errands, int category, const Layer *after, SiteList *list)
{
	MemoryContext scratch = scratch_memory();
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Diagram onward = after ? diagram_build(errands->terrain, after->list) : (Diagram){0};

	for (int i = 0; i < errands->place_count; i++)
	{
		const RoutePlace *place = &errands->places[i];
		Choice choice;

		if (place->category != category)
			continue;
		choice = way_on(after ? &onward : NULL, place);
		if (isfinite(choice.total))
			list->sites[list->count++] = site_of(place, choice);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

RoutePlan *
plan_build(const Errands *errands)
{
	int *counts = count_places(errands);
	RoutePlan *plan = palloc(sizeof(RoutePlan));
	const Layer *after = NULL;

	plan->terrain = errands->terrain;
	plan->stop_count = errands->stop_count;
	plan->names = errands->names;
	plan->layer_count = errands->stop_count + (errands->destination != NULL);
	plan->layers = palloc0(plan->layer_count * sizeof(Layer));
	if (errands->destination != NULL)
	{
		plan->layers[plan->stop_count].list = destination_sites(errands);
		after = &plan->layers[plan->stop_count];
	}
	for (int stop = plan->stop_count - 1; stop >= 0; stop--)
	{
		SiteList *list = &plan->layers[stop].list;
		int category = errands->category[stop];

		list->sites = palloc(counts[category] * sizeof(Site));
		weigh_places(errands, category, after, list);
		drop_hidden_sites(plan->terrain, list);
		after = &plan->layers[stop];
	}
	return plan;
}
