/*
 * Summing great-circle steps with one sine and cosine for many of them.
 *
 * Near a reference latitude the haversine formula needs only small angles, whose series reach the
 * precision of a double in a few terms. The loop over those has no branch, so it is vectorised, and
 * every width of vector does the same operations in the same order.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "base/vector.h"
#include "geometry/space.h"
#include "geometry/sphere_length.h"

#define BLOCK_STEPS 32
#define FEW_FIXES 4

/* In degrees. The first term that a series leaves out is below 10^-17 of its sum. */
#define MAX_STEP 0.5
#define MAX_FROM_REFERENCE 1.0

/* Nearer to a pole a cosine loses digits in the subtraction. */
#define MAX_LATITUDE 80.0

typedef struct Reference
{
	double latitude;
	double sine;
	double cosine;
} Reference;

static pg_attribute_always_inline double
small_sine(double angle)
{
	double square = angle * angle;

	return angle - angle * square * (1.0 / 6 - square * (1.0 / 120 - square * (1.0 / 5040)));
}

static pg_attribute_always_inline double
small_arcsine(double sine)
{
	double square = sine * sine;

	return sine + sine * square * (1.0 / 6 + square * (3.0 / 40 + square * (15.0 / 336)));
}

static pg_attribute_always_inline double
cosine_near(Reference reference, double latitude)
{
	double angle = (latitude - reference.latitude) * RADIANS_IN_DEGREE;
	double square = angle * angle;
	double versine = square * (1.0 / 2 - square * (1.0 / 24 - square * (1.0 / 720)));

	return reference.cosine - (reference.cosine * versine + reference.sine * small_sine(angle));
}

static inline bool
is_short(const double *x, const double *y, Reference reference)
{
	return (fabs(x[1] - x[0]) <= MAX_STEP) & (fabs(y[1] - y[0]) <= MAX_STEP) &
		   (fabs(y[0] - reference.latitude) <= MAX_FROM_REFERENCE - MAX_STEP) &
		   (fabs(y[0]) <= MAX_LATITUDE);
}

/*
 * The lengths are right only for steps that is_short() accepts. Returns true only if all are such.
 */
static pg_attribute_always_inline bool
measure_block(const double *pg_restrict x, const double *pg_restrict y, Reference reference,
			  double *pg_restrict lengths)
{
	uint64 signs = 0;

	for (int i = 0; i < BLOCK_STEPS; i++)
	{
		Point step = {x[i + 1] - x[i], y[i + 1] - y[i]};
		double across = small_sine(step.x * (RADIANS_IN_DEGREE / 2));
		double up = small_sine(step.y * (RADIANS_IN_DEGREE / 2));
		double shrink = cosine_near(reference, y[i]) * cosine_near(reference, y[i + 1]);
		double slack = MAX_STEP - (fabs(step.x) + fabs(step.y) + fabs(y[i] - reference.latitude));
		uint64 bits;

		lengths[i] = 2 * EARTH_RADIUS * small_arcsine(sqrt(up * up + shrink * across * across));
		memcpy(&bits, &slack, sizeof(bits));
		signs |= bits;
	}
	return signs >> 63 == 0 && fabs(reference.latitude) < MAX_LATITUDE - MAX_FROM_REFERENCE;
}

#ifdef HAVE_X86_VECTORS
__attribute__((target("avx2"))) static bool
measure_with_avx2(const double *x, const double *y, Reference reference, double *lengths)
{
	return measure_block(x, y, reference, lengths);
}
#endif

/* NEON needs no target of its own: on aarch64 the compiler uses it for the plain loop. */
static bool
measure(const double *x, const double *y, Reference reference, double *lengths)
{
#ifdef HAVE_X86_VECTORS
	if (vector_level >= VECTOR_AVX2)
		return measure_with_avx2(x, y, reference, lengths);
#endif
	return measure_block(x, y, reference, lengths);
}

/* The rest of the block stands still. */
static bool
measure_last_steps(const double *x, const double *y, int steps, Reference reference,
				   double *lengths)
{
	double padded_x[BLOCK_STEPS + 1];
	double padded_y[BLOCK_STEPS + 1];

	for (int i = 0; i <= BLOCK_STEPS; i++)
	{
		padded_x[i] = x[Min(i, steps)];
		padded_y[i] = y[Min(i, steps)];
	}
	return measure(padded_x, padded_y, reference, lengths);
}

/* Adds the steps that leave the fixes from `first` on, a block of them or as many as are left. */
static double
add_block(const Track *track, int first, Reference reference, double length)
{
	int steps = Min(BLOCK_STEPS, track->count - 1 - first);
	const double *x = track->x + first;
	const double *y = track->y + first;
	const bool *is_gap = track->starts_leg + first + 1;
	double lengths[BLOCK_STEPS];
	bool all_short = steps == BLOCK_STEPS ? measure(x, y, reference, lengths)
										  : measure_last_steps(x, y, steps, reference, lengths);

	for (int i = 0; i < steps && !all_short; i++)
		if (!is_gap[i] && !is_short(x + i, y + i, reference))
			lengths[i] = sphere_distance((Point){x[i], y[i]}, (Point){x[i + 1], y[i + 1]});
	for (int i = 0; i < steps; i++)
		if (!is_gap[i])
			length += lengths[i];
	return length;
}

/* A few steps are measured one by one, so that a track of one step has that step's length. */
double
sphere_track_length(const Track *track)
{
	Reference reference = {INFINITY};
	double length = 0;

	for (int first = 0; first < track->count - 1; first += BLOCK_STEPS)
	{
		double latitude = track->y[first];

		CHECK_FOR_INTERRUPTS();
		if (track->count > FEW_FIXES && fabs(latitude - reference.latitude) > MAX_STEP / 4)
			reference = (Reference){latitude, sin(latitude * RADIANS_IN_DEGREE),
									cos(latitude * RADIANS_IN_DEGREE)};
		length = add_block(track, first, reference, length);
	}
	return length;
}
