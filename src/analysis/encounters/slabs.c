/*
 * Sweeping through time, and finding in each slab of it the pairs that may have met.
 *
 * A mover's footprint bounds its way through the slab, widened by half the radius. In a long slab
 * many footprints overlap in vain; in a short one the same movers, and the same neighbours, come
 * up again and again. Each slab's length is set from how those two costs compared in the last.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/encounters/meeting.h"
#include "analysis/encounters/overlaps.h"
#include "analysis/encounters/passing.h"
#include "analysis/encounters/slabs.h"
#include "base/array.h"

/* The mean step is cut into no more slabs than about this, whatever overlaps in vain. */
#define MAX_SLABS_IN_STEP 64

/* The pairs that may overlap in vain, for each footprint and each pair of neighbours. */
#define FEW_IN_VAIN 0.7
#define MANY_IN_VAIN 1.4

/* Pairs are followed in batches, so that their memory can be fetched ahead. */
#define BATCH_SIZE 64

typedef struct Candidate
{
	const EncounterMover *a;
	const EncounterMover *b;
	bool still;
} Candidate;

typedef struct Slab
{
	PairSearch search;
	Footprints footprints;
	bool *still; /* for each mover */
	int still_capacity;
	int waiting;
	Candidate batch[BATCH_SIZE];
	double steps_passed; /* by all movers, counting fractions */
	int64 pairs_near;
	int64 pairs_in_vain;
} Slab;

/* On the sphere the longitudes run on past the antimeridian. */
static Rect
way_through_slab(Slab *slab, const EncounterMover *mover)
{
	const Movers *movers = slab->search.movers;
	Period period = period_intersection(movers->slab, mover->period);
	Rect way = RECT_EMPTY;
	double turns = 0;

	for (int fix = mover_step_at(mover, mover->first, period.first);; fix++)
	{
		Step step = mover_step(mover, fix, movers->srid);
		double from = step_fraction(&step, period.first);
		double to = step.period.last <= period.last ? 1 : step_fraction(&step, period.last);
		Rect part =
			rect_union(step_rect_at_fraction(&step, from), step_rect_at_fraction(&step, to));

		way = rect_union(way,
						 (Rect){part.x_low + turns, part.y_low, part.x_high + turns, part.y_high});
		slab->steps_passed += to - from;
		if (step.period.last >= period.last)
			return way;
		turns += step.to.x_low - mover->fixes[fix + 1].place.x;
	}
}

/* How far along each axis anything within the radius of a way can lie, with a margin. */
static Point
reach_of(const PairSearch *search, const EncounterMover *mover, Rect way)
{
	double up = (search->radius * (1 + CURVATURE) + SPHERE_MARGIN) / METRES_IN_DEGREE;
	const Waypoint *fix = &mover->fixes[mover->first];
	double shrink;

	if (search->movers->srid != SRID_SPHERE)
	{
		Point size = rect_magnitudes(way);
		double reach = search->radius * (1 + CURVATURE) + LEAST_LENGTH;

		for (int i = mover->first; i < mover->count; i++)
			size = rect_magnitudes(rect_union(rect_of_point(size.x, size.y), mover_rect(mover, i)));
		reach += 32 * INTERPOLATION_ERROR * (size.x + size.y);
		return (Point){reach, reach};
	}

	/* A cosine changes by no more than its angle. */
	shrink =
		fix->least_shrink -
		Max(fabs(way.y_low - fix->place.y), fabs(way.y_high - fix->place.y)) * RADIANS_IN_DEGREE;
	if (shrink > 0.9 * fix->least_shrink && up * RADIANS_IN_DEGREE <= FLAT_ANGLE / 2 * shrink)
		return (Point){up / shrink, up};
	return (Point){way.x_low - sphere_rect_widened(way, search->radius).x_low + TURN_MARGIN, up};
}

static void
add_footprint(Slab *slab, int item)
{
	const Movers *movers = slab->search.movers;
	Footprints *footprints = &slab->footprints;
	Rect way = way_through_slab(slab, movers->moving[item]);
	Point reach = reach_of(&slab->search, movers->moving[item], way);
	Rect parts[2] = {rect_padded(way, reach.x / 2, reach.y / 2)};
	int count = 1;

	if (movers->srid == SRID_SPHERE && rect_magnitudes(parts[0]).x >= 180)
		count = sphere_rect_cover(parts[0], parts);
	for (int i = 0; i < count; i++)
		*array_append(footprints->items, footprints->count, footprints->capacity) =
			(Footprint){parts[i], item};
	slab->still[item] = way.x_low == way.x_high && way.y_low == way.y_high;
}

static void
follow_batch(Slab *slab)
{
	for (Candidate *pair = slab->batch; pair < slab->batch + slab->waiting; pair++)
	{
		if (pair->a->id > pair->b->id)
			*pair = (Candidate){pair->b, pair->a, pair->still};
		mover_prefetch(pair->a);
		mover_prefetch(pair->b);
		contacts_prefetch(slab->search.contacts, pair->a, pair->b);
	}
	for (Candidate *pair = slab->batch; pair < slab->batch + slab->waiting; pair++)
		if (pair->a->id != pair->b->id && follow_pair(&slab->search, pair->a, pair->b, pair->still))
			slab->pairs_near++;
		else
			slab->pairs_in_vain++;
	slab->waiting = 0;
}

static void
add_candidate(int item, int other_item, void *context)
{
	Slab *slab = context;
	EncounterMover **moving = slab->search.movers->moving;

	__builtin_prefetch(moving[item]);
	__builtin_prefetch(moving[other_item]);
	slab->batch[slab->waiting++] =
		(Candidate){moving[item], moving[other_item], slab->still[item] && slab->still[other_item]};
	if (slab->waiting == BATCH_SIZE)
		follow_batch(slab);
}

static void
search_slab(Slab *slab)
{
	const Movers *movers = slab->search.movers;

	slab->footprints.count = 0;
	slab->steps_passed = 0;
	slab->pairs_near = slab->pairs_in_vain = 0;
	array_reserve(slab->still, slab->still_capacity, movers->count);
	for (int item = 0; item < movers->count; item++)
	{
		CHECK_FOR_INTERRUPTS();
		mover_prefetch(movers->moving[Min(item + MOVERS_AHEAD, movers->count - 1)]);
		add_footprint(slab, item);
	}
	contacts_begin_slab(slab->search.contacts, movers);
	visit_overlaps(&slab->footprints, add_candidate, slab);
	follow_batch(slab);
}

/* How much longer than this slab the next should be. */
static double
next_stretch(const Slab *slab)
{
	double in_vain =
		(double) slab->pairs_in_vain / (double) (slab->footprints.count + slab->pairs_near);
	double progress = slab->steps_passed * MAX_SLABS_IN_STEP / slab->search.movers->count;

	if (progress < 0.1 || in_vain < FEW_IN_VAIN / 100)
		return 16;
	if (in_vain < FEW_IN_VAIN / 4)
		return 4;
	if (in_vain < FEW_IN_VAIN || progress < 1)
		return 1.25;
	if (in_vain > MANY_IN_VAIN && progress > 2)
		return in_vain > 4 * MANY_IN_VAIN ? 0.5 : 0.8;
	return 1;
}

Contacts *
find_contacts(Movers *movers, double radius)
{
	Slab slab = {{movers, radius, contacts_create()}};
	double microseconds = USECS_PER_SEC;
	bool overflows = false;

	while (movers_advance(movers, microseconds, overflows))
	{
		search_slab(&slab);
		overflows = contacts_overflow(slab.search.contacts);
		microseconds =
			ceil(microseconds_between(movers->slab.first, movers->slab.last) * next_stretch(&slab));
	}
	contacts_sort(slab.search.contacts);
	return slab.search.contacts;
}
