/*
 * Making a stored window ready for one SRID, and keeping it between calls.
 */
#include "postgres.h"

#include "nodes/primnodes.h"
#include "utils/memutils.h"

#include "compat.h"
#include "types/trajectory/stored.h"
#include "types/window/kept.h"
#include "types/window/mistakes.h"
#include "types/window/shape.h"

#define MAX_PIECES 256
#define MIN_STEPS_IN_PIECE 4

typedef struct WindowCache
{
	MemoryContext context;
	bool constant;		 /* the argument is the same in every call */
	struct varlena *key; /* the argument as it came, perhaps a TOAST pointer */
	Window *window;		 /* NULL until it is complete */
} WindowCache;

/* Brings x_low into [-180, 180], and cuts off what is beyond a pole. */
static Rect
onto_globe(Rect rect)
{
	double west = wrap_longitude(rect.x_low);

	rect.y_low = Max(rect.y_low, -90);
	rect.y_high = Min(rect.y_high, 90);
	if (rect.x_high - rect.x_low >= 360)
		return (Rect){-180, rect.y_low, 180, rect.y_high};
	if (west != rect.x_low)
	{
		rect.x_high = Max(west, rect.x_high - (rect.x_low - west));
		rect.x_low = west;
	}
	return rect;
}

static void
prepare_area(Window *window, Rect area)
{
	bool is_point = area.x_low == area.x_high && area.y_low == area.y_high;

	window->shape = window->radius > 0 && is_point ? SHAPE_CIRCLE : SHAPE_BOX;
	window->core = window->srid == SRID_SPHERE ? onto_globe(area) : area;
	window->bounds = window_with_radius(window, window->core);
}

static void
prepare_region(Window *window, const Outline *outline)
{
	if (outline->part_count == 0)
	{
		window->period = PERIOD_EMPTY;
		window->core = window->bounds = RECT_EMPTY;
		return;
	}
	window->region = region_build(outline, window->srid);
	window->core = window->region->bounds;
	window->bounds = window_with_radius(window, window->core);
}

static void
prepare_track(Window *window, Datum stored)
{
	Track *track = window_has_conditions(window) ? track_load(stored) : track_load_places(stored);
	int last = track->count - 1;
	int steps = Max(MIN_STEPS_IN_PIECE, (last + MAX_PIECES - 1) / MAX_PIECES);

	window->track = track;
	window->period = period_intersection(window->period, (Period){track->at[0], track->at[last]});
	window->piece_count = Max(1, (last + steps - 1) / steps);
	window->pieces = palloc(window->piece_count * sizeof(Extent));
	for (int i = 0; i < window->piece_count; i++)
	{
		Track piece = track_slice(track, i * steps, Min(steps, last - i * steps) + 1);

		window->pieces[i] = track_extent(&piece);
	}
}

bool
window_suits_srid(Datum stored, int32 srid)
{
	WindowDefinition definition = window_load(stored);
	bool suits = true;

	if (definition.srid != NO_SRID)
		return definition.srid == srid;
	if (srid != SRID_SPHERE)
		return true;
	for (int i = 0; i < definition.outline.vertex_count; i++)
		suits &= fabs(definition.outline.vertices[i].y) <= 90;
	return suits && definition.area.y_low <= 90 && definition.area.y_high >= -90;
}

Window *
window_open(Datum stored, int32 srid)
{
	struct varlena *value = PG_DETOAST_DATUM(stored);
	WindowDefinition definition = window_load(PointerGetDatum(value));
	Window *window = palloc(sizeof(Window));

	if (definition.srid != NO_SRID)
		check_same_srid(srid, definition.srid);
	else if (srid == SRID_SPHERE)
		check_window_on_sphere(&definition);
	*window = (Window){.shape = definition.shape,
					   .srid = srid,
					   .period = definition.period,
					   .radius = definition.shape != SHAPE_EVERYWHERE ? definition.radius : 0,
					   .bounds = RECT_EVERYWHERE,
					   .core = RECT_EVERYWHERE,
					   .moving = definition.moving,
					   .conditions = conditions_copy(definition.conditions)};
	if (definition.shape == SHAPE_REGION)
		prepare_region(window, &definition.outline);
	else if (definition.shape == SHAPE_TRACK)
		prepare_track(window, definition.track);
	else if (definition.shape != SHAPE_EVERYWHERE && definition.shape != SHAPE_MOVING_BOX)
		prepare_area(window, definition.area);
	notice_window_mistakes(window, &definition);
	if ((Pointer) value != DatumGetPointer(stored))
		pfree(value);
	return window;
}

/* A parameter does not count: PL/pgSQL keeps fn_extra while it gives its variables new values. */
static bool
is_constant_argument(const FmgrInfo *function, int argument)
{
	Node *call = function->fn_expr;
	List *arguments = NIL;

	if (call != NULL && IsA(call, OpExpr))
		arguments = ((OpExpr *) call)->args;
	else if (call != NULL && IsA(call, FuncExpr))
		arguments = ((FuncExpr *) call)->args;
	return argument < list_length(arguments) && IsA(list_nth(arguments, argument), Const);
}

static WindowCache *
new_cache(MemoryContext parent, bool constant)
{
	WindowCache *cache = MemoryContextAllocZero(parent, sizeof(WindowCache));

	cache->context = AllocSetContextCreate(parent, "window", ALLOCSET_SMALL_SIZES);
	cache->constant = constant;
	return cache;
}

/* A kept window has a cache of its own, so that several of them can take turns. */
static WindowCache *
cache_of(FunctionCallInfo fcinfo, int argument)
{
	FmgrInfo *function = fcinfo->flinfo;
	MemoryContext context;
	void **kept = kept_window_memory(PG_GETARG_DATUM(argument), &context);

	if (kept != NULL && *kept == NULL)
		*kept = new_cache(context, true);
	if (kept == NULL && function->fn_extra == NULL)
		function->fn_extra = new_cache(function->fn_mcxt, is_constant_argument(function, argument));
	return kept != NULL ? *kept : function->fn_extra;
}

static bool
same_bytes(const struct varlena *a, const struct varlena *b)
{
	return VARSIZE_ANY(a) == VARSIZE_ANY(b) && memcmp(a, b, VARSIZE_ANY(a)) == 0;
}

const Window *
window_open_cached(FunctionCallInfo fcinfo, int argument, int32 srid)
{
	struct varlena *key = PG_GETARG_RAW_VARLENA_P(argument);
	WindowCache *cache;
	MemoryContext caller;

	if (fcinfo->flinfo == NULL)
		return window_open(PointerGetDatum(key), srid);

	cache = cache_of(fcinfo, argument);

	/* A pointer into memory says nothing about the value behind it. */
	if (!cache->constant && VARATT_IS_EXTERNAL(key) && !VARATT_IS_EXTERNAL_ONDISK(key))
		key = pg_detoast_datum(key);
	if (cache->window != NULL && cache->window->srid == srid &&
		(cache->constant || same_bytes(key, cache->key)))
		return cache->window;

	cache->window = NULL;
	MemoryContextReset(cache->context);
	caller = MemoryContextSwitchTo(cache->context);
	if (!cache->constant)
		cache->key = memcpy(palloc(VARSIZE_ANY(key)), key, VARSIZE_ANY(key));
	cache->window = window_open(PointerGetDatum(key), srid);
	MemoryContextSwitchTo(caller);
	return cache->window;
}
