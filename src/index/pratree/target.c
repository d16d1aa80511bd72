/*
 * Testing pages against a window: pruning by the intersection of moving boxes, and accepting by
 * the corner rule.
 */
#include "postgres.h"

#include "geometry/sphere_sweep.h"
#include "index/pratree/target.h"
#include "types/motion/laps.h"

/* Beyond any position that a motion reaches. */
#define FAR_AWAY 1e150

/* Keeps a gap from vanishing where the magnitudes are zero. */
#define LEAST_ALLOWANCE 1e-280

/* A page that sweeps round the globe more often than this is tested by latitude alone. */
#define MAX_LAPS_TESTED 4

/* Where to move a probe along x so that it may meet a page. On a plane there is one place. */
typedef struct Laps
{
	double first;
	int count; /* -1 if too many */
} Laps;

static double
edge_at_reference(double edge, double velocity, double seconds, double reach, double outward)
{
	edge = Min(Max(edge, -FAR_AWAY), FAR_AWAY);
	return edge + velocity * seconds +
		   outward * (ROUNDING * (fabs(edge) + fabs(velocity) * reach) + LEAST_ALLOWANCE);
}

/* `growth` is 1 to allow for rounding outward and -1 to allow for it inward. */
static PageProbe
probe_of(const Passage *passage, const PratreeHeader *header, double growth)
{
	Rect area = passage->box.area;
	Rect velocity = passage->box.velocity;
	double seconds = seconds_between(passage->box.at, header->reference);
	double from = seconds_between(header->reference, passage->period.first);
	double until = seconds_between(header->reference, passage->period.last);
	double reach = fabs(seconds) + Max(fabs(from), fabs(until)) + header->greatest_age;

	return (PageProbe){header->reference,
					   passage->period,
					   {edge_at_reference(area.x_low, velocity.x_low, seconds, reach, -growth),
						edge_at_reference(area.y_low, velocity.y_low, seconds, reach, -growth),
						edge_at_reference(area.x_high, velocity.x_high, seconds, reach, growth),
						edge_at_reference(area.y_high, velocity.y_high, seconds, reach, growth)},
					   velocity,
					   from,
					   until};
}

/* The corner rule needs a rectangle that exists throughout its time. */
static bool
make_interior(const Passage *passage, const PratreeHeader *header, PageProbe *probe)
{
	MovingBox shrunk;
	Period lifetime;

	if (period_is_empty(passage->period))
		return false;
	*probe = probe_of(passage, header, -1);
	shrunk = (MovingBox){header->reference, probe->area, probe->velocity};
	lifetime = moving_box_lifetime(&shrunk, 0, passage->period);
	probe->period = lifetime;
	probe->from = seconds_between(header->reference, lifetime.first);
	probe->until = seconds_between(header->reference, lifetime.last);
	return !period_is_empty(lifetime);
}

Target
target_create(const Window *window, int32 srid, const PratreeHeader *header)
{
	int count = window_cover_count(window);
	Target target = {window, srid == SRID_SPHERE, 0, palloc((count + 1) * sizeof(PageProbe))};
	Passage interior = window_interior_passage(window);

	for (int i = 0; i < count; i++)
	{
		Passage cover = window_cover_passage(window, i);

		if (!period_is_empty(cover.period))
			target.covers[target.cover_count++] = probe_of(&cover, header, 1);
	}
	target.has_interior = make_interior(&interior, header, &target.interior);
	return target;
}

/* On the sphere a distance is the most degrees of longitude where the cover is nearest a pole. */
void
target_widen(Target *target, double distance)
{
	for (int i = 0; i < target->cover_count; i++)
	{
		PageProbe *cover = &target->covers[i];
		MovingBox box = {cover->reference, cover->area, cover->velocity};
		Point margin = {distance, distance};

		if (target->sphere)
		{
			Rect reach = moving_box_reach(&box, 0, cover->period);

			reach.x_low = reach.x_high = 0;
			margin =
				(Point){sphere_rect_widened(reach, distance).x_high, distance / METRES_IN_DEGREE};
		}
		cover->area = rect_padded(cover->area, margin.x, margin.y);
	}
}

/* The range of a page's positions at one time, measured from the probe's opposite edges. */
static inline Rect
offsets_at(const Bounds *page, const PageProbe *probe, double seconds)
{
	Rect velocity = seconds >= 0 ? page->velocity : rect_reversed(page->velocity);

	return (Rect){
		page->area.x_low - probe->area.x_high + (velocity.x_low - probe->velocity.x_high) * seconds,
		page->area.y_low - probe->area.y_high + (velocity.y_low - probe->velocity.y_high) * seconds,
		page->area.x_high - probe->area.x_low + (velocity.x_high - probe->velocity.x_low) * seconds,
		page->area.y_high - probe->area.y_low +
			(velocity.y_high - probe->velocity.y_low) * seconds};
}

/* Errs towards more laps. With too many, a cover ignores longitude and nothing is certain. */
static Laps
laps_to_test(const Target *target, const Bounds *page, const PageProbe *probe)
{
	Rect offsets =
		rect_union(offsets_at(page, probe, probe->from), offsets_at(page, probe, probe->until));
	double first;
	double last;

	if (offsets.y_low > 0 || offsets.y_high < 0)
		return (Laps){0, 0};
	if (!target->sphere)
		return (Laps){0, offsets.x_low <= 0 && offsets.x_high >= 0};
	first = ceil((offsets.x_low - ROUNDING * fabs(offsets.x_low)) / 360);
	last = floor((offsets.x_high + ROUNDING * fabs(offsets.x_high)) / 360);
	return (Laps){first, fabs(last - first) < MAX_LAPS_TESTED ? (int) (last - first) + 1 : -1};
}

/* The probe some laps to the east, larger by `slack`, or smaller if `growth` is -1. */
static inline PageProbe
probe_in_lap(const PageProbe *probe, double lap, double slack, double growth)
{
	PageProbe moved = *probe;
	double across = growth * (slack + ROUNDING * fabs(360 * lap));

	moved.area =
		(Rect){probe->area.x_low + 360 * lap - across, probe->area.y_low - growth * slack,
			   probe->area.x_high + 360 * lap + across, probe->area.y_high + growth * slack};
	return moved;
}

/* Places a cover wherever it may meet a page, and returns the number of places. */
static int
place_cover(const Target *target, const Bounds *page, const PageProbe *cover, double slack,
			PageProbe placed[MAX_LAPS_TESTED])
{
	Laps laps = laps_to_test(target, page, cover);

	for (int lap = 0; lap < laps.count; lap++)
		placed[lap] = probe_in_lap(cover, laps.first + lap, slack, 1);
	if (laps.count >= 0)
		return laps.count;
	placed[0] = probe_in_lap(cover, 0, slack, 1);
	placed[0].area.x_low = -FAR_AWAY;
	placed[0].area.x_high = FAR_AWAY;
	return 1;
}

Mask
possible_rows(const Target *target, const Leaf *leaf, const Columns *columns)
{
	Mask found = {0};

	for (int i = 0; i < target->cover_count; i++)
	{
		PageProbe placed[MAX_LAPS_TESTED];
		int count = place_cover(target, &leaf->bounds, &target->covers[i], leaf->slack, placed);

		for (int lap = 0; lap < count; lap++)
			page_test(columns, &placed[lap], &found);
	}
	return mask_and(found, leaf->live);
}

static inline bool
is_whole_throughout(double from, double until, const PageProbe *probe)
{
	return from <= probe->from && probe->until <= until;
}

/* A rectangle that exists is in the window when its low corner is. */
Mask
certain_rows(const Target *target, const Leaf *leaf, const Columns *columns)
{
	Columns corners = {columns->count, columns->at, columns->low, columns->low};
	Mask found = {0};
	Laps laps;

	if (!target->has_interior ||
		!is_whole_throughout(leaf->bounds.whole_from, leaf->bounds.whole_until, &target->interior))
		return found;
	laps = laps_to_test(target, &leaf->bounds, &target->interior);
	for (int lap = 0; lap < laps.count; lap++)
	{
		PageProbe probe = probe_in_lap(&target->interior, laps.first + lap, leaf->slack, -1);

		page_test(&corners, &probe, &found);
	}
	return mask_and(found, leaf->live);
}

/* One of the four corners of the children's boxes, after or before the reference time. */
static inline CornerColumns
node_corner(const PratreeNode *node, bool east, bool north, bool future)
{
	return (CornerColumns){node->area[east ? 2 : 0], node->area[north ? 3 : 1],
						   node->velocity[east == future ? 2 : 0],
						   node->velocity[north == future ? 3 : 1]};
}

/*
 * Tests the boxes between two corners, each given as 2 * north + east. Bounds move one way after
 * the reference time and another way before it.
 */
static void
test_node(const PratreeNode *node, int low, int high, const PageProbe *probe, Mask *found)
{
	for (int future = 0; future <= 1; future++)
	{
		Columns columns = {(int) node->count, NULL, node_corner(node, low & 1, low >> 1, future),
						   node_corner(node, high & 1, high >> 1, future)};
		PageProbe part = *probe;

		if (future)
			part.from = Max(part.from, 0);
		else
			part.until = Min(part.until, 0);
		if (part.from <= part.until)
			page_test(&columns, &part, found);
	}
}

Mask
possible_children(const Target *target, const PratreeNode *node)
{
	Mask found = {0};

	for (int i = 0; i < target->cover_count; i++)
	{
		PageProbe placed[MAX_LAPS_TESTED];
		int count = place_cover(target, &node->bounds, &target->covers[i], 0, placed);

		for (int lap = 0; lap < count; lap++)
			test_node(node, 0, 3, &placed[lap], &found);
	}
	return mask_and(found, mask_of_first((int) node->count));
}

/* If each corner of a box enters a rectangle, at whatever time, all that the box bounds does. */
static uint64
corner_rule(const PratreeNode *node, const PageProbe *probe)
{
	uint64 accepted = mask_of_first((int) node->count).words[0];

	for (int corner = 0; corner < 4 && accepted != 0; corner++)
	{
		Mask entering = {0};

		test_node(node, corner, corner, probe, &entering);
		accepted &= entering.words[0];
	}
	return accepted;
}

Mask
certain_children(const Target *target, const PratreeNode *node)
{
	Mask found = {0};
	Mask unchecked;
	Laps laps;

	if (!target->has_interior)
		return found;
	laps = laps_to_test(target, &node->bounds, &target->interior);
	for (int lap = 0; lap < laps.count; lap++)
	{
		PageProbe probe = probe_in_lap(&target->interior, laps.first + lap, 0, -1);

		found.words[0] |= corner_rule(node, &probe);
	}
	unchecked = found;
	for (int i; (i = mask_pop(&unchecked)) >= 0;)
		if (!is_whole_throughout(node->whole_from[i], node->whole_until[i], &target->interior))
			mask_remove(&found, i);
	return found;
}
