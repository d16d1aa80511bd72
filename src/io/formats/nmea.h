/*
 * Fixes from NMEA 0183 sentences: a receiver's own, and the ships' in AIVDM and AIVDO.
 */
#ifndef FORMATS_NMEA_H
#define FORMATS_NMEA_H

#include "io/formats/reader.h"

extern bool starts_nmea(TextSpan start);
extern void parse_nmea(Reader *reader);

#endif
