/*
 * Changing one object. A report later than all others is one update of its row. Anything else is a
 * splice: the pieces concerned are read, changed as a whole track would be, and written back.
 */
#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "utils/datum.h"
#include "utils/memutils.h"

#include "archive/object.h"
#include "archive/pieces.h"
#include "archive/visits.h"
#include "types/trajectory/stored.h"

/* The pieces, and perhaps the tail, that have any time of a period. */
typedef struct Stretch
{
	List *pieces;
	const Track *tail; /* NULL if it is not among them */
	Period period;	   /* in which they are all there is of the track */
	FixCollection *fixes;
} Stretch;

/* A trigger on a watch's table may change objects that this store has yet to fetch. */
static void
note_change(Store *store, const TrackChange *change)
{
	visits_update(store_archive(store), change, store_steps(store));
	if (GetCurrentCommandId(false) != store_snapshot(store)->curcid)
		store_refresh(store);
}

/* The row comes first, since it is the lock on the pieces. */
static bool
create(Store *store, Datum id, Track *track)
{
	const TrackForm *form = &store_archive(store)->form;
	Object object = {id, .loose_from = DT_NOEND};
	int closed = take_tail(form, track, &object.tail);
	const Track *kept = closed > 0 ? object.tail.head : track;

	if (closed > 0 && closed < FULL_PIECE_FIXES)
	{
		object.loose = 1;
		object.loose_from = track->at[0];
	}
	object.promise = promise_make(form, kept, track);
	if (!store_insert(store, &object))
		return false;
	step_writer_add_fixes(store_steps(store), id, kept, 0);
	if (closed > 0)
		write_pieces(store, id, track_part(track, 0, closed));
	note_change(store,
				&(TrackChange){id, track, PERIOD_ALWAYS, true, true, DT_NOBEGIN, last_time(track)});
	return true;
}

/* A copy of a track, with the reports from `first` on after it. */
static Track *
continued(const TrackForm *form, const Track *track, const Track *reports, int first)
{
	Track *longer = track_create_like(track, track->count + reports->count - first);

	track_append_range(longer, track, 0, track->count);
	track_append_range(longer, reports, first, reports->count - first);
	longer->starts_leg[track->count] = is_gap(form, last_time(track), reports->at[first]);
	return longer;
}

/*
 * Gives an object a tail that ends as `head` does, or that is closed. `head` is the old one with
 * so many fixes added. False after a conflict.
 */
static bool
extend_tail(Store *store, Object *object, Track *head, int added)
{
	const TrackForm *form = object->tail.form;
	Tail tail = object->tail;
	bool closes = tail.count + added > MAX_TAIL_FIXES;
	Track *whole;

	if (!closes)
	{
		object->tail = tail_extended(&tail, head);
		closes = tail_is_full(&object->tail, 1);
	}
	if (!closes && promise_holds(object->promise, form, head))
		return true;

	/* The index entries of a new promise are worth most if the tail is closed along with them. */
	whole = continued(form, tail_track(&tail), head, head->count - added);
	closes = closes || tail_is_full(&object->tail, 1.5) ||
			 seconds_between(whole->at[0], last_time(whole)) > TAIL_SECONDS;
	if (closes && !store_lock(store, object, true))
		return false;
	if (closes)
		close_tail(store, object, whole, false);
	object->promise = promise_make(form, closes ? object->tail.head : whole, whole);
	return true;
}

static bool
append(Store *store, Object *object, const Track *reports, int first)
{
	int joint = object->tail.head->count;
	Track *head = continued(object->tail.form, object->tail.head, reports, first);
	int from = Max(joint - 2, 0);

	if (!extend_tail(store, object, head, head->count - joint) || !store_update(store, object))
		return false;
	step_writer_add_fixes(store_steps(store), object->id, head,
						  Max(joint, head->count - object->tail.count));
	if (store_archive(store)->watches != NIL)
		note_change(store, &(TrackChange){object->id,
										  track_part(head, from, head->count - from),
										  {head->at[joint - 1], DT_NOEND},
										  true,
										  true,
										  head->at[joint - 1],
										  last_time(head)});
	return true;
}

/* A period before the object's first fix gets the first piece. */
static Stretch
read_stretch(Store *store, const Object *object, Period period)
{
	Stretch stretch = {.fixes =
						   track_form_collection(&store_archive(store)->form, FULL_PIECE_FIXES)};
	const Track *tail = tail_track(&object->tail);
	PieceRow *piece = NULL;

	if (period.first <= tail->at[0])
	{
		if (period.first != DT_NOBEGIN)
			piece = store_piece_before(store, object->id, period.first - 1);
		if (piece == NULL)
			piece = store_piece_after(store, object->id, DT_NOBEGIN);
	}
	stretch.period.first = piece != NULL ? piece->period.first : tail->at[0];
	stretch.tail = piece == NULL || period.last >= tail->at[0] ? tail : NULL;
	while (piece != NULL)
	{
		CHECK_FOR_INTERRUPTS();
		stretch.pieces = lappend(stretch.pieces, piece);
		stretch.period.last = piece->period.last - 1;
		collect_track(stretch.fixes, track_load(piece->track));
		piece = piece->period.last <= period.last && piece->period.last < tail->at[0]
					? store_piece_after(store, object->id, piece->period.first)
					: NULL;
	}
	if (period.first <= stretch.period.first)
		stretch.period.first = DT_NOBEGIN;
	if (stretch.tail != NULL)
	{
		stretch.period.last = DT_NOEND;
		collect_track(stretch.fixes, tail);
	}
	return stretch;
}

static void
replace_tail(Store *store, Object *object, const Track *before, Track *track)
{
	const TrackForm *form = object->tail.form;
	int closed = take_tail(form, track, &object->tail);
	const Track *kept = closed > 0 ? object->tail.head : track;

	if (closed > 0)
	{
		write_pieces(store, object->id, track_part(track, 0, closed));
		object->loose++;
		object->loose_from = Min(object->loose_from, track->at[0]);
	}
	if (!promise_holds(object->promise, form, kept))
		object->promise = promise_make(form, kept, track);
	step_writer_add_changes(store_steps(store), object->id, kept, before);
}

/* Puts a track, which may be empty, in the place of a stretch. */
static void
replace_stretch(Store *store, Object *object, const Stretch *stretch, Track *track, bool notifies)
{
	TrackChange change = {object->id, track,	stretch->period,
						  false,	  notifies, last_time(object->tail.head)};
	ListCell *cell;

	foreach (cell, stretch->pieces)
		store_delete_piece(store, lfirst(cell));
	if (stretch->tail == NULL)
		write_pieces(store, object->id, track);
	else if (track->count > 0)
		replace_tail(store, object, stretch->tail, track);
	if (track->count >= FULL_PIECE_FIXES && last_time(track) > object->loose_from)
	{
		object->loose = 0;
		object->loose_from = DT_NOEND;
	}
	if (stretch->tail != NULL && track->count == 0)
		store_delete(store, object);
	else if (!store_update(store, object))
		elog(ERROR, "a locked object of an archive has changed");
	change.new_end = last_time(object->tail.head);
	note_change(store, &change);
	store_refresh(store);
}

static bool
same_tracks(const Track *a, const Track *b)
{
	return a->count == b->count && datumIsEqual(track_store(a), track_store(b), false, -1);
}

/* Takes the reports from `first` on that fall in one stretch, and returns their number. */
static int
add_late_reports(Store *store, Object *object, const Track *reports, int first)
{
	Stretch stretch = read_stretch(store, object, (Period){reports->at[first], reports->at[first]});
	Track *before = collection_to_track(stretch.fixes);
	int count = track_fix_at_or_before(reports, stretch.period.last) + 1 - first;
	Track late = track_slice(reports, first, count);
	Track *after;

	if (count < 1)
		archive_damaged(store_archive(store), "An object's pieces do not follow each other.");
	collect_track(stretch.fixes, &late);
	after = collection_to_track(stretch.fixes);
	if (!same_tracks(before, after))
		replace_stretch(store, object, &stretch, after, true);
	return count;
}

/* Returns how many it has taken: none after a conflict. */
static int
add_some_reports(Store *store, Datum id, const Track *reports, int first)
{
	Object object;

	if (!store_fetch(store, id, &object))
		return create(store, id, track_part(reports, first, reports->count - first))
				   ? reports->count - first
				   : 0;
	if (reports->at[first] > last_time(object.tail.head))
		return append(store, &object, reports, first) ? reports->count - first : 0;
	return store_lock(store, &object, true) ? add_late_reports(store, &object, reports, first) : 0;
}

/* The first round is nearly always the only one. */
void
object_add_reports(Store *store, Datum id, const Track *reports)
{
	int done = add_some_reports(store, id, reports, 0);
	MemoryContext memory;
	MemoryContext caller;

	if (done == reports->count)
		return;
	memory = AllocSetContextCreate(CurrentMemoryContext, "archive object", ALLOCSET_DEFAULT_SIZES);
	caller = MemoryContextSwitchTo(memory);
	while (done < reports->count)
	{
		CHECK_FOR_INTERRUPTS();
		done += add_some_reports(store, id, reports, done);
		MemoryContextReset(memory);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
}

/* Those that end before a time, without reading them. Returns the number of their own fixes. */
static int64
drop_first_pieces(Store *store, Datum id, TimestampTz before)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "archive piece", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);
	TimestampTz after = DT_NOBEGIN;
	int64 count = 0;
	PieceRow *piece;

	while ((piece = store_piece_after(store, id, after)) != NULL && piece->period.last < before)
	{
		CHECK_FOR_INTERRUPTS();
		store_delete_piece(store, piece);
		count += piece->fix_count - 1;
		after = piece->period.first;
		MemoryContextReset(memory);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
	store_refresh(store);
	return count;
}

/* False if there is no such object. */
static bool
fetch_locked(Store *store, Datum id, Object *object)
{
	do
	{
		CHECK_FOR_INTERRUPTS();
		if (!store_fetch(store, id, object))
			return false;
	} while (!store_lock(store, object, true));
	return true;
}

int64
object_forget_until(Store *store, Datum id, TimestampTz last)
{
	int64 count;
	Stretch stretch;
	Object object;
	Track *before;
	int gone;

	if (!fetch_locked(store, id, &object))
		return 0;
	count = drop_first_pieces(store, id, last);
	stretch = read_stretch(store, &object, (Period){DT_NOBEGIN, last});
	before = collection_to_track(stretch.fixes);
	gone = track_fix_at_or_before(before, last) + 1;
	if (gone > 0)
	{
		FixCollection *fixes = track_form_collection(&store_archive(store)->form, before->count);
		Track rest = track_slice(before, gone, before->count - gone);

		collect_track(fixes, &rest);
		replace_stretch(store, &object, &stretch, collection_to_track(fixes), false);
	}
	return count + gone;
}

static Track *
track_without_times(const TrackForm *form, const Track *track, const TimestampTz *times, int count)
{
	FixCollection *fixes = track_form_collection(form, track->count);

	for (int fix = 0, next = 0; fix < track->count; fix++)
	{
		Track one = track_slice(track, fix, 1);

		while (next < count && times[next] < track->at[fix])
			next++;
		if (next == count || times[next] != track->at[fix])
			collect_track(fixes, &one);
	}
	return collection_to_track(fixes);
}

/*
 * Takes the first time and those after it in the same stretch, and returns their number. The
 * stretch's last fix waits for a turn of its own, since another piece or the tail needs it.
 */
static int
forget_some_times(Store *store, Datum id, const TimestampTz *times, int count)
{
	int taken = 1;
	Stretch stretch;
	Object object;
	Track *before;
	Track *after;

	if (!fetch_locked(store, id, &object))
		return count;

	/* The tail must keep the last step, so it is read together with the piece before it. */
	stretch = read_stretch(store, &object,
						   (Period){Min(times[0], tail_track(&object.tail)->at[0]), times[0]});
	before = collection_to_track(stretch.fixes);
	while (taken < count && times[taken] < last_time(before))
		taken++;
	after = track_without_times(&store_archive(store)->form, before, times, taken);
	if (after->count < before->count)
		replace_stretch(store, &object, &stretch, after, false);
	return taken;
}

void
object_forget_times(Store *store, Datum id, const TimestampTz *times, int count)
{
	MemoryContext memory =
		AllocSetContextCreate(CurrentMemoryContext, "archive object", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(memory);

	for (int done = 0; done < count; MemoryContextReset(memory))
		done += forget_some_times(store, id, times + done, count - done);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(memory);
}

bool
object_pack(Store *store, Object *object, bool wait)
{
	if (object->tail.count <= 2 && object->loose <= 1 &&
		promise_deadline(object->promise) == last_time(object->tail.head))
		return true;
	if (!store_lock(store, object, wait))
		return false;
	close_tail(store, object, tail_track(&object->tail), true);
	object->promise = promise_make(object->tail.form, object->tail.head, NULL);
	return store_update(store, object);
}
