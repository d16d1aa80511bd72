/*
 * Checking a report.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "access/htup_details.h"
#include "access/xact.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"

#include "archive/report.h"
#include "compat.h"
#include "io/postgis/calls.h"
#include "server/query.h"

/* Of a text. The primary keys take one so long uncompressed, and a sheet has two bytes for it. */
#define MAX_ID_BYTES 2600

Oid
report_column_type(const Archive *archive, int column)
{
	if (column < REPORT_VALUES)
		return column == REPORT_ID	 ? archive->id_type
			   : column == REPORT_AT ? TIMESTAMPTZOID
									 : POINTOID;
	return archive->form.schema->values[column - REPORT_VALUES].interpolation == INTERPOLATE_LABEL
			   ? TEXTOID
			   : FLOAT8OID;
}

bool
is_location_type(Oid type)
{
	HeapTuple row;
	const char *name;
	bool is_postgis;

	if (type == POINTOID)
		return true;
	row = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
	if (row == NULL)
		return false;
	name = NameStr(((Form_pg_type) GETSTRUCT(row))->typname);
	is_postgis = ((Form_pg_type) GETSTRUCT(row))->typtype == TYPTYPE_BASE &&
				 (strcmp(name, "geometry") == 0 || strcmp(name, "geography") == 0);
	ReleaseSysCache(row);
	return is_postgis;
}

const char *
location_sql(const Archive *archive, Oid type, const char *point)
{
	const char *postgis = quote_identifier(get_namespace_name(type_schema(type)));

	return type == POINTOID ? point
							: psprintf("%s.st_setsrid(%s::%s.geometry, %d)::%s", postgis, point,
									   postgis, archive->form.srid, format_type_be_qualified(type));
}

void
check_report_types(const Archive *archive, const Oid *types, int count)
{
	bool suit = count == REPORT_VALUES + schema_count(archive->form.schema);

	for (int i = 0; suit && i < count; i++)
		suit = i == REPORT_LOCATION ? is_location_type(types[i])
									: types[i] == report_column_type(archive, i);
	if (!suit)
		archive_damaged(archive, "The reports do not have the columns that its settings name.");
}

static const char *
read_geometry(const Archive *archive, Oid type, Datum value, Point *location)
{
	WkbGeometry geometry = geometry_read(type, value);

	if (geometry.outline.vertex_count != 1)
		return geometry.outline.vertex_count == 0 ? "It has no location."
												  : "Its location is not a point.";
	if (geometry.srid != 0 && geometry.srid != archive->form.srid)
		return psprintf("Its location has SRID %d, not %d.", geometry.srid, archive->form.srid);
	*location = geometry.outline.vertices[0];
	return NULL;
}

Reading
report_reading(const ValueSchema *schema, int value, const Datum *values)
{
	Datum datum = values[REPORT_VALUES + value];

	if (schema->values[value].interpolation == INTERPOLATE_LABEL)
		return (Reading){.label = TextDatumGetCString(datum)};
	return (Reading){DatumGetFloat8(datum)};
}

static const char *
fault_in_readings(const ValueSchema *schema, const Datum *values, const bool *nulls)
{
	for (int i = 0; i < schema_count(schema); i++)
	{
		const ValueDefinition *value = &schema->values[i];
		Reading reading;

		if (nulls[REPORT_VALUES + i])
			continue;
		reading = report_reading(schema, i, values);
		if (value->interpolation == INTERPOLATE_LABEL && strlen(reading.label) > MAX_LABEL)
			return psprintf("Its \"%s\" has more than %d bytes.", value->name, MAX_LABEL);
		if (value->interpolation != INTERPOLATE_LABEL && !(fabs(reading.number) <= MAX_READING))
			return psprintf("Its \"%s\" is %g; NULL stands for no reading.", value->name,
							reading.number);
	}
	return NULL;
}

static const char *
fault_in_time(const Archive *archive, TimestampTz at)
{
	if (!IS_VALID_TIMESTAMP(at))
		return "Its time is not finite.";
	if (archive->max_future >= 0 && at > GetCurrentStatementStartTimestamp() &&
		at - GetCurrentTimestamp() > archive->max_future)
		return "Its time is further ahead than max_future allows.";
	return NULL;
}

const char *
report_fault(const Archive *archive, const Datum *values, const bool *nulls, Oid location_type,
			 Point *location)
{
	const char *fault = NULL;

	if (nulls[REPORT_ID] || nulls[REPORT_AT] || nulls[REPORT_LOCATION])
		return nulls[REPORT_ID]	  ? "It has no id."
			   : nulls[REPORT_AT] ? "It has no time."
								  : "It has no location.";
	if (archive->id_type == TEXTOID &&
		toast_raw_datum_size(values[REPORT_ID]) > VARHDRSZ + MAX_ID_BYTES)
		return "Its id has more than " CppAsString2(MAX_ID_BYTES) " bytes.";
	if (location_type == POINTOID)
		*location = *DatumGetPointP(values[REPORT_LOCATION]);
	else
		fault = read_geometry(archive, location_type, values[REPORT_LOCATION], location);
	if (fault == NULL && !location_is_possible(archive->form.srid, location->x, location->y))
		fault = psprintf("Its location (%.15g, %.15g) is impossible for SRID %d.", location->x,
						 location->y, archive->form.srid);
	if (fault == NULL)
		fault = fault_in_time(archive, DatumGetTimestampTz(values[REPORT_AT]));
	return fault != NULL ? fault : fault_in_readings(archive->form.schema, values, nulls);
}

void
refuse_report(const Archive *archive, const Datum *values, const bool *nulls, const char *fault)
{
	bool lacks = nulls[REPORT_ID] || nulls[REPORT_AT] || nulls[REPORT_LOCATION];

	ereport(ERROR, errcode(lacks ? ERRCODE_NOT_NULL_VIOLATION : ERRCODE_INVALID_PARAMETER_VALUE),
			errmsg("invalid report for archive \"%s\": id %s, at %s", archive->name,
				   nulls[REPORT_ID] ? "NULL" : archive_id_text(archive, values[REPORT_ID]),
				   nulls[REPORT_AT] ? "NULL"
									: timestamptz_to_str(DatumGetTimestampTz(values[REPORT_AT]))),
			errdetail_internal("%s", fault),
			errhint("With on_error => 'skip' an archive counts such reports and takes the rest."));
}
