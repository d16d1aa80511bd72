/*
 * What is known of a window without looking at steps: what holds it, what it holds, and how far
 * it is at least.
 */
#include "postgres.h"

#include "types/window/shape.h"

#define MAX_SLICES 64

/* Relative to a moving box's coordinates: far more than their errors in any one step. */
#define MOVING_MARGIN 1e-9

#define PERIOD_OF_ALL_TIMESTAMPS ((Period){MIN_TIMESTAMP, END_TIMESTAMP - 1})

Period
window_period(const Window *window)
{
	return window->period;
}

bool
window_has_conditions(const Window *window)
{
	return window->conditions.size > 0;
}

void
window_drop_conditions(Window *window)
{
	window->conditions = (Conditions){0};
}

int32
window_srid(const Window *window)
{
	return window->srid;
}

void
window_end_at(Window *window, TimestampTz last)
{
	window->period = period_intersection(window->period, (Period){DT_NOBEGIN, last});
}

static Rect
moving_core_during(const Window *window, Period period)
{
	Sweep sweep =
		sweep_of_moving_box(&window->moving, period_intersection(period, PERIOD_OF_ALL_TIMESTAMPS));
	Rect core = rect_padded(sweep.reach, sweep.error.x * (MOVING_MARGIN / INTERPOLATION_ERROR),
							sweep.error.y * (MOVING_MARGIN / INTERPOLATION_ERROR));

	if (window->srid == SRID_SPHERE)
		core = rect_common_part(core, (Rect){-INFINITY, -90, INFINITY, 90});
	return rect_is_void(core) ? RECT_EMPTY : core;
}

/* The first piece of a track that ends at or after a time. */
static int
find_piece(const Window *window, TimestampTz at)
{
	int low = 0;
	int high = window->piece_count;

	while (low < high)
	{
		int middle = (low + high) / 2;

		if (window->pieces[middle].period.last < at)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

Rect
window_core_during(const Window *window, Period period)
{
	Rect core = RECT_EMPTY;

	period = period_intersection(period, window->period);
	if (period_is_empty(period))
		return core;
	if (window->shape == SHAPE_MOVING_BOX)
		return moving_core_during(window, period);
	if (window->shape != SHAPE_TRACK)
		return window->core;
	for (int i = find_piece(window, period.first);
		 i < window->piece_count && window->pieces[i].period.first <= period.last; i++)
		core = rect_union(core, window->pieces[i].area);
	return core;
}

Rect
window_with_radius(const Window *window, Rect core)
{
	if (window->radius == 0 || rect_is_void(core))
		return core;
	return space_rect_widened(window->srid, core, window->radius);
}

Rect
window_bounds_during(const Window *window, Period period)
{
	if (window_is_moving(window))
		return window_with_radius(window, window_core_during(window, period));
	return period_overlaps(period, window->period) ? window->bounds : RECT_EMPTY;
}

double
window_area(const Window *window)
{
	double area = (window->bounds.x_high - window->bounds.x_low) *
				  (window->bounds.y_high - window->bounds.y_low);

	if (window_is_moving(window) || rect_is_void(window->bounds))
		return 0;
	if (window->shape == SHAPE_REGION && window->radius == 0)
		return Max(0, Min(window->region->area, area));
	return window->shape == SHAPE_CIRCLE ? area * M_PI / 4 : area;
}

int
window_cover_rect(const Window *window, Rect rect, Period period, Extent *extents)
{
	Rect parts[2] = {rect};
	int count = 1;

	if (rect_is_void(rect) || period_is_empty(period))
		return 0;
	if (window->srid == SRID_SPHERE)
		count = sphere_rect_cover(rect, parts);
	for (int i = 0; i < count; i++)
		extents[i] = (Extent){parts[i], period};
	return count;
}

static int
cover_track(const Window *window, Period period, Extent **extents)
{
	int first = find_piece(window, period.first);
	int end = Min(find_piece(window, period.last) + 1, window->piece_count);
	int count = 0;

	*extents = palloc(2 * Max(end - first, 1) * sizeof(Extent));
	for (int i = first; i < end; i++)
		count += window_cover_rect(window, window_with_radius(window, window->pieces[i].area),
								   period_intersection(window->pieces[i].period, period),
								   *extents + count);
	return count;
}

/* So many that in each the box moves by no more than its own size. */
static int
count_slices(const MovingBox *box, Period period)
{
	Rect first = moving_box_at(box, period.first);
	Point speed = rect_magnitudes(box->velocity);
	double travel = Max(speed.x, speed.y) * seconds_between(period.first, period.last);
	double size = Max(first.x_high - first.x_low, first.y_high - first.y_low);

	if (travel == 0)
		return 1;
	return travel >= size * MAX_SLICES ? MAX_SLICES : Max(1, (int) ceil(travel / size));
}

static int
cover_moving_box(const Window *window, Period period, Extent **extents)
{
	int slices = count_slices(&window->moving, period);
	uint64 length = ((uint64) period.last - (uint64) period.first) / slices;
	Period slice = {period.first, period.first};
	int count = 0;

	*extents = palloc(2 * slices * sizeof(Extent));
	for (int i = 1; i <= slices; i++)
	{
		slice.first = slice.last;
		slice.last = i == slices ? period.last : (TimestampTz) ((uint64) slice.first + length);
		if (length > 0 || i == slices)
			count += window_cover_rect(window, window_bounds_during(window, slice), slice,
									   *extents + count);
	}
	return count;
}

int
window_cover(const Window *window, Period within, Extent **extents)
{
	Period period = period_intersection(within, window->period);
	Period finite = period_intersection(period, PERIOD_OF_ALL_TIMESTAMPS);

	if (window->shape == SHAPE_TRACK && !period_is_empty(period))
		return cover_track(window, period, extents);
	if (window->shape == SHAPE_MOVING_BOX && !period_is_empty(finite))
		return cover_moving_box(window, finite, extents);
	*extents = palloc(2 * sizeof(Extent));
	return window_is_moving(window) ? 0
									: window_cover_rect(window, window->bounds, period, *extents);
}

bool
window_may_touch(const Window *window, const Extent *extent)
{
	Extent cover[2];
	int count = window_cover_rect(window, window_bounds_during(window, extent->period),
								  extent->period, cover);

	for (int i = 0; i < count; i++)
		if (rect_overlaps(cover[i].area, extent->area))
			return true;
	return false;
}

/*
 * A little less than the inscribed square. On the sphere a degree of longitude is counted where
 * it is longest, so that the straight way to each corner is shorter than the radius.
 */
static Rect
circle_interior(const Window *window)
{
	Point size = rect_magnitudes(window->core);
	double half = 0.707 * window->radius;
	double latitude;

	if (window->srid != SRID_SPHERE)
	{
		half -= 2 * INTERPOLATION_ERROR * (size.x + size.y);
		return rect_padded(window->core, half, half);
	}
	half = (half - SPHERE_MARGIN) / METRES_IN_DEGREE;
	if (half <= 0)
		return RECT_EMPTY;
	latitude = Max(0, size.y - half);
	return rect_padded(window->core, half / cos(latitude * RADIANS_IN_DEGREE), half);
}

Rect
window_interior(const Window *window)
{
	Rect interior = window->core;

	if (window_is_moving(window) || period_is_empty(window->period))
		return RECT_EMPTY;
	if (window->shape == SHAPE_CIRCLE)
		interior = circle_interior(window);
	else if (window->shape == SHAPE_REGION)
		interior = region_interior(window->region);
	if (window->srid == SRID_SPHERE && window->shape != SHAPE_EVERYWHERE)
		interior = rect_common_part(interior, RECT_GLOBE);
	return rect_is_void(interior) ? RECT_EMPTY : interior;
}

double
window_distance_bound(const Window *window, const Extent *extent)
{
	Rect core = window_core_during(window, extent->period);
	double bound;

	if (rect_is_void(core))
		return INFINITY;
	if (window->shape == SHAPE_EVERYWHERE)
		return 0;
	if (window->shape == SHAPE_REGION)
		bound = region_distance_bound(window->region, extent->area);
	else
		bound = space_distance_bound(window->srid, extent->area, core);
	return Max(bound - window->radius, 0);
}
