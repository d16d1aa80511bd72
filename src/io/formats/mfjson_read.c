/*
 * Reading a moving feature: OGC's Prism and Trajectory encodings, and MobilityDB's dialect.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/formatting.h"

#include "base/array.h"
#include "io/formats/json_access.h"
#include "io/formats/mfjson.h"
#include "types/trajectory/edit.h"

#define SRID_SPHERE_WITH_HEIGHTS 4979

/* An edge is straight in longitude, but one that is longer than this has crossed 180. */
#define LONGEST_EDGE 270

typedef struct TrackBuilder
{
	MfjsonSettings *settings;
	Track *track;
	double *heights;
	int height_count;
	int height_capacity;
	List *starts;
	bool is_geojson;
} TrackBuilder;

/* The bounds of some positions. */
typedef struct Outline
{
	Rect bounds;
	double last_x; /* as written */
	double turn;   /* what is added to it */
	int count;
} Outline;

static void read_geometry(TrackBuilder *builder, JsonbContainer *geometry);

void
mfjson_refuse(MfjsonSettings *settings, const char *detail)
{
	if (!settings->is_lenient)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("invalid MF-JSON: %s", detail)));
	settings->was_refused = true;
}

static void
refuse(const TrackBuilder *builder, const char *detail)
{
	mfjson_refuse(builder->settings, detail);
}

static bool
goes_on(const TrackBuilder *builder)
{
	CHECK_FOR_INTERRUPTS();
	return !builder->settings->was_refused;
}

/* What a "crs" or a "trs" names or links to, or NULL. */
static char *
system_name(JsonbValue *system)
{
	JsonbContainer *properties = object_at(as_object(system), "properties");
	JsonbValue *named = member(properties, "name");

	return as_text(named ? named : properties ? member(properties, "href") : system);
}

/* From "EPSG:3857", "urn:ogc:def:crs:EPSG::3857" or "http://www.opengis.net/def/crs/EPSG/0/3857".
 */
int32
mfjson_read_srid(JsonbContainer *object, int32 otherwise)
{
	JsonbValue *crs = member(object, "crs");
	char *name = system_name(crs);
	size_t length = name != NULL ? strlen(name) : 0;
	size_t start = length;

	if (crs == NULL)
		return otherwise;
	if (name != NULL && strstr(name, "CRS84") != NULL)
		return SRID_SPHERE;
	while (start > 0 && is_digit(name[start - 1]))
		start--;
	if (start == length || length - start > 6 || (!strstr(name, "EPSG") && !strstr(name, "epsg")))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("invalid MF-JSON: \"crs\" names neither an EPSG code nor CRS84"),
						errhint("Say what it is, as in srid => 4326 for longitude and latitude.")));
	return pg_strtoint32(name + start) == SRID_SPHERE_WITH_HEIGHTS ? SRID_SPHERE
																   : pg_strtoint32(name + start);
}

bool
mfjson_counts_seconds(JsonbContainer *object, const TimeStyle *times, bool otherwise)
{
	JsonbValue *trs = member(object, "trs");
	char *name = system_name(trs);

	if (trs == NULL || times->is_stated)
		return otherwise;
	name = asc_tolower(name != NULL ? name : "", name != NULL ? strlen(name) : 0);
	if (strstr(name, "unix") == NULL && strstr(name, "8601") == NULL &&
		strstr(name, "gregorian") == NULL)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("invalid MF-JSON: \"trs\" names neither ISO 8601 nor Unix time"),
				 errhint("If the times are in one of these, give read_fixes() a time_format.")));
	return strstr(name, "unix") != NULL;
}

char *
mfjson_read_id(JsonbContainer *object)
{
	JsonbContainer *properties = as_object(member(object, "properties"));
	char *id = as_text(member(object, "id"));

	return id != NULL ? id : as_text(member(properties, "id"));
}

JsonbContainer *
mfjson_only_feature(JsonbContainer *object)
{
	JsonbContainer *features = as_array(member(object, "features"));

	if (features == NULL)
		return object;
	if (JsonContainerSize(features) != 1 || as_object(element(features, 0)) == NULL)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("a collection of %u features is not one trajectory",
						JsonContainerSize(features)),
				 errhint("Use jsonb_array_elements() on its \"features\", or read_fixes().")));
	return as_object(element(features, 0));
}

static double
read_ordinate(const TrackBuilder *builder, JsonbContainer *position, int index)
{
	JsonbValue *value = element(position, index);

	if (value != NULL && value->type == jbvNumeric)
		return strtod(as_text(value), NULL);
	if (index < 2)
		refuse(builder, psprintf("the position of fix %d is not an array of two numbers",
								 builder->track->count + 1));
	return NAN;
}

/* Those of the fixes before it are unknown. Of a polygon's corners the first counts. */
static void
set_height(TrackBuilder *builder, int fix, double height)
{
	while (builder->height_count <= fix)
	{
		double value = builder->height_count == fix ? height : NAN;

		*array_append(builder->heights, builder->height_count, builder->height_capacity) = value;
	}
}

static void
add_position(TrackBuilder *builder, JsonbContainer *position, Outline *outline)
{
	double x = read_ordinate(builder, position, 0);
	double y = read_ordinate(builder, position, 1);
	double edge = fabs(x - outline->last_x);

	if (size_of(position) > 2)
		set_height(builder, builder->track->count, read_ordinate(builder, position, 2));
	if (builder->track->srid == SRID_SPHERE && outline->count > 0 && edge > LONGEST_EDGE &&
		edge < 360)
		outline->turn += longitude_turn(outline->last_x, x);
	outline->bounds = rect_union(outline->bounds, rect_of_point(x + outline->turn, y));
	outline->last_x = x;
	outline->count++;
}

/* A position, or arrays of them to any depth. */
static void
add_positions(TrackBuilder *builder, JsonbContainer *array, Outline *outline)
{
	check_stack_depth();
	if (as_array(element(array, 0)) == NULL)
		add_position(builder, array, outline);
	else
		for (uint32 i = 0; i < size_of(array) && goes_on(builder); i++)
			add_positions(builder, as_array(element(array, i)), outline);
}

/* Tracks that cross the antimeridian are often written with longitudes that run on past 180. */
static Rect
wrapped(int32 srid, Rect where)
{
	if (srid == SRID_SPHERE && fabs(where.x_low) > 180 && fabs(where.x_low) <= 360)
	{
		double turn = where.x_low > 0 ? -360 : 360;

		where.x_low += turn;
		where.x_high += turn;
	}
	return where;
}

/* The standard allows a year alone, and a year with a month. */
static const char *
with_day(const char *text)
{
	TextSpan span = span_of(text);

	if (span_digits(span, 0, 4) < 0 || (span.length != 4 && (span.length != 7 || text[4] != '-')))
		return text;
	return psprintf("%s%s", text, span.length == 4 ? "-01-01" : "-01");
}

/* Numbers are read in `unit`, or if that is NULL in the unit that their size suggests. */
static bool
read_time(MfjsonSettings *settings, const JsonbValue *value, const char *unit, TimestampTz *at)
{
	TimeStyle counted;
	TimeStyle *style = settings->times;
	const char *text = as_text(value);
	bool is_count = value != NULL && value->type == jbvNumeric;

	*at = 0;
	if (is_count && !style->is_stated && unit != NULL)
	{
		time_style_create(&counted, unit, NULL);
		style = &counted;
	}
	else if (text != NULL && !is_count && !style->is_stated)
		text = with_day(text);
	if (text != NULL && time_parse(style, span_trim(span_of(text)), settings->line, at))
		return true;
	mfjson_refuse(settings, psprintf("\"%s\" is not a valid date and time",
									 span_shown(span_of(text != NULL ? text : ""))));
	return false;
}

/* The standard's numbers are milliseconds since 1970. */
bool
mfjson_read_time(MfjsonSettings *settings, const JsonbValue *value, TimestampTz *at)
{
	return read_time(settings, value, settings->counts_seconds ? "epoch" : "epoch_ms", at);
}

static void
add_fix(TrackBuilder *builder, JsonbContainer *shape, const JsonbValue *time, bool starts_leg)
{
	Outline outline = {.bounds = RECT_EMPTY};
	TimestampTz at;

	if (track_has_rectangles(builder->track))
		add_positions(builder, shape, &outline);
	else
		add_position(builder, shape, &outline);
	if (builder->is_geojson ? read_time(builder->settings, time, NULL, &at)
							: mfjson_read_time(builder->settings, time, &at))
		track_add(builder->track, at, wrapped(builder->track->srid, outline.bounds), starts_leg);
}

static bool
is_false(const JsonbValue *value)
{
	return value != NULL && value->type == jbvBool && !value->val.boolean;
}

/* An open bound is the closed bound one microsecond inward. */
static void
close_bound(Track *track, int step_start, bool is_lower)
{
	int fix = is_lower ? step_start : step_start + 1;
	Step step = track_step(track, step_start);
	Rect where;

	if (step.period.first >= step.period.last)
		return;
	track->at[fix] += is_lower ? 1 : -1;
	where = wrapped(track->srid, step_rect_at(&step, track->at[fix]));
	track_set_place(track, fix, where);
}

/* Without `instants`, each position has its time as a fourth number. */
static void
read_fixes_of(TrackBuilder *builder, JsonbContainer *shapes, JsonbContainer *instants,
			  bool is_discrete)
{
	builder->starts = lappend_int(builder->starts, builder->track->count);
	if (instants != NULL && size_of(shapes) != size_of(instants))
		refuse(builder, psprintf("there are %u \"coordinates\" but %u \"datetimes\"",
								 size_of(shapes), size_of(instants)));
	for (uint32 i = 0; i < size_of(shapes) && goes_on(builder); i++)
	{
		JsonbContainer *shape = as_array(element(shapes, i));

		add_fix(builder, shape, instants != NULL ? element(instants, i) : element(shape, 3),
				i == 0 || is_discrete);
	}
}

static void
read_sequence(TrackBuilder *builder, JsonbContainer *sequence, JsonbValue *times, bool is_discrete)
{
	Track *track = builder->track;
	JsonbContainer *shapes = array_at(sequence, "coordinates");
	JsonbContainer *instants = as_array(times);
	int first = track->count;

	if (shapes == NULL || times == NULL)
		refuse(builder, "\"coordinates\" or \"datetimes\" is missing");
	else if (instants == NULL || (size_of(instants) == 1 && !as_array(element(shapes, 0))))
	{
		builder->starts = lappend_int(builder->starts, first);
		add_fix(builder, shapes, instants != NULL ? element(instants, 0) : times, true);
	}
	else
		read_fixes_of(builder, shapes, instants, is_discrete);
	if (!goes_on(builder) || track->count - first < 2)
		return;
	if (is_false(member(sequence, "lower_inc")))
		close_bound(track, first, true);
	if (is_false(member(sequence, "upper_inc")))
		close_bound(track, track->count - 2, false);
}

/* Whether the fixes stand alone, without steps between them. */
static bool
read_interpolation(const TrackBuilder *builder, JsonbContainer *geometry)
{
	JsonbValue *value = member(geometry, "interpolation");
	TextSpan name;

	if (value == NULL)
		value = member(geometry, "interpolations");
	name = as_string(as_array(value) ? element(as_array(value), 0) : value);
	if (span_is(name, "Discrete") || span_is(name, "None"))
		return true;
	if (value == NULL || span_is(name, "Linear"))
		return false;
	if (!builder->settings->is_lenient)
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("\"%s\" interpolation is not supported", span_shown(name)),
						errdetail("A trajectory moves in straight lines between its fixes.")));
	builder->settings->was_refused = true;
	return false;
}

static bool
is_moving_point(JsonbContainer *geometry)
{
	return has_type(geometry, "MovingPoint") || has_type(geometry, "MovingGeomPoint") ||
		   has_type(geometry, "MovingGeogPoint");
}

static bool
is_moving_area(JsonbContainer *geometry)
{
	return has_type(geometry, "MovingPolygon") || has_type(geometry, "MovingLineString") ||
		   has_type(geometry, "MovingPointCloud");
}

static JsonbContainer *
prisms_of(JsonbContainer *geometry)
{
	return has_type(geometry, "MovingGeometryCollection") ? as_array(member(geometry, "prisms"))
														  : NULL;
}

static void
read_prisms(TrackBuilder *builder, JsonbContainer *prisms)
{
	for (uint32 i = 0; i < size_of(prisms) && goes_on(builder); i++)
	{
		JsonbContainer *prism = as_object(element(prisms, i));
		int32 srid = builder->track->srid;

		if (builder->settings->stated_srid == SRID_UNSTATED)
			check_same_srid(srid, mfjson_read_srid(prism, srid));
		read_geometry(builder, prism);
	}
}

static void
read_geometry(TrackBuilder *builder, JsonbContainer *geometry)
{
	JsonbContainer *sequences = as_array(member(geometry, "sequences"));
	bool is_discrete = read_interpolation(builder, geometry);
	MfjsonSettings *settings = builder->settings;

	check_stack_depth();
	settings->counts_seconds =
		mfjson_counts_seconds(geometry, settings->times, settings->counts_seconds);
	if (prisms_of(geometry) != NULL)
		read_prisms(builder, prisms_of(geometry));
	else if (!is_moving_point(geometry) && !is_moving_area(geometry))
		refuse(builder,
			   psprintf("the \"type\" is \"%s\", not MovingPoint, MovingPolygon or Feature",
						span_shown(as_string(member(geometry, "type")))));
	else if (is_moving_area(geometry) != track_has_rectangles(builder->track))
		refuse(builder, "a collection mixes points and areas");
	else if (sequences == NULL)
		read_sequence(builder, geometry, member(geometry, "datetimes"), is_discrete);
	else
		for (uint32 i = 0; i < size_of(sequences) && goes_on(builder); i++)
		{
			JsonbContainer *sequence = as_object(element(sequences, i));

			read_sequence(builder, sequence, member(sequence, "datetimes"), is_discrete);
		}
}

/* Without a "crs" the standard means longitude and latitude, but MobilityDB means no SRID. */
static int32
default_srid(JsonbContainer *geometry)
{
	bool is_mobilitydb = member(geometry, "lower_inc") || member(geometry, "sequences") ||
						 member(geometry, "interpolations") ||
						 span_is(as_string(member(geometry, "interpolation")), "None");

	return is_mobilitydb && !has_type(geometry, "MovingGeogPoint") ? 0 : SRID_SPHERE;
}

static int32
choose_srid(const MfjsonSettings *settings, JsonbContainer *feature, JsonbContainer *geometry,
			JsonbContainer *first_prism)
{
	int32 srid = settings->inherited_srid;

	if (settings->stated_srid != SRID_UNSTATED)
		return settings->stated_srid;
	srid = mfjson_read_srid(feature, srid);
	srid = mfjson_read_srid(geometry, srid);
	srid = mfjson_read_srid(first_prism, srid);
	return srid != SRID_UNSTATED ? srid : default_srid(geometry);
}

/* Where GeoJSON's writers put the times of a line, for which its standard has no place. */
static JsonbContainer *
customary_times(JsonbContainer *properties)
{
	static const char *const keys[] = {"coordTimes", "times", "timestamps", "time"};
	JsonbContainer *times = array_at(object_at(properties, "coordinateProperties"), "times");

	for (size_t i = 0; i < lengthof(keys) && times == NULL; i++)
		times = array_at(properties, keys[i]);
	return times;
}

static void
read_geojson_lines(TrackBuilder *builder, JsonbContainer *geometry, JsonbContainer *times)
{
	JsonbContainer *coordinates = array_at(geometry, "coordinates");
	bool is_single = has_type(geometry, "LineString");

	builder->is_geojson = true;
	for (uint32 i = 0; i < (is_single ? 1 : size_of(coordinates)) && goes_on(builder); i++)
	{
		JsonbContainer *line = is_single ? coordinates : as_array(element(coordinates, i));
		JsonbContainer *line_times = is_single ? times : as_array(element(times, i));

		if (line_times == NULL && size_of(as_array(element(line, 0))) < 4)
			refuse(builder, "a line has no \"datetimes\", \"coordTimes\" or fourth coordinates");
		else
			read_fixes_of(builder, line, line_times, false);
	}
}

static void
read_line_feature(TrackBuilder *builder, JsonbContainer *feature)
{
	JsonbContainer *geometry = object_at(feature, "geometry");
	JsonbContainer *properties = object_at(feature, "properties");
	JsonbValue *datetimes = member(properties, "datetimes");

	if (datetimes != NULL && (has_type(geometry, "LineString") || has_type(geometry, "Point")))
		read_sequence(builder, geometry, datetimes, false);
	else if (has_type(geometry, "LineString") || has_type(geometry, "MultiLineString"))
		read_geojson_lines(builder, geometry,
						   datetimes != NULL ? as_array(datetimes) : customary_times(properties));
	else
		refuse(builder, "a Feature has neither a \"temporalGeometry\" nor a LineString");
}

MfjsonTrack
mfjson_read_track(JsonbContainer *object, MfjsonSettings *settings)
{
	JsonbContainer *temporal = object_at(object, "temporalGeometry");
	JsonbContainer *geometry = temporal != NULL ? temporal : object;
	JsonbContainer *first_prism = as_object(element(prisms_of(geometry), 0));
	TrackBuilder builder = {
		settings, track_create(choose_srid(settings, object, geometry, first_prism),
							   is_moving_area(geometry) || is_moving_area(first_prism), 16)};

	settings->counts_seconds =
		mfjson_counts_seconds(object, settings->times, settings->counts_seconds);
	if (temporal == NULL && has_type(object, "Feature"))
		read_line_feature(&builder, object);
	else
		read_geometry(&builder, geometry);
	if (builder.heights != NULL)
		set_height(&builder, builder.track->count - 1, NAN);
	return (MfjsonTrack){builder.track, builder.heights, builder.starts, builder.is_geojson};
}
