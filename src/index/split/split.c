/*
 * Making a track's plan by either method, and reading it.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "index/split/pieces.h"
#include "index/split/split.h"

/* Some hundreds of megabytes. */
#define MAX_OPTIMAL_CELLS 2e7

#define ST_SORT sort_cuts
#define ST_ELEMENT_TYPE int
#define ST_COMPARE(a, b) (*(a) - *(b))
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Tells the seconds that count, from `now` on, for times that never go back. */
typedef struct Clock
{
	const PeriodList *periods;
	int next_period;
	TimestampTz now;
	double elapsed;
} Clock;

static inline double
clock_advance(Clock *clock, TimestampTz to)
{
	if (clock->periods == NULL)
		return microseconds_between(clock->now, to) * 1e-6;
	for (; clock->next_period < clock->periods->count; clock->next_period++)
	{
		Period period = clock->periods->periods[clock->next_period];
		Period counted = period_intersection(period, (Period){clock->now, to});

		if (!period_is_empty(counted))
			clock->elapsed += seconds_between(counted.first, counted.last);
		if (period.last > to)
			break;
	}
	clock->now = to;
	return clock->elapsed;
}

/* A fix's rectangle, moved to join the fix before it. *turns carries the shift along the track. */
static inline Rect
continuous_rect(const Track *track, int fix, double *turns)
{
	Rect rect = track_rect(track, fix);

	if (track->srid == SRID_SPHERE)
	{
		*turns += longitude_turn(track->x[fix - 1], track->x[fix]);
		rect.x_low += *turns;
		rect.x_high += *turns;
	}
	return rect;
}

static PieceList
pieces_of_steps(const Track *track, const SplitOptions *options)
{
	PieceList list = {.pieces = palloc(track->count * sizeof(SplitPiece)),
					  .first_fixes = palloc(track->count * sizeof(int)),
					  .measure = {options->padding, track->srid == SRID_SPHERE ? 360 : INFINITY}};
	Clock clock = {.periods = options->periods, .now = track->at[0]};
	SplitPiece here = {track_rect(track, 0), 0, 0};
	double turns = 0;

	for (int fix = 0; fix < track->count; fix++)
	{
		SplitPiece next = here;
		bool ends_leg = track_ends_leg(track, fix);

		CHECK_FOR_INTERRUPTS();
		if (fix + 1 < track->count)
		{
			next.area = continuous_rect(track, fix + 1, &turns);
			next.start = next.end = clock_advance(&clock, track->at[fix + 1]);
		}
		if (!ends_leg || fix == 0 || track->starts_leg[fix])
		{
			list.pieces[list.count] = ends_leg ? here : piece_join(&here, &next);
			list.first_fixes[list.count++] = fix;
		}
		here = next;
	}
	return list;
}

static Size
plan_size(SplitMethod method, int max_boxes)
{
	Size cuts = method == SPLIT_GREEDY ? max_boxes - 1 : (Size) max_boxes * (max_boxes - 1) / 2;

	return offsetof(SplitPlan, volumes) + max_boxes * sizeof(double) + cuts * sizeof(int);
}

/* Another cut cannot add unpadded volume, but rounding can make it seem so. */
static void
level_rounding(SplitPlan *plan)
{
	for (int i = 1; i < plan->max_boxes; i++)
		plan->volumes[i] = Min(plan->volumes[i], plan->volumes[i - 1]);
}

double
split_optimal_work(int fixes, int boxes)
{
	double n = fixes;
	double k = Min(boxes, fixes);

	/* Measuring the boxes, then about (n - i)^2 / 2 sums for the i-th box. */
	return 2 * n * n + k * (3 * n * n - 3 * n * k + k * k) / 6;
}

bool
split_optimal_is_feasible(int fixes, int boxes)
{
	return (double) fixes * Min(boxes, fixes) <= MAX_OPTIMAL_CELLS &&
		   split_optimal_work(fixes, boxes) <= MAX_OPTIMAL_WORK;
}

SplitPlan *
split_plan(const Track *track, const SplitOptions *options)
{
	Padding padding = options->padding;
	PieceList list;
	SplitPlan *plan;
	int max_boxes;

	Assert(track->count > 0 && options->max_boxes > 0);
	if (options->method == SPLIT_OPTIMAL &&
		!split_optimal_is_feasible(track->count, options->max_boxes))
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("an optimal split of %d fixes into %d boxes would take too long",
							   track->count, Min(options->max_boxes, track->count)),
						errhint("Split by the method 'greedy'.")));

	list = pieces_of_steps(track, options);
	max_boxes = Min(options->max_boxes, list.count);
	plan = palloc(plan_size(options->method, max_boxes));
	plan->method = options->method;
	plan->max_boxes = max_boxes;
	if (options->method == SPLIT_GREEDY)
		split_greedily(&list, plan);
	else
		split_optimally(&list, plan);
	if (padding.x == 0 && padding.y == 0 && padding.seconds == 0)
		level_rounding(plan);
	pfree(list.pieces);
	pfree(list.first_fixes);
	return plan;
}

Size
split_plan_size(const SplitPlan *plan)
{
	return plan_size(plan->method, plan->max_boxes);
}

void
split_plan_cuts(const SplitPlan *plan, int boxes, int *cuts)
{
	Assert(boxes >= 1 && boxes <= plan->max_boxes);
	if (boxes == 1)
		return;
	memcpy(cuts, plan_cut_list(plan, boxes), (boxes - 1) * sizeof(int));
	sort_cuts(cuts, boxes - 1);
}

Extent
split_piece_extent(const Track *track, int first, int last)
{
	Extent extent = {track_rect(track, first), {track->at[first], track->at[last]}};
	Rect *area = &extent.area;
	double turns = 0;

	for (int fix = first + 1; fix <= last; fix++)
		*area = rect_union(*area, continuous_rect(track, fix, &turns));
	if (track->srid != SRID_SPHERE)
		return extent;
	if (area->x_high - area->x_low >= 360)
		*area = (Rect){-180, area->y_low, 180, area->y_high};
	else if (area->x_low < -180)
		*area = (Rect){area->x_low + 360, area->y_low, area->x_high + 360, area->y_high};
	return extent;
}

double
split_seconds(Period period, const PeriodList *periods)
{
	Clock clock = {.periods = periods, .now = period.first};

	return periods ? clock_advance(&clock, period.last)
				   : seconds_between(period.first, period.last);
}

double
split_extent_volume(Extent extent, const PeriodList *periods)
{
	return (extent.area.x_high - extent.area.x_low) * (extent.area.y_high - extent.area.y_low) *
		   split_seconds(extent.period, periods);
}
