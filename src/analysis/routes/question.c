/*
 * Answers one question, looking only at places that are not far out of the way.
 *
 * The best route is no shorter than the detour to its most remote category, and no longer than a
 * greedy route. The search starts with a horizon just above the first and widens it toward the
 * second, until a route fits within it.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "analysis/routes/any_order.h"
#include "analysis/routes/detours.h"
#include "analysis/routes/question.h"

/* A bound may be the best route's own length, summed in another order. */
#define HORIZON_MARGIN (1 + 1e-9)

/* More than a route's length loses where the squares of tiny distances underflow. */
#define UNDERFLOW_MARGIN 1e-150

/* The horizon starts this share of the way between the bounds, and the step grows by a factor. */
#define FIRST_EXCESS 1e-5
#define WIDENING 3
#define MAX_SEARCHES 40

/* Of the places in wanted categories, the one with the least detour; -1 if none can be reached. */
static int
greedy_step(const Question *question, const RoutePlace *from, const bool *wanted, double *leg)
{
	const Errands *errands = &question->errands;
	MemoryContext scratch = scratch_memory();
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Diagram around = diagram_around(errands->terrain, from);
	double least = INFINITY;
	int best = -1;

	for (int i = 0; i < errands->place_count; i++)
		if (wanted[errands->places[i].category])
		{
			double distance = diagram_locate(around, &errands->places[i]).total;

			if (distance + question->to_end[i] < least)
			{
				least = distance + question->to_end[i];
				*leg = distance;
				best = i;
			}
		}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return best;
}

/* Infinite if one-way streets lead the greedy route into a dead end. */
static double
greedy_length(const Question *question)
{
	const Errands *errands = &question->errands;
	bool *wanted = palloc0(errands->stop_count * sizeof(bool));
	const RoutePlace *from = question->start;
	double length = 0;

	if (question->any_order)
		for (int stop = 0; stop < errands->stop_count; stop++)
			wanted[errands->category[stop]] = true;
	for (int stop = 0; stop < errands->stop_count; stop++)
	{
		double leg = 0;
		int best;

		if (question->any_order && errands->category[stop] != stop)
			continue;
		if (!question->any_order)
			wanted[errands->category[stop]] = true;
		best = greedy_step(question, from, wanted, &leg);
		if (best < 0)
			return INFINITY;
		from = &errands->places[best];
		wanted[from->category] = false;
		length += leg;
	}
	return length + way_on(question->ending, from).total;
}

/*
 * The best route, if that is no longer than `limit`; otherwise a longer one, or none. `detour`
 * gets an estimate of the best route's length.
 */
static Choice
search_within(Question question, double limit, double *detour)
{
	const Errands *errands = &question.errands;
	SiteList first;

	question.errands.terrain.horizon = limit * HORIZON_MARGIN + UNDERFLOW_MARGIN;
	*detour = drop_far_places(&question);
	if (!within_horizon(errands->terrain, *detour))
		return NO_CHOICE;
	if (question.any_order)
		first = sites_by_subset(errands, question.from_start,
								question.ending)[(1 << errands->stop_count) - 1];
	else
		first = plan_build(errands)->layers[0].list;
	return diagram_locate(diagram_build(errands->terrain, first), question.start);
}

Choice
answer_question(const Errands *errands, const RoutePlace *start, bool any_order)
{
	Question question = pose_question(errands, start, any_order);
	double estimate = longest_detour(&question);
	double longest = greedy_length(&question);
	double excess = (longest - estimate) * FIRST_EXCESS;
	double detour;

	/* On roads the work depends on the network more than on the places, so one search is best. */
	for (int i = 0; i < MAX_SEARCHES && errands->terrain.network == NULL; i++)
	{
		double limit = estimate + excess;
		MemoryContext scratch, caller;
		Choice best;

		if (limit >= longest)
			break;
		scratch = scratch_memory();
		caller = MemoryContextSwitchTo(scratch);
		best = search_within(question, limit, &detour);
		MemoryContextSwitchTo(caller);
		if (best.total <= tie_limit(limit))
			return best;
		MemoryContextDelete(scratch);
		longest = Min(longest, best.total);
		if (detour < limit + excess)
			excess *= WIDENING;
		estimate = Max(estimate, detour);
	}
	return search_within(question, longest, &detour);
}
