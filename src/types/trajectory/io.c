/*
 * The type's input and output functions, and its constructor from arrays.
 *
 * The binary form, in network byte order: a byte for the version; a byte, 1 for rectangles; int32
 * SRID; int32 number of legs; and for each leg an int32 number of fixes, each of which is an
 * int64 time and two or four float8 coordinates.
 *
 * A track with values has version 2, and goes on: a byte for their number, for each its name with a
 * zero and a byte for its Interpolation, and then for each, fix by fix, a byte that is 1 if a
 * reading follows: a float8, or a label with a zero.
 */
#include "postgres.h"

#include "libpq/pqformat.h"
#include "miscadmin.h"
#include "utils/array.h"

#include "server/arguments.h"
#include "server/format_version.h"
#include "server/soft_input.h"
#include "server/mistakes.h"
#include "server/srid_modifier.h"
#include "types/trajectory/stored.h"
#include "types/trajectory/text.h"

#define BINARY_VERSION 1
#define BINARY_VERSION_WITH_VALUES 2

static Datum
store_and_free(Track *track)
{
	Datum stored = track_store(track);

	track_free(track);
	return stored;
}

static Datum
trajectory_from_text(PG_FUNCTION_ARGS)
{
	Track *track = track_parse(PG_GETARG_CSTRING(0));

	check_srid_modifier("trajectory", track->srid, input_srid_modifier(fcinfo));
	return store_and_free(track);
}

PG_FUNCTION_INFO_V1(trajectory_in);
Datum
trajectory_in(PG_FUNCTION_ARGS)
{
	return soft_input(fcinfo, trajectory_from_text);
}

PG_FUNCTION_INFO_V1(trajectory_out);
Datum
trajectory_out(PG_FUNCTION_ARGS)
{
	Track *track = track_load(PG_GETARG_DATUM(0));
	char *text = track_print(track);

	track_free(track);
	PG_RETURN_CSTRING(text);
}

/* A count of things that take at least `size` bytes each. */
static int
receive_count(StringInfo message, const char *things, int size)
{
	int32 count = (int32) pq_getmsgint(message, sizeof(int32));

	if (count < 1 || count > (message->len - message->cursor) / size)
		ereport(ERROR, (errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
						errmsg("invalid number of %s in binary trajectory: %d", things, count)));
	return count;
}

static void
receive_leg(StringInfo message, Track *track)
{
	int count = receive_count(message, "fixes", track_has_rectangles(track) ? 5 * 8 : 3 * 8);

	track_reserve(track, track->count + count);
	for (int fix = 0; fix < count; fix++)
	{
		TimestampTz at = pq_getmsgint64(message);
		Rect where = {0};

		CHECK_FOR_INTERRUPTS();
		where.x_low = pq_getmsgfloat8(message);
		where.y_low = pq_getmsgfloat8(message);
		if (track_has_rectangles(track))
		{
			where.x_high = pq_getmsgfloat8(message);
			where.y_high = pq_getmsgfloat8(message);
		}
		track_add(track, at, where, fix == 0);
	}
}

static int
receive_byte_up_to(StringInfo message, int most, const char *what)
{
	int byte = pq_getmsgbyte(message);

	if (byte > most)
		ereport(ERROR, errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
				errmsg("invalid %s in binary trajectory: %d", what, byte));
	return byte;
}

/* Labels may point into the message. */
static void
receive_readings(StringInfo message, Track *track, int value)
{
	const ValueDefinition *definition = &track->schema->values[value];

	for (int fix = 0; fix < track->count; fix++)
	{
		Reading *reading = &track_readings(track, fix)[value];

		CHECK_FOR_INTERRUPTS();
		if (!receive_byte_up_to(message, 1, "mark of a reading"))
			continue;
		if (definition->interpolation == INTERPOLATE_LABEL)
			reading->label = pq_getmsgstring(message);
		else
			reading->number = pq_getmsgfloat8(message);
		check_reading(definition, *reading);
	}
}

static void
receive_values(StringInfo message, Track *track)
{
	int count = receive_byte_up_to(message, MAX_VALUES, "number of values");
	const ValueSchema *schema = NULL;

	for (int value = 0; value < count; value++)
	{
		const char *name = pq_getmsgstring(message);

		schema = schema_with(schema, name,
							 receive_byte_up_to(message, INTERPOLATE_LABEL, "interpolation"));
	}
	if ((int64) count * track->count > message->len - message->cursor)
		ereport(ERROR, errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
				errmsg("binary trajectory has too few readings"));
	track_set_schema(track, schema);
	for (int value = 0; value < count; value++)
		receive_readings(message, track, value);
}

PG_FUNCTION_INFO_V1(trajectory_recv);
Datum
trajectory_recv(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int version = pq_getmsgbyte(message);
	int shape;
	Track *track;

	if (version != BINARY_VERSION && version != BINARY_VERSION_WITH_VALUES)
		refuse_format_version("trajectory", version);
	shape = pq_getmsgbyte(message);
	if (shape > 1)
		ereport(ERROR, (errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
						errmsg("unknown trajectory shape %d", shape)));
	track = track_create((int32) pq_getmsgint(message, sizeof(int32)), shape == 1, 1);
	for (int legs = receive_count(message, "legs", sizeof(int32)); legs > 0; legs--)
		receive_leg(message, track);
	if (version == BINARY_VERSION_WITH_VALUES)
		receive_values(message, track);
	check_srid_modifier("trajectory", track->srid, input_srid_modifier(fcinfo));
	return store_and_free(track);
}

static void
send_leg(StringInfo message, const Track *track, int first, int last)
{
	pq_sendint32(message, last - first + 1);
	for (int fix = first; fix <= last; fix++)
	{
		CHECK_FOR_INTERRUPTS();
		pq_sendint64(message, track->at[fix]);
		pq_sendfloat8(message, track->x[fix]);
		pq_sendfloat8(message, track->y[fix]);
		if (track_has_rectangles(track))
		{
			pq_sendfloat8(message, track->x_high[fix]);
			pq_sendfloat8(message, track->y_high[fix]);
		}
	}
}

static void
send_readings(StringInfo message, const Track *track, int value)
{
	Interpolation interpolation = track->schema->values[value].interpolation;

	for (int fix = 0; fix < track->count; fix++)
	{
		Reading reading = track_readings(track, fix)[value];

		CHECK_FOR_INTERRUPTS();
		pq_sendbyte(message, reading_exists(interpolation, reading));
		if (!reading_exists(interpolation, reading))
			continue;
		if (interpolation == INTERPOLATE_LABEL)
			pq_sendstring(message, reading.label);
		else
			pq_sendfloat8(message, reading.number);
	}
}

static void
send_values(StringInfo message, const Track *track)
{
	pq_sendbyte(message, track->schema->count);
	for (int value = 0; value < track->schema->count; value++)
	{
		pq_sendstring(message, track->schema->values[value].name);
		pq_sendbyte(message, track->schema->values[value].interpolation);
	}
	for (int value = 0; value < track->schema->count; value++)
		send_readings(message, track, value);
}

PG_FUNCTION_INFO_V1(trajectory_send);
Datum
trajectory_send(PG_FUNCTION_ARGS)
{
	Track *track = track_load(PG_GETARG_DATUM(0));
	StringInfoData message;
	int legs = 0;

	for (int fix = 0; fix < track->count; fix++)
		legs += track->starts_leg[fix];
	pq_begintypsend(&message);
	pq_sendbyte(&message, track->schema != NULL ? BINARY_VERSION_WITH_VALUES : BINARY_VERSION);
	pq_sendbyte(&message, track_has_rectangles(track));
	pq_sendint32(&message, track->srid);
	pq_sendint32(&message, legs);
	for (int first = 0, fix = 0; fix < track->count; fix++)
		if (track_ends_leg(track, fix))
		{
			send_leg(&message, track, first, fix);
			first = fix + 1;
		}
	if (track->schema != NULL)
		send_values(&message, track);
	track_free(track);
	PG_RETURN_BYTEA_P(pq_endtypsend(&message));
}

static int
array_length_without_nulls(ArrayType *array, const char *argument)
{
	int length = list_argument_length(array, argument);

	refuse_null_elements(array, argument, "trajectory_agg() skips NULLs.");
	return length;
}

PG_FUNCTION_INFO_V1(trajectory_from_arrays);
Datum
trajectory_from_arrays(PG_FUNCTION_ARGS)
{
	ArrayType *location_array = PG_GETARG_ARRAYTYPE_P(0);
	ArrayType *time_array = PG_GETARG_ARRAYTYPE_P(1);
	int count = array_length_without_nulls(location_array, "locations");
	int time_count = array_length_without_nulls(time_array, "times");
	const Point *locations = (const Point *) ARR_DATA_PTR(location_array);
	const TimestampTz *times = (const TimestampTz *) ARR_DATA_PTR(time_array);
	Track *track;

	if (count != time_count)
		ereport(ERROR, (errcode(ERRCODE_ARRAY_SUBSCRIPT_ERROR),
						errmsg("locations and times must have the same length"),
						errdetail("Their lengths are %d and %d.", count, time_count)));
	track = track_create(PG_GETARG_INT32(2), false, count);
	notice_degrees_as_plane(track->srid);
	for (int fix = 0; fix < count; fix++)
		track_add(track, times[fix], rect_of_point(locations[fix].x, locations[fix].y), false);
	return store_and_free(track);
}
