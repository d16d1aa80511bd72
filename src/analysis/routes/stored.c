/*
 * Writes a plan as bytes, and reads it back without trusting them.
 */
#include "postgres.h"

#include "libpq/pqformat.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "analysis/road_graph/sealed_cache.h"
#include "analysis/road_graph/stored_graph.h"
#include "analysis/routes/stored.h"

#define FLAG_DESTINATION 1
#define FLAG_ROADS 2
#define FLAG_MAX_DISTANCE 4

#define PLAN_VERSION 1

/* The fewest bytes that a site takes. */
#define SITE_SIZE 24

/* More than a path over every road can cost, and small enough to be summed. */
#define MAX_LEG 1e120

static void
write_outline(StringInfo out, const RoutePlan *plan)
{
	pq_sendint32(out, plan->terrain.metric);
	pq_sendint32(out, (plan->layer_count > plan->stop_count ? FLAG_DESTINATION : 0) |
						  (plan->terrain.network ? FLAG_ROADS : 0) |
						  (plan->terrain.is_strict ? FLAG_MAX_DISTANCE : 0));
	pq_sendint32(out, plan->stop_count);
	for (int stop = 0; stop < plan->stop_count; stop++)
	{
		char *name = text_to_cstring(plan->names[stop]);

		name = pg_server_to_any(name, strlen(name), PG_UTF8);
		pq_sendint32(out, strlen(name));
		appendStringInfoString(out, name);
	}
}

static void
write_layer(StringInfo out, SiteList list, const Layer *after)
{
	pq_sendint32(out, list.count);
	for (const Site *site = list.sites; site < list.sites + list.count; site++)
	{
		CHECK_FOR_INTERRUPTS();
		pq_sendint64(out, site->place->id);
		location_write(out, site->place->location);
		if (after == NULL)
			continue;
		pq_sendint32(out, site->next - after->list.sites);
		pq_sendfloat8(out, site->leg);
	}
}

static const Layer *
layer_after(const RoutePlan *plan, int layer)
{
	return layer + 1 < plan->layer_count ? &plan->layers[layer + 1] : NULL;
}

bytea *
plan_encode(const RoutePlan *plan)
{
	StringInfoData out;

	sealed_begin(&out, PLAN_VERSION);
	write_outline(&out, plan);
	if (plan->terrain.network != NULL)
		road_graph_write(&out, plan->terrain.network, false);
	if (plan->terrain.is_strict)
		pq_sendfloat8(&out, plan->terrain.max_distance);
	for (int i = plan->layer_count - 1; i >= 0; i--)
		write_layer(&out, plan->layers[i].list, layer_after(plan, i));
	return sealed_end(&route_plan_kind, &out);
}

static void
refuse_short_plan(void)
{
	sealed_refuse(&route_plan_kind, "It ends too soon.");
}

static text *
take_name(SealedReader *reader)
{
	int length = sealed_take_count(reader, MAX_SEALED_SIZE, 1);
	const char *bytes = bytes_take(&reader->bytes, length);

	sealed_require(reader, pg_verify_mbstr(PG_UTF8, bytes, length, true),
				   "A category is not valid UTF-8.");
	return cstring_to_text(pg_any_to_server(pnstrdup(bytes, length), length, PG_UTF8));
}

static void
take_layer(SealedReader *reader, RoutePlan *plan, int number)
{
	Layer *layer = &plan->layers[number];
	const Layer *after = layer_after(plan, number);
	int category = number < plan->stop_count ? number : NO_CATEGORY;

	layer->list.count = sealed_take_count(reader, MAX_SITES, SITE_SIZE);
	sealed_require(reader, category != NO_CATEGORY || layer->list.count == 1,
				   "It must have one destination.");
	layer->list.sites = palloc(layer->list.count * sizeof(Site));
	layer->places = palloc(layer->list.count * sizeof(RoutePlace));
	for (int i = 0; i < layer->list.count; i++)
	{
		RoutePlace *place = &layer->places[i];
		Choice onward = {NULL, 0, 0};

		CHECK_FOR_INTERRUPTS();
		*place = (RoutePlace){.id = (int64) bytes_uint64(&reader->bytes),
							  .category = (int16) category,
							  .road = NO_ROAD};
		place->location = location_take(reader, metric_srid(plan->terrain.metric));
		if (after != NULL)
		{
			const Site *next = &after->list.sites[sealed_take_below(reader, after->list.count)];

			onward = choice_of(next, bytes_double(&reader->bytes));
			sealed_require(reader, onward.leg >= 0 && onward.leg <= MAX_LEG,
						   "A distance is out of range.");
		}
		layer->list.sites[i] = site_of(place, onward);
	}
}

static void
take_roads(SealedReader *reader, int flags, Terrain *terrain)
{
	if (flags & FLAG_ROADS)
		terrain->network = road_graph_take(reader, metric_srid(terrain->metric), false);
	if (flags & FLAG_MAX_DISTANCE)
	{
		terrain->is_strict = true;
		terrain->max_distance = bytes_double(&reader->bytes);
		sealed_require(reader, terrain->network != NULL && terrain->max_distance >= 0,
					   "Its max_distance is out of range.");
	}
}

static void *
take_plan(SealedReader *reader)
{
	RoutePlan *plan = palloc0(sizeof(RoutePlan));
	int flags;

	plan->terrain.metric = (Metric) sealed_take_below(reader, METRIC_GEOGRAPHIC + 1);
	plan->terrain.horizon = INFINITY;
	flags = sealed_take_below(reader, (FLAG_DESTINATION | FLAG_ROADS | FLAG_MAX_DISTANCE) + 1);
	plan->stop_count = sealed_take_below(reader, MAX_CATEGORIES + 1);
	sealed_require(reader, plan->stop_count > 0, "It has no categories.");
	plan->names = palloc(plan->stop_count * sizeof(text *));
	for (int stop = 0; stop < plan->stop_count; stop++)
		plan->names[stop] = take_name(reader);
	take_roads(reader, flags, &plan->terrain);
	plan->layer_count = plan->stop_count + ((flags & FLAG_DESTINATION) != 0);
	plan->layers = palloc0(plan->layer_count * sizeof(Layer));
	for (int i = plan->layer_count - 1; i >= 0; i--)
		take_layer(reader, plan, i);
	return plan;
}

static void
prepare_plan(void *contents)
{
	RoutePlan *plan = contents;
	Terrain *terrain = &plan->terrain;

	if (terrain->network == NULL)
		return;
	road_graph_index(unconstify(RoadGraph *, terrain->network));
	if (!terrain->is_strict)
		terrain->max_distance = usual_max_distance(terrain->network);
	for (Layer *layer = plan->layers; layer < plan->layers + plan->layer_count; layer++)
		for (int i = 0; i < layer->list.count; i++)
			snap_place(*terrain, &layer->places[i]);
}

const SealedKind route_plan_kind = {"route_plan",	   "route plan", PLAN_VERSION,
									refuse_short_plan, take_plan,	 prepare_plan};

Diagram
cached_diagram(RoutePlan *plan, int layer_number)
{
	Layer *layer = &plan->layers[layer_number];
	MemoryContext memory, caller;

	if (layer->diagram.tree != NULL || layer->diagram.roads != NULL)
		return layer->diagram;
	memory =
		AllocSetContextCreate(CurrentMemoryContext, "route diagram", ALLOCSET_START_SMALL_SIZES);
	caller = MemoryContextSwitchTo(memory);
	layer->diagram = diagram_build(plan->terrain, layer->list);
	MemoryContextSwitchTo(caller);
	sealed_cache_adopt(memory);
	return layer->diagram;
}
