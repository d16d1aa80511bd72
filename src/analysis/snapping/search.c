/*
 * The search for the ways from one observation's states to the next one's candidates.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/snapping/model.h"
#include "analysis/snapping/search.h"

static void
queue_push(Transition *step, QueuedArc item)
{
	int place = step->queue_count;

	array_reserve(step->queue, step->queue_capacity, (int64) place + 1);
	step->queue_count++;
	for (; place > 0 && step->queue[(place - 1) / 2].estimate > item.estimate;
		 place = (place - 1) / 2)
		step->queue[place] = step->queue[(place - 1) / 2];
	step->queue[place] = item;
}

static int
queue_pop(Transition *step)
{
	QueuedArc *queue = step->queue;
	int first = queue[0].arc;
	QueuedArc last = queue[--step->queue_count];
	int place = 0;

	for (int child = 1; child < step->queue_count; child = 2 * place + 1)
	{
		child += queue[child + 1].estimate < queue[child].estimate;
		if (queue[child].estimate >= last.estimate)
			break;
		queue[place] = queue[child];
		place = child;
	}
	queue[place] = last;
	return first;
}

/* Lengths within a way are multiples of the noise, which single precision can hold. */
static inline Way
drive(const Transition *step, Way way, int arc, double length)
{
	double surplus = length * step->network->arcs[arc].reluctance;

	way.weight += length + surplus;
	way.length += (float) (length / step->noise);
	way.surplus += (float) ((1 - RELUCTANCE_SHARE) * surplus / step->noise);
	return way;
}

static inline Way
pay(const Transition *step, Way way, double cost)
{
	way.weight += cost * step->detour_scale;
	return way;
}

static inline double
costed_weight(const Transition *step, Way way)
{
	return way.weight - way.surplus * step->noise;
}

static void
arrive(Transition *step, RoadCandidate *candidate, Way way, double reached)
{
	const SearchSource *source = &step->sources[way.source];
	double excess = way.length * step->noise - source->timely;
	double cost = costed_weight(step, way) / step->detour_scale;
	double long_detour = source->cost + LONG_DETOUR_COST;
	double beam_limit = way.weight + (candidate->emission + BEAM) * step->detour_scale;

	if (cost > long_detour)
		cost = long_detour + (cost - long_detour) / LONG_DETOUR_RELIEF;
	if (excess > 0)
		cost += excess * source->lateness;
	if (!(cost < candidate->cost))
		return;
	candidate->cost = cost;
	candidate->source = way.source;
	candidate->via = way.via;
	candidate->reached = reached;
	step->beam_limit = Min(step->beam_limit, beam_limit);
}

/* Offers a way that has come to the end of an arc. */
static inline void
reach_end(Transition *step, int arc, ArcLabel *label, Way way)
{
	double remaining;

	if (label->is_settled || !(way.weight < label->way.weight))
		return;
	remaining = local_distance(step->goal, step->network->arcs[arc].end);
	if (way.weight + remaining > step->beam_limit ||
		costed_weight(step, way) + remaining > step->useful_limit)
		return;
	label->way = way;
	queue_push(step, (QueuedArc){way.weight + remaining, arc});
}

/*
 * A candidate behind the source is taken for noise, at a price: the vehicle stays where it was.
 * After turning round, it has instead driven on to the candidate before it turned.
 */
static void
set_out(Transition *step, Way way, int arc, double offset, bool has_turned)
{
	ArcLabel *label = arc_label(step->network->labels, arc);

	for (int i = label->first_candidate; i != NO_CANDIDATE; i = step->candidates[i].next_on_arc)
	{
		RoadCandidate *candidate = &step->candidates[i];
		double ahead = candidate->offset - offset;

		if (ahead >= 0 || has_turned)
			arrive(step, candidate, drive(step, way, arc, fabs(ahead)), candidate->offset);
		else
			arrive(step, candidate, pay(step, way, error_cost(-ahead / step->noise)), offset);
	}
	reach_end(step, arc, label, drive(step, way, arc, step->network->arcs[arc].length - offset));
}

static void
leave_source(Transition *step, int number)
{
	const SearchSource *source = &step->sources[number];
	Way way = pay(step, (Way){-source->straight, 0, 0, number, NO_ARC}, source->cost);
	int back = arc_reverse(source->arc);

	CHECK_FOR_INTERRUPTS();
	set_out(step, way, source->arc, source->offset, false);
	if (arc_is_open(step->network, back))
		set_out(step, pay(step, way, U_TURN_COST), back,
				step->network->arcs[back].length - source->offset, true);
}

/* A turn is a cost, but no weight: it does not make a longer way the one to take. */
static inline Way
turn(const Transition *step, Way way, int from, int to)
{
	const Arc *arcs = step->network->arcs;
	int angle = abs((int16) (arcs[to].bearings[0] - arcs[from].bearings[1]));

	if (to == arc_reverse(from))
		return pay(step, way, U_TURN_COST);
	if (angle > TURN_ANGLE)
		way.surplus -= (float) TURN_DETOUR;
	return way;
}

static void
cross_junction(Transition *step, int from, Way way)
{
	const RoadNetwork *network = step->network;
	int node = network->arcs[from].end_node;

	way.via = from;
	for (int exit = network->first_exit[node]; exit < network->first_exit[node + 1]; exit++)
	{
		int arc = network->exits[exit];
		ArcLabel *label = arc_label(network->labels, arc);
		Way onward = turn(step, way, from, arc);

		for (int i = label->first_candidate; i != NO_CANDIDATE; i = step->candidates[i].next_on_arc)
		{
			RoadCandidate *candidate = &step->candidates[i];

			arrive(step, candidate, drive(step, onward, arc, candidate->offset), candidate->offset);
		}
		reach_end(step, arc, label, drive(step, onward, arc, network->arcs[arc].length));
	}
}

static void
begin_search(Transition *step)
{
	ArcLabels *labels = step->network->labels;
	double least = INFINITY;
	double most = -INFINITY;

	arc_labels_forget(labels);
	step->queue_count = 0;
	step->beam_limit = INFINITY;
	for (int i = 0; i < step->candidate_count; i++)
	{
		RoadCandidate *candidate = &step->candidates[i];
		ArcLabel *label = arc_label(labels, candidate->arc);

		candidate->next_on_arc = label->first_candidate;
		label->first_candidate = i;
		most = Max(most, candidate->cost);
	}
	for (int i = 0; i < step->source_count; i++)
		least = Min(least, step->sources[i].cost);

	/* A way beyond this costs more than coming from no source. */
	step->useful_limit = (least + (most - least) * LONG_DETOUR_RELIEF) * step->detour_scale;
}

void
transition_search(Transition *step)
{
	begin_search(step);
	for (int i = 0; i < step->source_count; i++)
		leave_source(step, i);
	while (step->queue_count > 0 && step->queue[0].estimate <= step->beam_limit)
	{
		int arc = queue_pop(step);
		ArcLabel *label = arc_label(step->network->labels, arc);

		CHECK_FOR_INTERRUPTS();
		if (label->is_settled)
			continue;
		label->is_settled = true;
		cross_junction(step, arc, label->way);
	}
}

bool
transition_arcs(const RoadNetwork *network, const RoadCandidate *candidate, int source_arc,
				ItemList *arcs)
{
	int start = arcs->count;
	bool turns;

	/* Only settled arcs are a `via`, and their labels never change, so this chain ends. */
	item_list_add(arcs, candidate->arc);
	for (int arc = candidate->via; arc != NO_ARC; arc = network->labels->labels[arc].way.via)
		item_list_add(arcs, arc);
	turns = arcs->items[arcs->count - 1] != source_arc;
	if (!turns)
		arcs->count--;
	for (int low = start, high = arcs->count - 1; low < high; low++, high--)
	{
		int arc = arcs->items[low];

		arcs->items[low] = arcs->items[high];
		arcs->items[high] = arc;
	}
	return turns;
}
