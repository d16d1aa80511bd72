/*
 * The screen's kernels for each kind of vector instructions, and the lanes of a track in memory.
 */
#include "postgres.h"

#include "base/intrinsics.h"
#include "geometry/screen.h"

/* Relative to the numbers that go into a position: more than a dozen roundings of a float4. */
#define FLOAT_ERROR 0x1p-19F

/* Relative to the coordinates: more than the exact tests allow for their own rounding. */
#define DOUBLE_ERROR 1e-14

/* Keep every error, and every product with one, above what underflows. */
#define LEAST_ERROR 1e-15
#define LEAST_PRODUCT 1e-30F

/* A step of about 180 degrees may go either way round. */
#define HALF_TURN_MARGIN 0.01F

/* The numbers that relate some lanes to a centre and a period. */
typedef struct Frame
{
	float x_offset; /* of the first fix from the centre */
	float y_offset;
	float x_unit;
	float y_unit;
	float error; /* of a position at the first fix */
	float first; /* the period, in the unit of the lanes' times */
	float last;
} Frame;

/* False if the numbers are too large to be screened. */
static pg_attribute_always_inline bool
frame_of(const StepLanes *lanes, Point centre, Period period, double size, Frame *frame)
{
	Point offset = {lanes->x.origin - centre.x, lanes->y.origin - centre.y};
	double distance = fabs(offset.x) + fabs(offset.y);
	double magnitude = fabs(centre.x) + fabs(centre.y);

	if (!(distance + size + magnitude < SCREEN_RANGE))
		return false;
	*frame = (Frame){offset.x, offset.y, lanes->x.unit, lanes->y.unit,
					 FLOAT_ERROR * (distance + size) + DOUBLE_ERROR * magnitude + LEAST_ERROR};
	if (lanes->timed)
	{
		double scale = 1 / lanes->time.unit;

		frame->first = microseconds_between(lanes->first, period.first) * scale;
		frame->last = microseconds_between(lanes->first, period.last) * scale;
	}
	return true;
}

/* The compiler turns these into what every processor of the target has, such as SSE2. */
#define LANES 4
#define KERNEL(name) name##_portably
#define KERNEL_TARGET
#include "geometry/screen_template.h"

#ifdef HAVE_X86_VECTORS
#define LANES 8
#define KERNEL(name) name##_with_avx2
#define KERNEL_TARGET __attribute__((target("avx2")))
#define LESSER(a, b) _mm256_min_ps(a, b)
#define GREATER(a, b) _mm256_max_ps(a, b)
#define ROOT(value) _mm256_sqrt_ps(value)
#define ANY(mask) (_mm256_movemask_ps((Floats) (mask)) != 0)
#include "geometry/screen_template.h"

#define CHOSEN(name) (vector_level >= VECTOR_AVX2 ? name##_with_avx2 : name##_portably)
#elif defined(HAVE_NEON_VECTORS)
#define LANES 4
#define KERNEL(name) name##_with_neon
#define KERNEL_TARGET
#define LESSER(a, b) vminnmq_f32(a, b)
#define GREATER(a, b) vmaxnmq_f32(a, b)
#define ROOT(value) vsqrtq_f32(value)
#define ANY(mask) (vmaxvq_u32((uint32x4_t) (mask)) != 0)
#include "geometry/screen_template.h"

#define CHOSEN(name) (vector_level == VECTOR_NEON ? name##_with_neon : name##_portably)
#else
#define CHOSEN(name) name##_portably
#endif

Verdict
screen_box(const StepLanes *lanes, const ScreenBox *box)
{
	return CHOSEN(box_verdict)(lanes, box);
}

Verdict
screen_disc(const StepLanes *lanes, const ScreenDisc *disc)
{
	return CHOSEN(disc_verdict)(lanes, disc);
}

double
screen_least_distance(const StepLanes *lanes, const ScreenDisc *disc)
{
	return CHOSEN(least_distance)(lanes, disc);
}

static void
pad_axis(StepAxis *axis, int steps)
{
	for (int i = steps; i < TYPEALIGN(8, Max(steps, 1)); i++)
		axis->start[i] = axis->change[i] = 0;
}

static bool
fill_axis(StepAxis *axis, const double *values, int steps)
{
	axis->origin = values[0];
	axis->unit = 1;
	for (int i = 0; i < steps; i++)
	{
		if (!(fabs(values[i + 1] - values[0]) < SCREEN_RANGE))
			return false;
		axis->start[i] = values[i] - values[0];
		axis->change[i] = values[i + 1] - values[i];
	}
	pad_axis(axis, steps);
	return true;
}

bool
step_lanes_of_track(const Track *track, StepLanes *lanes)
{
	int steps = track->count - 1;

	if (track_has_rectangles(track) || steps > MAX_SCREENED_STEPS ||
		memchr(track->starts_leg + 1, true, steps) != NULL)
		return false;
	lanes->first = track->at[0];
	lanes->count = Max(steps, 1);
	lanes->timed = true;
	lanes->on_sphere = track->srid == SRID_SPHERE;
	lanes->time.unit = 1;
	for (int i = 0; i < steps; i++)
	{
		lanes->time.start[i] = microseconds_between(track->at[0], track->at[i]);
		lanes->time.change[i] = microseconds_between(track->at[i], track->at[i + 1]);
	}
	pad_axis(&lanes->time, steps);
	return fill_axis(&lanes->x, track->x, steps) && fill_axis(&lanes->y, track->y, steps);
}
