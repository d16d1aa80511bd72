/*
 * Rules out the places that no route within the horizon can visit.
 *
 * A route through a place is at least as long as the way from the start through that place alone.
 * That says little when some other category lies far off. So the most remote categories are added
 * one at a time, and each place is judged by the best route through it and all of those.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "analysis/routes/any_order.h"
#include "analysis/routes/detours.h"

/* The work doubles with each remote category, so leaving out this many keeps it a small share. */
#define UNEXAMINED_STOPS 3

static void
allocate_lengths(Question *question, int count)
{
	question->from_start = palloc(count * sizeof(double));
	question->to_end = palloc(count * sizeof(double));
	question->through = palloc(count * sizeof(double));
}

Question
pose_question(const Errands *errands, const RoutePlace *start, bool any_order)
{
	Question question = {.errands = *errands, .any_order = any_order, .start = start};
	Diagram *ends = palloc(2 * sizeof(Diagram));

	ends[0] = diagram_around(errands->terrain, start);
	question.beginning = &ends[0];
	if (errands->destination != NULL)
	{
		ends[1] = diagram_build(errands->terrain, destination_sites(errands));
		question.ending = &ends[1];
	}
	allocate_lengths(&question, errands->place_count);
	for (int i = 0; i < errands->place_count; i++)
	{
		question.from_start[i] = way_on(question.beginning, &errands->places[i]).total;
		question.to_end[i] = way_on(question.ending, &errands->places[i]).total;
		question.through[i] = question.from_start[i] + question.to_end[i];
	}
	return question;
}

/* For each category, the least bound of its places. */
static double *
least_by_category(const Question *question)
{
	const Errands *errands = &question->errands;
	double *least = palloc(errands->stop_count * sizeof(double));

	for (int stop = 0; stop < errands->stop_count; stop++)
		least[stop] = errands->category[stop] == stop ? INFINITY : 0;
	for (int i = 0; i < errands->place_count; i++)
	{
		int category = errands->places[i].category;

		least[category] = Min(least[category], question->through[i]);
	}
	return least;
}

/* No route through the question's places is shorter. */
double
longest_detour(const Question *question)
{
	double *least = least_by_category(question);
	double longest = 0;

	for (int stop = 0; stop < question->errands.stop_count; stop++)
		longest = Max(longest, least[stop]);
	return longest;
}

/* The most remote category that has no rank yet, or -1. */
static int
next_remote_category(const Question *question, const int *ranks)
{
	double *least = least_by_category(question);
	int remote = -1;

	for (int stop = 0; stop < question->errands.stop_count; stop++)
		if (question->errands.category[stop] == stop && ranks[stop] < 0 &&
			(remote < 0 || least[stop] > least[remote]))
			remote = stop;
	return remote;
}

/* A copy with only those places whose bound is within the horizon. */
static Question
narrow(const Question *whole)
{
	Question part = *whole;
	int count = 0;

	for (int i = 0; i < whole->errands.place_count; i++)
		count += within_horizon(whole->errands.terrain, whole->through[i]);
	allocate_lengths(&part, count);
	part.errands.places = palloc(count * sizeof(RoutePlace));
	part.errands.place_count = 0;
	for (int i = 0; i < whole->errands.place_count; i++)
		if (within_horizon(whole->errands.terrain, whole->through[i]))
		{
			int kept = part.errands.place_count++;

			part.errands.places[kept] = whole->errands.places[i];
			part.from_start[kept] = whole->from_start[i];
			part.to_end[kept] = whole->to_end[i];
			part.through[kept] = whole->through[i];
		}
	return part;
}

/* The question about the `count` ranked categories alone, which are renumbered by their ranks. */
static Question
ranked_only(const Question *whole, const int *ranks, int count)
{
	Question part = *whole;

	part.errands.stop_count = count;
	part.errands.category = palloc(count * sizeof(int));
	for (int stop = 0; stop < count; stop++)
		part.errands.category[stop] = stop;
	allocate_lengths(&part, whole->errands.place_count);
	part.errands.places = palloc(whole->errands.place_count * sizeof(RoutePlace));
	part.errands.place_count = 0;
	for (int i = 0; i < whole->errands.place_count; i++)
		if (ranks[whole->errands.places[i].category] >= 0)
		{
			int kept = part.errands.place_count++;

			part.errands.places[kept] = whole->errands.places[i];
			part.errands.places[kept].category = ranks[whole->errands.places[i].category];
			part.from_start[kept] = whole->from_start[i];
			part.to_end[kept] = whole->to_end[i];
		}

	/* A bound beyond the horizon says how far to widen that; on roads it is never widened. */
	if (part.errands.terrain.network == NULL)
		part.errands.terrain.horizon = INFINITY;
	return part;
}

/* Lowers `best` to the routes that visit one subset before each place and another after it. */
static void
try_split(const Question *question, const SiteList *before, const SiteList *after, double *best)
{
	MemoryContext scratch = scratch_memory();
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Terrain terrain = question->errands.terrain;
	Diagram onward = after ? diagram_build(terrain, *after) : (Diagram){0};
	Diagram back;

	terrain.reversed = true;
	back = before ? diagram_build(terrain, *before) : (Diagram){0};
	for (int i = 0; i < question->errands.place_count; i++)
	{
		const RoutePlace *place = &question->errands.places[i];
		double length = before ? diagram_locate(back, place).total : question->from_start[i];

		if (length + question->to_end[i] >= best[i])
			continue;
		length += after ? diagram_locate(onward, place).total : question->to_end[i];
		best[i] = Min(best[i], length);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

static void
tighten_bounds(Question *question, const int *ranks, int count)
{
	MemoryContext scratch = scratch_memory();
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Question remote = ranked_only(question, ranks, count);
	SiteList *after = sites_by_subset(&remote.errands, remote.from_start, remote.ending);
	SiteList *before;
	int everything = (1 << count) - 1;

	remote.errands.terrain.reversed = true;
	before = sites_by_subset(&remote.errands, remote.to_end, remote.beginning);
	for (int i = 0; i < question->errands.place_count; i++)
		question->through[i] = INFINITY;
	for (int earlier = 0; earlier <= everything; earlier++)
		try_split(question, earlier > 0 ? &before[earlier] : NULL,
				  earlier < everything ? &after[everything - earlier] : NULL, question->through);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

/*
 * Gives the question arrays of its own, without the places beyond its horizon. Returns a lower
 * bound of the routes through the rest; if that is beyond the horizon, it gave up early.
 */
double
drop_far_places(Question *question)
{
	int stop_count = question->errands.stop_count;
	int *ranks = memset(palloc(stop_count * sizeof(int)), -1, stop_count * sizeof(int));

	for (int count = 0;; count++)
	{
		double detour = longest_detour(question);
		int remote = next_remote_category(question, ranks);

		if (!within_horizon(question->errands.terrain, detour))
			return detour;
		*question = narrow(question);
		if (!question->any_order || remote < 0 || count >= stop_count - UNEXAMINED_STOPS)
			return detour;
		ranks[remote] = count;
		tighten_bounds(question, ranks, count + 1);
	}
}
