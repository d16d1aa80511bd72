/*
 * The bytes of a block. They are written fix by fix, oldest first, and then stored in reverse.
 *
 *		fix			time, x, y, then each value's number or label
 *		number		a varint: 1 more than the zigzagged change of its column's integer; or else 0,
 *					a byte e, and the integer as a zigzagged varint
 *		label		a byte: LABEL_NONE, LABEL_SAME, or LABEL_NEW and a string
 *
 * A number is its integer divided by 10^e, or with RAW_BITS has that integer's bits, as in a chunk.
 * Times are in seconds. A column keeps its e for as long as that serves.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"

#include "archive/block.h"
#include "types/trajectory/series.h"

/* In the place of an exponent. */
#define NO_READING 0xFE
#define NOT_YET_SET (-1)

#define MAX_NUMBER_SIZE (2 + VARINT_MAX_SIZE)

/* More than a writer ever puts in one. */
#define MAX_BLOCK_FIXES 255

enum
{
	LABEL_NONE,
	LABEL_SAME,
	LABEL_NEW
};

/* The last number of a column. */
typedef struct Column
{
	int exponent;
	uint64 integer;
} Column;

typedef struct Columns
{
	Column at;
	Column x;
	Column y;
	Column values[MAX_VALUES];
} Columns;

/* The microseconds in a time's unit, by its exponent. */
static const int64 time_units[] = {1000000, 100000, 10000, 1000, 100, 10, 1};

static int
string_encoding(void)
{
	return GetDatabaseEncoding() == PG_SQL_ASCII ? PG_SQL_ASCII : PG_UTF8;
}

void
put_string(StringInfo bytes, const char *string)
{
	string = pg_server_to_any(string, (int) strlen(string), string_encoding());
	appendBinaryStringInfo(bytes, string, (int) strlen(string) + 1);
}

const char *
take_string(ByteReader *reader)
{
	Size length = strnlen((const char *) reader->next, bytes_left(reader));

	return pg_any_to_server(bytes_take(reader, length + 1), (int) length, string_encoding());
}

static void
start_columns(Columns *columns, const Track *track)
{
	columns->at = columns->x = columns->y = (Column){NOT_YET_SET};
	for (int i = 0; i < schema_count(track->schema); i++)
		columns->values[i] = (Column){NOT_YET_SET};
}

static void
copy_reversed(uint8 *to, const uint8 *from, Size size)
{
	for (; size >= sizeof(uint64); size -= sizeof(uint64), to += sizeof(uint64))
	{
		uint64 word;

		memcpy(&word, from + size - sizeof(word), sizeof(word));
		word = pg_bswap64(word);
		memcpy(to, &word, sizeof(word));
	}
	while (size > 0)
		*to++ = from[--size];
}

/* There must be room for MAX_NUMBER_SIZE. */
static inline void
put_column(StringInfo bytes, Column *column, Column next)
{
	uint8 *start = (uint8 *) bytes->data + bytes->len;
	uint64 change = zigzag((int64) (next.integer - column->integer)) + 1;

	if (next.exponent == column->exponent && change != 0)
		bytes->len += (int) (varint_put(start, change) - start);
	else
	{
		start[0] = 0;
		start[1] = (uint8) next.exponent;
		bytes->len += (int) (varint_put(start + 2, zigzag((int64) next.integer)) - start);
	}
	*column = next;
}

static inline void
put_time(StringInfo bytes, Column *column, TimestampTz at)
{
	int exponent = Max(column->exponent, 0);

	while (at % time_units[exponent] != 0)
		exponent += 3;
	put_column(bytes, column, (Column){exponent, (uint64) (at / time_units[exponent])});
}

static inline void
put_number(StringInfo bytes, Column *column, double number)
{
	Column next = {column->exponent, bits_of(number)};
	bool is_decimal = next.exponent >= 0 && next.exponent < (int) lengthof(powers_of_ten);

	if (isnan(number))
		next = (Column){NO_READING};
	else if (next.exponent != RAW_BITS &&
			 !(is_decimal &&
			   scale_to_integers(&number, 1, powers_of_ten[next.exponent], &next.integer) == 1))
		next.exponent = to_integers(&number, 1, &next.integer);
	put_column(bytes, column, next);
}

static void
put_label(StringInfo bytes, const char *label, const char *before)
{
	bool is_new = label != NULL && (before == NULL || strcmp(label, before) != 0);

	appendStringInfoChar(bytes, label == NULL ? LABEL_NONE : is_new ? LABEL_NEW : LABEL_SAME);
	if (is_new)
		put_string(bytes, label);
}

static void
put_fix(StringInfo bytes, Columns *columns, const Track *track, int fix)
{
	enlargeStringInfo(bytes, 3 * MAX_NUMBER_SIZE);
	put_time(bytes, &columns->at, track->at[fix]);
	put_number(bytes, &columns->x, track->x[fix]);
	put_number(bytes, &columns->y, track->y[fix]);
	for (int i = 0; i < schema_count(track->schema); i++)
	{
		enlargeStringInfo(bytes, MAX_NUMBER_SIZE);
		if (track->schema->values[i].interpolation != INTERPOLATE_LABEL)
			put_number(bytes, &columns->values[i], track_readings(track, fix)[i].number);
		else
			put_label(bytes, track_readings(track, fix)[i].label,
					  fix > 0 ? track_readings(track, fix - 1)[i].label : NULL);
	}
}

void
block_put(StringInfo bytes, const Track *fixes)
{
	StringInfoData forward;
	Columns columns;
	uint8 *start;

	initStringInfo(&forward);
	start_columns(&columns, fixes);
	for (int fix = 0; fix < fixes->count; fix++)
		put_fix(&forward, &columns, fixes, fix);
	enlargeStringInfo(bytes, VARINT_MAX_SIZE + forward.len);
	start = varint_put((uint8 *) bytes->data + bytes->len, forward.len);
	copy_reversed(start, (const uint8 *) forward.data, forward.len);
	bytes->len = (int) ((char *) start - bytes->data) + forward.len;
	pfree(forward.data);
}

ByteReader
block_take(ByteReader *blocks)
{
	uint64 size = bytes_varint(blocks);

	return bytes_open(bytes_take(blocks, size), size, blocks->order, blocks->refuse);
}

static pg_attribute_always_inline void
take_column(ByteReader *reader, Column *column)
{
	uint64 change = bytes_varint(reader);

	if (change != 0)
		column->integer += (uint64) unzigzag(change - 1);
	else
	{
		column->exponent = bytes_uint8(reader);
		column->integer = (uint64) unzigzag(bytes_varint(reader));
	}
	if (column->exponent == NOT_YET_SET)
		reader->refuse();
}

static pg_attribute_always_inline TimestampTz
take_time(ByteReader *reader, Column *column)
{
	take_column(reader, column);
	if (column->exponent >= (int) lengthof(time_units))
		reader->refuse();
	return (TimestampTz) (column->integer * (uint64) time_units[column->exponent]);
}

static pg_attribute_always_inline double
take_number(ByteReader *reader, Column *column, double limit)
{
	double number = NAN;

	take_column(reader, column);
	if (column->exponent != NO_READING &&
		!from_integers(&column->integer, 1, column->exponent, limit, &number))
		reader->refuse();
	return number;
}

static const char *
take_label(ByteReader *reader, const char *before)
{
	uint8 kind = bytes_uint8(reader);

	return kind == LABEL_NONE ? NULL : kind == LABEL_SAME ? before : take_string(reader);
}

static void
take_readings(ByteReader *reader, Columns *columns, Track *track, int fix)
{
	for (int i = 0; i < track->schema->count; i++)
	{
		Reading *reading = &track_readings(track, fix)[i];

		if (track->schema->values[i].interpolation != INTERPOLATE_LABEL)
			reading->number = take_number(reader, &columns->values[i], MAX_READING);
		else
			reading->label =
				take_label(reader, fix > 0 ? track_readings(track, fix - 1)[i].label : NULL);
	}
}

static pg_attribute_always_inline void
take_fix(ByteReader *reader, Columns *columns, Track *track)
{
	int fix = track->count;

	if (fix == track->capacity)
		track_reserve(track, fix + 1);
	track->at[fix] = take_time(reader, &columns->at);
	track->x[fix] = take_number(reader, &columns->x, MAX_COORDINATE);
	track->y[fix] = take_number(reader, &columns->y, MAX_COORDINATE);
	if (!IS_VALID_TIMESTAMP(track->at[fix]) || (fix > 0 && track->at[fix] <= track->at[fix - 1]) ||
		!location_is_possible(track->srid, track->x[fix], track->y[fix]))
		reader->refuse();
	if (track->schema != NULL)
		take_readings(reader, columns, track, fix);
	track->count++;
}

TimestampTz
block_first_time(ByteReader block)
{
	uint8 forward[MAX_NUMBER_SIZE];
	Size size = Min(bytes_left(&block), sizeof(forward));
	ByteReader reader = bytes_open(forward, size, block.order, block.refuse);

	copy_reversed(forward, block.end - size, size);
	return take_time(&reader, &(Column){NOT_YET_SET});
}

/* Labels point into the reversed copy, so that is not freed. */
void
block_decode(ByteReader block, Track *track)
{
	Size size = bytes_left(&block);
	uint8 *forward = palloc(size);
	ByteReader reader = bytes_open(forward, size, block.order, block.refuse);
	int first = track->count = Max(track->count - 1, 0);
	Columns columns;

	copy_reversed(forward, block.next, size);
	start_columns(&columns, track);
	do
	{
		if (track->count - first == MAX_BLOCK_FIXES)
			reader.refuse();
		take_fix(&reader, &columns, track);
	} while (bytes_left(&reader) > 0);
}
