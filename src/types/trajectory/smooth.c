/*
 * Smoothing the noise out of a track: a Kalman smoother for a velocity that wanders at random.
 *
 * How fast it wanders, the agility, is the one under which the fixes are most likely. A vehicle
 * mostly keeps its course and then turns sharply, so a few more passes give each step an agility of
 * its own, from the acceleration found there. The backward pass is the disturbance smoother, which
 * inverts no matrix.
 *
 * Places are vectors in space, in units of the noise, and all axes share one covariance.
 */
#include "postgres.h"

#include "fmgr.h"
#include "miscadmin.h"

#include "base/array.h"
#include "geometry/unit_vector.h"
#include "server/arguments.h"
#include "types/trajectory/position.h"
#include "types/trajectory/stored.h"

/* In a typical step the wandering adds between exp(-this) and exp(this) to a place's variance. */
#define AGILITY_RANGE 28.0
#define AGILITY_ROUNDS 12
#define GOLDEN_SECTION 0.381966

#define LOCAL_ROUNDS 4

/* No step is taken to be steadier than this share of the track's agility. */
#define LEAST_SHARE 0.02

/* A leg's first step only hints at its velocity: this is the variance of how far that goes. */
#define FIRST_VARIANCE 1e6

typedef struct Estimate
{
	Vector3 place;
	Vector3 velocity;
	double place_variance;
	double covariance;
	double velocity_variance;
} Estimate;

/* A fix, and the step that leaves it. */
typedef struct Node
{
	Vector3 seen;
	double seconds; /* 0 at the end of a leg */
	double share;	/* of the track's agility */

	/* The forward pass leaves the surprise over its variance, and the backward pass the error. */
	Vector3 error;
	double place_gain;
	double velocity_gain;
} Node;

typedef struct Smoother
{
	int count;
	Node *nodes;
	double typical_seconds;
} Smoother;

static Estimate
first_estimate(const Node *node)
{
	Estimate estimate = {.place = node->seen, .place_variance = FIRST_VARIANCE};

	if (node->seconds > 0)
	{
		estimate.velocity =
			vector3_times(vector3_minus(node[1].seen, node->seen), 1 / node->seconds);
		estimate.velocity_variance = FIRST_VARIANCE / (node->seconds * node->seconds);
	}
	return estimate;
}

/* Returns what the fix adds to -2 log likelihood, in two dimensions. */
static inline double
observe(Estimate *estimate, Node *node)
{
	Vector3 surprise = vector3_minus(node->seen, estimate->place);
	double weight = 1 / (estimate->place_variance + 1);

	node->error = vector3_times(surprise, weight);
	node->place_gain = estimate->place_variance * weight;
	node->velocity_gain = estimate->covariance * weight;
	estimate->place = vector3_plus(estimate->place, vector3_times(surprise, node->place_gain));
	estimate->velocity =
		vector3_plus(estimate->velocity, vector3_times(surprise, node->velocity_gain));
	estimate->velocity_variance -= estimate->covariance * node->velocity_gain;
	estimate->velocity_variance = Max(estimate->velocity_variance, 0);
	estimate->place_variance = node->place_gain;
	estimate->covariance = node->velocity_gain;
	return vector3_dot(surprise, node->error) - 2 * log(weight);
}

static inline void
predict(Estimate *estimate, double seconds, double agility)
{
	double wander = agility * seconds;

	estimate->place = vector3_plus(estimate->place, vector3_times(estimate->velocity, seconds));
	estimate->place_variance +=
		seconds * (2 * estimate->covariance + seconds * (estimate->velocity_variance + wander / 3));
	estimate->covariance += seconds * (estimate->velocity_variance + wander / 2);
	estimate->velocity_variance += wander;
}

static double
agility_at(const Smoother *smoother, double exponent)
{
	return exp(exponent) / pow(smoother->typical_seconds, 3);
}

/* Returns -2 log likelihood, but for a constant. */
static double
pass_forward(Smoother *smoother, double agility)
{
	Estimate estimate = {0};
	double misfit = 0;

	for (Node *node = smoother->nodes; node < smoother->nodes + smoother->count; node++)
	{
		CHECK_FOR_INTERRUPTS();
		if (node == smoother->nodes || node[-1].seconds == 0)
			estimate = first_estimate(node);
		misfit += observe(&estimate, node);
		predict(&estimate, node->seconds, agility * node->share);
	}
	return misfit;
}

/*
 * Also turns each step's share into the size of its acceleration, in some unit, and returns the
 * mean of those. The pulls are what later fixes ask of the next fix's place and velocity.
 */
static double
pass_backward(Smoother *smoother)
{
	Vector3 place_pull = {{0}};
	Vector3 velocity_pull = {{0}};
	double sum = 0;

	for (int fix = smoother->count - 1; fix >= 0; fix--)
	{
		Node *node = &smoother->nodes[fix];
		Vector3 later = velocity_pull;
		Vector3 halfway;

		CHECK_FOR_INTERRUPTS();
		if (node->seconds == 0)
			place_pull = later = (Vector3){{0}};
		velocity_pull = vector3_plus(later, vector3_times(place_pull, node->seconds));
		halfway = vector3_times(vector3_plus(later, velocity_pull), 0.5);
		node->share *= sqrt(vector3_dot(halfway, halfway) + vector3_dot(place_pull, place_pull) *
																node->seconds * node->seconds / 12);
		sum += node->share;
		node->error = vector3_minus(
			node->error, vector3_plus(vector3_times(place_pull, node->place_gain),
									  vector3_times(velocity_pull, node->velocity_gain)));
		place_pull = vector3_plus(place_pull, node->error);
	}
	return sum / smoother->count;
}

static double
likeliest_agility(Smoother *smoother)
{
	double near = -AGILITY_RANGE;
	double far = AGILITY_RANGE;
	double best = near + GOLDEN_SECTION * (far - near);
	double least = pass_forward(smoother, agility_at(smoother, best));

	for (int round = 0; round < AGILITY_ROUNDS; round++)
	{
		double trial = best + GOLDEN_SECTION * (far - best);
		double misfit = pass_forward(smoother, agility_at(smoother, trial));

		if (misfit < least)
		{
			near = best;
			best = trial;
			least = misfit;
		}
		else
		{
			far = near;
			near = trial;
		}
	}
	return agility_at(smoother, best);
}

static void
find_errors(Smoother *smoother)
{
	double agility = likeliest_agility(smoother);

	for (int round = 0; round <= LOCAL_ROUNDS; round++)
	{
		double mean;

		pass_forward(smoother, agility);
		mean = pass_backward(smoother);
		if (!(mean > 0))
			return;
		for (int fix = 0; fix < smoother->count; fix++)
			smoother->nodes[fix].share = smoother->nodes[fix].share / mean + LEAST_SHARE;
	}
}

static Smoother
smoother_create(const Track *track, double scale)
{
	Smoother smoother = {track->count, array_new(Node, track->count)};
	double logarithms = 0;
	int steps = 0;

	for (int fix = 0; fix < track->count; fix++)
	{
		Node *node = &smoother.nodes[fix];

		CHECK_FOR_INTERRUPTS();
		*node =
			(Node){vector3_times(vector3_at(track->srid, track_point(track, fix)), scale), 0, 1};
		if (track_ends_leg(track, fix))
			continue;
		node->seconds = seconds_between(track->at[fix], track->at[fix + 1]);
		logarithms += log(node->seconds);
		steps++;
	}
	smoother.typical_seconds = exp(logarithms / Max(steps, 1));
	return smoother;
}

/* A rectangle keeps its size. A fix stays if the arithmetic overflowed, or it would pass a pole. */
static void
move_fix(Track *track, int fix, Point centre)
{
	bool on_sphere = track->srid == SRID_SPHERE;
	Rect was = track_rect(track, fix);
	Point size = {was.x_high - was.x_low, was.y_high - was.y_low};
	Point low = {centre.x - size.x / 2, centre.y - size.y / 2};
	double limit = on_sphere ? 90 : MAX_COORDINATE;

	if (on_sphere)
		low.x = wrap_longitude(low.x);
	if (!(low.y >= -limit && low.y + size.y <= limit && low.x >= -MAX_COORDINATE &&
		  low.x + size.x <= MAX_COORDINATE))
		return;
	track->x[fix] = low.x;
	track->y[fix] = low.y;
	if (track_has_rectangles(track))
	{
		track->x_high[fix] = low.x + size.x;
		track->y_high[fix] = low.y + size.y;
	}
}

/* One or two fixes say nothing about their errors. */
static bool
is_in_short_leg(const Track *track, int fix)
{
	int first = fix - !track->starts_leg[fix];

	return track->starts_leg[first] &&
		   (track_ends_leg(track, first) || track_ends_leg(track, first + 1));
}

PG_FUNCTION_INFO_V1(trajectory_smooth);
Datum
trajectory_smooth(PG_FUNCTION_ARGS)
{
	double noise = within_bounds(PG_GETARG_FLOAT8(1), 0, MAX_COORDINATE, "noise");
	Track *track = track_load(PG_GETARG_DATUM(0));
	double scale = (track->srid == SRID_SPHERE ? EARTH_RADIUS : 1) / noise;
	Smoother smoother;

	if (noise == 0)
		PG_RETURN_DATUM(PG_GETARG_DATUM(0));
	smoother = smoother_create(track, scale);
	find_errors(&smoother);
	for (int fix = 0; fix < track->count; fix++)
	{
		Vector3 place = vector3_minus(smoother.nodes[fix].seen, smoother.nodes[fix].error);

		CHECK_FOR_INTERRUPTS();
		if (!is_in_short_leg(track, fix))
			move_fix(track, fix, vector3_location(track->srid, vector3_times(place, 1 / scale)));
	}
	return track_store(track);
}
