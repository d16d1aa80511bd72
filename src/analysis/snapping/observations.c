/*
 * Gathers a leg's fixes into observations.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "analysis/snapping/observations.h"
#include "analysis/snapping/spikes.h"
#include "base/array.h"

/* Distances are in multiples of the noise. */
#define GATHERING_RADIUS 2.5

/* The most fixes in a row that may stray from an observation. */
#define MAX_STRAYS 3

/* A heading means little below this speed, in multiples of the noise a second. */
#define STEERING_SPEED 0.1

/* The mean of the headings, which is short if they disagree. One at a standstill counts for
 * nothing. */
static Point
mean_heading(const Observations *seen, const FixObservation *observation, const double *speeds,
			 const double *headings)
{
	const Track *leg = seen->track;
	double slow = STEERING_SPEED * seen->noise;
	double seconds =
		seconds_between(leg->at[observation->first_fix], leg->at[observation->last_fix]);
	int count = observation->last_fix - observation->first_fix + 1;
	Point mean = {0, 0};

	if (seconds * slow > 2 * GATHERING_RADIUS * seen->noise)
		return mean;
	for (int fix = observation->first_fix; fix <= observation->last_fix; fix++)
		if (fabs(headings[fix]) <= 360 && Max(speeds[Max(fix - 1, 0)], speeds[fix]) >= slow)
		{
			mean.x += sin(headings[fix] * RADIANS_IN_DEGREE) / count;
			mean.y += cos(headings[fix] * RADIANS_IN_DEGREE) / count;
		}
	return mean;
}

/* At a standstill a fix strays now and then. It still belongs if one of the next comes back. */
static bool
belongs_to(const Observations *seen, const FixObservation *observation, int fix)
{
	int end = Min(fix + MAX_STRAYS + 1, seen->track->count);

	for (int next = fix; next < end; next++)
	{
		double distance = local_distance(&observation->plane, track_point(seen->track, next));

		if (distance <= GATHERING_RADIUS * seen->noise)
			return true;
		if (distance > LEAST_SPIKE * seen->noise)
			break;
	}
	return false;
}

/* Moves an observation to the mean of its `count` fixes, of which this is the last. */
static void
gather(FixObservation *observation, int fix, Point location, int count)
{
	LocalPlane *plane = &observation->plane;
	double turn = plane->wraps ? longitude_turn(plane->origin.x, location.x) : 0;

	plane->origin.x += (location.x + turn - plane->origin.x) / count;
	plane->origin.y += (location.y - plane->origin.y) / count;
	if (plane->wraps)
		plane->origin.x = wrap_longitude(plane->origin.x);
	observation->last_fix = fix;
}

Observations
observe_leg(const Track *leg, const double *headings, double noise)
{
	Observations seen = {leg, noise, array_new_zeroed(bool, leg->count)};
	Pace pace = pace_of_leg(leg, noise);
	FixObservation *last = NULL;
	int gathered = 0;

	for (int fix = 0; fix < leg->count; fix++)
	{
		Point location = track_point(leg, fix);

		CHECK_FOR_INTERRUPTS();
		if (last != NULL && belongs_to(&seen, last, fix))
			gather(last, fix, location, ++gathered);
		else if (last != NULL && is_spike(&pace, last->last_fix, fix))
			seen.is_spike[fix] = true;
		else
		{
			last = array_append(seen.items, seen.count, seen.capacity);
			*last = (FixObservation){
				local_plane(leg->srid, location), {0, 0}, brisk_speed(&pace, fix), fix, fix};
			gathered = 1;
		}
	}
	for (int i = 0; headings != NULL && i < seen.count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		seen.items[i].heading = mean_heading(&seen, &seen.items[i], pace.speeds, headings);
	}
	pace_free(&pace);
	return seen;
}
