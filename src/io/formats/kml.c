/*
 * The two ways in which KML says that something moved: a Track, with its times, places and values
 * in parallel lists, and a folder of Placemarks that each have a Point and a time.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "io/formats/kml.h"

#define MAX_TRACK_MEGABYTES 256

/* The texts of like elements, each with a terminator. The cursor is where the next is read. */
typedef struct TextList
{
	StringInfoData texts;
	int count;
	FileColumn *column; /* for a list of readings */
} TextList;

typedef struct Kml
{
	MemoryContext track_memory;
	int track_depth; /* of the open Track, or 0 */
	int64 track_bytes;
	TextList times;
	TextList places;
	TextList angles;
	TextList *values[MAX_VALUES];
	int value_count;
	TextList *open_values; /* or NULL */
	bool joins_tracks;	   /* those of a MultiTrack */

	bool has_id; /* the Placemark has been given one */
	bool has_other_geometry;
	StringInfoData point;  /* the coordinates of its Point */
	StringInfoData folder; /* the name of what holds it */
	bool folder_is_open;   /* as the track of its points */
	StringInfoData data;   /* the name of the open Data element */
} Kml;

/* The first two or three numbers, separated by commas or spaces. False after dropping the fix. */
static bool
read_place(XmlDocument *document, TextSpan text, Point *location)
{
	Readings *readings = &document->reader->readings;
	TextSpan numbers[3];

	for (size_t i = 0; i < lengthof(numbers); i++)
	{
		numbers[i] = (TextSpan){text.text, 0};
		while (numbers[i].length < text.length && text.text[numbers[i].length] != ',' &&
			   !is_space(text.text[numbers[i].length]))
			numbers[i].length++;
		text = span_trim(span_after(text, numbers[i].length));
		if (span_starts_with(text, ","))
			text = span_trim(span_after(text, 1));
	}
	if (numbers[2].length > 0)
		reading_set_text(readings, readings_declare(readings, "altitude", INTERPOLATE_LINEAR),
						 numbers[2], document->point_line);
	return reader_number(document->reader, numbers[0], "longitude", document->point_line,
						 &location->x) &&
		   reader_number(document->reader, numbers[1], "latitude", document->point_line,
						 &location->y);
}

static void
list_start(Kml *kml, TextList *list)
{
	MemoryContext caller = MemoryContextSwitchTo(kml->track_memory);

	*list = (TextList){0};
	initStringInfo(&list->texts);
	MemoryContextSwitchTo(caller);
}

static void
list_add(XmlDocument *document, TextList *list)
{
	Kml *kml = document->state;
	TextSpan text = xml_text(&document->xml);

	kml->track_bytes += text.length + 1;
	if (kml->track_bytes > MAX_TRACK_MEGABYTES << 20)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("line %lld: a Track holds more than %d MB",
							   (long long) document->point_line, MAX_TRACK_MEGABYTES)));
	appendBinaryStringInfo(&list->texts, text.text, text.length);
	appendStringInfoChar(&list->texts, '\0');
	list->count++;
}

/* Empty after the last. */
static TextSpan
list_next(TextList *list)
{
	TextSpan text = span_of(list->texts.data + list->texts.cursor);

	list->texts.cursor = Min(list->texts.cursor + text.length + 1, list->texts.len);
	return text;
}

static void
start_track(XmlDocument *document, Kml *kml)
{
	MemoryContextReset(kml->track_memory);
	list_start(kml, &kml->times);
	list_start(kml, &kml->places);
	list_start(kml, &kml->angles);
	kml->value_count = kml->track_bytes = 0;
	kml->open_values = NULL;
	kml->track_depth = document->xml.depth;
	document->point_line = document->xml.line;
	if (!kml->has_id)
		parts_start_track(&document->parts, document->name.data, ++document->track_number);
	else if (!kml->joins_tracks)
		parts_break(&document->parts);
	kml->has_id = true;
	kml->folder_is_open = false;
}

static void
start_values(XmlDocument *document, Kml *kml)
{
	FileColumn *column = readings_offer(&document->reader->readings,
										span_shown(xml_attribute(&document->xml, "name")));

	kml->open_values = NULL;
	if (column == NULL || kml->value_count == MAX_VALUES)
		return;
	kml->open_values = MemoryContextAlloc(kml->track_memory, sizeof(TextList));
	list_start(kml, kml->open_values);
	kml->open_values->column = column;
	kml->values[kml->value_count++] = kml->open_values;
}

/* The first of the angles is the heading. */
static void
read_track_values(XmlDocument *document, Kml *kml)
{
	Readings *readings = &document->reader->readings;
	TextSpan heading = list_next(&kml->angles);

	heading.length = strcspn(heading.text, " ");
	if (heading.length > 0)
		reading_set_text(readings, readings_declare(readings, "heading", INTERPOLATE_ANGLE),
						 heading, document->point_line);
	for (int i = 0; i < kml->value_count; i++)
		reading_set_text(readings, kml->values[i]->column, list_next(kml->values[i]),
						 document->point_line);
}

static void
end_track(XmlDocument *document, Kml *kml)
{
	Reader *reader = document->reader;

	kml->track_depth = 0;
	if (kml->times.count != kml->places.count)
	{
		reader_refuse(
			reader, document->point_line,
			psprintf("a Track has %d times but %d places", kml->times.count, kml->places.count),
			"");
		return;
	}
	for (int i = 0; i < kml->times.count && reader_continues(reader); i++)
	{
		TextSpan time = list_next(&kml->times);
		Point location;
		TimestampTz at;

		readings_clear(&reader->readings);
		read_track_values(document, kml);
		if (read_place(document, list_next(&kml->places), &location) &&
			reader_time(reader, time, document->point_line, &at))
			parts_add(&document->parts, at, location, document->point_line);
		MemoryContextReset(reader->row_memory);
	}
}

static void
end_inside_track(XmlDocument *document, Kml *kml)
{
	const XmlReader *xml = &document->xml;

	if (xml->depth == kml->track_depth)
		end_track(document, kml);
	else if (xml_name_is(xml, xml->depth, "when"))
		list_add(document, &kml->times);
	else if (xml_name_is(xml, xml->depth, "coord"))
		list_add(document, &kml->places);
	else if (xml_name_is(xml, xml->depth, "angles"))
		list_add(document, &kml->angles);
	else if (xml_name_is(xml, xml->depth, "value") && kml->open_values != NULL)
		list_add(document, kml->open_values);
}

static void
start_placemark(XmlDocument *document, Kml *kml)
{
	document_start_point(document);
	resetStringInfo(&document->name);
	resetStringInfo(&kml->point);
	kml->has_id = kml->has_other_geometry = kml->joins_tracks = false;
}

/* A point's own name is mostly its time or its number, so its folder names the track. */
static void
end_placemark(XmlDocument *document, Kml *kml)
{
	Point location;

	if (kml->has_id)
		return;
	if (kml->has_other_geometry || kml->point.len == 0 || document->time.len == 0)
	{
		reader_drop(document->reader, DROP_WAYPOINT, document->point_line);
		return;
	}
	if (!kml->folder_is_open)
		parts_start_track(&document->parts, kml->folder.data, ++document->track_number);
	kml->folder_is_open = true;
	if (read_place(document, span_of(kml->point.data), &location))
		document_add_point(document, location);
}

static bool
is_folder(const XmlReader *xml, int depth)
{
	return xml_name_is(xml, depth, "Folder") || xml_name_is(xml, depth, "Document");
}

static void
leave_folder(Kml *kml)
{
	resetStringInfo(&kml->folder);
	kml->folder_is_open = false;
}

static void
start_element(XmlDocument *document)
{
	const XmlReader *xml = &document->xml;
	Kml *kml = document->state;

	if (kml->track_depth > 0)
	{
		if (xml_name_is(xml, xml->depth, "SimpleArrayData"))
			start_values(document, kml);
	}
	else if (xml_name_is(xml, xml->depth, "Track"))
		start_track(document, kml);
	else if (xml_name_is(xml, xml->depth, "Placemark"))
		start_placemark(document, kml);
	else if (is_folder(xml, xml->depth))
		leave_folder(kml);
	else if (xml_name_is(xml, xml->depth, "Data") || xml_name_is(xml, xml->depth, "SimpleData"))
	{
		resetStringInfo(&kml->data);
		appendStringInfoString(&kml->data, span_shown(xml_attribute(xml, "name")));
	}
}

static bool
is_child(const XmlReader *xml, const char *parent, const char *name)
{
	return xml->depth > 1 && xml_name_is(xml, xml->depth, name) &&
		   xml_name_is(xml, xml->depth - 1, parent);
}

static void
end_inside_placemark(XmlDocument *document, Kml *kml)
{
	const XmlReader *xml = &document->xml;
	Readings *readings = &document->reader->readings;
	TextSpan text = xml_text(xml);

	if (is_child(xml, "Placemark", "name"))
		document_keep_name(document);
	else if ((is_child(xml, "TimeStamp", "when") || is_child(xml, "TimeSpan", "begin")) &&
			 xml_name_is(xml, xml->depth - 2, "Placemark"))
		document_keep_time(document);
	else if (is_child(xml, "Point", "coordinates") && kml->point.len == 0)
		appendBinaryStringInfo(&kml->point, text.text, text.length);
	else if (xml_name_is(xml, xml->depth, "coordinates"))
		kml->has_other_geometry = true;
	else if (is_child(xml, "MultiTrack", "interpolate"))
		kml->joins_tracks = span_is(text, "1") || span_is(text, "true");
	else if (is_child(xml, "Data", "value") || xml_name_is(xml, xml->depth, "SimpleData"))
		reading_set_text(readings, readings_offer(readings, kml->data.data), text, xml->line);
}

static void
end_element(XmlDocument *document)
{
	const XmlReader *xml = &document->xml;
	Kml *kml = document->state;

	if (kml->track_depth > 0)
		end_inside_track(document, kml);
	else if (xml_name_is(xml, xml->depth, "Placemark"))
		end_placemark(document, kml);
	else if (xml_is_inside(xml, "Placemark"))
		end_inside_placemark(document, kml);
	else if (is_folder(xml, xml->depth))
		leave_folder(kml);
	else if (xml->depth > 1 && xml_name_is(xml, xml->depth, "name") &&
			 is_folder(xml, xml->depth - 1))
	{
		resetStringInfo(&kml->folder);
		appendStringInfoString(&kml->folder, xml_string(xml));
	}
}

static void *
create(void)
{
	Kml *kml = palloc0(sizeof(Kml));

	kml->track_memory =
		AllocSetContextCreate(CurrentMemoryContext, "KML track", ALLOCSET_SMALL_SIZES);
	initStringInfo(&kml->point);
	initStringInfo(&kml->folder);
	initStringInfo(&kml->data);
	return kml;
}

const XmlFormat kml_format = {"KML", "kml", create, start_element, end_element};
