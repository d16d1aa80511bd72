/*
 * A window's validity and its stored form: a header, then what the shape needs.
 *
 *		point, box		Rect
 *		circle			Rect, radius
 *		region			OutlinePart for each part, Point for each vertex
 *		moving box		MovingBox
 *		track			radius, a trajectory with a four-byte header
 *
 * In version 2 a StoredExtras and the conditions come before that.
 */
#include "postgres.h"

#include "fmgr.h"

#include "compat.h"
#include "server/format_version.h"
#include "types/trajectory/stored.h"
#include "types/window/definition.h"

typedef struct StoredWindow
{
	int32 varlena_header;
	uint16 version;
	uint16 shape;
	int32 srid;
	int32 part_count;
	Period period;
	char body[FLEXIBLE_ARRAY_MEMBER];
} StoredWindow;

typedef struct StoredExtras
{
	double radius;
	int64 conditions_size;
} StoredExtras;

/* A shape is at most two runs of bytes, and what version 2 adds is two more. */
typedef struct Bytes
{
	const void *start;
	Size size;
} Bytes;

Period
period_of_instant(TimestampTz at)
{
	return TIMESTAMP_NOT_FINITE(at) ? PERIOD_EMPTY : (Period){at, at};
}

static void
refuse(const char *reason)
{
	ereport(ERROR,
			(errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("invalid window: %s", reason)));
}

static void
check_period(Period period)
{
	if (period_is_empty(period))
		return;
	if (!TIMESTAMP_IS_NOBEGIN(period.first))
		check_finite_time(period.first);
	if (!TIMESTAMP_IS_NOEND(period.last))
		check_finite_time(period.last);
}

static void
check_corners(Rect area, bool one_point)
{
	check_location(0, area.x_low, area.y_low);
	check_location(0, area.x_high, area.y_high);
	if (area.x_low > area.x_high || area.y_low > area.y_high)
		refuse("a rectangle's low corner must not lie beyond its high corner");
	if (one_point && (area.x_low != area.x_high || area.y_low != area.y_high))
		refuse("a point has no size");
}

static void
check_radius(double radius)
{
	if (!(radius >= 0 && radius <= MAX_COORDINATE))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("radius %g is out of range", radius),
						errdetail("A radius lies between 0 and %g.", MAX_COORDINATE)));
}

static void
check_outline(const Outline *outline)
{
	check_vertex_count(outline->vertex_count);
	for (int i = 0; i < outline->part_count; i++)
	{
		OutlinePart part = outline->parts[i];

		if (part.kind < PART_POINT || part.kind > PART_HOLE)
			refuse("a part is of an unknown kind");
		if (part.vertex_count < 1 || (part.kind == PART_POINT && part.vertex_count > 1))
			refuse("a part has the wrong number of vertices");
		if (part.kind == PART_HOLE && (i == 0 || outline->parts[i - 1].kind < PART_SHELL))
			refuse("a hole must follow its polygon");
	}
	for (int i = 0; i < outline->vertex_count; i++)
		check_location(0, outline->vertices[i].x, outline->vertices[i].y);
}

static void
check_moving_box(const MovingBox *box)
{
	Point speed = rect_magnitudes(box->velocity);

	check_finite_time(box->at);
	check_corners(box->area, false);
	if (isnan(box->velocity.x_low + box->velocity.y_low + box->velocity.x_high +
			  box->velocity.y_high) ||
		Max(speed.x, speed.y) > MAX_COORDINATE)
		refuse("a velocity is out of range");
}

static void
check_latitude(double latitude)
{
	if (fabs(latitude) > 90)
		ereport(ERROR,
				(errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				 errmsg("window latitude %.15g is out of range for SRID %d", latitude, SRID_SPHERE),
				 errdetail("x is a longitude, and y a latitude from -90 to 90.")));
}

/* A box may stick out beyond a pole, as long as some of it is on the globe. */
void
check_window_on_sphere(const WindowDefinition *definition)
{
	check_latitude(Max(definition->area.y_low, 0));
	check_latitude(Min(definition->area.y_high, 0));
	for (int i = 0; i < definition->outline.vertex_count; i++)
		check_latitude(definition->outline.vertices[i].y);
}

static void
check_conditions(const WindowDefinition *definition)
{
	FOR_EACH_CONDITION (condition, definition->conditions)
		if (condition->kind == CONDITION_DIFFERENCE && definition->shape != SHAPE_TRACK)
			refuse("a difference needs a window made of a track, as by stwindow(track, radius)");
}

void
check_window_version(int version)
{
	if (version < 1 || version > WINDOW_VERSION)
		refuse_format_version("stwindow", version);
}

static void
check_definition(const WindowDefinition *definition)
{
	if (definition->srid != NO_SRID)
		check_srid(definition->srid);
	check_period(definition->period);
	check_corners(definition->area, definition->shape != SHAPE_BOX);
	check_radius(definition->radius);
	check_outline(&definition->outline);
	check_conditions(definition);
	if (definition->shape == SHAPE_MOVING_BOX)
		check_moving_box(&definition->moving);
	if (definition->srid == SRID_SPHERE)
		check_window_on_sphere(definition);
	if (definition->shape == SHAPE_TRACK)
	{
		TrackReader reader = track_reader_open(definition->track);

		check_same_srid(definition->srid, reader.srid);
		track_reader_close(&reader);
	}
}

static void
find_body(const WindowDefinition *definition, Bytes *body)
{
	const Outline *outline = &definition->outline;
	Bytes radius = {&definition->radius, sizeof(double)};
	struct varlena *track;

	switch (definition->shape)
	{
		case SHAPE_EVERYWHERE:
			break;
		case SHAPE_CIRCLE:
			body[1] = radius;
			/* FALLTHROUGH */
		case SHAPE_POINT:
		case SHAPE_BOX:
			body[0] = (Bytes){&definition->area, sizeof(Rect)};
			break;
		case SHAPE_REGION:
			body[0] = (Bytes){outline->parts, outline->part_count * sizeof(OutlinePart)};
			body[1] = (Bytes){outline->vertices, outline->vertex_count * sizeof(Point)};
			break;
		case SHAPE_MOVING_BOX:
			body[0] = (Bytes){&definition->moving, sizeof(MovingBox)};
			break;
		case SHAPE_TRACK:
			track = PG_DETOAST_DATUM(definition->track);
			body[0] = radius;
			body[1] = (Bytes){track, VARSIZE(track)};
			break;
	}
}

Datum
window_store(const WindowDefinition *definition)
{
	/* Adding 0 turns -0 into 0, as the text form does by leaving out such a radius. */
	StoredExtras extras = {definition->radius + 0.0, definition->conditions.size};
	Bytes body[4] = {0};
	StoredWindow *stored;
	Size size = offsetof(StoredWindow, body);
	char *next;

	check_definition(definition);
	if (window_version(definition) > 1)
	{
		body[0] = (Bytes){&extras, sizeof(extras)};
		body[1] = (Bytes){definition->conditions.bytes, definition->conditions.size};
	}
	find_body(definition, body + 2);
	for (int i = 0; i < (int) lengthof(body); i++)
		size += body[i].size;
	stored = palloc(size);
	SET_VARSIZE(stored, size);
	stored->version = window_version(definition);
	stored->shape = definition->shape;
	stored->srid = definition->srid;
	stored->part_count = definition->outline.part_count;
	stored->period = period_is_empty(definition->period) ? PERIOD_EMPTY : definition->period;
	next = stored->body;
	for (int i = 0; i < (int) lengthof(body); next += body[i++].size)
		if (body[i].size > 0)
			memcpy(next, body[i].start, body[i].size);
	return PointerGetDatum(stored);
}

void
window_set_outline(WindowDefinition *definition, Outline outline)
{
	if (outline.part_count == 1 && outline.vertex_count == 1 && outline.parts[0].kind == PART_POINT)
	{
		definition->shape = SHAPE_POINT;
		definition->area = rect_of_point(outline.vertices[0].x, outline.vertices[0].y);
		return;
	}
	definition->shape = SHAPE_REGION;
	definition->outline = outline;
}

static void
expect_size(bool as_expected)
{
	if (!as_expected)
		ereport(ERROR, (errcode(ERRCODE_DATA_CORRUPTED), errmsg("stored window is corrupt")));
}

static Outline
load_outline(int part_count, char *body, Size size)
{
	Outline outline = {part_count, 0, (OutlinePart *) body};
	Size parts_size = (Size) part_count * sizeof(OutlinePart);
	int64 vertex_count = 0;

	expect_size(part_count >= 0 && parts_size <= size);
	for (int i = 0; i < outline.part_count; i++)
	{
		expect_size(outline.parts[i].vertex_count > 0);
		vertex_count += outline.parts[i].vertex_count;
	}
	expect_size(vertex_count <= MAX_VERTICES && parts_size + vertex_count * sizeof(Point) == size);
	outline.vertex_count = (int) vertex_count;
	outline.vertices = (Point *) (body + parts_size);
	return outline;
}

static void
load_shape(WindowDefinition *definition, int part_count, char *body, Size size)
{
	switch (definition->shape)
	{
		case SHAPE_POINT:
		case SHAPE_BOX:
			expect_size(size == sizeof(Rect));
			memcpy(&definition->area, body, sizeof(Rect));
			break;
		case SHAPE_CIRCLE:
			expect_size(size == sizeof(Rect) + sizeof(double));
			memcpy(&definition->area, body, sizeof(Rect));
			memcpy(&definition->radius, body + sizeof(Rect), sizeof(double));
			break;
		case SHAPE_REGION:
			definition->outline = load_outline(part_count, body, size);
			break;
		case SHAPE_MOVING_BOX:
			expect_size(size == sizeof(MovingBox));
			memcpy(&definition->moving, body, sizeof(MovingBox));
			break;
		case SHAPE_TRACK:
			expect_size(size > sizeof(double) + VARHDRSZ &&
						size == sizeof(double) + VARSIZE(body + sizeof(double)));
			memcpy(&definition->radius, body, sizeof(double));
			definition->track = PointerGetDatum(body + sizeof(double));
			break;
		default:
			expect_size(definition->shape == SHAPE_EVERYWHERE && size == 0);
	}
}

/* Returns their size. */
static Size
load_extras(WindowDefinition *definition, const char *body, Size size)
{
	const StoredExtras *extras = (const StoredExtras *) body;

	expect_size(size >= sizeof(StoredExtras) && extras->radius >= 0 &&
				(uint64) extras->conditions_size <= size - sizeof(StoredExtras));
	definition->radius = extras->radius;
	definition->conditions =
		(Conditions){body + sizeof(StoredExtras), (int32) extras->conditions_size};
	expect_size(conditions_are_sound(definition->conditions));
	check_conditions(definition);
	return sizeof(StoredExtras) + extras->conditions_size;
}

WindowDefinition
window_load(Datum value)
{
	StoredWindow *stored = (StoredWindow *) PG_DETOAST_DATUM(value);
	WindowDefinition definition;
	Size extras = 0;
	Size size;

	expect_size(VARSIZE(stored) >= offsetof(StoredWindow, body));
	check_window_version(stored->version);
	size = VARSIZE(stored) - offsetof(StoredWindow, body);
	definition = (WindowDefinition){stored->shape, stored->srid, stored->period};
	if (stored->version > 1)
		extras = load_extras(&definition, stored->body, size);
	load_shape(&definition, stored->part_count, stored->body + extras, size - extras);
	return definition;
}

Period
stored_window_period(Datum value)
{
	WindowDefinition definition = window_load(value);

	return definition.shape == SHAPE_TRACK
			   ? period_intersection(definition.period,
									 track_reader_open(definition.track).extent.period)
			   : definition.period;
}
