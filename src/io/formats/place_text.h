/*
 * A position in one field: a point as WKT or as hexadecimal WKB, or a pair of numbers.
 */
#ifndef FORMATS_PLACE_TEXT_H
#define FORMATS_PLACE_TEXT_H

#include "utils/geo_decls.h"

#include "io/formats/input.h"

typedef enum PlaceForm
{
	PLACE_GEOMETRY, /* x comes first */
	PLACE_X_FIRST,	/* by custom: [x, y] as in GeoJSON, and (x,y) as PostgreSQL writes it */
	PLACE_Y_FIRST	/* by custom: any other pair, with "geo:" and degree signs or without */
} PlaceForm;

typedef struct Place
{
	PlaceForm form;
	Point numbers; /* in the order of the text; NaN for an empty point */
	double z;	   /* or NaN */
	int32 srid;	   /* or 0 */
} Place;

extern bool place_parse(TextSpan text, Place *place);

#endif
