/*
 * Fixes from the .plt files of the GeoLife data set.
 */
#ifndef FORMATS_GEOLIFE_H
#define FORMATS_GEOLIFE_H

#include "io/formats/reader.h"

extern bool starts_geolife(TextSpan start);
extern void parse_geolife(Reader *reader);

#endif
