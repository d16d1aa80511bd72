/*
 * A motion's validity, its stored form, and its movement in coordinates.
 *
 * The stored form is a word of version, shape and SRID, the time, and then the low corner and its
 * velocity; a rectangle adds the same for its high corner. Nothing in it is aligned, so that a
 * row holds a point in 45 bytes.
 */
#include "postgres.h"

#include "fmgr.h"

#include "compat.h"
#include "server/format_version.h"
#include "types/motion/motion.h"

#define MOTION_VERSION 1
#define VERSION_SHIFT 24
#define RECTANGLE_FLAG (1U << 20)
#define SRID_MASK (RECTANGLE_FLAG - 1)

typedef struct Corner
{
	Point location;
	Point velocity;
} Corner;

typedef struct Body
{
	TimestampTz at;
	Corner low;
	Corner high; /* left out for a point */
} Body;

static Size
body_size(bool rectangle)
{
	return rectangle ? sizeof(Body) : offsetof(Body, high);
}

static void
check_velocity(int32 srid, double x, double y)
{
	double limit = srid == SRID_SPHERE ? MAX_SPHERE_SPEED : MAX_COORDINATE;

	if (!isfinite(x) || !isfinite(y))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("velocities must be finite numbers"),
						errdetail("The velocity is (%g, %g).", x, y)));
	if (fabs(x) > limit || fabs(y) > limit)
		ereport(ERROR, (errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
						errmsg("velocity (%g, %g) is out of range", x, y),
						errdetail("With SRID %d a velocity is at most %g along either axis.", srid,
								  limit)));
}

static void
check_area(int32 srid, Rect area)
{
	check_location(srid, area.x_low, area.y_low);
	check_location(0, area.x_high, area.y_high);
	if (area.x_low > area.x_high || area.y_low > area.y_high)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("a rectangle's low corner must not lie beyond its high corner")));
	if (srid != SRID_SPHERE)
		return;
	check_location(srid, wrap_longitude(area.x_high), area.y_high);
	if (area.x_high > area.x_low + 360)
		ereport(ERROR, (errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
						errmsg("a rectangle spans at most 360 degrees of longitude")));
}

Datum
motion_store(const Motion *motion)
{
	Rect area = motion->area;
	Rect velocity = motion->velocity;
	Body body = {motion->at,
				 {{area.x_low, area.y_low}, {velocity.x_low, velocity.y_low}},
				 {{area.x_high, area.y_high}, {velocity.x_high, velocity.y_high}}};
	uint32 header = (MOTION_VERSION << VERSION_SHIFT) | (motion->rectangle ? RECTANGLE_FLAG : 0) |
					(uint32) motion->srid;
	Size size = VARHDRSZ + sizeof(header) + body_size(motion->rectangle);
	struct varlena *stored;

	check_srid(motion->srid);
	check_finite_time(motion->at);
	check_area(motion->srid, area);
	check_velocity(motion->srid, velocity.x_low, velocity.y_low);
	check_velocity(motion->srid, velocity.x_high, velocity.y_high);

	stored = palloc(size);
	SET_VARSIZE(stored, size);
	memcpy(VARDATA(stored), &header, sizeof(header));
	memcpy(VARDATA(stored) + sizeof(header), &body, body_size(motion->rectangle));
	return PointerGetDatum(stored);
}

Motion
motion_load(Datum stored)
{
	struct varlena *value = PG_DETOAST_DATUM_PACKED(stored);
	Size size = VARSIZE_ANY_EXHDR(value);
	uint32 header = 0;
	bool rectangle;
	Body body;

	if (size >= sizeof(header))
		memcpy(&header, VARDATA_ANY(value), sizeof(header));
	if (header >> VERSION_SHIFT != MOTION_VERSION)
		refuse_format_version("motion", header >> VERSION_SHIFT);
	rectangle = (header & RECTANGLE_FLAG) != 0;
	if (size != sizeof(header) + body_size(rectangle))
		ereport(ERROR, (errcode(ERRCODE_DATA_CORRUPTED), errmsg("stored motion is corrupt")));

	memcpy(&body, VARDATA_ANY(value) + sizeof(header), offsetof(Body, high));
	if (rectangle)
		memcpy(&body.high, VARDATA_ANY(value) + size - sizeof(Corner), sizeof(Corner));
	else
		body.high = body.low;
	if ((Pointer) value != DatumGetPointer(stored))
		pfree(value);

	return (Motion){
		(int32) (header & SRID_MASK),
		rectangle,
		body.at,
		{body.low.location.x, body.low.location.y, body.high.location.x, body.high.location.y},
		{body.low.velocity.x, body.low.velocity.y, body.high.velocity.x, body.high.velocity.y}};
}

double
metres_in_longitude(Rect area)
{
	double latitude = (area.y_low + area.y_high) / 2;

	return fabs(latitude) >= 90 ? 0 : METRES_IN_DEGREE * cos(latitude * RADIANS_IN_DEGREE);
}

MovingBox
motion_moving_box(const Motion *motion)
{
	MovingBox box = {motion->at, motion->area, motion->velocity};

	if (motion->srid == SRID_SPHERE)
	{
		double across = metres_in_longitude(motion->area);

		/* There is no east at a pole. */
		box.velocity.x_low = across > 0 ? box.velocity.x_low / across : 0;
		box.velocity.x_high = across > 0 ? box.velocity.x_high / across : 0;
		box.velocity.y_low /= METRES_IN_DEGREE;
		box.velocity.y_high /= METRES_IN_DEGREE;
	}
	return box;
}

bool
moving_box_locate(const MovingBox *box, int32 srid, TimestampTz at, Rect *where)
{
	Rect rect = moving_box_at(box, at);

	if (srid == SRID_SPHERE)
	{
		rect.y_low = Max(rect.y_low, -90);
		rect.y_high = Min(rect.y_high, 90);
	}
	if (rect.x_low > rect.x_high || rect.y_low > rect.y_high)
		return false;
	if (srid == SRID_SPHERE && rect.x_high - rect.x_low >= 360)
	{
		rect.x_low = -180;
		rect.x_high = 180;
	}
	else if (srid == SRID_SPHERE && fabs(rect.x_low) > 180)
	{
		double width = rect.x_high - rect.x_low;

		rect.x_low = wrap_longitude(rect.x_low);
		rect.x_high = rect.x_low + width;
	}
	*where = rect;
	return true;
}

/* Of a step's edges, in the units that a motion at its end is given in. */
static Rect
step_velocity(const Step *step, int32 srid)
{
	double seconds = seconds_between(step->period.first, step->period.last);
	double across = srid == SRID_SPHERE ? metres_in_longitude(step->to) : 1;
	double up = srid == SRID_SPHERE ? METRES_IN_DEGREE : 1;

	return (Rect){(step->to.x_low - step->from.x_low) * across / seconds,
				  (step->to.y_low - step->from.y_low) * up / seconds,
				  (step->to.x_high - step->from.x_high) * across / seconds,
				  (step->to.y_high - step->from.y_high) * up / seconds};
}

Motion
motion_at_end(const Track *track)
{
	int last = track->count - 1;
	Motion motion = {track->srid, track_has_rectangles(track), track->at[last],
					 track_rect(track, last)};

	if (last > 0 && !track->starts_leg[last])
	{
		Step step = track_step(track, last - 1);

		motion.velocity = step_velocity(&step, track->srid);
	}
	return motion;
}
