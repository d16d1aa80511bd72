/*
 * The Viterbi algorithm with a beam. An observation has a state for each candidate that is still in
 * the running, and one for being off the map.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/road_graph/nearest.h"
#include "analysis/snapping/model.h"
#include "analysis/snapping/search.h"
#include "analysis/snapping/spikes.h"
#include "analysis/snapping/viterbi.h"
#include "geometry/polyline.h"

/*
 * So that memory does not grow with the track, a block of observations is decided at a time. The
 * last ones, which later ones could still overturn, are decided again with the next block.
 */
#define BLOCK_SIZE 4096
#define BLOCK_OVERLAP 128

#define NO_STATE (-1)

typedef struct State
{
	int observation;
	int arc; /* NO_ARC off the map */
	double offset;
	int previous;
	bool starts_part;

	/* The way from the previous state, as transition_arcs() gives it. */
	bool turns;
	int first_arc;
	int arc_count;
} State;

/* A state, and the cost of the best history that ends in it. */
typedef struct History
{
	int state;
	double cost;
} History;

#define NO_HISTORY ((History){NO_STATE, INFINITY})

typedef struct Decoder
{
	const RoadNetwork *network;
	const Observations *seen;
	List *parts;

	State *states; /* of this block; the first is where it began */
	int state_count;
	int state_capacity;
	ItemList arcs;

	/* The histories that are still in the running. */
	SearchSource *sources;
	int source_count;
	int source_capacity;
	History off_map;

	RoadFeet near;
	Transition step;
	int candidate_capacity;
} Decoder;

static inline History
cheaper(History a, History b)
{
	return b.cost < a.cost ? b : a;
}

static inline History
plus(History history, double cost)
{
	return (History){history.state, history.cost + cost};
}

static History
best_on_road(const Decoder *decoder)
{
	History best = NO_HISTORY;

	for (int i = 0; i < decoder->source_count; i++)
		best = cheaper(best, (History){decoder->sources[i].state, decoder->sources[i].cost});
	return best;
}

static int
add_state(Decoder *decoder, State state)
{
	*array_append(decoder->states, decoder->state_count, decoder->state_capacity) = state;
	return decoder->state_count - 1;
}

static void
add_source(Decoder *decoder, State state, double cost)
{
	SearchSource source = {state.arc, state.offset, cost, add_state(decoder, state)};

	*array_append(decoder->sources, decoder->source_count, decoder->source_capacity) = source;
}

/* How far the heading is along a segment, from source to target. */
static double
heading_along(const RoadGraph *graph, const FixObservation *now, int vertex)
{
	Point segment =
		vector_between(graph->vertices[vertex], segment_end(graph->srid, &graph->vertices[vertex]));

	return dot_product(now->heading, unit_vector((Point){segment.x * now->plane.scale.x,
														 segment.y * now->plane.scale.y}));
}

static void
find_candidates(Decoder *decoder, const FixObservation *now, double entry_cost)
{
	const RoadNetwork *network = decoder->network;
	Transition *step = &decoder->step;
	double trust = vector_length(now->heading);

	road_graph_near(network->graph, now->plane.origin, CANDIDATE_REACH * step->noise,
					&decoder->near);
	step->candidate_count = 0;
	for (int i = 0; i < decoder->near.count; i++)
	{
		RoadFoot foot = decoder->near.feet[i];
		const double *ends = &network->graph->along[foot.vertex];
		double along = Min((1 - foot.share) * ends[0] + foot.share * ends[1], ends[1]);
		double agreement = trust > 0 ? heading_along(network->graph, now, foot.vertex) : 0;
		int forward = 2 * network->road_of_vertex[foot.vertex];

		for (int arc = forward; arc <= forward + 1; arc++)
		{
			double offset = arc_offset(network, arc, along);
			double emission = error_cost(foot.distance / step->noise) +
							  HEADING_COST * (trust - (arc == forward ? agreement : -agreement));

			if (arc_is_open(network, arc))
				*array_append(step->candidates, step->candidate_count,
							  decoder->candidate_capacity) = (RoadCandidate){
					arc, offset, emission, NO_CANDIDATE, entry_cost, NO_SOURCE, NO_ARC, offset};
		}
	}
}

/* Two observations in a row that are not on the way mean that it left the map, unless it is direct.
 */
static double
timely_length(const FixObservation *now, int steps, double straight, double seconds, double noise)
{
	double furthest = HIGHWAY_FACTOR * Max(now->speed, town_speed(noise)) * seconds;
	double length = TIMELY_FACTOR * Max(Min(straight, furthest), now->speed * seconds);

	return (steps > 2 ? Min(length, DIRECT_FACTOR * straight) : length) + TIMELY_MARGIN * noise;
}

/* Measures the step from each source. The best one sets the scale of detours. */
static void
measure_steps(Decoder *decoder, int number, History best)
{
	const FixObservation *now = &decoder->seen->items[number];
	const TimestampTz *at = decoder->seen->track->at;
	Transition *step = &decoder->step;
	bool is_at_end = number == 1 || number == decoder->seen->count - 1;

	step->goal = &now->plane;
	step->sources = decoder->sources;
	step->source_count = decoder->source_count;
	for (SearchSource *source = decoder->sources; source < decoder->sources + step->source_count;
		 source++)
	{
		int steps = number - decoder->states[source->state].observation;
		const FixObservation *then = now - steps;
		double seconds = seconds_between(at[then->first_fix], at[now->last_fix]);
		double scale;

		source->straight = local_distance(&now->plane, then->plane.origin);
		source->timely = timely_length(now, steps, source->straight, seconds, step->noise);
		scale = DETOUR_BASE * step->noise + DETOUR_SHARE * source->straight / steps;

		/* Where fixes were passed over, nothing vouches for a way round. */
		source->lateness = steps > 1 ? (steps - 1) / step->noise : 1 / scale;
		if (source->state == best.state)
			step->detour_scale = scale * (is_at_end ? END_LENIENCE : 1);
	}
}

static State
state_of_candidate(Decoder *decoder, const RoadCandidate *candidate, int number, History entry)
{
	State state = {number, candidate->arc, candidate->reached, entry.state, true};

	if (candidate->source == NO_SOURCE)
		return state;
	state.starts_part = false;
	state.previous = decoder->sources[candidate->source].state;
	state.first_arc = decoder->arcs.count;
	state.turns = transition_arcs(decoder->network, candidate, decoder->states[state.previous].arc,
								  &decoder->arcs);
	state.arc_count = decoder->arcs.count - state.first_arc;
	return state;
}

/* The candidates become sources. The old sources stay, as having passed over this observation. */
static void
renew_sources(Decoder *decoder, int number, History entry)
{
	const Transition *step = &decoder->step;
	int old_count = decoder->source_count;
	double best = INFINITY;
	int kept = 0;

	for (int i = 0; i < step->candidate_count; i++)
		best = Min(best, step->candidates[i].cost + step->candidates[i].emission);
	for (int i = 0; i < step->candidate_count; i++)
	{
		const RoadCandidate *candidate = &step->candidates[i];
		double cost = candidate->cost + candidate->emission;

		if (cost <= best + BEAM)
			add_source(decoder, state_of_candidate(decoder, candidate, number, entry), cost);
	}
	for (int i = 0; i < decoder->source_count; i++)
	{
		SearchSource source = decoder->sources[i];

		if (i < old_count)
			source.cost +=
				UNEXPLAINED_COST + (step->candidate_count > 0
										? PASSING_OVER_SLOPE * source.straight / step->noise
										: 0);
		if (source.cost <= best + BEAM &&
			number - decoder->states[source.state].observation <= MAX_PASSED_OVER)
			decoder->sources[kept++] = source;
	}
	decoder->source_count = kept;
}

static void
advance(Decoder *decoder, int number)
{
	History best = best_on_road(decoder);
	History outside = cheaper(decoder->off_map, plus(best, PART_END_COST));
	History entry = plus(outside, number > 0 ? PART_END_COST : 0);

	CHECK_FOR_INTERRUPTS();
	find_candidates(decoder, &decoder->seen->items[number], entry.cost);
	if (decoder->source_count > 0 && decoder->step.candidate_count > 0)
	{
		measure_steps(decoder, number, best);
		transition_search(&decoder->step);
	}
	renew_sources(decoder, number, entry);
	decoder->off_map = (History){add_state(decoder, (State){number, NO_ARC, 0, outside.state}),
								 outside.cost + UNEXPLAINED_COST};
}

static void
begin_block(Decoder *decoder, State start)
{
	decoder->state_count = decoder->source_count = decoder->arcs.count = 0;
	decoder->off_map = NO_HISTORY;
	start.previous = NO_STATE;
	if (start.arc == NO_ARC)
		decoder->off_map = (History){add_state(decoder, start), 0};
	else
		add_source(decoder, start, 0);
}

static void
accept_state(Decoder *decoder, const State *state)
{
	DrivePart *part;

	if (state->arc == NO_ARC)
		return;
	if (state->starts_part)
		decoder->parts =
			lappend(decoder->parts, part_begin(decoder->network, state->arc, state->offset));
	part = llast(decoder->parts);
	for (int i = 0; i < state->arc_count; i++)
		if (i == 0 && state->turns)
			part_turn_round(part, state->arc_count == 1 ? state->offset : INFINITY);
		else
			part_enter(part, decoder->arcs.items[state->first_arc + i]);
	part_observe(part, state->observation, state->offset);
}

/* Adds the best history to the parts, until it has reached an observation. Returns that state. */
static State
decide_block(Decoder *decoder, int observation)
{
	History best = decoder->off_map;
	int newest = decoder->states[best.state].observation;
	ItemList history = {0};
	State last = decoder->states[0];

	/* Only within a part may observations be passed over. */
	for (int i = 0; i < decoder->source_count; i++)
	{
		const SearchSource *source = &decoder->sources[i];

		if (decoder->states[source->state].observation == newest)
			best = cheaper(best, (History){source->state, source->cost});
	}
	for (int state = best.state; state > 0; state = decoder->states[state].previous)
		item_list_add(&history, state);
	for (int i = history.count - 1; i >= 0 && last.observation < observation; i--)
	{
		last = decoder->states[history.items[i]];
		accept_state(decoder, &last);
	}
	if (history.items != NULL)
		pfree(history.items);
	return last;
}

List *
viterbi_decode(const RoadNetwork *network, const Observations *seen)
{
	Decoder decoder = {network, seen, .step = {network, seen->noise}};
	State decided = {.observation = -1, .arc = NO_ARC};
	int end = 0;

	while (end < seen->count)
	{
		end = Min(decided.observation + BLOCK_SIZE, seen->count);
		begin_block(&decoder, decided);
		for (int number = decided.observation + 1; number < end; number++)
			advance(&decoder, number);
		decided = decide_block(&decoder, end < seen->count ? end - BLOCK_OVERLAP : end);
	}
	return decoder.parts;
}
