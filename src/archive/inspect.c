/*
 * Reading an archive: one object's track, its sizes, and whether it is sound.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/datum.h"

#include "archive/pieces.h"
#include "archive/shards.h"
#include "archive/step_check.h"
#include "archive/walk.h"
#include "archive/watch.h"
#include "server/arguments.h"
#include "server/result.h"
#include "types/trajectory/clip.h"

#define STATS_COLUMNS 7
#define STATS_SKIPPED 5

/*
 * Reads the view as the caller, so its privileges and the query's snapshot hold. The test of the
 * period is one that no index serves, and that postgres_fdw sends to a shard, unlike IS TRUE.
 */
PG_FUNCTION_INFO_V1(archive_track);
Datum
archive_track(PG_FUNCTION_ARGS)
{
	Archive *archive = archive_argument(fcinfo, AccessShareLock);
	FixCollection *fixes = track_form_collection(&archive->form, FULL_PIECE_FIXES);
	Period during = period_from_range(PG_GETARG_DATUM(2));
	Statement select = {
		"SELECT track FROM {tracks} WHERE id = $1 AND ({@}.lifetime(track) && $2) IS DISTINCT FROM false",
		.types = {archive->id_type, TSTZRANGEOID},
		.values = {archive_id_argument(archive, fcinfo, 1), PG_GETARG_DATUM(2)}, .read_only = true,
		.frequent = true};
	Track *track;
	Track *part;

	SPI_connect();
	for (uint64 row = statement_run(archive, &select); row-- > 0;)
	{
		CHECK_FOR_INTERRUPTS();
		collect_track(fixes, track_load(statement_result(archive, row, 0,
														 archive_type(archive, "trajectory"))));
	}
	SPI_finish();
	track = collection_to_track(fixes);
	part = track_create_like(track, Max(track->count, 2));
	if (track->count > 0 && !period_is_empty(during))
		track_append_clipped(part, track, during);
	if (part->count == 0)
		PG_RETURN_NULL();
	return track_store(part);
}

/* As the owner, like the next. */
static void
count_own(const Archive *archive, int64 *counts)
{
	Statement select = {
		"SELECT objects, (in_pieces + in_tails)::bigint, pieces, backlog::bigint, loose::bigint,"
		" (SELECT coalesce(sum(reports), 0)::bigint FROM {skipped}),"
		" pg_total_relation_size($1) + pg_total_relation_size($2) + pg_total_relation_size($3)"
		" + (SELECT coalesce(sum(pg_total_relation_size(relid)), 0)::bigint FROM pg_partition_tree($2) WHERE level > 0)"
		" FROM (SELECT count(*) AS pieces, coalesce(sum({@}.num_fixes(track) - 1), 0) AS in_pieces FROM {pieces}) p,"
		" (SELECT count(*) AS objects, coalesce(sum(fixes), 0) AS in_tails,"
		"  coalesce(sum(greatest(fixes - 2, 0)), 0) AS backlog, coalesce(sum(greatest(loose - 1, 0)), 0) AS loose"
		"  FROM {objects}, get_byte(tail, 0) fixes) o",
		.types = {REGCLASSOID, REGCLASSOID, REGCLASSOID},
		.values = {ObjectIdGetDatum(archive_relation(archive, "objects")),
				   ObjectIdGetDatum(archive_relation(archive, "pieces")),
				   ObjectIdGetDatum(archive_relation(archive, "steps"))},
		.read_only = true};

	SPI_connect();
	statement_run(archive, &select);
	for (int i = 0; i < STATS_COLUMNS; i++)
		counts[i] = DatumGetInt64(statement_result(archive, 0, i, INT8OID));
	SPI_finish();
}

/* Bad reports are skipped before they are sent. */
static void
count_on_shards(const Archive *archive, FunctionCallInfo fcinfo, int64 *counts)
{
	memcpy(counts, shards_call(archive, "archive_stats", fcinfo), STATS_COLUMNS * sizeof(int64));
	SPI_connect();
	statement_run(archive, &(Statement){"SELECT coalesce(sum(reports), 0)::bigint FROM {skipped}",
										.read_only = true});
	counts[STATS_SKIPPED] += DatumGetInt64(statement_result(archive, 0, 0, INT8OID));
	SPI_finish();
}

PG_FUNCTION_INFO_V1(archive_stats);
Datum
archive_stats(PG_FUNCTION_ARGS)
{
	Archive *archive = archive_argument(fcinfo, AccessShareLock);
	int64 counts[STATS_COLUMNS];
	Datum values[STATS_COLUMNS];
	SavedUser caller;

	archive_require(archive, GetUserId(), ACL_SELECT);
	caller = archive_become_owner(archive);
	if (archive->is_sharded)
		count_on_shards(archive, fcinfo, counts);
	else
		count_own(archive, counts);
	archive_restore_user(caller);
	for (int i = 0; i < STATS_COLUMNS; i++)
		values[i] = Int64GetDatum(counts[i]);
	return result_record(fcinfo, values, NULL);
}

static void
expect(bool holds, const Archive *archive, const char *subject, const char *detail)
{
	if (!holds)
		ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED),
				errmsg("archive \"%s\" is damaged", archive->name),
				errdetail("%s %s", subject, detail));
}

static bool
is_stored_as(const Track *track, int first, int count, Datum stored)
{
	return datum_image_eq(track_store(track_part(track, first, count)), stored, false, -1);
}

/* Read in the archive's form, a sound piece comes out the same. */
static Track *
reread(const TrackForm *form, const PieceRow *piece)
{
	FixCollection *fixes = track_form_collection(form, piece->fix_count);

	collect_track(fixes, track_load(piece->track));
	return collection_to_track(fixes);
}

static void
check_object(Store *store, Object *object, void *unused)
{
	const Archive *archive = store_archive(store);
	const char *subject = psprintf("Object %s", archive_id_text(archive, object->id));
	const Track *tail = tail_track(&object->tail);
	Datum joint = track_store(track_part(tail, 0, 1));

	expect(tail->count == object->tail.count, archive, subject, "has another count of fixes.");
	expect(promise_holds(object->promise, &archive->form, tail), archive, subject,
		   "has left the bounds that its indexes hold.");
	for (PieceRow *piece = store_piece_before(store, object->id, DT_NOEND); piece != NULL;
		 piece = store_piece_before(store, object->id, piece->period.first - 1))
	{
		Track *track = reread(&archive->form, piece);

		CHECK_FOR_INTERRUPTS();
		expect(tail->count > 1, archive, subject, "lacks its last step.");
		expect(is_stored_as(track, 0, track->count, piece->track), archive, subject,
			   "has a piece with other legs or values.");
		expect(is_stored_as(track, track->count - 1, 1, joint), archive, subject,
			   "has pieces that share no fix.");
		joint = track_store(track_part(track, 0, 1));
		track_free(track);
	}
}

static void
check_own(Archive *archive)
{
	Statement indexes = {
		"SELECT CASE amname WHEN 'mvrtree' THEN {@}.mvrtree_check(indexrelid) ELSE {@}.pratree_check(indexrelid) END"
		" FROM pg_index JOIN pg_class c ON c.oid = indexrelid JOIN pg_am a ON a.oid = relam"
		" WHERE indrelid = ANY (ARRAY[$1, $2] || ARRAY(SELECT inhrelid FROM pg_inherits WHERE inhparent = $2))"
		" AND relkind = 'i' AND indisvalid AND amname IN ('mvrtree', 'pratree')",
		.types = {OIDOID, OIDOID},
		.values = {ObjectIdGetDatum(archive_relation(archive, "objects")),
				   ObjectIdGetDatum(archive_relation(archive, "pieces"))}};
	const char *unlisted;
	ListCell *cell;

	walk_objects(archive, false, check_object, NULL);
	expect(
		statement_do(
			archive,
			&(Statement){
				"SELECT FROM {pieces} p WHERE NOT EXISTS (SELECT FROM {objects} o WHERE o.id = p.id) LIMIT 1"}) ==
			0,
		archive, "A piece", "belongs to no object.");
	statement_do(archive, &indexes);
	unlisted = find_unlisted_object(archive);
	if (unlisted != NULL)
		expect(false, archive, psprintf("Object %s", unlisted),
			   "has a step that the log of steps lacks.");
	foreach (cell, archive->watches)
	{
		Statement compare =
			watch_statement(archive, lfirst(cell),
							"SELECT FROM (" ALL_VISITS_SQL
							") w (id, zone, during) FULL JOIN {0} v USING (id, zone, during)"
							" WHERE v.id IS NULL OR w.id IS NULL LIMIT 1");

		expect(statement_do(archive, &compare) == 0, archive, compare.fragments[0],
			   "does not have the visits that the tracks make.");
	}
}

PG_FUNCTION_INFO_V1(archive_check);
Datum
archive_check(PG_FUNCTION_ARGS)
{
	Archive *archive = archive_argument(fcinfo, AccessShareLock);
	SavedUser caller;

	archive_require(archive, GetUserId(), 0);
	caller = archive_become_owner(archive);
	if (archive->is_sharded)
	{
		shards_check(archive);
		shards_call(archive, "archive_check", fcinfo);
	}
	else
		check_own(archive);
	archive_restore_user(caller);
	PG_RETURN_VOID();
}
