/*
 * Reading the places of a stored trajectory, whole or in parts.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "server/format_version.h"
#include "types/trajectory/chunk.h"
#include "types/trajectory/layout.h"
#include "types/trajectory/reader.h"
#include "types/trajectory/source.h"

static void
check_header(const StoredHeader *header)
{
	Extent extent = header->extent;
	Rect limits = {-MAX_COORDINATE, -MAX_COORDINATE, MAX_COORDINATE, MAX_COORDINATE};

	if (header->version != STORED_VERSION && header->version != STORED_VERSION_WITH_VALUES)
		refuse_format_version("trajectory", header->version);
	if ((header->flags & ~STORED_RECTANGLES) != 0)
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("unknown trajectory format flags 0x%04X", header->flags)));
	require_intact(header->srid >= 0 && header->srid <= MAX_SRID);
	require_intact(header->leg_count >= 1 && header->leg_count <= header->fix_count &&
				   header->fix_count <= MAX_FIXES);
	require_intact(IS_VALID_TIMESTAMP(extent.period.first) &&
				   IS_VALID_TIMESTAMP(extent.period.last) && !period_is_empty(extent.period));
	require_intact(rect_contains(limits, extent.area) && rect_overlaps(extent.area, extent.area));
}

static void
find_sections(TrackSource *source, const StoredHeader *header)
{
	ValuesHeader values = {source->size, 0};

	source->header_size = stored_header_size(header->version == STORED_VERSION_WITH_VALUES);
	if (header->version == STORED_VERSION_WITH_VALUES)
	{
		memcpy(&values,
			   source_bytes(source, &source->head, sizeof(StoredHeader), source->header_size),
			   sizeof(values));
		require_intact(values.names_size > 0 &&
					   (Size) values.start + values.names_size < source->size);
	}
	source->places_end = values.start;
	source->names_size = values.names_size;
	require_intact(
		stored_chunks_offset(source->header_size, stored_chunk_count(header->fix_count)) <
		source->places_end);
}

static TrackReader
reader_open(Datum stored, bool whole)
{
	TrackSource *source = source_open(stored, whole);
	StoredHeader header;

	memcpy(&header, source_bytes(source, &source->head, 0, sizeof(header)), sizeof(header));
	check_header(&header);
	find_sections(source, &header);
	return (TrackReader){.srid = header.srid,
						 .rectangles = (header.flags & STORED_RECTANGLES) != 0,
						 .has_values = header.version == STORED_VERSION_WITH_VALUES,
						 .fix_count = header.fix_count,
						 .leg_count = header.leg_count,
						 .chunk_count = stored_chunk_count(header.fix_count),
						 .extent = header.extent,
						 .source = source};
}

TrackReader
track_reader_open(Datum stored)
{
	return reader_open(stored, false);
}

TrackReader
track_reader_open_whole(Datum stored)
{
	return reader_open(stored, true);
}

void
track_reader_close(TrackReader *reader)
{
	source_close(reader->source);
	reader->source = NULL;
}

/* What the directory says of one chunk. */
typedef struct ChunkPlace
{
	Extent extent;
	Size start;
	Size end;
} ChunkPlace;

static ChunkPlace
chunk_place(TrackReader *reader, int chunk)
{
	TrackSource *source = reader->source;
	ChunkPlace place = {reader->extent, source->header_size, source->places_end};
	Rect *area = &place.extent.area;
	bool last = chunk == reader->chunk_count - 1;
	DirectoryEntry entry;
	const uint8 *bytes;

	Assert(chunk >= 0 && chunk < reader->chunk_count);
	if (reader->chunk_count == 1)
		return place;
	bytes =
		source_bytes(source, &source->directory, stored_entry_offset(source->header_size, chunk),
					 stored_entry_offset(source->header_size, chunk + (last ? 1 : 2)));
	memcpy(&entry, bytes, sizeof(entry));
	memcpy(&place.extent.period.first, entry.first, sizeof(TimestampTz));
	place.start = entry.offset;
	*area = (Rect){Max(entry.x_low, area->x_low), Max(entry.y_low, area->y_low),
				   Min(entry.x_high, area->x_high), Min(entry.y_high, area->y_high)};
	if (!last)
	{
		memcpy(&entry, bytes + sizeof(entry), sizeof(entry));
		memcpy(&place.extent.period.last, entry.first, sizeof(TimestampTz));
		place.end = entry.offset;
	}
	require_intact(reader->extent.period.first <= place.extent.period.first &&
				   place.extent.period.first < place.extent.period.last &&
				   place.extent.period.last <= reader->extent.period.last);
	return place;
}

Extent
track_reader_chunk_extent(TrackReader *reader, int chunk)
{
	return chunk_place(reader, chunk).extent;
}

int
track_reader_find_chunk(TrackReader *reader, TimestampTz at)
{
	int low = 0;
	int high = reader->chunk_count - 1;

	if (at <= reader->extent.period.first)
		return 0;
	if (at > reader->extent.period.last)
		return reader->chunk_count;
	while (low < high)
	{
		int middle = low + (high - low) / 2;

		if (chunk_place(reader, middle).extent.period.last < at)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* Appends a chunk's fixes to a track. Whether the first starts a leg is for the caller to say. */
static void
decode_chunk(TrackReader *reader, int chunk, Track *track)
{
	TrackSource *source = reader->source;
	ChunkPlace place = chunk_place(reader, chunk);
	const uint8 *bytes = source_bytes(source, &source->chunks, place.start, place.end);
	int count = stored_fixes_in_chunk(reader->fix_count, chunk);
	int first = track->count;
	Size size = place.end - place.start;
	Size prefix = 1 + (bytes[0] ? LEG_BITMAP_SIZE(count) : 0);

	require_intact(bytes[0] <= 1 && prefix < size &&
				   chunk_decode(bytes + prefix, size - prefix, track));
	require_intact(track->count == first + count && track->at[first] == place.extent.period.first &&
				   track->at[track->count - 1] == place.extent.period.last);
	if (bytes[0])
		for (int fix = 1; fix < count; fix++)
			track->starts_leg[first + fix] = (bytes[1 + fix / 8] >> fix % 8) & 1;
}

const Track *
track_reader_chunk(TrackReader *reader, int chunk)
{
	TrackSource *source = reader->source;

	if (source->fixes == NULL)
	{
		MemoryContext caller = MemoryContextSwitchTo(source->context);

		source->fixes = track_create(reader->srid, reader->rectangles,
									 stored_fixes_in_chunk(reader->fix_count, 0));
		MemoryContextSwitchTo(caller);
	}
	if (source->decoded != chunk)
	{
		CHECK_FOR_INTERRUPTS();
		source->decoded = -1;
		source->fixes->count = 0;
		decode_chunk(reader, chunk, source->fixes);
		source->decoded = chunk;
	}
	return source->fixes;
}

Track *
track_reader_chunks(TrackReader *reader, int first, int last)
{
	int count = (last - first) * STEPS_IN_CHUNK + stored_fixes_in_chunk(reader->fix_count, last);
	Track *track = track_create(reader->srid, reader->rectangles, count);

	for (int chunk = first; chunk <= last; chunk++)
	{
		int shared = (chunk - first) * STEPS_IN_CHUNK;
		bool starts_leg = chunk == first || track->starts_leg[shared];

		CHECK_FOR_INTERRUPTS();
		track->count = shared;
		decode_chunk(reader, chunk, track);
		track->starts_leg[shared] = starts_leg;
	}
	return track;
}

bool
track_reader_chunk_ends_leg(TrackReader *reader, int chunk)
{
	TrackSource *source = reader->source;
	const uint8 *bytes;
	Size start;

	if (chunk == reader->chunk_count - 1 || reader->leg_count == 1)
		return chunk == reader->chunk_count - 1;
	start = chunk_place(reader, chunk + 1).start;
	bytes = source_bytes(source, &source->chunks, start, start + 2);
	return bytes[0] && (bytes[1] >> 1 & 1);
}
