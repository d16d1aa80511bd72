/*
 * Gathering a point from the elements inside it.
 */
#include "postgres.h"

#include "io/formats/xml_document.h"

void
document_keep_time(XmlDocument *document)
{
	TextSpan text = xml_text(&document->xml);

	if (document->time.len == 0)
		appendBinaryStringInfo(&document->time, text.text, text.length);
}

void
document_keep_name(XmlDocument *document)
{
	if (xml_text(&document->xml).length == 0)
		return;
	resetStringInfo(&document->name);
	appendStringInfoString(&document->name, xml_string(&document->xml));
}

void
document_start_point(XmlDocument *document)
{
	document->point_line = document->xml.line;
	resetStringInfo(&document->time);
	readings_clear(&document->reader->readings);
}

void
document_read_value(XmlDocument *document, const ValueElement *known)
{
	const XmlReader *xml = &document->xml;
	Readings *readings = &document->reader->readings;
	FileColumn *column;

	if (xml_text(xml).length == 0)
		return;
	while (known->element != NULL && !xml_name_is(xml, xml->depth, known->element))
		known++;
	column = known->element != NULL
				 ? readings_declare(readings, known->value, INTERPOLATE_LINEAR)
				 : readings_offer(readings, span_shown(span_of(xml_name(xml, xml->depth))));
	reading_set_text(readings, column, xml_text(xml), xml->line);
	if (column != NULL && column->has_reading && column->interpolation == INTERPOLATE_LABEL)
		reading_set_label(column, xml_string(xml));
}

void
document_add_point(XmlDocument *document, Point location)
{
	TimestampTz at;

	if (reader_time(document->reader, span_of(document->time.data), document->point_line, &at))
		parts_add(&document->parts, at, location, document->point_line);
}
