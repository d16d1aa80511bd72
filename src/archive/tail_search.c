/*
 * The judges of the indexes on an archive's promises. Each tests a row on the part of its tail that
 * can matter, which costs far less than the executor's test of all of it. That of the reaches also
 * has the log of steps, which finds the candidates for the times after its watermark.
 */
#include "postgres.h"

#include "access/table.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "archive/planning.h"
#include "archive/step_log.h"
#include "archive/store.h"
#include "archive/tail_search.h"
#include "index/runs/judge.h"
#include "types/window/motion_tests.h"

typedef struct SeenId
{
	IdBytes id;
	double distance; /* the least of its entries' bounds */
	uint32 hash;
	char status;
} SeenId;

#define SH_PREFIX id_set
#define SH_ELEMENT_TYPE SeenId
#define SH_KEY_TYPE IdBytes
#define SH_KEY id
#define SH_HASH_KEY(table, key) hash_bytes((const unsigned char *) (key).bytes, (key).size)
#define SH_EQUAL(table, a, b) ((a).size == (b).size && memcmp((a).bytes, (b).bytes, (a).size) == 0)
#define SH_STORE_HASH
#define SH_GET_HASH(table, seen) (seen)->hash
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

typedef struct TailJudge
{
	RowJudge judge;
	Snapshot snapshot;
	ArchiveTable objects;
	ArchiveTable log;
	IndexScanDesc by_id; /* open if the log is */
	ScanKeyData id_key;
	TrackForm form;
	MemoryContext row_memory;
} TailJudge;

typedef struct LogSearch
{
	const Window *window;
	Extent *cover;
	int cover_count;
	id_set_hash *seen;
} LogSearch;

static SeenId *
see(LogSearch *search, IdBytes id)
{
	bool found;
	SeenId *seen = id_set_insert(search->seen, id, &found);

	if (!found)
	{
		seen->id.bytes = memcpy(palloc(id.size), id.bytes, id.size);
		seen->distance = INFINITY;
	}
	return seen;
}

static void
note_match(IdBytes id, void *search)
{
	see(search, id);
}

static void
search_sheet(const Sheet *sheet, void *context)
{
	LogSearch *search = context;
	Extent whole = {sheet->frame, sheet->period};

	for (int i = 0; i < search->cover_count; i++)
		if (extent_overlaps(&search->cover[i], &whole))
			sheet_search(sheet, &search->cover[i], note_match, search);
}

static void
measure_sheet(const Sheet *sheet, void *context)
{
	LogSearch *search = context;

	for (int i = 0; i < sheet->count; i++)
	{
		SheetEntry entry = sheet_entry(sheet, i);
		SeenId *seen;

		if (!period_overlaps(entry.extent.period, window_period(search->window)))
			continue;
		seen = see(search, entry.id);
		if (seen->distance > 0)
			seen->distance =
				fmin(seen->distance, window_distance_bound(search->window, &entry.extent));
	}
}

/* Returns the objects that `visit` has seen, and starts an iteration over them. */
static id_set_hash *
search_log(const TailJudge *judge, const Window *window, SheetVisitor visit, id_set_iterator *next)
{
	Period listed = {judge->judge.trusted_until, DT_NOEND};
	LogSearch search = {window, .seen = id_set_create(CurrentMemoryContext, 128, NULL)};

	search.cover_count = window_cover(window, listed, &search.cover);
	step_log_visit(&judge->log, judge->snapshot, period_intersection(window_period(window), listed),
				   visit, &search);
	id_set_start_iterate(search.seen, next);
	return search.seen;
}

/* Every index leads to the same roots of HOT chains. Which version is visible is found later. */
static void
add_rows_of_object(RowJudge *self, void *seen, HitList *hits)
{
	TailJudge *judge = (TailJudge *) self;
	Datum id = id_from_bytes(judge->log.archive->id_type, ((SeenId *) seen)->id);
	MemoryContext caller = CurrentMemoryContext;
	ItemPointer tid;

	CHECK_FOR_INTERRUPTS();
	judge->id_key.sk_argument = id;
	MemoryContextSwitchTo(judge->objects.memory);
	index_rescan(judge->by_id, &judge->id_key, 1, NULL, 0);
	while ((tid = index_getnext_tid(judge->by_id, ForwardScanDirection)) != NULL)
	{
		MemoryContextSwitchTo(caller);
		hit_list_add(hits, tid, 0);
		MemoryContextSwitchTo(judge->objects.memory);
	}
	MemoryContextSwitchTo(caller);
}

static void
add_listed_rows(RowJudge *self, const Window *window, HitList *hits)
{
	id_set_iterator next;
	id_set_hash *found = search_log((TailJudge *) self, window, search_sheet, &next);
	SeenId *seen;

	while ((seen = id_set_iterate(found, &next)) != NULL)
		add_rows_of_object(self, seen, hits);
}

static void
offer_listed_rows(RowJudge *self, const Window *window, TokenVisitor visit, void *context)
{
	id_set_iterator next;
	id_set_hash *found = search_log((TailJudge *) self, window, measure_sheet, &next);
	SeenId *seen;

	while ((seen = id_set_iterate(found, &next)) != NULL)
		visit(seen->distance, seen, context);
}

/* The steps from a time on, and perhaps more, until the next call. NULL if no row is visible. */
static const Track *
visible_steps(RowJudge *self, ItemPointerData tid, const Window *window, TimestampTz since)
{
	TailJudge *judge = (TailJudge *) self;
	MemoryContext caller = MemoryContextSwitchTo(judge->row_memory);
	const Track *steps = NULL;
	HeapTuple row;

	CHECK_FOR_INTERRUPTS();
	MemoryContextReset(judge->row_memory);
	row = archive_table_fetch(&judge->objects, tid, judge->snapshot, 0, NULL);
	if (row != NULL)
	{
		Datum values[OBJECT_COLUMNS];
		Tail tail;

		archive_table_unpack(&judge->objects, row, values);
		tail = tail_open(values[OBJECT_TAIL], &judge->form, judge->objects.memory);
		check_same_srid(judge->form.srid, window_srid(window));
		steps = tail_since(&tail, since);
	}
	MemoryContextSwitchTo(caller);
	return steps;
}

static bool
track_touches(RowJudge *self, ItemPointerData tid, const Window *window)
{
	const Track *steps = visible_steps(self, tid, window, window_period(window).first);

	return steps != NULL && window_touches_track(window, steps);
}

static double
track_distance(RowJudge *self, ItemPointerData tid, const Window *window)
{
	const Track *steps = visible_steps(self, tid, window, window_period(window).first);

	return steps != NULL ? window_distance_to_track(window, steps) : INFINITY;
}

static bool
visible_course(RowJudge *self, ItemPointerData tid, const Window *window, MovingBox *box)
{
	const Track *head = visible_steps(self, tid, window, DT_NOEND);
	Motion course;

	if (head == NULL)
		return false;
	course = track_form_course(&((TailJudge *) self)->form, head);
	*box = motion_moving_box(&course);
	return true;
}

static bool
course_touches(RowJudge *self, ItemPointerData tid, const Window *window)
{
	MovingBox box;

	return visible_course(self, tid, window, &box) && window_touches_motion(window, &box);
}

static double
course_distance(RowJudge *self, ItemPointerData tid, const Window *window)
{
	MovingBox box;

	return visible_course(self, tid, window, &box) ? window_distance_to_motion(window, &box)
												   : INFINITY;
}

static void
close_judge(RowJudge *self)
{
	TailJudge *judge = (TailJudge *) self;

	if (judge->by_id != NULL)
		index_endscan(judge->by_id);
	archive_table_close(&judge->objects);
	archive_table_close(&judge->log);
}

static void
open_log(TailJudge *judge)
{
	if (!archive_table_try_open(&judge->log, judge->objects.archive, &step_log_shape))
		return;
	judge->judge.trusted_until = step_log_watermark(&judge->log, judge->snapshot, NULL);
	judge->by_id = archive_table_scan(&judge->objects, judge->snapshot, 1);
	archive_table_key(&judge->objects, &judge->id_key, BTEqualStrategyNumber);
}

/*
 * The executor has locked the table. A partial index would lack rows that the log has. Without a
 * column called "tail" the planner uses the index for the promises themselves.
 */
static RowJudge *
open_judge(Relation index, Snapshot snapshot)
{
	bool of_tracks;
	AttrNumber tail = bounded_tail_column(index, &of_tracks);
	Relation heap = table_open(index->rd_index->indrelid, NoLock);
	Archive *archive = archive_of_objects(heap);
	TailJudge *judge = palloc0(sizeof(TailJudge));
	TableShape shape;

	table_close(heap, NoLock);
	if (archive == NULL || RelationGetIndexPredicate(index) != NIL || tail != OBJECT_TAIL + 1 ||
		index->rd_index->indkey.values[0] != (of_tracks ? OBJECT_REACH : OBJECT_BOUND) + 1)
		return NULL;
	archive->extension_namespace = get_func_namespace(index->rd_amhandler);
	shape = shape_of_objects(archive);
	if (!archive_table_try_open(&judge->objects, archive, &shape))
		return NULL;
	judge->judge = (RowJudge){judge->objects.heap,
							  NO_WATERMARK,
							  add_listed_rows,
							  offer_listed_rows,
							  add_rows_of_object,
							  of_tracks ? track_touches : course_touches,
							  of_tracks ? track_distance : course_distance,
							  close_judge};
	judge->snapshot = snapshot;
	judge->row_memory =
		AllocSetContextCreate(CurrentMemoryContext, "archive tail", ALLOCSET_DEFAULT_SIZES);
	if (of_tracks)
		open_log(judge);
	return &judge->judge;
}

void
tail_search_install(void)
{
	open_judge_hook = open_judge;
}
