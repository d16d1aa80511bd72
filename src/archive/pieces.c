/*
 * Closing tails into pieces. Those of objects that fall silent are small, and are joined later.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "common/int.h"
#include "miscadmin.h"

#include "archive/pieces.h"
#include "types/trajectory/stored.h"

#define MAX_LOOSE_PIECES 12

/* Keeps an object's row out of TOAST. */
#define MAX_TAIL_BYTES 1500

#define MAX_PIECE_FIXES 512

/* The limit is drawn from the last place, or objects that report together would close together. */
bool
tail_is_full(const Tail *tail, double times)
{
	const Track *head = tail->head;
	uint32 chance = hash_bytes((const unsigned char *) &head->x[head->count - 1], sizeof(double));
	double limit = 1 - 0.5 * chance / PG_UINT32_MAX;

	return tail->count > 2 && (tail->count * times > MAX_TAIL_FIXES * limit ||
							   (double) bytes_left(&tail->blocks) * times > MAX_TAIL_BYTES * limit);
}

static Tail
tail_of_last_step(const TrackForm *form, const Track *track)
{
	return tail_of_track(form, track_part(track, Max(track->count - 2, 0), Min(track->count, 2)));
}

int
take_tail(const TrackForm *form, Track *track, Tail *tail)
{
	if (track->count <= MAX_TAIL_FIXES)
	{
		*tail = tail_of_track(form, track);
		if (!tail_is_full(tail, 1))
			return 0;
	}
	*tail = tail_of_last_step(form, track);
	return track->count - 1;
}

/* So many steps from a fix on, in pieces of about one size. */
static void
write_even_pieces(Store *store, Datum id, const Track *track, int start, int64 steps)
{
	int64 count = (steps + MAX_PIECE_FIXES - 2) / (MAX_PIECE_FIXES - 1);

	for (int64 i = 0; i < count; i++)
	{
		int first = (int) (steps * i / count);
		int last = (int) (steps * (i + 1) / count);

		CHECK_FOR_INTERRUPTS();
		store_insert_piece(store, id, track_part(track, start + first, last - first + 1));
	}
}

/* A step that lasts longer than the span is a piece of its own. */
void
write_pieces(Store *store, Datum id, const Track *track)
{
	for (int first = 0, last; first < track->count - 1; first = last)
	{
		TimestampTz end;

		if (pg_add_s64_overflow(track->at[first], store_piece_span(store), &end))
			end = DT_NOEND;
		last = Max(track_fix_at_or_before(track, end), first + 1);
		write_even_pieces(store, id, track, first, last - first);
	}
}

/* Deletes them, and returns their fixes with those of the track that follows them. */
static Track *
take_loose_pieces(Store *store, const Object *object, const Track *next)
{
	FixCollection *fixes = track_form_collection(&store_archive(store)->form, 2 * FULL_PIECE_FIXES);
	PieceRow *piece = store_piece_after(store, object->id, object->loose_from - 1);

	while (piece != NULL)
	{
		CHECK_FOR_INTERRUPTS();
		collect_track(fixes, track_load(piece->track));
		store_delete_piece(store, piece);
		piece = piece->period.last < next->at[0]
					? store_piece_after(store, object->id, piece->period.first)
					: NULL;
	}
	collect_track(fixes, next);
	return collection_to_track(fixes);
}

void
close_tail(Store *store, Object *object, const Track *track, bool join)
{
	Track *closed = track_part(track, 0, Max(track->count - 1, 1));

	join |= object->loose >= MAX_LOOSE_PIECES || closed->count >= FULL_PIECE_FIXES;
	if (join && object->loose + (closed->count > 1) > 1 &&
		!TIMESTAMP_NOT_FINITE(object->loose_from))
	{
		closed = take_loose_pieces(store, object, closed);
		object->loose = 0;
	}
	object->tail = tail_of_last_step(&store_archive(store)->form, track);
	if (closed->count < 2)
		return;
	write_pieces(store, object->id, closed);
	object->loose = closed->count < FULL_PIECE_FIXES ? object->loose + 1 : 0;
	object->loose_from = object->loose > 0 ? Min(object->loose_from, closed->at[0]) : DT_NOEND;
}
