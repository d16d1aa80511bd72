/*
 * The bytes of a tail: a byte with the number of its fixes, its blocks with the newest first, its
 * form, the form's size in two big-endian bytes, and the version. Neighbouring blocks share a fix.
 *
 * An update logs only what lies between the bytes that it keeps at either end of the row. In this
 * order that is the new fix, and little else.
 */
#include "postgres.h"

#include "libpq/pqformat.h"

#include "archive/block.h"
#include "archive/tail.h"
#include "compat.h"
#include "server/format_version.h"

#define TAIL_VERSION 1
#define ENDING_SIZE 3
#define STEPS_IN_BLOCK 16

static void
refuse_tail(void)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
			errmsg("archive tail is damaged"));
}

Track *
track_part(const Track *track, int first, int count)
{
	Track *part = track_create_like(track, count);

	track_append_range(part, track, first, count);
	return part;
}

/* Leaves the reader with what comes before the form. */
static void
take_form(ByteReader *reader, TrackForm *form, MemoryContext memory)
{
	Size size;

	if (bytes_left(reader) < ENDING_SIZE)
		refuse_tail();
	reader->end -= ENDING_SIZE;
	if (reader->end[2] != TAIL_VERSION)
		refuse_format_version("archive tail", reader->end[2]);
	size = reader->end[0] << 8 | reader->end[1];
	if (size == 0 || size > bytes_left(reader))
		refuse_tail();
	reader->end -= size;
	if (size != (Size) form->bytes.len || memcmp(reader->end, form->bytes.data, size) != 0)
	{
		MemoryContext caller = MemoryContextSwitchTo(memory);

		*form = track_form_read(bytes_open(reader->end, size, BYTES_BIG_ENDIAN, refuse_tail));
		MemoryContextSwitchTo(caller);
	}
}

/* `blocks` has the newest first. */
static Track *
decode_blocks(const TrackForm *form, const ByteReader *blocks, int count)
{
	Track *track = track_create(form->srid, false, count * STEPS_IN_BLOCK + 2);

	if (form->schema != NULL)
		track_set_schema(track, form->schema);
	while (count > 0)
		block_decode(blocks[--count], track);
	track->starts_leg[0] = true;
	for (int fix = 1; fix < track->count; fix++)
		track->starts_leg[fix] = is_gap(form, track->at[fix - 1], track->at[fix]);
	return track;
}

Tail
tail_open(Datum stored, TrackForm *form, MemoryContext memory)
{
	bytea *bytes = DatumGetByteaPP(stored);
	Tail tail = {form, .blocks = bytes_open(VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes),
											BYTES_BIG_ENDIAN, refuse_tail)};
	ByteReader newest;

	take_form(&tail.blocks, form, memory);
	tail.count = bytes_uint8(&tail.blocks);
	tail.earlier = tail.blocks;
	newest = block_take(&tail.earlier);
	tail.head = decode_blocks(form, &newest, 1);
	if (tail.count > MAX_TAIL_FIXES || tail.head->count > tail.count ||
		tail.head->count < Min(tail.count, 2))
		refuse_tail();
	return tail;
}

Datum
tail_store(const Tail *tail)
{
	const StringInfoData *form = &tail->form->bytes;
	StringInfoData bytes;

	pq_begintypsend(&bytes);
	pq_sendbyte(&bytes, tail->count);
	appendBinaryStringInfo(&bytes, (const char *) tail->blocks.next,
						   (int) bytes_left(&tail->blocks));
	appendBinaryStringInfo(&bytes, form->data, form->len);
	pq_sendint16(&bytes, form->len);
	pq_sendbyte(&bytes, TAIL_VERSION);
	return PointerGetDatum(pq_endtypsend(&bytes));
}

/* Encodes a track in front of some blocks, of whose fixes it has only the last. */
static Tail
tail_on_top(const TrackForm *form, Track *track, ByteReader earlier, int count)
{
	int head = Max(track->count - 2, 0) / STEPS_IN_BLOCK * STEPS_IN_BLOCK;
	Tail tail = {form, count, head > 0 ? track_part(track, head, track->count - head) : track};
	StringInfoData bytes;

	Assert(track->count > 0 && count <= MAX_TAIL_FIXES);
	initStringInfo(&bytes);
	for (int first = head; first >= 0; first -= STEPS_IN_BLOCK)
	{
		Track fixes = track_slice(track, first, Min(track->count - first, STEPS_IN_BLOCK + 1));

		block_put(&bytes, &fixes);
	}
	if (bytes_left(&earlier) > 0)
		appendBinaryStringInfo(&bytes, (const char *) earlier.next, (int) bytes_left(&earlier));
	tail.blocks = tail.earlier = bytes_open(bytes.data, bytes.len, BYTES_BIG_ENDIAN, refuse_tail);
	block_take(&tail.earlier);
	return tail;
}

Tail
tail_of_track(const TrackForm *form, Track *track)
{
	return tail_on_top(form, track, (ByteReader){0}, track->count);
}

Tail
tail_extended(const Tail *tail, Track *longer)
{
	return tail_on_top(tail->form, longer, tail->earlier,
					   tail->count + longer->count - tail->head->count);
}

Track *
tail_since(const Tail *tail, TimestampTz at)
{
	ByteReader blocks[MAX_TAIL_FIXES / STEPS_IN_BLOCK];
	ByteReader rest = tail->blocks;
	int count = 0;

	if (tail->head->at[0] < at || bytes_left(&tail->earlier) == 0)
		return tail->head;
	do
	{
		if (count == lengthof(blocks))
			refuse_tail();
		blocks[count++] = block_take(&rest);
	} while (bytes_left(&rest) > 0 && block_first_time(blocks[count - 1]) >= at);
	return decode_blocks(tail->form, blocks, count);
}
