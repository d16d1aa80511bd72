/*
 * Rectangles, periods and their product: the bounds that everything else is filtered by.
 * All of them include their borders.
 */
#ifndef GEOMETRY_EXTENT_H
#define GEOMETRY_EXTENT_H

#include <math.h>

#include "datatype/timestamp.h"
#include "utils/geo_decls.h"

/* x is longitude and y latitude, and distances are metres. Any other SRID is a plane. */
#define SRID_SPHERE 4326

typedef struct Rect
{
	double x_low;
	double y_low;
	double x_high;
	double y_high;
} Rect;

/* DT_NOBEGIN and DT_NOEND stand for unbounded ends. Empty when first > last. */
typedef struct Period
{
	TimestampTz first;
	TimestampTz last;
} Period;

typedef struct Extent
{
	Rect area;
	Period period;
} Extent;

#define RECT_EMPTY ((Rect){INFINITY, INFINITY, -INFINITY, -INFINITY})
#define RECT_EVERYWHERE ((Rect){-INFINITY, -INFINITY, INFINITY, INFINITY})
#define PERIOD_EMPTY ((Period){DT_NOEND, DT_NOBEGIN})
#define PERIOD_ALWAYS ((Period){DT_NOBEGIN, DT_NOEND})
#define EXTENT_EMPTY ((Extent){RECT_EMPTY, PERIOD_EMPTY})

static inline Rect
rect_of_point(double x, double y)
{
	return (Rect){x, y, x, y};
}

static inline Rect
rect_of_box(const BOX *box)
{
	return (Rect){box->low.x, box->low.y, box->high.x, box->high.y};
}

static inline BOX *
rect_to_box(Rect rect)
{
	BOX *box = palloc(sizeof(BOX));

	box->low = (Point){rect.x_low, rect.y_low};
	box->high = (Point){rect.x_high, rect.y_high};
	return box;
}

static inline Rect
rect_union(Rect a, Rect b)
{
	return (Rect){Min(a.x_low, b.x_low), Min(a.y_low, b.y_low), Max(a.x_high, b.x_high),
				  Max(a.y_high, b.y_high)};
}

static inline bool
rect_is_void(Rect rect)
{
	return rect.x_low > rect.x_high || rect.y_low > rect.y_high;
}

static inline bool
rect_overlaps(Rect a, Rect b)
{
	return a.x_low <= b.x_high && b.x_low <= a.x_high && a.y_low <= b.y_high && b.y_low <= a.y_high;
}

static inline bool
rect_contains(Rect outer, Rect inner)
{
	return outer.x_low <= inner.x_low && inner.x_high <= outer.x_high &&
		   outer.y_low <= inner.y_low && inner.y_high <= outer.y_high;
}

static inline bool
period_is_empty(Period period)
{
	return period.first > period.last;
}

static inline Period
period_intersection(Period a, Period b)
{
	return (Period){Max(a.first, b.first), Min(a.last, b.last)};
}

static inline Period
period_union(Period a, Period b)
{
	return (Period){Min(a.first, b.first), Max(a.last, b.last)};
}

static inline bool
period_overlaps(Period a, Period b)
{
	return !period_is_empty(period_intersection(a, b));
}

/* Two valid timestamps can be more than INT64_MAX apart, so never subtract them directly. */
static inline double
microseconds_between(TimestampTz from, TimestampTz to)
{
	return from <= to ? (double) ((uint64) to - (uint64) from)
					  : -(double) ((uint64) from - (uint64) to);
}

static inline double
seconds_between(TimestampTz from, TimestampTz to)
{
	return microseconds_between(from, to) / USECS_PER_SEC;
}

static inline Extent
extent_union(Extent a, Extent b)
{
	return (Extent){rect_union(a.area, b.area), period_union(a.period, b.period)};
}

static inline bool
extent_overlaps(const Extent *a, const Extent *b)
{
	return period_overlaps(a->period, b->period) && rect_overlaps(a->area, b->area);
}

#endif
