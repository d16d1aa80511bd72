/*
 * The form of an archive's tracks. As bytes it is the SRID, max_gap, speed, heading, the speed's
 * unit and the values, with big-endian numbers.
 */
#include "postgres.h"

#include "libpq/pqformat.h"
#include "utils/builtins.h"

#include "archive/block.h"
#include "archive/form.h"

void
track_form_seal(TrackForm *form)
{
	StringInfo bytes = &form->bytes;

	initStringInfo(bytes);
	pq_sendint32(bytes, form->srid);
	pq_sendint64(bytes, form->max_gap);
	pq_sendbyte(bytes, form->speed + 1);
	pq_sendbyte(bytes, form->heading + 1);
	pq_sendfloat8(bytes, form->speed_unit);
	pq_sendbyte(bytes, schema_count(form->schema));
	for (int i = 0; i < schema_count(form->schema); i++)
	{
		pq_sendbyte(bytes, form->schema->values[i].interpolation);
		put_string(bytes, form->schema->values[i].name);
	}
}

static bool
is_number_or_none(const TrackForm *form, int value)
{
	return value == NO_VALUE || (value < schema_count(form->schema) &&
								 form->schema->values[value].interpolation != INTERPOLATE_LABEL);
}

TrackForm
track_form_read(ByteReader reader)
{
	TrackForm form = {0};

	form.srid = (int32) bytes_uint32(&reader);
	form.max_gap = (int64) bytes_uint64(&reader);
	form.speed = bytes_uint8(&reader) - 1;
	form.heading = bytes_uint8(&reader) - 1;
	form.speed_unit = bytes_double(&reader);
	check_srid(form.srid);
	for (int count = bytes_uint8(&reader); count > 0; count--)
	{
		Interpolation interpolation = bytes_uint8(&reader);
		const char *name = take_string(&reader);

		check_value_name(name);
		if (interpolation > INTERPOLATE_LABEL || schema_find(form.schema, name) >= 0)
			reader.refuse();
		form.schema = schema_with(form.schema, name, interpolation);
	}
	if (!is_number_or_none(&form, form.speed) || !is_number_or_none(&form, form.heading))
		reader.refuse();
	track_form_seal(&form);
	return form;
}

FixCollection *
track_form_collection(const TrackForm *form, int capacity)
{
	FixCollection *collection = collection_create(form->srid, false, form->max_gap, capacity);

	collection->schema = form->schema;
	if (form->schema != NULL)
		collection->readings = palloc((Size) capacity * form->schema->count * sizeof(Reading));
	return collection;
}

void
collect_track(FixCollection *collection, const Track *track)
{
	int positions[MAX_VALUES];
	int count = schema_count(track->schema);

	check_same_srid(collection->srid, track->srid);
	for (int i = 0; i < count; i++)
	{
		const ValueDefinition *value = &track->schema->values[i];

		positions[i] = schema_find(collection->schema, value->name);
		if (positions[i] >= 0)
			check_value_kind(&collection->schema->values[positions[i]],
							 value->interpolation == INTERPOLATE_LABEL);
	}
	for (int fix = 0; fix < track->count; fix++)
	{
		collection_add(collection, track->at[fix], track_rect(track, fix));
		for (int i = 0; i < count; i++)
			if (positions[i] >= 0 && reading_exists(track->schema->values[i].interpolation,
													track_readings(track, fix)[i]))
				collection_set_reading_of(collection, positions[i], track_readings(track, fix)[i]);
	}
}

/* False if the last report lacks them, or has what receivers send for "not available". */
static bool
reported_velocity(const TrackForm *form, const Track *track, Point *velocity)
{
	double speed;
	double heading;

	if (form->speed == NO_VALUE || form->heading == NO_VALUE)
		return false;
	speed = track_readings(track, track->count - 1)[form->speed].number * form->speed_unit;
	heading = track_readings(track, track->count - 1)[form->heading].number;
	if (!(speed >= 0 && isfinite(speed) && heading >= -360 && heading <= 360))
		return false;
	velocity->x = speed * DatumGetFloat8(DirectFunctionCall1(dsind, Float8GetDatum(heading))) + 0.0;
	velocity->y = speed * DatumGetFloat8(DirectFunctionCall1(dcosd, Float8GetDatum(heading))) + 0.0;
	return true;
}

/* A jump too fast for any motion leaves the object standing, since a view must not fail. */
Motion
track_form_course(const TrackForm *form, const Track *track)
{
	Motion course = motion_at_end(track);
	Point velocity;
	Point size;

	if (reported_velocity(form, track, &velocity))
		course.velocity = rect_of_point(velocity.x, velocity.y);
	size = (Point){fabs(course.velocity.x_low), fabs(course.velocity.y_low)};
	if (Max(size.x, size.y) > (form->srid == SRID_SPHERE ? MAX_SPHERE_SPEED : MAX_COORDINATE))
		course.velocity = rect_of_point(0, 0);
	return course;
}
