/*
 * Fixes from the IGC files of gliders' flight recorders.
 */
#ifndef FORMATS_IGC_H
#define FORMATS_IGC_H

#include "io/formats/reader.h"

extern bool starts_igc(TextSpan start);
extern void parse_igc(Reader *reader);

#endif
