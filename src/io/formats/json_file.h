/*
 * Fixes from a file of JSON: moving features, GeoJSON, records, or Google's location history.
 */
#ifndef FORMATS_JSON_FILE_H
#define FORMATS_JSON_FILE_H

#include "io/formats/reader.h"

extern bool starts_json(TextSpan start);
extern void parse_json_file(Reader *reader);

#endif
