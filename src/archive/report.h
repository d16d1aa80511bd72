/*
 * A report as it arrives: the columns of NAME_reports.
 */
#ifndef ARCHIVE_REPORT_H
#define ARCHIVE_REPORT_H

#include "archive/archive.h"

/* The location's is given as point. */
extern Oid report_column_type(const Archive *archive, int column);

/* A point, or a geometry or geography of PostGIS. */
extern bool is_location_type(Oid type);

/* SQL that gives such a type to `point`, which is a column or a call. */
extern const char *location_sql(const Archive *archive, Oid type, const char *point);

/* Raises an error unless these can be the types of a report's columns. */
extern void check_report_types(const Archive *archive, const Oid *types, int count);

/* What is wrong with a report, as a sentence. If nothing is, returns NULL and sets the location. */
extern const char *report_fault(const Archive *archive, const Datum *values, const bool *nulls,
								Oid location_type, Point *location);

extern void refuse_report(const Archive *archive, const Datum *values, const bool *nulls,
						  const char *fault);

/* The reading of a value, which must not be null. */
extern Reading report_reading(const ValueSchema *schema, int value, const Datum *values);

#endif
