/*
 * A hemisphere in the name of a column, as in "Longitude (W)" or "lat_S".
 */
#ifndef FORMATS_HEMISPHERE_H
#define FORMATS_HEMISPHERE_H

#include "io/formats/reader.h"

/* All zero if the name leaves the numbers as they are. */
typedef struct Hemisphere
{
	const char *name; /* "west" or "south" */
	const char *remark;
	double unknown;	  /* what AIS writes for no position */
	bool is_positive; /* the name says so, and a minus thus means the other hemisphere */
	int64 first_line; /* with a number that is not zero */
	bool has_minus;	  /* in that line */
} Hemisphere;

extern TextSpan without_hemisphere(TextSpan name, bool is_x);
extern void hemispheres_from_names(TextSpan x_name, TextSpan y_name, Hemisphere *west,
								   Hemisphere *south);

/* Gives a coordinate its sign. False after refusing the row. */
extern bool hemisphere_apply(Hemisphere *hemisphere, Reader *reader, int64 line, double *value);

#endif
