/*
 * A window made ready for testing things of one SRID. The operators and the indexes call the
 * same functions here, which is why they agree on every border case.
 *
 * The answer for a track depends on each step alone: it is the OR, or the least, over its steps,
 * however they are grouped into chunks or pieces. The bounding functions are conservative with
 * respect to what the exact ones compute, rounding included.
 *
 * These functions know the window's place and period, not its conditions. Those need a whole
 * stored track (stored_tracks.h) or a motion (motion_tests.h). They can only take matches away and
 * make distances greater.
 *
 * An Extent given to or returned by these functions has, on the sphere, its longitudes in
 * [-180, 180] or rounded outward from there. None of the tests leaves memory allocated.
 */
#ifndef WINDOW_WINDOW_H
#define WINDOW_WINDOW_H

#include "fmgr.h"

#include "geometry/period.h"
#include "geometry/track.h"

typedef struct Window Window;

/*
 * Prepares a stored stwindow, in the current memory context. Raises an error if it has an SRID
 * other than `srid`.
 */
extern Window *window_open(Datum stored, int32 srid);

/* Whether window_open() would raise no error. */
extern bool window_suits_srid(Datum stored, int32 srid);

/* window_open(), kept in a function's fn_extra for as long as the window and SRID stay the same. */
extern const Window *window_open_cached(FunctionCallInfo fcinfo, int argument, int32 srid);

extern bool window_has_conditions(const Window *window);
extern void window_drop_conditions(Window *window);

extern int32 window_srid(const Window *window);

/* Cuts its period off after a time. */
extern void window_end_at(Window *window, TimestampTz last);

/* The time outside which nothing matches. */
extern Period window_period(const Window *window);

/*
 * Extents that together hold all of the window during `within`; whatever touches the window in
 * that time overlaps one of them. A still window gives one (two at the antimeridian), a moving
 * one up to some hundreds, in time order. Returns their number and sets a new array.
 */
extern int window_cover(const Window *window, Period within, Extent **extents);

/*
 * A rectangle, perhaps empty, such that a step which stays inside it and overlaps
 * window_period() certainly touches the window.
 */
extern Rect window_interior(const Window *window);

extern bool window_touches_step(const Window *window, const Step *step);
extern bool window_touches_track(const Window *window, const Track *track);

/* The least distance of the track's steps, or `limit` if that is less. */
extern double window_distance_below(const Window *window, const Track *track, double limit);

/* Zero exactly when they touch. Infinity when the two never exist together. */
extern double window_distance_to_step(const Window *window, const Step *step);
extern double window_distance_to_track(const Window *window, const Track *track);

/* No step inside the extent has a smaller distance. */
extern double window_distance_bound(const Window *window, const Extent *extent);

/* Adds the times, rounded to microseconds, at which the step touches the window. */
extern void window_times_of_step(const Window *window, const Step *step, PeriodList *times);
extern void window_times_of_track(const Window *window, const Track *track, PeriodList *times);

/* Whether anything inside the extent could touch the window. */
extern bool window_may_touch(const Window *window, const Extent *extent);

#endif
