/*
 * The usual names for an id, a time and a position, and the options that overrule them.
 */
#include "postgres.h"

#include "io/formats/columns.h"
#include "io/formats/hemisphere.h"
#include "io/formats/place_text.h"

#define SHOWN_COLUMNS 30

#define LONGITUDES                                                                                 \
	"longitude lon long lng londeg longdeg longitudedeg longitudedegrees londd longitudedd "       \
	"gpslon gpslong gpslng gpslongitude locationlong locationlon locationlongitude lonpos "        \
	"positionlong positionlon decimallongitude longitud longitudine lngengrad laengengrad"
#define LATITUDES                                                                                  \
	"latitude lat latdeg latitudedeg latitudedegrees latdd latitudedd gpslat gpslatitude "         \
	"locationlat locationlatitude latpos positionlat decimallatitude latitud latitudine "          \
	"breitengrad"

#define MOVERS                                                                                     \
	"vehicle vessel ship boat aircraft plane drone uav glider taxi cab bus truck lorry van car "   \
	"bike scooter train tram animal bird storm cyclone buoy float drifter platform device tracker"
#define NOT_A_POSITION                                                                             \
	"accuracy acc accel acceleration error err sd std sigma delta diff min max dir direction ref " \
	"hemisphere speed vel velocity name"

/* The thing that moves is preferred to a trip, and both to a bare id, which may number the rows. */
static const char *const id_names[] = {
	"mmsi icao24 individuallocalidentifier",
	"vehicleid vehid vesselid shipid aircraftid taxiid busid truckid carid bikeid animalid",
	"deviceid unitid assetid trackerid imei vin taglocalidentifier",
	"vehicle vessel ship taxi bus truck car device unit asset tracker animal individual",
	"trackid trajectoryid trajid tripid userid tagid flightid moverid personid driverid",
	"id",
	"objectid object identifier ident uid oid tid trip trajectory user tag",
	"ssvid hex hexident icaohex icaoaddress sid atcfid",
	NULL};
static const char *const id_words[] = {"id identifier", "number no nr code serial", NULL};

/* Two things may share one of these, or one thing may change it, so any id is preferred. */
static const char *const nickname_names[] = {"callsign imo registration plate licenseplate",
											 "name vesselname shipname vehiclename devicename "
											 "trackname",
											 "featureid", NULL};
static const char *const time_names[] = {
	"timestamp basedatetime datetime dateandtime timestamputc datetimeutc utcdatetime",
	"time timeutc utctime gpstime fixtime recordedat zeitstempel zeit uhrzeit",
	"t ts at utc epoch epochms epochseconds epochtime unixtime unixtimestamp timestampms timems",
	"date dt when reportedat observedat createdat positiontime localtime datum fecha", NULL};
static const char *const date_names[] = {"date dateutc utcdate gpsdate datum fecha", "day", NULL};
static const char *const x_names[] = {
	LONGITUDES, "x easting xcoord xcoordinate posx xpos positionx xm utmx utmeasting", "east",
	NULL};
static const char *const y_names[] = {
	LATITUDES, "y northing ycoord ycoordinate posy ypos positiony ym utmy utmnorthing", "north",
	NULL};
static const char *const east_west_names[] = {
	"ew eastwest londir longdir longitudedir longitudedirection lonhemisphere longitudehemisphere "
	"lonref longituderef gpslongituderef",
	NULL};
static const char *const north_south_names[] = {
	"ns northsouth latdir latitudedir latitudedirection lathemisphere latitudehemisphere "
	"latref latituderef gpslatituderef",
	NULL};
static const char *const place_names[] = {
	"geometry geom thegeom wkt wkb wkbgeometry geog geography",
	"latlon latlng latlong lonlat lnglat longlat",
	"position location point geopoint coordinates coords shape", NULL};
static const char *const validity_names[] = {
	"valid validity fixvalid gpsvalid fixquality gpsquality", "fixtype fixstatus gpsfix gpsstatus",
	"fix fixmode", NULL};
static const char *const part_names[TIME_PARTS][2] = {
	{"year yr yyyy"},		   {"month mon mo"},		  {"day dy dd dayofmonth"},
	{"hour hours hh hhmm hr"}, {"minute minutes min mi"}, {"second seconds sec ss"}};
static const char *const time_words[] = {"timestamp datetime", "time", "date utc epoch ts", NULL};
static const char *const date_words[] = {"date", NULL};
static const char *const x_words[] = {"longitude lon lng long", "easting", NULL};
static const char *const y_words[] = {"latitude lat", "northing", NULL};

static const ColumnRole id_role = {"id_column", id_names, id_words, MOVERS, "type class model"};
static const ColumnRole nickname_role = {"id_column", nickname_names};
static const ColumnRole time_role = {
	"time_column", time_names, time_words, NULL,
	"zone offset ofst elapsed duration delta diff since eta arrival travel total moving lap"};
static const ColumnRole date_role = {"time_column", date_names, date_words, NULL, "time"};
static const ColumnRole x_role = {"x_column", x_names, x_words, NULL,
								  NOT_A_POSITION " lat latitude"};
static const ColumnRole y_role = {"y_column", y_names, y_words, NULL,
								  NOT_A_POSITION " lon lng long longitude"};
static const ColumnRole place_role = {"x_column", place_names};
static const ColumnRole validity_role = {NULL, validity_names};
static const ColumnRole east_west_role = {NULL, east_west_names};
static const ColumnRole north_south_role = {NULL, north_south_names};

/* Perhaps with a hemisphere, as in "lat_S". */
static bool
names_degrees(TextSpan name, bool is_x)
{
	const char *names = is_x ? LONGITUDES : LATITUDES;

	return key_is_among(column_key(name), names) ||
		   key_is_among(column_key(without_hemisphere(name, is_x)), names);
}

static int
find_by_name(const FileRecord *header, const ColumnRole *role, bool is_final)
{
	int found = column_for_role(header, role, is_final);
	FileRecord plain = *header;

	if ((role != &x_role && role != &y_role) ||
		(found != NO_COLUMN && names_degrees(header->fields[found], role == &x_role)))
		return found;
	plain.fields = palloc(header->count * sizeof(TextSpan));
	for (int column = 0; column < header->count; column++)
		plain.fields[column] = names_degrees(header->fields[column], role == &x_role)
								   ? without_hemisphere(header->fields[column], role == &x_role)
								   : header->fields[column];
	return column_for_role(&plain, role, is_final);
}

/* How hard to look for a column that no option names. */
typedef enum Effort
{
	BY_NAME,
	BY_WORDS,
	FINAL /* by words too, and with errors for what is ambiguous or absent */
} Effort;

static int
find_column(const Reader *reader, const FileRecord *header, const ColumnRole *role,
			const char *option, Effort effort)
{
	int column;

	if (option == NULL)
	{
		column = find_by_name(header, role, effort == FINAL);
		return column == NO_COLUMN && effort != BY_NAME
				   ? column_for_words(header, role, effort == FINAL)
				   : column;
	}
	if (*option == '\0')
		return NO_COLUMN;
	column = column_for_option(reader, header, option, effort == FINAL);
	if (column == NO_COLUMN && effort == FINAL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("line %lld: there is no column \"%s\" for %s",
							   (long long) header->line, option, role->option),
						errhint("Give a name in the header, or a number from 1.")));
	return column;
}

/* "hr" is an hour only beside a year; elsewhere it is a heart rate. */
static void
find_time_parts(const FileRecord *header, int *parts)
{
	for (int part = 0; part < TIME_PARTS; part++)
		parts[part] = column_for_role(header, &(ColumnRole){NULL, part_names[part]}, false);
	if (parts[PART_YEAR] != NO_COLUMN && parts[PART_MONTH] != NO_COLUMN &&
		parts[PART_DAY] != NO_COLUMN)
		return;
	parts[PART_YEAR] = parts[PART_MONTH] = parts[PART_DAY] = NO_COLUMN;
	if (name_is_among(record_field(header, parts[PART_HOUR]), "hr hours"))
		parts[PART_HOUR] = NO_COLUMN;
}

static void
find_time_and_position(const Reader *reader, const FileRecord *header, Effort effort,
					   FixColumns *columns)
{
	const ReadOptions *options = &reader->options;

	columns->time = find_column(reader, header, &time_role, options->time_column, effort);
	columns->x = find_column(reader, header, &x_role, options->x_column, effort);
	columns->y = find_column(reader, header, &y_role, options->y_column, effort);
	if (effort == BY_NAME)
		return;
	find_time_parts(header, columns->parts);
	if (columns->time == NO_COLUMN && options->time_column == NULL)
		columns->time = columns->parts[PART_YEAR];
	if (columns->x == NO_COLUMN && columns->y == NO_COLUMN && options->x_column == NULL &&
		options->y_column == NULL)
		columns->x = columns->y = column_for_role(header, &place_role, effort == FINAL);
}

static bool
is_name(TextSpan field)
{
	return !is_missing_value(field) && !is_digit(field.text[0]) && field.text[0] != '-' &&
		   !is_number(field);
}

/* How many of time, x and y a line names. */
static int
count_names(const Reader *reader, const FileRecord *line, Effort effort)
{
	FixColumns found;

	find_time_and_position(reader, line, effort, &found);
	if (found.time != NO_COLUMN && (found.time == found.x || found.time == found.y) &&
		reader->options.time_column == NULL)
		return 0;
	return is_name(record_field(line, found.time)) + is_name(record_field(line, found.x)) +
		   is_name(record_field(line, found.y));
}

static bool
has_only_numbered_options(const ReadOptions *options)
{
	return column_number(options->time_column) >= 0 && column_number(options->x_column) >= 0 &&
		   column_number(options->y_column) >= 0;
}

bool
has_usual_names(const Reader *reader, const FileRecord *line)
{
	const ReadOptions *options = &reader->options;

	if (count_names(reader, line, BY_NAME) < 3)
		return false;

	/* Any line of words has columns of those numbers, so one must have a usual name as well. */
	if (has_only_numbered_options(options))
		return (find_by_name(line, &x_role, false) >= 0 &&
				find_by_name(line, &y_role, false) >= 0) ||
			   (options->id_column != NULL && column_number(options->id_column) < 0 &&
				column_for_option(reader, line, options->id_column, false) >= 0);
	return true;
}

bool
has_telling_names(const Reader *reader, const FileRecord *line)
{
	return count_names(reader, line, BY_WORDS) == 3;
}

bool
has_some_names(const Reader *reader, const FileRecord *line)
{
	for (int column = 0; column < line->count; column++)
		if (is_number(line->fields[column]))
			return false;
	return line->count >= 3 && !has_only_numbered_options(&reader->options) &&
		   count_names(reader, line, BY_WORDS) > 0;
}

bool
is_numbered_row(const Reader *reader, const FileRecord *line)
{
	const ReadOptions *options = &reader->options;
	TextSpan x = record_field(line, column_number(options->x_column));
	TextSpan y = record_field(line, column_number(options->y_column));
	Place place;

	return span_has_digit(record_field(line, column_number(options->time_column))) &&
		   (is_number(x) || is_number(y) || (x.text == y.text && place_parse(x, &place)));
}

static bool
holds_degrees(const FileRecord *header, int column)
{
	TextSpan name = header->fields[column];

	return names_degrees(name, true) || names_degrees(name, false) ||
		   name_has_word(name, "longitude lon lng latitude lat");
}

static int
errdetail_columns(const FileRecord *header)
{
	StringInfoData list;

	initStringInfo(&list);
	for (int column = 0; column < Min(header->count, SHOWN_COLUMNS); column++)
		appendStringInfo(&list, "%s%s", column > 0 ? ", " : "", span_shown(header->fields[column]));
	return errdetail("The columns are %s%s.", list.data,
					 header->count > SHOWN_COLUMNS ? " and more" : "");
}

static void
check_complete(const FileRecord *header, const FixColumns *columns)
{
	static const char *const lacks[] = {
		NULL,  "a time",		"an x",		  "a time or an x",
		"a y", "a time or a y", "a position", "a time or a position"};
	static const char *const options[] = {NULL,
										  "time_column",
										  "x_column",
										  "time_column and x_column",
										  "y_column",
										  "time_column and y_column",
										  "x_column and y_column",
										  "time_column, x_column and y_column"};
	int missing = (columns->time == NO_COLUMN) | (columns->x == NO_COLUMN) << 1 |
				  (columns->y == NO_COLUMN) << 2;

	if (missing != 0)
		ereport(ERROR, (errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
						errmsg("line %lld: no column is named as %s", (long long) header->line,
							   lacks[missing]),
						errdetail_columns(header),
						errhint("Give %s, as a name or as a number from 1.", options[missing])));
	if (columns->time == columns->x || columns->time == columns->y)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("line %lld: one column is used for two things", (long long) header->line),
				 errhint("Give different time_column, x_column and y_column.")));
}

static int
find_id(const Reader *reader, const Table *table)
{
	const char *option = reader->options.id_column;
	int column;

	if (option != NULL)
		return find_column(reader, &table->header, &id_role, option, FINAL);
	if (!table->has_header)
		return NO_COLUMN;
	column = column_for_role(&table->header, &id_role, true);
	if (column == NO_COLUMN)
		column = column_for_words(&table->header, &id_role, false);
	return column != NO_COLUMN ? column : column_for_role(&table->header, &nickname_role, true);
}

void
choose_fix_columns(const Reader *reader, const Table *table, FixColumns *columns)
{
	const FileRecord *header = &table->header;

	columns->id = find_id(reader, table);
	find_time_and_position(reader, header, FINAL, columns);
	check_complete(header, columns);
	columns->date = find_column(reader, header, &date_role, NULL, BY_WORDS);
	columns->east_west = column_for_role(header, &east_west_role, false);
	columns->north_south = column_for_role(header, &north_south_role, false);
	columns->validity =
		table->has_header ? column_for_role(header, &validity_role, false) : NO_COLUMN;
	columns->are_degrees = holds_degrees(header, columns->x) && holds_degrees(header, columns->y);
}

bool
is_fix_column(const FixColumns *columns, int column)
{
	for (int part = 0; part < TIME_PARTS; part++)
		if (column == columns->parts[part])
			return true;
	return column == columns->id || column == columns->time || column == columns->date ||
		   column == columns->x || column == columns->y || column == columns->east_west ||
		   column == columns->north_south;
}
