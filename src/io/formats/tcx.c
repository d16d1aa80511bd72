/*
 * The activities and courses of a TCX file: Activity > Lap > Track > Trackpoint, or Course > Track
 * > Trackpoint. A new lap goes on from the last; a second Track in a lap follows a pause.
 */
#include "postgres.h"

#include "io/formats/tcx.h"

typedef struct Tcx
{
	bool has_id;	 /* the activity has been given one */
	int lap_tracks;	 /* Track elements in this lap or course */
	int point_depth; /* of the open Trackpoint, or 0 */
	StringInfoData longitude;
	StringInfoData latitude;
} Tcx;

/* The only Value in a point is HeartRateBpm's. */
static const ValueElement value_elements[] = {{"AltitudeMeters", "altitude"},
											  {"DistanceMeters", "distance"},
											  {"Value", "heart_rate"},
											  {"HeartRateBpm", "heart_rate"},
											  {"Cadence", "cadence"},
											  {"RunCadence", "cadence"},
											  {"Speed", "speed"},
											  {"Watts", "power"},
											  {NULL}};

static bool
is_activity(const XmlReader *xml, int depth)
{
	return xml_name_is(xml, depth, "Activity") || xml_name_is(xml, depth, "Course") ||
		   xml_name_is(xml, depth, "Run");
}

static void
start_point(XmlDocument *document, Tcx *tcx)
{
	if (!tcx->has_id)
		parts_start_track(&document->parts, document->name.data, ++document->track_number);
	tcx->has_id = true;
	tcx->point_depth = document->xml.depth;
	resetStringInfo(&tcx->longitude);
	resetStringInfo(&tcx->latitude);
	document_start_point(document);
}

static void
start_element(XmlDocument *document)
{
	const XmlReader *xml = &document->xml;
	Tcx *tcx = document->state;

	if (tcx->point_depth > 0)
		return;
	if (xml_name_is(xml, xml->depth, "Trackpoint"))
		start_point(document, tcx);
	else if (xml_name_is(xml, xml->depth, "Track") && tcx->lap_tracks++ > 0)
		parts_break(&document->parts);
	else if (xml_name_is(xml, xml->depth, "Lap"))
		tcx->lap_tracks = 0;
	else if (xml_name_is(xml, xml->depth, "CoursePoint"))
		reader_drop(document->reader, DROP_WAYPOINT, xml->line);
	else if (is_activity(xml, xml->depth))
	{
		resetStringInfo(&document->name);
		tcx->has_id = false;
		tcx->lap_tracks = 0;
	}
}

static void
end_point(XmlDocument *document, Tcx *tcx)
{
	Point location;

	tcx->point_depth = 0;
	if (reader_number(document->reader, span_of(tcx->longitude.data), "longitude",
					  document->point_line, &location.x) &&
		reader_number(document->reader, span_of(tcx->latitude.data), "latitude",
					  document->point_line, &location.y))
		document_add_point(document, location);
}

static void
keep_text(StringInfo kept, TextSpan text)
{
	resetStringInfo(kept);
	appendBinaryStringInfo(kept, text.text, text.length);
}

static void
end_element(XmlDocument *document)
{
	const XmlReader *xml = &document->xml;
	Tcx *tcx = document->state;

	if (tcx->point_depth == 0)
	{
		if (xml->depth > 1 && xml_name_is(xml, xml->depth, "Name") &&
			xml_name_is(xml, xml->depth - 1, "Course"))
			document_keep_name(document);
	}
	else if (xml->depth == tcx->point_depth)
		end_point(document, tcx);
	else if (xml_name_is(xml, xml->depth, "Time"))
		document_keep_time(document);
	else if (xml_name_is(xml, xml->depth, "LongitudeDegrees"))
		keep_text(&tcx->longitude, xml_text(xml));
	else if (xml_name_is(xml, xml->depth, "LatitudeDegrees"))
		keep_text(&tcx->latitude, xml_text(xml));
	else
		document_read_value(document, value_elements);
}

static void *
create(void)
{
	Tcx *tcx = palloc0(sizeof(Tcx));

	initStringInfo(&tcx->longitude);
	initStringInfo(&tcx->latitude);
	return tcx;
}

const XmlFormat tcx_format = {"TCX", "TrainingCenterDatabase", create, start_element, end_element};
