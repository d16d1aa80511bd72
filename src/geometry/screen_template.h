/*
 * The screen's kernels, for vectors of LANES floats. screen.c includes this once for each set of
 * instructions, with that set's LESSER, GREATER, ROOT and ANY or with none, for the portable ones.
 * LESSER and GREATER ignore a NaN in their first argument; the second is never one.
 *
 * A comparison of vectors gives a mask: all ones in the lanes where it holds.
 */
#define Floats KERNEL(Floats)
#define Mask KERNEL(Mask)
#define Segments KERNEL(Segments)
#define INLINE KERNEL_TARGET static pg_attribute_always_inline

typedef float Floats __attribute__((vector_size(4 * LANES)));
typedef int32 Mask __attribute__((vector_size(4 * LANES)));

#define ALL(value) ((float) (value) - (Floats){0})
#define LOAD(array, first) (*(const Floats *) ((array) + (first)))
#define WHERE(mask, value) ((Floats) ((mask) & (Mask) (value)))
#define CHOOSE(mask, yes, no) ((Floats) (((mask) & (Mask) (yes)) | (~(mask) & (Mask) (no))))
#define ABSOLUTE(value) ((Floats) (PG_INT32_MAX & (Mask) (value)))

#if LANES == 8
#define POSITIONS ((Mask){0, 1, 2, 3, 4, 5, 6, 7})
#else
#define POSITIONS ((Mask){0, 1, 2, 3})
#endif

#ifndef LESSER
INLINE Floats
portable_lesser(Floats a, Floats b)
{
	return CHOOSE(a < b, a, b);
}

INLINE Floats
portable_root(Floats value)
{
	return (Floats){sqrtf(value[0]), sqrtf(value[1]), sqrtf(value[2]), sqrtf(value[3])};
}

INLINE bool
portable_any(Mask mask)
{
	return (mask[0] | mask[1] | mask[2] | mask[3]) != 0;
}

#define LESSER(a, b) portable_lesser(a, b)
#define GREATER(a, b) (-portable_lesser(-(a), -(b)))
#define ROOT(value) portable_root(value)
#define ANY(mask) portable_any(mask)
#endif

#define FRACTION(value) LESSER(GREATER(value, ALL(0)), ALL(1))

/* What some steps do during a period, relative to a centre. */
typedef struct Segments
{
	Floats x; /* where each starts */
	Floats y;
	Floats dx;
	Floats dy;
	Floats error;	/* no true position is further from its segment, along either axis */
	Mask possible;	/* the step exists, and may overlap the period */
	Mask certain;	/* it does overlap the period */
	Mask turns;		/* it may cross the antimeridian */
	Mask ambiguous; /* it may go either way round */
} Segments;

/* Brings longitudes that are less than one turn off into [-180, 180]. */
INLINE Floats
KERNEL(wrapped)(Floats x)
{
	return x - WHERE(x > 180, ALL(360)) + WHERE(x < -180, ALL(360));
}

/*
 * Keeps the part of each step that is in the period, as seen from a centre that moves by `drift`
 * in each unit of the lanes' times. An error of a time is an error of a place at that speed.
 */
INLINE void
KERNEL(clip_to_period)(Segments *s, const StepLanes *lanes, const Frame *frame, int i,
					   const Point *drift)
{
	Floats start = LOAD(lanes->time.start, i);
	Floats duration = LOAD(lanes->time.change, i);
	Floats end = start + duration;
	Floats error = end * FLOAT_ERROR;
	Floats rate = 1 / GREATER(duration, ALL(1));
	Floats from = FRACTION((frame->first - start) * rate);
	Floats to = FRACTION((frame->last - start) * rate);

	s->certain = s->possible & (start + error <= frame->last) & (end - error >= frame->first);
	s->possible &= (start - error <= frame->last) & (end + error >= frame->first);
	s->error += LESSER(error * rate, ALL(1)) * (ABSOLUTE(s->dx) + ABSOLUTE(s->dy));
	if (drift != NULL)
	{
		float x_speed = drift->x;
		float y_speed = drift->y;
		Floats elapsed = start - frame->first;

		s->x -= x_speed * elapsed;
		s->y -= y_speed * elapsed;
		s->dx -= x_speed * duration;
		s->dy -= y_speed * duration;
		s->error +=
			(fabsf(x_speed) + fabsf(y_speed)) * (2 * error + FLOAT_ERROR * fabsf(frame->first));
	}
	s->x += from * s->dx;
	s->y += from * s->dy;
	s->dx *= to - from;
	s->dy *= to - from;
}

INLINE Segments
KERNEL(segments_at)(const StepLanes *lanes, const Frame *frame, int i, const Point *drift)
{
	Floats x = LOAD(lanes->x.start, i) * frame->x_unit;
	Floats y = LOAD(lanes->y.start, i) * frame->y_unit;
	Segments s = {x + frame->x_offset, y + frame->y_offset,
				  LOAD(lanes->x.change, i) * frame->x_unit,
				  LOAD(lanes->y.change, i) * frame->y_unit};

	s.error =
		frame->error + FLOAT_ERROR * (ABSOLUTE(x) + ABSOLUTE(y) + ABSOLUTE(s.dx) + ABSOLUTE(s.dy));
	s.possible = s.certain = POSITIONS < lanes->count - i;
	if (lanes->on_sphere && unlikely(ANY(ABSOLUTE(s.dx) > 180 - HALF_TURN_MARGIN)))
	{
		s.turns = ABSOLUTE(s.dx) > 180 - HALF_TURN_MARGIN;
		s.ambiguous = s.turns & (ABSOLUTE(s.dx) < 180 + HALF_TURN_MARGIN);
		s.dx = KERNEL(wrapped)(s.dx);
	}
	if (lanes->timed)
		KERNEL(clip_to_period)(&s, lanes, frame, i, drift);
	return s;
}

/* A segment meets a box about the centre unless an axis or its own line separates them. */
INLINE Mask
KERNEL(meets_box)(const Segments *s, Floats half_width, Floats half_height, float slack)
{
	Floats across = ABSOLUTE(s->dx);
	Floats up = ABSOLUTE(s->dy);

	return (ABSOLUTE(s->x + 0.5F * s->dx) <= half_width + 0.5F * across) &
		   (ABSOLUTE(s->y + 0.5F * s->dy) <= half_height + 0.5F * up) &
		   (ABSOLUTE(s->x * s->dy - s->y * s->dx) <=
			half_width * up + half_height * across + slack);
}

KERNEL_TARGET static Verdict
KERNEL(box_verdict)(const StepLanes *lanes, const ScreenBox *box)
{
	Verdict verdict = VERDICT_MISS;
	Frame frame;

	if (!frame_of(lanes, box->centre, box->period, box->outer.x + box->outer.y, &frame))
		return VERDICT_UNSURE;
	for (int i = 0; i < lanes->count; i += LANES)
	{
		Segments s = KERNEL(segments_at)(lanes, &frame, i, NULL);
		Mask near = KERNEL(meets_box)(&s, (float) box->outer.x + s.error,
									  (float) box->outer.y + s.error, LEAST_PRODUCT);
		Floats half_width;
		Floats half_height;

		if (!ANY(s.possible & (near | s.turns)))
			continue;
		half_width = (float) box->inner.x - s.error;
		half_height = (float) box->inner.y - s.error;
		if (ANY(s.certain & ~s.turns & (half_width >= 0) & (half_height >= 0) &
				KERNEL(meets_box)(&s, half_width, half_height, 0)))
			return VERDICT_HIT;
		verdict = VERDICT_UNSURE;
	}
	return verdict;
}

/*
 * Bounds of each segment's distance from a disc's centre. On the sphere the centre has another
 * name 360 degrees away, and a segment is no nearer to that than its ends' longitudes allow.
 */
INLINE void
KERNEL(distances)(Segments *s, const StepLanes *lanes, float shrink, Floats *least, Floats *most)
{
	Floats other_way = ALL(INFINITY);
	Floats along;
	Floats distance;

	if (lanes->on_sphere && unlikely(ANY(s->turns | (ABSOLUTE(s->x) + ABSOLUTE(s->dx) > 179))))
	{
		s->x = KERNEL(wrapped)(s->x);
		other_way = (360 - GREATER(ABSOLUTE(s->x), ABSOLUTE(s->x + s->dx))) * shrink;
		other_way = WHERE(~s->ambiguous, other_way);
		s->certain &= ~s->ambiguous;
	}
	s->x *= shrink;
	s->dx *= shrink;
	along =
		FRACTION(-(s->x * s->dx + s->y * s->dy) / (s->dx * s->dx + s->dy * s->dy + LEAST_PRODUCT));
	s->x += along * s->dx;
	s->y += along * s->dy;
	distance = ROOT(s->x * s->x + s->y * s->y);
	*least = LESSER(distance, other_way) - 2 * s->error;
	*most = distance + 2 * s->error;
}

KERNEL_TARGET static Verdict
KERNEL(disc_verdict)(const StepLanes *lanes, const ScreenDisc *disc)
{
	bool moves = disc->velocity.x != 0 || disc->velocity.y != 0;
	Verdict verdict = VERDICT_MISS;
	Point drift = {0, 0};
	Frame frame;

	Assert(lanes->timed || !moves);
	if (!frame_of(lanes, disc->centre, disc->period, disc->outer, &frame))
		return VERDICT_UNSURE;
	if (moves)
	{
		double longest = (double) lanes->time.start[lanes->count - 1] +
						 lanes->time.change[lanes->count - 1] + fabsf(frame.first) + 1;

		drift = (Point){disc->velocity.x * lanes->time.unit, disc->velocity.y * lanes->time.unit};
		if (!((fabs(drift.x) + fabs(drift.y)) * longest < SCREEN_RANGE))
			return VERDICT_UNSURE;
	}
	for (int i = 0; i < lanes->count; i += LANES)
	{
		Segments s = KERNEL(segments_at)(lanes, &frame, i, moves ? &drift : NULL);
		Floats least;
		Floats most;

		if (!ANY(s.possible))
			continue;
		KERNEL(distances)(&s, lanes, disc->shrink, &least, &most);
		if (!ANY(s.possible & (least <= (float) disc->outer)))
			continue;
		if (ANY(s.certain & (most <= (float) disc->inner)))
			return VERDICT_HIT;
		verdict = VERDICT_UNSURE;
	}
	return verdict;
}

KERNEL_TARGET static double
KERNEL(least_distance)(const StepLanes *lanes, const ScreenDisc *disc)
{
	Floats nearest = ALL(INFINITY);
	float distance = INFINITY;
	Frame frame;

	Assert(disc->velocity.x == 0 && disc->velocity.y == 0);
	if (!frame_of(lanes, disc->centre, disc->period, 0, &frame))
		return 0;
	for (int i = 0; i < lanes->count; i += LANES)
	{
		Segments s = KERNEL(segments_at)(lanes, &frame, i, NULL);
		Floats least;
		Floats most;

		KERNEL(distances)(&s, lanes, disc->shrink, &least, &most);
		nearest = LESSER(nearest, CHOOSE(s.possible, least, ALL(INFINITY)));
	}
	for (int lane = 0; lane < LANES; lane++)
		distance = Min(distance, nearest[lane]);
	return Max(distance, 0);
}

#undef Floats
#undef Mask
#undef Segments
#undef INLINE
#undef ALL
#undef LOAD
#undef WHERE
#undef CHOOSE
#undef ABSOLUTE
#undef POSITIONS
#undef LESSER
#undef GREATER
#undef ROOT
#undef ANY
#undef FRACTION
#undef LANES
#undef KERNEL
#undef KERNEL_TARGET
