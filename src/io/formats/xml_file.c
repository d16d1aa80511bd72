/*
 * Running the parser of GPX, KML or TCX over a document's elements.
 */
#include "postgres.h"

#include "utils/memutils.h"

#include "io/formats/gpx.h"
#include "io/formats/kml.h"
#include "io/formats/tcx.h"
#include "io/formats/xml_file.h"

static const XmlFormat *const formats[] = {&gpx_format, &kml_format, &tcx_format};

bool
starts_xml(TextSpan start)
{
	TextSpan name = {start.text + 1, 0};

	if (span_starts_with(start, "<?") || span_starts_with(start, "<!"))
		return true;
	if (!span_starts_with(start, "<"))
		return false;
	for (int i = 1; i < start.length &&
					(is_letter(start.text[i]) || is_digit(start.text[i]) || start.text[i] == ':');
		 i++)
		name = start.text[i] == ':' ? (TextSpan){start.text + i + 1, 0}
									: (TextSpan){name.text, name.length + 1};
	for (size_t i = 0; i < lengthof(formats); i++)
		if (span_is(name, formats[i]->root))
			return true;
	return false;
}

static const XmlFormat *
format_of_root(const XmlReader *xml)
{
	for (size_t i = 0; i < lengthof(formats); i++)
		if (xml_name_is(xml, 1, formats[i]->root))
			return formats[i];
	ereport(ERROR,
			(errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
			 errmsg("line %lld: this XML document is not GPX, KML or TCX", (long long) xml->line)));
}

void
parse_xml_file(Reader *reader)
{
	XmlDocument document = {.reader = reader};
	const XmlFormat *format = NULL;
	XmlEvent event;

	reader_expect_degrees(reader, "XML");
	parts_begin(&document.parts, reader);
	initStringInfo(&document.name);
	initStringInfo(&document.time);
	xml_open(&document.xml, &reader->input);
	while (reader_continues(reader) && (event = xml_next(&document.xml)) != XML_FINISHED)
	{
		MemoryContext caller;

		if (format == NULL || (event == XML_START && document.xml.depth == 1))
		{
			format = format_of_root(&document.xml);
			reader->found.format = format->name;
			document.state = format->create();
		}
		caller = MemoryContextSwitchTo(reader->row_memory);
		(event == XML_START ? format->start_element : format->end_element)(&document);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(reader->row_memory);
	}
	parts_end(&document.parts);
}
