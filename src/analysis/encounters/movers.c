/*
 * The legs that are under way in one slab of time after another.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "common/int.h"
#include "executor/tuptable.h"
#include "miscadmin.h"
#include "utils/hsearch.h"
#include "utils/timestamp.h"
#include "utils/tuplesort.h"
#include "utils/typcache.h"

#include "analysis/encounters/movers.h"
#include "base/array.h"
#include "compat.h"
#include "types/trajectory/segment.h"

/* With the two steps before it, a piece just fits one of the allocator's sizes. */
#define STEPS_IN_PIECE 7

/* A slab may read so many times the fixes of the one before, so a sudden crowd meets a short one.
 */
#define MOST_GROWTH 16
#define FIRST_FIXES 1024

/* For each mover. */
#define GENEROUS_FIXES 400

typedef struct PieceFix
{
	TimestampTz at;
	Point place;
} PieceFix;

/* A varlena that ends after its last fix. Those of a rectangle are followed by its high corners. */
typedef struct Piece
{
	int32 header;
	uint32 leg;
	int64 id;
	int32 count;
	int32 rectangles;
	PieceFix fixes[2 * (STEPS_IN_PIECE + 1)];
} Piece;

typedef struct Timetable
{
	Tuplesortstate *sort; /* of (start, piece), by start */
	TupleTableSlot *written;
	TupleTableSlot *read;
	uint32 legs;
	bool sorted;
	bool has_next;
	Piece next;
	int64 fixes_read; /* for the last slab */
	HTAB *by_leg;	  /* holds the movers */
	int capacity;
} Timetable;

Movers *
movers_create(void)
{
	Movers *movers = palloc0(sizeof(Movers));
	Timetable *timetable = movers->timetable = palloc0(sizeof(Timetable));
	TupleDesc row = CreateTemplateTupleDesc(2);
	HASHCTL hash = {.keysize = sizeof(uint32),
					.entrysize = sizeof(EncounterMover),
					.hcxt = CurrentMemoryContext};
	Oid less = lookup_type_cache(TIMESTAMPTZOID, TYPECACHE_LT_OPR)->lt_opr;

	TupleDescInitEntry(row, 1, "start", TIMESTAMPTZOID, -1, 0);
	TupleDescInitEntry(row, 2, "piece", BYTEAOID, -1, 0);
	timetable->sort = tuplesort_begin_heap(row, 1, (AttrNumber[]){1}, &less, (Oid[]){InvalidOid},
										   (bool[]){false}, work_mem / 2, NULL, TUPLESORT_NONE);
	timetable->written = MakeSingleTupleTableSlot(row, &TTSOpsVirtual);
	timetable->read = MakeSingleTupleTableSlot(row, &TTSOpsMinimalTuple);
	timetable->by_leg = hash_create("movers", 256, &hash, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	return movers;
}

static void
add_piece(Timetable *timetable, int64 id, const Track *fixes)
{
	TupleTableSlot *slot = ExecClearTuple(timetable->written);
	Piece piece = {0, timetable->legs, id, fixes->count, track_has_rectangles(fixes)};
	int used = 0;

	for (int fix = 0; fix < fixes->count; fix++)
		piece.fixes[used++] = (PieceFix){fixes->at[fix], {fixes->x[fix], fixes->y[fix]}};
	for (int fix = 0; piece.rectangles && fix < fixes->count; fix++)
		piece.fixes[used++].place = (Point){fixes->x_high[fix], fixes->y_high[fix]};
	SET_VARSIZE(&piece, offsetof(Piece, fixes) + used * sizeof(PieceFix));
	slot->tts_values[0] = TimestampTzGetDatum(fixes->at[0]);
	slot->tts_values[1] = PointerGetDatum(&piece);
	slot->tts_isnull[0] = slot->tts_isnull[1] = false;
	tuplesort_puttupleslot(timetable->sort, ExecStoreVirtualTuple(slot));
}

static void
add_leg(Timetable *timetable, int64 id, const Track *track, FixRange leg)
{
	if (++timetable->legs == 0)
		ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				errmsg("tracks_sql returns more than %u legs", PG_UINT32_MAX),
				errhint("Ask for a shorter period at a time."));
	do
	{
		Track piece = track_slice(track, leg.first, Min(leg.last - leg.first, STEPS_IN_PIECE) + 1);

		CHECK_FOR_INTERRUPTS();
		add_piece(timetable, id, &piece);
		leg.first += STEPS_IN_PIECE;
	} while (leg.first < leg.last);
}

void
movers_add(Movers *movers, int64 id, const Track *track)
{
	if (movers->timetable->legs == 0)
		movers->srid = track->srid;
	check_same_srid(movers->srid, track->srid);
	for (int first = 0; first < track->count;)
	{
		FixRange leg = track_leg_from(track, first);

		add_leg(movers->timetable, id, track, leg);
		first = leg.last + 1;
	}
}

static void
read_next_piece(Timetable *timetable)
{
	bool is_null;
	Pointer bytes;

	timetable->has_next =
		tuplesort_gettupleslot(timetable->sort, true, false, timetable->read, NULL);
	if (!timetable->has_next)
		return;
	bytes = DatumGetPointer(slot_getattr(timetable->read, 2, &is_null));
	memcpy(&timetable->next.leg, VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes));
}

static void
drop_passed_fixes(EncounterMover *mover)
{
	mover->count -= mover->first;
	memmove(mover->fixes, mover->fixes + mover->first, mover->count * sizeof(Waypoint));
	if (mover->high_corners != NULL)
		memmove(mover->high_corners, mover->high_corners + mover->first,
				mover->count * sizeof(Point));
	mover->first = 0;
}

/* Also gives back what a long slab needed, or memory would grow with each crowd that passes. */
static void
fit_capacity(EncounterMover *mover, int needed)
{
	if (needed <= mover->capacity && needed > mover->capacity / 4)
		return;
	mover->capacity = needed + needed / 4;
	array_resize(mover->fixes, mover->capacity);
	if (mover->high_corners != NULL)
		array_resize(mover->high_corners, mover->capacity);
}

/* The mover of a piece's leg, with room for the piece and without the fix that the two share. */
static EncounterMover *
mover_for(Movers *movers, const Piece *piece)
{
	bool known;
	EncounterMover *mover = hash_search(movers->timetable->by_leg, &piece->leg, HASH_ENTER, &known);

	if (!known)
	{
		int64 id = movers->ranks != NULL ? movers->ranks[piece->id] : piece->id;

		*mover = (EncounterMover){.leg = piece->leg, .id = id, .capacity = piece->count};
		mover->fixes = array_new(Waypoint, piece->count);
		mover->high_corners = piece->rectangles ? array_new(Point, piece->count) : NULL;
		*array_append(movers->moving, movers->count, movers->timetable->capacity) = mover;
	}
	else
	{
		if (mover->first > 0)
			drop_passed_fixes(mover);
		mover->count--;
	}
	fit_capacity(mover, mover->count + piece->count);
	return mover;
}

static void
describe_step(Waypoint *from, const Waypoint *to, int32 srid)
{
	double turn = srid == SRID_SPHERE ? longitude_turn(from->place.x, to->place.x) : 0;
	bool passes_equator = (from->place.y < 0) != (to->place.y < 0);
	int64 duration;
	double rate = pg_sub_s64_overflow(to->at, from->at, &duration) ? NAN : 1 / (double) duration;

	from->velocity =
		(Point){(to->place.x + turn - from->place.x) * rate, (to->place.y - from->place.y) * rate};
	from->least_shrink = Min(from->least_shrink, to->least_shrink);
	from->most_shrink = passes_equator ? 1 : Max(from->most_shrink, to->most_shrink);
}

static void
take_piece(Movers *movers, const Piece *piece)
{
	EncounterMover *mover = mover_for(movers, piece);

	for (int i = 0; i < piece->count; i++)
	{
		PieceFix fix = piece->fixes[i];
		float shrink =
			movers->srid == SRID_SPHERE ? (float) cos(fix.place.y * RADIANS_IN_DEGREE) : 1;
		Waypoint *added = &mover->fixes[mover->count];

		if (piece->rectangles)
			mover->high_corners[mover->count] = piece->fixes[piece->count + i].place;
		*added = (Waypoint){fix.at, fix.place, {0, 0}, shrink, shrink};
		if (mover->count++ > 0)
			describe_step(added - 1, added, movers->srid);
	}
	mover->period = (Period){mover->fixes[0].at, mover->fixes[mover->count - 1].at};
}

/* Keeps a mover whose last fix is at the slab's end, since its leg may go on from there. */
static void
pass_slab(Movers *movers)
{
	int kept = 0;

	for (int i = 0; i < movers->count; i++)
	{
		EncounterMover *mover = movers->moving[i];

		mover_prefetch(movers->moving[Min(i + MOVERS_AHEAD, movers->count - 1)]);
		if (mover->period.last >= movers->slab.last)
		{
			mover->first = mover_step_at(mover, mover->first, movers->slab.last);
			movers->moving[kept++] = mover;
			continue;
		}
		pfree(mover->fixes);
		if (mover->high_corners != NULL)
			pfree(mover->high_corners);
		hash_search(movers->timetable->by_leg, &mover->leg, HASH_REMOVE, NULL);
	}
	movers->count = kept;
}

/* Reads the pieces that start before the slab's end, and ends it early if those are too many. */
static void
fill_slab(Movers *movers, bool generous)
{
	Timetable *timetable = movers->timetable;
	int64 room = Max((int64) work_mem * 1024 / 2 / (int64) sizeof(Waypoint),
					 generous ? (int64) movers->count * GENEROUS_FIXES : 0);
	int64 affordable =
		Min(MOST_GROWTH * (timetable->fixes_read + movers->count) + FIRST_FIXES, room);
	int64 most = Max(affordable, (int64) movers->count * STEPS_IN_PIECE);

	timetable->fixes_read = 0;
	while (timetable->has_next && timetable->next.fixes[0].at < movers->slab.last)
	{
		CHECK_FOR_INTERRUPTS();
		if (timetable->fixes_read >= most && timetable->next.fixes[0].at > movers->slab.first)
		{
			movers->slab.last = timetable->next.fixes[0].at;
			break;
		}
		timetable->fixes_read += timetable->next.count;
		take_piece(movers, &timetable->next);
		read_next_piece(timetable);
	}
}

bool
movers_advance(Movers *movers, double microseconds, bool generous)
{
	Timetable *timetable = movers->timetable;
	TimestampTz start;

	if (!timetable->sorted)
	{
		tuplesort_performsort(timetable->sort);
		timetable->sorted = true;
		read_next_piece(timetable);
	}
	pass_slab(movers);
	if (movers->count == 0 && !timetable->has_next)
		return false;
	start = movers->count > 0 ? movers->slab.last : timetable->next.fixes[0].at;
	movers->slab = (Period){start, END_TIMESTAMP};
	if (microseconds < microseconds_between(start, END_TIMESTAMP))
		movers->slab.last = (TimestampTz) ((uint64) start + (uint64) Max(1, microseconds));
	fill_slab(movers, generous);
	return true;
}

void
movers_close(Movers *movers)
{
	ExecDropSingleTupleTableSlot(movers->timetable->read);
	ExecDropSingleTupleTableSlot(movers->timetable->written);
	tuplesort_end(movers->timetable->sort);
	hash_destroy(movers->timetable->by_leg);
}
