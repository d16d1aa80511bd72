/*
 * Estimating how much a track jitters.
 *
 * A fix's deviation is its offset from the straight line between its neighbours. Bends and
 * changes of speed make successive deviations point the same way, or leave one of them zero.
 * Jitter makes them point opposite ways, so the negated product of two measures jitter alone.
 */
#include "postgres.h"

#include "scenes/course.h"

#define MIN_SAMPLES 12
#define MAX_SAMPLES 128

/* In pixels or metres. Anything larger is real movement between sparse fixes. */
#define MAX_DEVIATION 50.0

/* A tracker's error can persist for some frames. Nothing on wheels sways this quickly. */
#define MAX_STRIDE 8
#define MAX_STRIDE_SECONDS 0.4

/* In metres. A receiver's error drifts too slowly for its fixes to show all of it. */
#define RECEIVER_JITTER 5.0
#define RECEIVER_RESOLUTION 0.01

/* For independent errors, each of these gives a little over three standard deviations. */
#define HIGH_QUANTILE 0.8
#define HIGH_QUANTILE_FACTOR 1.8
#define MEDIAN_FACTOR 2.8

static Point
deviation(const Track *track, int fix, int stride)
{
	Point here = track_point(track, fix);
	Point back = coordinate_difference(track->srid, here, track_point(track, fix - stride));
	Point ahead = coordinate_difference(track->srid, here, track_point(track, fix + stride));
	double fraction = microseconds_between(track->at[fix - stride], track->at[fix]) /
					  microseconds_between(track->at[fix - stride], track->at[fix + stride]);
	Point off = {back.x + (ahead.x - back.x) * fraction, back.y + (ahead.y - back.y) * fraction};

	off = offset_in_units(track->srid, off, here.y);
	return dot_product(off, off) <= MAX_DEVIATION * MAX_DEVIATION ? off : (Point){0, 0};
}

static bool
in_one_leg(const Track *track, int first, int last)
{
	return memchr(track->starts_leg + first + 1, true, last - first) == NULL;
}

/* The value that would be at `rank` if they were sorted. Reorders them. */
static double
select_rank(double *values, int count, int rank)
{
	for (int low = 0, high = count - 1; low < high;)
	{
		double pivot = values[rank];
		int up = low;
		int down = high;

		while (up <= down)
		{
			while (values[up] < pivot)
				up++;
			while (values[down] > pivot)
				down--;
			if (up <= down)
			{
				double swapped = values[up];

				values[up++] = values[down];
				values[down--] = swapped;
			}
		}
		low = down < rank ? up : low;
		high = rank < up ? down : high;
	}
	return values[rank];
}

/* The root of a quantile of the negated products; negative if there are too few of them. */
static double
roughness(const Track *track, int stride, double quantile)
{
	double products[MAX_SAMPLES];
	int places = track->count - 3 * stride;
	int samples = Min(places, MAX_SAMPLES);
	int count = 0;

	for (int i = 0; i < samples; i++)
	{
		int first = (int) ((int64) i * places / samples);
		double product;

		if (!in_one_leg(track, first, first + 3 * stride))
			continue;
		product = -dot_product(deviation(track, first + stride, stride),
							   deviation(track, first + 2 * stride, stride));
		products[count++] = Max(product, 0);
	}
	if (count < MIN_SAMPLES * stride)
		return -1;
	return sqrt(select_rank(products, count, (int) (quantile * count)));
}

/* A few frames of video are too few for statistics, and too brief for a manoeuvre. */
static double
jitter_of_glimpse(const Track *track)
{
	Rect first = track_rect(track, 0);
	Point size = offset_between(track->srid, (Point){first.x_low, first.y_low},
								(Point){first.x_high, first.y_high});
	double jitter = Min(fabs(size.x), size.y) / 5;

	for (int fix = 1; fix < Min(track->count - 1, MAX_SAMPLES); fix++)
		if (in_one_leg(track, fix - 1, fix + 1))
		{
			Point off = deviation(track, fix, 1);

			jitter = Max(jitter, 2 * sqrt(dot_product(off, off)));
		}
	return Min(jitter, MAX_DEVIATION);
}

/* The median length of some steps, in seconds. */
static double
usual_step_seconds(const Track *track)
{
	double seconds[MIN_SAMPLES];

	for (int i = 0; i < MIN_SAMPLES; i++)
	{
		int fix = (int) ((int64) i * (track->count - 1) / MIN_SAMPLES);

		seconds[i] = seconds_between(track->at[fix], track->at[fix + 1]);
	}
	return select_rank(seconds, MIN_SAMPLES, MIN_SAMPLES / 2);
}

double
track_estimate_jitter(const Track *track)
{
	double step_seconds;
	double jitter;

	if (track->count < 2)
		return 0;
	step_seconds = usual_step_seconds(track);
	jitter = HIGH_QUANTILE_FACTOR * roughness(track, 1, HIGH_QUANTILE);
	if (jitter < 0)
		return step_seconds <= MAX_STRIDE_SECONDS ? jitter_of_glimpse(track) : 0;
	for (int stride = 2; stride <= MAX_STRIDE && stride * step_seconds <= MAX_STRIDE_SECONDS;
		 stride *= 2)
	{
		double slower = MEDIAN_FACTOR * roughness(track, stride, 0.5);

		jitter = Max(jitter, slower);
	}
	if (track->srid == SRID_SPHERE && jitter > RECEIVER_RESOLUTION)
		return Max(jitter, RECEIVER_JITTER);
	return jitter;
}
