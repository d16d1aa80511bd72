/*
 * Answers one question. A greedy route bounds the best one's length, which rules out most places.
 * The rest get a plan or, when the order is free, a diagram for each subset of the stops.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "routes/question.h"

/* The greedy route may be the best one, summed in another order. */
#define BOUND_MARGIN (1 + 1e-9)

typedef struct Question
{
	Errands *errands;
	const Place *start;
	bool any_order;
	Diagram *ending;	/* leads to the destination; NULL without one */
	double *from_start; /* for each place */
	double *to_end;		/* for each place */
	double bound;		/* the best route is no longer */
} Question;

/* The sites from which a subset of the stops remains, the site's own among them. */
typedef struct Subset
{
	SiteList list;
	int capacity;
} Subset;

/* Places are in curve order, so their addresses are too. */
#define ST_SORT sort_by_place
#define ST_ELEMENT_TYPE Site
#define ST_COMPARE(a, b) (((a)->place > (b)->place) - ((a)->place < (b)->place))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static void
measure_places(Question *question)
{
	const Errands *errands = question->errands;
	Diagram around = diagram_around(errands->terrain, question->start);

	question->from_start = palloc(errands->place_count * sizeof(double));
	question->to_end = palloc(errands->place_count * sizeof(double));
	for (int i = 0; i < errands->place_count; i++)
	{
		question->from_start[i] = diagram_locate(around, &errands->places[i]).total;
		question->to_end[i] = way_on(question->ending, &errands->places[i]).total;
	}
}

/* Of the places in wanted categories, the one with the least detour; -1 if none can be reached. */
static int
greedy_step(const Question *question, const Place *from, const bool *wanted, double *leg)
{
	const Errands *errands = question->errands;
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
	const Errands *errands = question->errands;
	bool *wanted = palloc0(errands->stop_count * sizeof(bool));
	const Place *from = question->start;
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

static bool
within_bound(const Question *question, double length)
{
	return isfinite(length) && length <= question->bound;
}

static void
drop_far_places(Question *question)
{
	Errands *errands = question->errands;
	int kept = 0;

	for (int i = 0; i < errands->place_count; i++)
		if (within_bound(question, question->from_start[i] + question->to_end[i]))
		{
			errands->places[kept] = errands->places[i];
			question->from_start[kept] = question->from_start[i];
			question->to_end[kept++] = question->to_end[i];
		}
	errands->place_count = kept;
}

static void
subset_add(Subset *subset, Site site)
{
	SiteList *list = &subset->list;

	if (list->count == subset->capacity)
	{
		subset->capacity = Max(16, 2 * subset->capacity);
		list->sites = list->sites ? repalloc(list->sites, subset->capacity * sizeof(Site))
								  : palloc(subset->capacity * sizeof(Site));
	}
	list->sites[list->count++] = site;
}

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
extend_subset(const Question *question, Subset *subsets, int later, const Diagram *onward)
{
	const Errands *errands = question->errands;
	int added = 0;

	for (int i = 0; i < errands->place_count; i++)
	{
		const Place *place = &errands->places[i];
		int stop = missing_stop(errands, later, place->category);
		Choice choice = stop < 0 ? NO_CHOICE : way_on(onward, place);

		if (within_bound(question, question->from_start[i] + choice.total))
		{
			subset_add(&subsets[later | (1 << stop)], site_of(place, choice));
			added++;
		}
	}
	return added;
}

/* Held and Karp's recurrence. A subset's number exceeds those of its own subsets. */
static SiteList
first_sites_in_any_order(const Question *question)
{
	Terrain terrain = question->errands->terrain;
	int everything = (1 << question->errands->stop_count) - 1;
	Subset *subsets = palloc0((everything + 1) * sizeof(Subset));
	MemoryContext scratch = scratch_memory();
	int64 site_count = extend_subset(question, subsets, 0, question->ending);

	for (int later = 1; later < everything; later++)
	{
		SiteList *list = &subsets[later].list;
		MemoryContext caller;
		Diagram onward;

		if (list->count == 0)
			continue;
		sort_by_place(list->sites, list->count);
		site_count -= list->count;
		drop_hidden_sites(terrain, list);
		site_count += list->count;
		list->sites = repalloc(list->sites, list->count * sizeof(Site));

		caller = MemoryContextSwitchTo(scratch);
		onward = diagram_build(terrain, *list);
		MemoryContextSwitchTo(caller);
		site_count += extend_subset(question, subsets, later, &onward);
		check_site_count(site_count);
		MemoryContextReset(scratch);
	}
	return subsets[everything].list;
}

Choice
answer_question(Errands *errands, const Place *start, bool any_order)
{
	Question question = {.errands = errands, .start = start, .any_order = any_order};
	Diagram ending;
	SiteList first;

	if (errands->destination != NULL)
	{
		ending = diagram_build(errands->terrain, destination_sites(errands));
		question.ending = &ending;
	}
	measure_places(&question);
	question.bound = greedy_length(&question) * BOUND_MARGIN;
	drop_far_places(&question);
	first = any_order ? first_sites_in_any_order(&question) : plan_build(errands)->layers[0].list;
	return diagram_locate(diagram_build(errands->terrain, first), start);
}
