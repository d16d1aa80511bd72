/*
 * Handing a moving feature to the reader.
 */
#include "postgres.h"

#include "io/formats/json_access.h"
#include "io/formats/json_features.h"
#include "io/formats/mfjson_values.h"
#include "io/formats/names.h"

/* EPSG's codes for systems of longitude and latitude are mostly in this range. */
#define FIRST_GEOGRAPHIC_SRID 4001
#define LAST_GEOGRAPHIC_SRID 4999

typedef struct Feature
{
	MfjsonTrack fixes;
	List *values;  /* of MfjsonValue */
	List *columns; /* for each of those, its FileColumn */
	JsonbContainer *properties;
	int64 line;
} Feature;

bool
is_moving_feature(JsonbContainer *object)
{
	TextSpan type = as_string(member(object, "type"));

	if (member(object, "temporalGeometry") != NULL || span_starts_with(type, "Moving"))
		return true;
	if (!is_feature(object))
		return name_is_among(type, "point linestring polygon multipoint multilinestring") &&
			   size_of(object) <= 2;
	return !has_type(object_at(object, "geometry"), "Point") ||
		   member(object_at(object, "properties"), "datetimes") != NULL;
}

static bool
is_wanted(const MfjsonValue *value, void *reader)
{
	return readings_declare(&((Reader *) reader)->readings, value->name, value->interpolation) !=
		   NULL;
}

static void
read_values(Reader *reader, JsonbContainer *object, MfjsonSettings *settings, Feature *feature)
{
	ListCell *cell;

	feature->values = mfjson_read_values(object, &feature->fixes, settings, is_wanted, reader);
	foreach (cell, feature->values)
	{
		const MfjsonValue *value = lfirst(cell);

		feature->columns =
			lappend(feature->columns,
					readings_declare(&reader->readings, value->name, value->interpolation));
		if (value->is_resampled)
			reader_remark(reader, "read temporal properties only at the times of the fixes");
	}
	if (feature->fixes.heights != NULL &&
		readings_declare(&reader->readings, "altitude", INTERPOLATE_LINEAR) == NULL)
		reader_remark(reader, "left out the heights of positions");
}

/* Properties that do not change are offered too, as labels or facts of every fix. */
static void
read_constants(Reader *reader, Feature *feature)
{
	JsonbIterator *iterator = JsonbIteratorInit(feature->properties);
	JsonbValue property;
	char *name = NULL;

	while (next_member(&iterator, &name, &property))
	{
		FileColumn *column = property.type == jbvBinary || strcmp(name, "id") == 0
								 ? NULL
								 : readings_offer(&reader->readings, name);
		MfjsonValue *constant = palloc0(sizeof(MfjsonValue));
		TextSpan text = as_field(&property);

		if (column == NULL || list_member_ptr(feature->columns, column))
			continue;
		constant->constant = pnstrdup(text.text, text.length);
		feature->values = lappend(feature->values, constant);
		feature->columns = lappend(feature->columns, column);
	}
}

static void
set_readings(Reader *reader, const Feature *feature, int fix)
{
	for (int i = 0; i < list_length(feature->values); i++)
	{
		const MfjsonValue *value = list_nth(feature->values, i);
		FileColumn *column = list_nth(feature->columns, i);

		if (value->numbers != NULL)
			reading_set_number(&reader->readings, column, value->numbers[fix]);
		else if (value->labels == NULL)
			reading_set_converted(&reader->readings, column, span_of(value->constant));
		else if (value->labels[fix] != NULL && column->interpolation == INTERPOLATE_LABEL)
			reading_set_label(column, value->labels[fix]);
		else if (value->labels[fix] != NULL)
			reading_set_converted(&reader->readings, column, span_of(value->labels[fix]));
	}
}

static bool
is_in_order(const Track *track, int first, int end)
{
	for (int fix = first + 1; fix < end; fix++)
		if (track->at[fix] < track->at[fix - 1])
			return false;
	return true;
}

static void
add_part(JsonFeatures *features, const Feature *feature, const char *given_id, int first, int end)
{
	Reader *reader = features->reader;
	const Track *track = feature->fixes.track;
	Track part = track_slice(track, first, end - first);
	const char *id = track_id_for_part(reader->track_ids, given_id, &part);

	if (id != given_id)
	{
		reader_remark(reader, "features of one id overlap in time; kept apart as \"id (2)\"");
		reader->found.tracks += first > 0;
	}
	if (!is_in_order(track, first, end))
		reader_remark(reader, "a feature's times were out of order, which MF-JSON forbids");
	for (int i = first; i < end && reader_continues(reader); i++)
	{
		Fix fix = {id, track->at[i], track_rect(track, i), track_has_rectangles(track)};

		features->segment += track->starts_leg[i] && features->segment < PG_INT32_MAX;
		fix.segment = features->segment;
		set_readings(reader, feature, i);
		reader_add(reader, &fix, feature->line);
	}
}

/* Prisms that follow each other are legs; the standard also lets them run side by side. */
static void
add_parts(JsonFeatures *features, const Feature *feature, const char *id)
{
	const Track *track = feature->fixes.track;
	List *starts = is_in_order(track, 0, track->count) ? list_make1_int(0) : feature->fixes.starts;

	for (int i = 0; i < list_length(starts); i++)
	{
		int first = list_nth_int(starts, i);
		int end = i + 1 < list_length(starts) ? list_nth_int(starts, i + 1) : track->count;

		if (first < end)
			add_part(features, feature, id, first, end);
	}
}

/* GeoJSON made from GPX has names, which are no more unique than they were there. */
static const char *
choose_id(JsonFeatures *features, JsonbContainer *object, const Feature *feature)
{
	Reader *reader = features->reader;
	const char *option = reader->options.id_column;
	char *id = option != NULL ? as_text(member(feature->properties, option)) : NULL;
	char *name = feature->fixes.is_geojson ? as_text(member(feature->properties, "name")) : NULL;

	if (id == NULL)
		id = mfjson_read_id(object);
	reader->found.has_ids = id != NULL && (reader->found.has_ids || reader->found.tracks == 0);
	reader->found.has_names |= id == NULL && name != NULL;
	reader->found.tracks++;
	if (id != NULL)
	{
		track_id_note_given(reader->track_ids, id);
		return id;
	}
	return name != NULL ? track_id_for_name(reader->track_ids, name)
						: track_id_for_number(reader->track_ids, features->count);
}

static void
adopt_srid(Reader *reader, int32 srid)
{
	if (reader->srid == SRID_UNSTATED && srid != SRID_SPHERE && srid >= FIRST_GEOGRAPHIC_SRID &&
		srid <= LAST_GEOGRAPHIC_SRID)
		reader_remark(reader, psprintf("SRID %d is taken as a plane; if it is in degrees, give "
									   "srid => 4326",
									   srid));
	if (reader->srid == SRID_UNSTATED)
		reader->srid = srid;
	check_same_srid(reader->srid, srid);
}

void
json_features_add(JsonFeatures *features, JsonbContainer *object, int64 line)
{
	Reader *reader = features->reader;
	MfjsonSettings settings = {reader->options.srid,
							   features->collection_srid,
							   &reader->times,
							   line,
							   features->collection_counts_seconds,
							   reader->options.skip_bad_rows};
	Feature feature = {.fixes = mfjson_read_track(object, &settings),
					   .properties = object_at(object, "properties"),
					   .line = line};

	features->count++;
	if (!settings.was_refused)
		read_values(reader, object, &settings, &feature);
	if (settings.was_refused)
	{
		reader_drop(reader, DROP_UNREADABLE, line);
		return;
	}
	if (feature.properties != NULL)
		read_constants(reader, &feature);
	reader->found.format = feature.fixes.is_geojson ? "GeoJSON" : "MF-JSON";
	reader->is_curated = true;
	adopt_srid(reader, feature.fixes.track->srid);
	add_parts(features, &feature, choose_id(features, object, &feature));
	reader->is_curated = false;
}
