/*
 * Choosing a parser by an XML document's root.
 */
#ifndef FORMATS_XML_FILE_H
#define FORMATS_XML_FILE_H

#include "io/formats/reader.h"

/* Whether a file starts with a declaration, a comment or the root of a known format. */
extern bool starts_xml(TextSpan start);

extern void parse_xml_file(Reader *reader);

#endif
