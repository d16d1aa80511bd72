/*
 * PostGIS's extended well-known binary, to and from outlines and tracks.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "geometry/ewkb.h"
#include "io/postgis/wkb.h"
#include "types/trajectory/text.h"

#define SECONDS_FROM_1970_TO_2000                                                                  \
	((double) (POSTGRES_EPOCH_JDATE - UNIX_EPOCH_JDATE) * SECS_PER_DAY)

typedef struct WkbReader
{
	ByteReader bytes;
	WkbGeometry geometry;
} WkbReader;

static void
refuse_short_input(void)
{
	ereport(ERROR, errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
			errmsg("well-known binary ends too soon"));
}

/* An empty point is written as one whose coordinates are NaN. */
static void
read_part(WkbReader *reader, PartKind kind)
{
	WkbGeometry *geometry = &reader->geometry;
	uint32 count = kind == PART_POINT ? 1 : bytes_uint32(&reader->bytes);

	check_vertex_count((int64) geometry->outline.vertex_count + count);
	for (uint32 i = 0; i < count; i++)
	{
		Point vertex;

		vertex.x = bytes_double(&reader->bytes);
		vertex.y = bytes_double(&reader->bytes);
		if (geometry->has_z)
			geometry->heights[geometry->outline.vertex_count] = bytes_double(&reader->bytes);
		if (geometry->has_m)
			geometry->measures[geometry->outline.vertex_count] = bytes_double(&reader->bytes);
		if (kind == PART_POINT && isnan(vertex.x) && isnan(vertex.y))
			return;
		if (i == 0)
			outline_start_part(&geometry->outline, kind);
		outline_add_vertex(&geometry->outline, vertex);
	}
}

/* All parts have the dimensions of the whole. */
static uint32
read_header(WkbReader *reader, bool outermost)
{
	EwkbHeader header = ewkb_read_header(&reader->bytes);

	if (header.has_srid)
		reader->geometry.srid = header.srid;
	if (outermost)
	{
		reader->geometry.has_z = header.has_z;
		reader->geometry.has_m = header.has_m;
		if (header.has_z)
			reader->geometry.heights = palloc(bytes_left(&reader->bytes) / 3 + sizeof(double));
		if (header.has_m)
			reader->geometry.measures = palloc(bytes_left(&reader->bytes) / 3 + sizeof(double));
	}
	return header.type;
}

static void
read_geometry(WkbReader *reader, bool outermost)
{
	check_stack_depth();
	CHECK_FOR_INTERRUPTS();
	switch (read_header(reader, outermost))
	{
		case WKB_POINT:
			read_part(reader, PART_POINT);
			break;
		case WKB_LINESTRING:
			read_part(reader, PART_LINE);
			break;
		case WKB_POLYGON:
		case WKB_TRIANGLE:
			for (uint32 ring = 0, rings = bytes_uint32(&reader->bytes); ring < rings; ring++)
				read_part(reader, ring == 0 ? PART_SHELL : PART_HOLE);
			break;
		case WKB_MULTIPOINT:
		case WKB_MULTILINESTRING:
		case WKB_MULTIPOLYGON:
		case WKB_COLLECTION:
		case WKB_POLYHEDRAL_SURFACE:
		case WKB_TIN:
			for (uint32 parts = bytes_uint32(&reader->bytes); parts > 0; parts--)
				read_geometry(reader, false);
			break;
		default:
			ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
							errmsg("curved geometries are not supported"),
							errhint("ST_CurveToLine() makes them of straight lines.")));
	}
}

WkbGeometry
wkb_read(const char *bytes, Size size)
{
	WkbReader reader = {bytes_open(bytes, size, BYTES_NATIVE_ORDER, refuse_short_input)};

	read_geometry(&reader, true);
	return reader.geometry;
}

void
wkb_refuse_z(const WkbGeometry *geometry)
{
	if (geometry->has_z)
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED), errmsg("Z coordinates are not supported"),
				 errdetail("A motion has no altitude."), errhint("ST_Force2D() drops them.")));
}

bool
wkb_to_point(const WkbGeometry *geometry, Point *point)
{
	const Outline *outline = &geometry->outline;

	if (outline->part_count == 0)
		return false;
	if (outline->part_count > 1 || outline->parts[0].kind != PART_POINT)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("a location must be a point")));
	*point = outline->vertices[0];
	return true;
}

/* To the nearest microsecond. */
static TimestampTz
measure_to_time(double measure)
{
	double whole = floor(measure);
	double seconds = whole - SECONDS_FROM_1970_TO_2000;

	if (!(seconds >= (double) MIN_TIMESTAMP / USECS_PER_SEC &&
		  seconds < (double) END_TIMESTAMP / USECS_PER_SEC))
		ereport(ERROR, (errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
						errmsg("measure %g is out of range for a time", measure),
						errdetail("M is the time in seconds since 1970.")));
	return (int64) seconds * USECS_PER_SEC + (int64) rint((measure - whole) * USECS_PER_SEC);
}

static double
time_to_measure(TimestampTz at)
{
	return ((double) at + SECONDS_FROM_1970_TO_2000 * USECS_PER_SEC) / USECS_PER_SEC;
}

/* An exact repeat is one fix: that is how a line holds a leg of one fix, and how lines join. */
static void
add_vertex(Track *track, const WkbGeometry *geometry, int vertex, bool starts_leg)
{
	TimestampTz at = measure_to_time(geometry->measures[vertex]);
	Point place = geometry->outline.vertices[vertex];
	Reading height = {wkb_height(geometry, vertex)};
	int last = track->count - 1;

	if (last >= 0 && track->at[last] == at && track->x[last] == place.x &&
		track->y[last] == place.y &&
		(!geometry->has_z ||
		 readings_compare(INTERPOLATE_LINEAR, *track_readings(track, last), height) == 0))
		return;
	track_add(track, at, rect_of_point(place.x, place.y), starts_leg);
	if (geometry->has_z)
		*track_readings(track, last + 1) = height;
}

Track *
wkb_to_track(const WkbGeometry *geometry)
{
	const Outline *outline = &geometry->outline;
	Track *track;
	int vertex = 0;

	if (outline->part_count == 0)
		return NULL;
	if (!geometry->has_m)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("a geometry needs M coordinates to become a trajectory"),
				 errhint("M is the time in seconds since 1970. ST_AddMeasure() can supply it.")));
	track = track_create(geometry->srid, false, outline->vertex_count);
	if (geometry->has_z)
		track_set_schema(track, schema_with(NULL, ALTITUDE, INTERPOLATE_LINEAR));
	for (int i = 0; i < outline->part_count; i++)
	{
		if (outline->parts[i].kind > PART_LINE)
			ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
							errmsg("a polygon cannot become a trajectory")));
		for (int j = 0; j < outline->parts[i].vertex_count; j++, vertex++)
		{
			CHECK_FOR_INTERRUPTS();
			add_vertex(track, geometry, vertex, j == 0);
		}
	}
	return track;
}

static void
write_integer(StringInfo bytes, uint32 value)
{
	appendBinaryStringInfo(bytes, (const char *) &value, sizeof(value));
}

/* The position of the value that is written as Z, or -1. */
static int
find_height(const Track *track)
{
	int value = schema_find(track->schema, ALTITUDE);

	if (value < 0 || track->schema->values[value].interpolation == INTERPOLATE_LABEL)
		return -1;
	for (int fix = 0; fix < track->count; fix++)
		if (isnan(track_readings(track, fix)[value].number))
			return -1;
	return value;
}

static void
write_header(StringInfo bytes, WkbType type, int height, int32 srid)
{
	ewkb_write_header(bytes, type, height >= 0 ? EWKB_Z | EWKB_M : EWKB_M, srid);
}

static void
write_fix(StringInfo bytes, const Track *track, int height, int fix)
{
	Point location = track_point(track, fix);
	double coordinates[4] = {location.x, location.y};
	int count = 2;

	CHECK_FOR_INTERRUPTS();
	if (height >= 0)
		coordinates[count++] = track_readings(track, fix)[height].number;
	coordinates[count++] = time_to_measure(track->at[fix]);
	appendBinaryStringInfo(bytes, (const char *) coordinates, count * (int) sizeof(double));
}

/* Returns the fix after the leg. A line needs two vertices, so a lone fix is written twice. */
static int
write_leg(StringInfo bytes, const Track *track, int height, int first, int32 srid)
{
	int last = first;

	while (!track_ends_leg(track, last))
		last++;
	write_header(bytes, WKB_LINESTRING, height, srid);
	write_integer(bytes, Max(last - first + 1, 2));
	for (int fix = first; fix <= last; fix++)
		write_fix(bytes, track, height, fix);
	if (first == last)
		write_fix(bytes, track, height, first);
	return last + 1;
}

void
wkb_write_track(StringInfo bytes, const Track *track)
{
	int height = find_height(track);
	int legs = 0;

	for (int fix = 0; fix < track->count; fix++)
		legs += track_ends_leg(track, fix);
	if (track->count == 1)
	{
		write_header(bytes, WKB_POINT, height, track->srid);
		write_fix(bytes, track, height, 0);
	}
	else if (legs == 1)
		write_leg(bytes, track, height, 0, track->srid);
	else
	{
		write_header(bytes, WKB_MULTILINESTRING, height, track->srid);
		write_integer(bytes, legs);
		for (int fix = 0; fix < track->count;)
			fix = write_leg(bytes, track, height, fix, 0);
	}
}
