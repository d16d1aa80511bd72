/*
 * The legs that are under way in one slab of time after another. Legs wait in a sort, in short
 * pieces, so that only their fixes near the present are in memory.
 */
#ifndef ENCOUNTERS_MOVERS_H
#define ENCOUNTERS_MOVERS_H

#include "geometry/track.h"

/* A fix, and the step that leaves it. A mover's last one stands still. */
typedef struct Waypoint
{
	TimestampTz at;
	Point place;		/* of a rectangle, the low corner */
	Point velocity;		/* a microsecond; NaN if the duration does not fit an int64 */
	float least_shrink; /* the cosine of the latitude, over the step; 1 in a plane */
	float most_shrink;
} Waypoint;

/* Some consecutive fixes of one leg, which cover all of it that lies in the slab. */
typedef struct EncounterMover
{
	uint32 leg; /* a serial number */
	int first;	/* the fix that begins its first step in the slab */
	int count;
	int capacity;
	int64 id;
	Period period; /* of its fixes */
	Waypoint *fixes;
	Point *high_corners; /* NULL for a point */
} EncounterMover;

typedef struct Movers
{
	int32 srid;
	Period slab;
	int count;
	EncounterMover **moving;
	const int *ranks; /* optional, set before the first slab: turns each id added into another */

	struct Timetable *timetable; /* private */
} Movers;

/* Everything is allocated in the memory context that is current here. */
extern Movers *movers_create(void);
extern void movers_add(Movers *movers, int64 id, const Track *track);

/*
 * Goes on to the next slab, after which no track may be added; false if nothing is left. It starts
 * where the last one ended, or when something next moves. It lasts `microseconds`, unless too many
 * fixes would have to be read. With `generous`, more may be read than work_mem allows.
 */
extern bool movers_advance(Movers *movers, double microseconds, bool generous);
extern void movers_close(Movers *movers);

/* The fix at which the step that leaves `fix` arrives; the same in a leg of one fix. */
static inline int
mover_next(const EncounterMover *mover, int fix)
{
	return Min(fix + 1, mover->count - 1);
}

/* From `fix` on, the first step that ends after a time; failing that, the last. */
static inline int
mover_step_at(const EncounterMover *mover, int fix, TimestampTz at)
{
	while (fix + 2 < mover->count && mover->fixes[fix + 1].at <= at)
		fix++;
	return fix;
}

#define MOVERS_AHEAD 8

/* Movers are visited in no order that the processor could foresee. */
static inline void
mover_prefetch(const EncounterMover *mover)
{
	const char *first = (const char *) &mover->fixes[mover->first];

	__builtin_prefetch(first);
	__builtin_prefetch(first + sizeof(Waypoint));
	__builtin_prefetch(first + 2 * sizeof(Waypoint));
}

static inline Rect
mover_rect(const EncounterMover *mover, int fix)
{
	Point low = mover->fixes[fix].place;
	Point high = mover->high_corners != NULL ? mover->high_corners[fix] : low;

	return (Rect){low.x, low.y, high.x, high.y};
}

/* As track_step(). */
static inline Step
mover_step(const EncounterMover *mover, int fix, int32 srid)
{
	int next = mover_next(mover, fix);
	Step step = {{mover->fixes[fix].at, mover->fixes[next].at},
				 mover_rect(mover, fix),
				 mover_rect(mover, next)};
	double turn = srid == SRID_SPHERE ? longitude_turn(step.from.x_low, step.to.x_low) : 0;

	step.to.x_low += turn;
	step.to.x_high += turn;
	return step;
}

#endif
