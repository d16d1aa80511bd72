/*
 * Two moving boxes, in closed form. Existing and touching are each a few conditions of the form
 * "this edge is not below that one"; each holds on a half-line of time, and all of them on a span.
 */
#include "postgres.h"

#include <float.h>

#include "miscadmin.h"

#include "base/array.h"
#include "types/motion/encounter.h"

/* Seconds from the encounter's origin. Empty when first > last. */
typedef struct SecondsSpan
{
	double first;
	double last;
} SecondsSpan;

#define SPAN_EMPTY ((SecondsSpan){INFINITY, -INFINITY})

/* A coordinate, or the difference of two, that changes at a constant rate. */
typedef struct Line
{
	double origin;
	double rate;
	double first; /* at the ends of the period */
	double last;
} Line;

typedef struct Edges
{
	Line x_low;
	Line y_low;
	Line x_high;
	Line y_high;
} Edges;

typedef struct Encounter
{
	TimestampTz origin;
	Period period;	   /* as given */
	SecondsSpan whole; /* the same in seconds */
	bool sphere;
	Edges a;
	Edges b;
} Encounter;

static pg_attribute_always_inline Edges
edges_of(const MovingBox *box, TimestampTz origin, Period bounded)
{
	Rect at_origin = moving_box_at(box, origin);
	Rect first = moving_box_at(box, bounded.first);
	Rect last = moving_box_at(box, bounded.last);

	return (Edges){{at_origin.x_low, box->velocity.x_low, first.x_low, last.x_low},
				   {at_origin.y_low, box->velocity.y_low, first.y_low, last.y_low},
				   {at_origin.x_high, box->velocity.x_high, first.x_high, last.x_high},
				   {at_origin.y_high, box->velocity.y_high, first.y_high, last.y_high}};
}

static pg_attribute_always_inline Encounter
encounter_of(const MovingBox *a, const MovingBox *b, int32 srid, Period period)
{
	Period bounded = period_bounded(period);

	return (Encounter){
		a->at,
		period,
		{seconds_between(a->at, bounded.first), seconds_between(a->at, bounded.last)},
		srid == SRID_SPHERE,
		edges_of(a, a->at, bounded),
		edges_of(b, a->at, bounded)};
}

static inline Line
constant_line(double value)
{
	return (Line){value, 0, value, value};
}

/* At an unbounded end the edges themselves are too far away to be subtracted with precision. */
static inline Line
gap_between(const Encounter *encounter, Line low, Line high)
{
	Line gap = {high.origin - low.origin, high.rate - low.rate, high.first - low.first,
				high.last - low.last};

	if (encounter->period.first < MIN_TIMESTAMP)
		gap.first = gap.origin + gap.rate * encounter->whole.first;
	if (encounter->period.last >= END_TIMESTAMP)
		gap.last = gap.origin + gap.rate * encounter->whole.last;
	return gap;
}

static inline double
line_at(const Encounter *encounter, Line line, double seconds)
{
	if (seconds == encounter->whole.first)
		return line.first;
	return seconds == encounter->whole.last ? line.last : line.origin + line.rate * seconds;
}

/* NaN goes to the start. */
static inline double
clamp_to_span(double seconds, SecondsSpan span)
{
	return seconds > span.first ? Min(seconds, span.last) : span.first;
}

static inline bool
span_is_empty(SecondsSpan span)
{
	return span.first > span.last;
}

/* The part of a span in which a gap is not negative. */
static inline SecondsSpan
while_open(const Encounter *encounter, SecondsSpan span, Line gap)
{
	double root;

	if (gap.first >= 0 && gap.last >= 0)
		return span;
	if (gap.first < 0 && gap.last < 0)
		return SPAN_EMPTY;
	root = clamp_to_span(-gap.origin / gap.rate, encounter->whole);
	if (gap.first < 0)
		span.first = Max(span.first, root);
	else
		span.last = Min(span.last, root);
	return span;
}

static inline SecondsSpan
while_ordered(const Encounter *encounter, SecondsSpan span, Line low, Line high)
{
	return while_open(encounter, span, gap_between(encounter, low, high));
}

static inline SecondsSpan
while_existing(const Encounter *encounter, SecondsSpan span, const Edges *box)
{
	span = while_ordered(encounter, span, box->x_low, box->x_high);
	span = while_ordered(encounter, span, box->y_low, box->y_high);
	if (encounter->sphere)
	{
		span = while_ordered(encounter, span, box->y_low, constant_line(90));
		span = while_ordered(encounter, span, constant_line(-90), box->y_high);
	}
	return span;
}

static inline SecondsSpan
while_both_exist(const Encounter *encounter)
{
	if (period_is_empty(period_bounded(encounter->period)))
		return SPAN_EMPTY;
	return while_existing(encounter, while_existing(encounter, encounter->whole, &encounter->a),
						  &encounter->b);
}

/* While both exist and overlap in y. */
static inline SecondsSpan
while_level(const Encounter *encounter)
{
	SecondsSpan span =
		while_ordered(encounter, encounter->whole, encounter->a.y_low, encounter->b.y_high);
	SecondsSpan existing;

	span = while_ordered(encounter, span, encounter->b.y_low, encounter->a.y_high);
	if (span_is_empty(span))
		return span;
	existing = while_both_exist(encounter);
	return (SecondsSpan){Max(span.first, existing.first), Min(span.last, existing.last)};
}

/* While they overlap in x, once b is moved `turn` to the east. */
static inline SecondsSpan
while_abreast(const Encounter *encounter, SecondsSpan span, double turn)
{
	Line ahead = gap_between(encounter, encounter->b.x_low, encounter->a.x_high);
	Line behind = gap_between(encounter, encounter->a.x_low, encounter->b.x_high);

	span = while_open(encounter, span, gap_between(encounter, constant_line(turn), ahead));
	return while_open(encounter, span, gap_between(encounter, constant_line(-turn), behind));
}

/* The least and greatest number of laps by which a is ahead of b when they touch in a span. */
static void
find_laps(const Encounter *encounter, SecondsSpan span, double *least, double *greatest)
{
	Line low = gap_between(encounter, encounter->b.x_high, encounter->a.x_low);
	Line high = gap_between(encounter, encounter->b.x_low, encounter->a.x_high);
	double west = Min(line_at(encounter, low, span.first), line_at(encounter, low, span.last));
	double east = Max(line_at(encounter, high, span.first), line_at(encounter, high, span.last));

	*least = ceil(west / 360);
	*greatest = floor(east / 360);
}

/* Holds every time at which they touch, and is empty if there is none. */
static inline SecondsSpan
while_near(const Encounter *encounter)
{
	SecondsSpan span = while_level(encounter);
	double least;
	double greatest;

	if (span_is_empty(span))
		return span;
	if (!encounter->sphere)
		return while_abreast(encounter, span, 0);
	find_laps(encounter, span, &least, &greatest);
	if (least > greatest)
		return SPAN_EMPTY;
	return least == greatest ? while_abreast(encounter, span, 360 * least) : span;
}

/* `rounding` is rint, floor or ceil. The result lies in the period and is a valid timestamp. */
static TimestampTz
time_of(const Encounter *encounter, double seconds, double (*rounding)(double))
{
	Period bounded = period_bounded(encounter->period);
	double offset = rounding(seconds * USECS_PER_SEC);
	uint64 at = (uint64) encounter->origin;

	if (seconds <= encounter->whole.first ||
		offset <= microseconds_between(encounter->origin, bounded.first))
		return bounded.first;
	if (seconds >= encounter->whole.last ||
		offset >= microseconds_between(encounter->origin, bounded.last))
		return bounded.last;
	return (TimestampTz) (offset < 0 ? at - (uint64) -offset : at + (uint64) offset);
}

Period
moving_box_lifetime(const MovingBox *box, int32 srid, Period period)
{
	Encounter encounter = encounter_of(box, box, srid, period);
	SecondsSpan span = while_both_exist(&encounter);

	if (span_is_empty(span))
		return PERIOD_EMPTY;
	return (Period){time_of(&encounter, span.first, ceil), time_of(&encounter, span.last, floor)};
}

/* Most pairs fail this way, which while_open() would find at several times the cost. */
static inline bool
stays_on_one_side(const MovingBox *box, Rect still, int32 srid, Period period)
{
	Rect reach = rect_union(moving_box_at(box, period.first), moving_box_at(box, period.last));

	if (reach.y_high < still.y_low || reach.y_low > still.y_high)
		return true;
	return srid != SRID_SPHERE && (reach.x_high < still.x_low || reach.x_low > still.x_high);
}

bool
moving_boxes_touch(const MovingBox *a, const MovingBox *b, int32 srid, Period period)
{
	Encounter encounter;

	if (moving_box_is_still(b) && period.first >= MIN_TIMESTAMP && period.last < END_TIMESTAMP &&
		stays_on_one_side(a, b->area, srid, period))
		return false;
	encounter = encounter_of(a, b, srid, period);
	return !span_is_empty(while_near(&encounter));
}

Period
moving_boxes_touch_within(const MovingBox *a, const MovingBox *b, int32 srid, Period period)
{
	Encounter encounter = encounter_of(a, b, srid, period);
	SecondsSpan span = while_near(&encounter);

	if (span_is_empty(span))
		return PERIOD_EMPTY;
	return (Period){time_of(&encounter, span.first, floor), time_of(&encounter, span.last, ceil)};
}

/* A span that reaches an unbounded end of the period is unbounded there too. */
static Period
period_of(const Encounter *encounter, SecondsSpan span)
{
	Period period = {time_of(encounter, span.first, rint), time_of(encounter, span.last, rint)};

	if (span_is_empty(span))
		return PERIOD_EMPTY;
	if (span.first <= encounter->whole.first)
		period.first = encounter->period.first;
	if (span.last >= encounter->whole.last)
		period.last = encounter->period.last;
	return period;
}

static int
compare_starts(const void *a, const void *b)
{
	TimestampTz left = ((const Period *) a)->first;
	TimestampTz right = ((const Period *) b)->first;

	return COMPARE(left, right);
}

void
check_lap_count(double laps)
{
	if (!(laps <= MAX_LAPS))
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("motion circles the globe more than %d times", MAX_LAPS),
						errhint("Give the window a shorter period.")));
}

static void
add_laps(const Encounter *encounter, SecondsSpan span, PeriodList *times)
{
	double least;
	double greatest;
	int count;
	Period *laps;

	find_laps(encounter, span, &least, &greatest);
	check_lap_count(greatest - least + 1);
	count = (int) (greatest - least) + 1;
	laps = palloc(count * sizeof(Period));
	for (int lap = 0; lap < count; lap++)
		laps[lap] = period_of(encounter, while_abreast(encounter, span, 360 * (least + lap)));
	qsort(laps, count, sizeof(Period), compare_starts);
	for (int lap = 0; lap < count; lap++)
		period_list_add(times, laps[lap]);
	pfree(laps);
}

/* Whether the two are together wide enough to meet at any longitude, throughout a span. */
static bool
girdle_globe(const Encounter *encounter, SecondsSpan span)
{
	Line a = gap_between(encounter, encounter->a.x_low, encounter->a.x_high);
	Line b = gap_between(encounter, encounter->b.x_low, encounter->b.x_high);

	return line_at(encounter, a, span.first) + line_at(encounter, b, span.first) >= 360 &&
		   line_at(encounter, a, span.last) + line_at(encounter, b, span.last) >= 360;
}

void
moving_boxes_times(const MovingBox *a, const MovingBox *b, int32 srid, Period period,
				   PeriodList *times)
{
	Encounter encounter = encounter_of(a, b, srid, period);
	SecondsSpan span = while_near(&encounter);

	if (span_is_empty(span))
		return;
	if (!encounter.sphere || girdle_globe(&encounter, span))
		period_list_add(times, period_of(&encounter, span));
	else
		add_laps(&encounter, while_level(&encounter), times);
}

/* The distance along an axis is the greater of its two gaps, or zero. */
typedef struct Separation
{
	Line x[2];
	Line y[2];
} Separation;

static double
distance_at(const Encounter *encounter, const Separation *gaps, double seconds)
{
	double x =
		Max(line_at(encounter, gaps->x[0], seconds), line_at(encounter, gaps->x[1], seconds));
	double y =
		Max(line_at(encounter, gaps->y[0], seconds), line_at(encounter, gaps->y[1], seconds));

	x = Max(x, 0);
	y = Max(y, 0);
	return x == 0 || y == 0 ? x + y : sqrt(x * x + y * y);
}

/* When the point (x, y) is nearest to (0, 0); NaN if it does not move. */
static double
time_of_nearest(Line x, Line y)
{
	double scale = Max(fabs(x.rate), fabs(y.rate));
	double along_x = x.rate / scale;
	double along_y = y.rate / scale;

	return -(x.origin * along_x + y.origin * along_y) / (x.rate * along_x + y.rate * along_y);
}

/* The distance is convex in time: least at an end, or where two corners are nearest. */
static Approach
approach_apart(const Encounter *encounter, SecondsSpan span, double preferred)
{
	const Edges *a = &encounter->a;
	const Edges *b = &encounter->b;
	Separation gaps = {
		{gap_between(encounter, b->x_high, a->x_low), gap_between(encounter, a->x_high, b->x_low)},
		{gap_between(encounter, b->y_high, a->y_low), gap_between(encounter, a->y_high, b->y_low)}};
	double candidates[] = {preferred,
						   time_of_nearest(gaps.x[0], gaps.y[0]),
						   time_of_nearest(gaps.x[0], gaps.y[1]),
						   time_of_nearest(gaps.x[1], gaps.y[0]),
						   time_of_nearest(gaps.x[1], gaps.y[1]),
						   span.first,
						   span.last};
	double least = INFINITY;
	double best = 0;

	for (int i = 0; i < (int) lengthof(candidates); i++)
	{
		double seconds = clamp_to_span(candidates[i], span);
		double distance = distance_at(encounter, &gaps, seconds);

		if (distance < least ||
			(distance == least && fabs(seconds - preferred) < fabs(best - preferred)))
		{
			least = distance;
			best = seconds;
		}
	}
	return (Approach){time_of(encounter, best, rint), Max(least, DBL_MIN)};
}

Approach
moving_boxes_approach(const MovingBox *a, const MovingBox *b, Period period, TimestampTz preferred)
{
	Encounter encounter = encounter_of(a, b, 0, period);
	SecondsSpan touching = while_near(&encounter);
	SecondsSpan existing = while_both_exist(&encounter);
	double seconds = seconds_between(encounter.origin, preferred);

	if (!span_is_empty(touching))
		return (Approach){time_of(&encounter, clamp_to_span(seconds, touching), rint), 0};
	if (span_is_empty(existing))
		return (Approach){preferred, INFINITY};
	return approach_apart(&encounter, existing, seconds);
}
