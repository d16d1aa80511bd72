/*
 * Gives every junction its best site, by one run of Dijkstra's algorithm from all sites at once.
 *
 * From a point inside a road, the best site is that of one of the road's ends, or the next site
 * along the road in either direction. One farther along is no better: a weight is the length of a
 * shortest route, so stopping at a site on the way never costs anything.
 */
#include "postgres.h"

#include "lib/pairingheap.h"
#include "miscadmin.h"

#include "analysis/routes/road_diagram.h"

#define NO_JUNCTION (-1)

struct RoadDiagram
{
	const RoadGraph *network;
	bool outward;
	Choice *at_junction;
	const Site **inside; /* the sites between junctions, by road and fraction */
	int inside_count;
};

typedef struct Visit
{
	pairingheap_node link;
	double total;
	bool settled;
} Visit;

typedef struct Sweep
{
	RoadDiagram *diagram;
	Visit *visits; /* by junction */
	pairingheap *queue;
	double horizon;
} Sweep;

static inline int
compare_positions(const RoutePlace *a, const RoutePlace *b)
{
	if (a->road != b->road)
		return a->road - b->road;
	return (a->fraction > b->fraction) - (a->fraction < b->fraction);
}

static inline int
compare_sites(const Site *a, const Site *b)
{
	int order = compare_positions(a->place, b->place);

	return order != 0 ? order : (int) site_precedes(b, a) - (int) site_precedes(a, b);
}

typedef const Site *SitePointer;

#define ST_SORT sort_sites
#define ST_ELEMENT_TYPE SitePointer
#define ST_COMPARE(a, b) compare_sites(*(a), *(b))
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static int
nearest_first(const pairingheap_node *a, const pairingheap_node *b, void *unused)
{
	double first = pairingheap_const_container(Visit, link, a)->total;
	double second = pairingheap_const_container(Visit, link, b)->total;

	return (first < second) - (first > second);
}

static int
junction_at(const RoadGraph *network, const RoutePlace *place)
{
	const Road *road = &network->roads[place->road];

	return place->fraction == 0 ? road->source : place->fraction == 1 ? road->target : NO_JUNCTION;
}

/* The choice `onward`, which is made at fraction `to` of a road, as seen from fraction `from`. */
static Choice
travel(const RoadDiagram *diagram, const Road *road, double from, double to, Choice onward)
{
	double cost = (from < to) != diagram->outward ? road->cost : road->reverse_cost;

	if (onward.site == NULL || from == to)
		return onward;
	if (cost == ROAD_CLOSED)
		return NO_CHOICE;
	return choice_of(onward.site, onward.leg + fabs(to - from) * cost);
}

static void
offer(Sweep *sweep, int junction, Choice choice)
{
	Choice *current = &sweep->diagram->at_junction[junction];
	Visit *visit = &sweep->visits[junction];

	if (visit->settled || choice.total > sweep->horizon || !choice_beats(choice, *current))
		return;
	if (current->site != NULL)
		pairingheap_remove(sweep->queue, &visit->link);
	*current = choice;
	visit->total = choice.total;
	pairingheap_add(sweep->queue, &visit->link);
}

static void
seed(Sweep *sweep, const Site *site)
{
	RoadDiagram *diagram = sweep->diagram;
	const Road *road = &diagram->network->roads[site->place->road];
	double fraction = site->place->fraction;

	offer(sweep, road->source, travel(diagram, road, 0, fraction, choice_of(site, 0)));
	offer(sweep, road->target, travel(diagram, road, 1, fraction, choice_of(site, 0)));
	if (junction_at(diagram->network, site->place) == NO_JUNCTION)
		diagram->inside[diagram->inside_count++] = site;
}

static void
settle(Sweep *sweep, int junction)
{
	const RoadDiagram *diagram = sweep->diagram;
	const RoadGraph *network = diagram->network;
	Choice choice = diagram->at_junction[junction];

	sweep->visits[junction].settled = true;
	for (int i = network->first_incident[junction]; i < network->first_incident[junction + 1]; i++)
	{
		const Road *road = &network->roads[network->incident[i]];

		if (road->target == junction)
			offer(sweep, road->source, travel(diagram, road, 0, 1, choice));
		else
			offer(sweep, road->target, travel(diagram, road, 1, 0, choice));
	}
}

RoadDiagram *
road_diagram_build(const RoadGraph *network, SiteList list, bool outward, double horizon)
{
	RoadDiagram *diagram = palloc0(sizeof(RoadDiagram));
	Sweep sweep = {diagram, palloc0(network->node_count * sizeof(Visit)),
				   pairingheap_allocate(nearest_first, NULL), horizon};

	diagram->network = network;
	diagram->outward = outward;
	diagram->inside = palloc(list.count * sizeof(SitePointer));
	diagram->at_junction = palloc(network->node_count * sizeof(Choice));
	for (int i = 0; i < network->node_count; i++)
		diagram->at_junction[i] = NO_CHOICE;
	for (int i = 0; i < list.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		if (list.sites[i].place->road != NO_ROAD)
			seed(&sweep, &list.sites[i]);
	}
	sort_sites(diagram->inside, diagram->inside_count);
	while (!pairingheap_is_empty(sweep.queue))
	{
		pairingheap_node *nearest = pairingheap_remove_first(sweep.queue);

		CHECK_FOR_INTERRUPTS();
		settle(&sweep, pairingheap_container(Visit, link, nearest) - sweep.visits);
	}
	pfree(sweep.visits);
	pairingheap_free(sweep.queue);
	return diagram;
}

/* How many of the sites inside roads lie before a position or, if `inclusive`, also at it. */
static int
count_before(const RoadDiagram *diagram, const RoutePlace *position, bool inclusive)
{
	int low = 0, high = diagram->inside_count;

	while (low < high)
	{
		int middle = low + (high - low) / 2;
		int order = compare_positions(diagram->inside[middle]->place, position);

		if (order < 0 || (inclusive && order == 0))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static Choice
reach_inside(const RoadDiagram *diagram, const RoutePlace *from, int index)
{
	const Site *site = index < diagram->inside_count ? diagram->inside[index] : NULL;

	if (site == NULL || site->place->road != from->road)
		return NO_CHOICE;
	return travel(diagram, &diagram->network->roads[from->road], from->fraction,
				  site->place->fraction, choice_of(site, 0));
}

Choice
road_diagram_locate(const RoadDiagram *diagram, const RoutePlace *from)
{
	const Road *road;
	Choice best;
	int junction, before;

	if (from->road == NO_ROAD)
		return NO_CHOICE;
	junction = junction_at(diagram->network, from);
	if (junction != NO_JUNCTION)
		return diagram->at_junction[junction];

	/* Of several sites at one position the first is the best, so only that one is tried. */
	before = count_before(diagram, from, false);
	best = reach_inside(diagram, from, before);
	choice_improve(&best, reach_inside(diagram, from, count_before(diagram, from, true)));
	if (before > 0)
	{
		const RoutePlace *behind = diagram->inside[before - 1]->place;

		choice_improve(&best, reach_inside(diagram, from, count_before(diagram, behind, false)));
	}
	road = &diagram->network->roads[from->road];
	choice_improve(&best,
				   travel(diagram, road, from->fraction, 0, diagram->at_junction[road->source]));
	choice_improve(&best,
				   travel(diagram, road, from->fraction, 1, diagram->at_junction[road->target]));
	return best;
}
