/*
 * Writing and reading batches of fixes.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "mb/pg_wchar.h"

#include "base/array.h"
#include "compat.h"
#include "io/formats/batch.h"
#include "server/format_version.h"

#define MAX_DECIMALS 9
#define MAX_EXACT 9e15
#define MAX_FIX_BYTES (5 * VARINT_MAX_SIZE + 2 + 4 * sizeof(double))
#define MAX_READING_BYTES (2 * VARINT_MAX_SIZE)
#define MAX_BATCH_MEGABYTES 1000

/* False unless dividing the integer gives the very same double back. */
static inline bool
scale_exactly(double value, int decimals, int64 *integer)
{
	double scaled = value * decimal_powers[decimals];

	if (!(fabs(scaled) < MAX_EXACT))
		return false;
	*integer = (int64) (scaled + copysign(0.5, scaled));
	return (double) *integer / decimal_powers[decimals] == value && (value != 0 || !signbit(value));
}

static inline uint8 *
put_double(uint8 *to, double value)
{
	uint64 bits;

	memcpy(&bits, &value, sizeof(bits));
	for (size_t i = 0; i < sizeof(bits); i++, bits >>= 8)
		*to++ = (uint8) bits;
	return to;
}

static uint8 *
put_text(uint8 *to, const char *text, int length)
{
	to = varint_put(to, length);
	memcpy(to, text, length);
	return to + length;
}

static uint8 *
put_reading(uint8 *to, int number, const FileColumn *column)
{
	int64 thousandths;

	if (column->interpolation == INTERPOLATE_LABEL)
		return put_text(varint_put(to, 4 * number + FORM_TEXT), column->label.data,
						column->label.len);
	if (scale_exactly(column->number, 3, &thousandths))
		return varint_put(varint_put(to, 4 * number + FORM_THOUSANDTHS), zigzag(thousandths));
	return put_double(varint_put(to, 4 * number + FORM_DOUBLE), column->number);
}

static uint64
hash_facts(const Readings *readings)
{
	uint64 hash = 0;

	for (int i = 0; i < readings->wanted_count; i++)
	{
		const FileColumn *column = readings->wanted[i];

		if (column->is_fact && column->has_reading && column->interpolation == INTERPOLATE_LABEL)
			hash = hash_bytes_extended((uint8 *) column->label.data, column->label.len, hash + i);
		else if (column->is_fact && column->has_reading)
			hash = hash_bytes_extended((uint8 *) &column->number, sizeof(double), hash + i);
	}
	return hash;
}

/* The columns whose readings are to be written, and the most bytes that they take. */
static int
choose_readings(BatchWriter *writer, const Readings *readings, int *chosen, int64 *bytes)
{
	uint64 hash = hash_facts(readings);
	int count = 0;

	for (int i = 0; i < readings->wanted_count; i++)
	{
		const FileColumn *column = readings->wanted[i];

		if (column->has_reading && (!column->is_fact || hash != writer->facts_hash))
		{
			chosen[count++] = i;
			*bytes += MAX_READING_BYTES + column->label.len;
		}
	}
	writer->facts_hash = hash;
	return count;
}

/* Returns the flags that say how, and sets the state's decimals. */
static inline int
scale_place(BatchState *state, Rect where, int64 *x, int64 *y)
{
	for (int decimals = state->decimals; decimals <= MAX_DECIMALS; decimals++)
		if (scale_exactly(where.x_low, decimals, x) && scale_exactly(where.y_low, decimals, y))
		{
			if (likely(decimals == state->decimals))
				return 0;
			state->decimals = decimals;
			state->x = state->y = 0;
			return BATCH_DECIMALS;
		}
	return BATCH_RAW;
}

static inline uint8 *
put_start(uint8 *to, BatchState *state, const Fix *fix, int flags)
{
	int64 elapsed = (int64) ((uint64) fix->at - (uint64) state->at);

	state->at = fix->at;
	if (likely(flags == 0 && elapsed % USECS_PER_SEC == 0))
		return varint_put(to, zigzag(elapsed / USECS_PER_SEC) << 1);
	*to++ = 1;
	*to++ = (uint8) flags;
	to = varint_put(to, zigzag(elapsed));
	if (flags & BATCH_SEGMENT)
		to = varint_put(to, (uint32) fix->segment);
	if (flags & BATCH_DECIMALS)
		*to++ = (uint8) state->decimals;
	state->segment = fix->segment;
	return to;
}

static void
make_room(BatchWriter *writer, int64 bytes)
{
	if (writer->size + bytes > (int64) MAX_BATCH_MEGABYTES << 20)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("the fixes of one id take more than %d MB", MAX_BATCH_MEGABYTES)));
	array_reserve(writer->bytes, writer->capacity, writer->size + bytes);
}

void
batch_add(BatchWriter *writer, const Fix *fix, const Readings *readings)
{
	BatchState *state = &writer->state;
	int chosen[MAX_VALUES];
	int64 bytes = MAX_FIX_BYTES;
	int count = readings->wanted_count > 0 ? choose_readings(writer, readings, chosen, &bytes) : 0;
	int64 x = 0;
	int64 y = 0;
	int flags = scale_place(state, fix->where, &x, &y) |
				(fix->segment != state->segment ? BATCH_SEGMENT : 0) |
				(fix->is_rectangle ? BATCH_RECTANGLE : 0) | (count > 0 ? BATCH_READINGS : 0);
	uint8 *to;

	if (writer->size + bytes > writer->capacity)
		make_room(writer, bytes);
	to = put_start(writer->bytes + writer->size, state, fix, flags);
	if (flags & BATCH_RAW)
		to = put_double(put_double(to, fix->where.x_low), fix->where.y_low);
	else
	{
		to = varint_put(varint_put(to, zigzag(x - state->x)), zigzag(y - state->y));
		state->x = x;
		state->y = y;
	}
	if (flags & BATCH_RECTANGLE)
		to = put_double(put_double(to, fix->where.x_high), fix->where.y_high);
	if (count > 0)
		to = varint_put(to, count);
	for (int i = 0; i < count; i++)
		to = put_reading(to, chosen[i], readings->wanted[chosen[i]]);
	writer->size = (int) (to - writer->bytes);
}

bytea *
batch_finish(const BatchWriter *writer, const Readings *readings)
{
	bytea *batch = palloc(VARHDRSZ + 1 + VARINT_MAX_SIZE +
						  readings->wanted_count * (2 + NAMEDATALEN) + writer->size);
	uint8 *to = (uint8 *) VARDATA(batch);

	*to++ = BATCH_VERSION;
	to = varint_put(to, readings->wanted_count);
	for (int i = 0; i < readings->wanted_count; i++)
	{
		const FileColumn *column = readings->wanted[i];

		*to++ = (uint8) (column->interpolation | (column->is_fact ? BATCH_FACT : 0));
		to = put_text(to, column->name, (int) strlen(column->name));
	}
	memcpy(to, writer->bytes, writer->size);
	SET_VARSIZE(batch, to + writer->size - (uint8 *) batch);
	return batch;
}

static void
refuse_batch(void)
{
	ereport(ERROR,
			(errcode(ERRCODE_INVALID_BINARY_REPRESENTATION), errmsg("batch of fixes is damaged"),
			 errhint("Batches come from pack_fixes().")));
}

static inline void
require(bool holds)
{
	if (unlikely(!holds))
		refuse_batch();
}

static TextSpan
take_text(ByteReader *bytes)
{
	uint64 length = bytes_varint(bytes);
	TextSpan text = {bytes_take(bytes, length), (int) length};

	require(length > 0 && pg_verifymbstr(text.text, text.length, true));
	return text;
}

void
batch_open(BatchReader *reader, TextSpan batch)
{
	int version;
	uint64 count;

	reader->bytes = bytes_open(batch.text, batch.length, BYTES_LITTLE_ENDIAN, refuse_batch);
	reader->state = BATCH_START;
	version = bytes_uint8(&reader->bytes);
	if (version != BATCH_VERSION)
		refuse_format_version("batch", version);
	count = bytes_varint(&reader->bytes);
	require(count <= MAX_VALUES);
	reader->column_count = (int) count;
	for (int i = 0; i < reader->column_count; i++)
	{
		uint8 kind = bytes_uint8(&reader->bytes);
		TextSpan name = take_text(&reader->bytes);

		require((kind & ~BATCH_FACT) <= INTERPOLATE_LABEL && name.length < NAMEDATALEN);
		reader->columns[i] = (BatchColumn){pnstrdup(name.text, name.length), kind & ~BATCH_FACT,
										   (kind & BATCH_FACT) != 0};
	}
}

static void
take_readings(BatchReader *reader)
{
	ByteReader *bytes = &reader->bytes;
	uint64 count = bytes_varint(bytes);

	require(count <= (uint64) reader->column_count);
	for (; reader->reading_count < (int) count; reader->reading_count++)
	{
		uint64 tag = bytes_varint(bytes);
		BatchReading reading = {(int) (tag / 4)};

		require(tag / 4 < (uint64) reader->column_count && tag % 4 <= FORM_TEXT);
		if (tag % 4 == FORM_TEXT)
			reading.label = take_text(bytes);
		else
			reading.number = tag % 4 == FORM_DOUBLE ? bytes_double(bytes)
													: (double) unzigzag(bytes_varint(bytes)) / 1e3;
		require(isfinite(reading.number));
		reader->readings[reader->reading_count] = reading;
	}
}

/* All arithmetic wraps, so damage cannot overflow. */
static inline int
take_start(ByteReader *bytes, BatchState *state)
{
	uint64 head = bytes_varint(bytes);
	int flags;

	if (likely(head % 2 == 0))
	{
		state->at = (int64) ((uint64) state->at + (uint64) unzigzag(head / 2) * USECS_PER_SEC);
		return 0;
	}
	flags = bytes_uint8(bytes);
	state->at = (int64) ((uint64) state->at + (uint64) unzigzag(bytes_varint(bytes)));
	if (flags & BATCH_SEGMENT)
		state->segment = (int32) bytes_varint(bytes);
	if (flags & BATCH_DECIMALS)
	{
		state->decimals = bytes_uint8(bytes);
		state->x = state->y = 0;
		require(state->decimals <= MAX_DECIMALS);
	}
	return flags;
}

static inline double
take_coordinate(ByteReader *bytes, int flags, int decimals, int64 *integer)
{
	if (flags & BATCH_RAW)
		return bytes_double(bytes);
	*integer = (int64) ((uint64) *integer + (uint64) unzigzag(bytes_varint(bytes)));
	return (double) *integer / decimal_powers[decimals];
}

bool
batch_next(BatchReader *reader, Fix *fix)
{
	ByteReader *bytes = &reader->bytes;
	BatchState *state = &reader->state;
	int flags;

	if (bytes_left(bytes) == 0)
		return false;
	flags = take_start(bytes, state);
	require(IS_VALID_TIMESTAMP(state->at));
	fix->at = state->at;
	fix->segment = state->segment;
	fix->is_rectangle = (flags & BATCH_RECTANGLE) != 0;
	fix->where.x_low = take_coordinate(bytes, flags, state->decimals, &state->x);
	fix->where.y_low = take_coordinate(bytes, flags, state->decimals, &state->y);
	fix->where.x_high = fix->is_rectangle ? bytes_double(bytes) : fix->where.x_low;
	fix->where.y_high = fix->is_rectangle ? bytes_double(bytes) : fix->where.y_low;
	reader->reading_count = 0;
	if (flags & BATCH_READINGS)
		take_readings(reader);
	return true;
}
