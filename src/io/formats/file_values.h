/*
 * What a file says beside id, time and position. A parser offers each such column, and sets the
 * readings of a fix before it adds the fix. Only columns that were asked for are read.
 */
#ifndef FORMATS_FILE_VALUES_H
#define FORMATS_FILE_VALUES_H

#include "nodes/pg_list.h"

#include "geometry/readings.h"
#include "io/formats/input.h"

#define MAX_OFFERED_COLUMNS 2000

typedef struct FileColumn
{
	const char *written; /* its name in the file */
	const char *name;	 /* of the value: in lower case, with underscores */
	Interpolation interpolation;
	bool may_be_label; /* nothing says that it holds numbers, so a word makes it a label */
	bool is_usual;
	bool is_wanted;
	bool is_fact;	  /* wanted once for each track, rather than for each fix */
	bool is_offered;  /* in this reading */
	int64 unreadable; /* readings that were no numbers, or too large */
	const struct UsualValue *usual;

	bool has_reading; /* for the next fix */
	double number;
	StringInfoData label; /* in the database's encoding */
} FileColumn;

typedef enum AisDialect
{
	AIS_NONE,
	AIS_STANDARD,
	AIS_SIGNED /* NOAA's older files have read speed and course as signed integers */
} AisDialect;

typedef struct Readings
{
	const Input *input;
	MemoryContext memory;
	List *value_requests;
	List *fact_requests;
	bool wants_usual;
	List *columns; /* kept from one reading to the next, as is `wanted` */
	FileColumn *wanted[MAX_VALUES];
	int wanted_count;
	char decimal_mark; /* or 0 */
	AisDialect ais;
	bool found_signed;
	bool was_misread; /* numbers have turned out to be labels */
} Readings;

/*
 * `values` and `facts` are lists of names. A value may be "name:angle" or the like, and "*" stands
 * for the usual ones.
 */
extern void readings_create(Readings *readings, const Input *input, List *values, List *facts);
extern void readings_restart(Readings *readings);

/*
 * These return the column if it is wanted, and otherwise NULL, which the setters accept. The name
 * is in the database's encoding. A declared column is one that the format defines as a reading.
 */
extern FileColumn *readings_offer(Readings *readings, const char *name);
extern FileColumn *readings_declare(Readings *readings, const char *name,
									Interpolation interpolation);

/* For the id, the time and the position, which are read only if they are asked for by name. */
extern FileColumn *readings_offer_if_named(Readings *readings, const char *name);

/* Text is in the file's encoding; converted text and a label are in the database's. */
extern void reading_set_text(Readings *readings, FileColumn *column, TextSpan text, int64 line);
extern void reading_set_converted(Readings *readings, FileColumn *column, TextSpan text);
extern void reading_set_label(FileColumn *column, const char *label);
extern void reading_set_number(Readings *readings, FileColumn *column, double number);

/* The names that were asked for and that no column has. */
extern List *readings_missing(const Readings *readings);

static inline void
readings_clear(Readings *readings)
{
	for (int i = 0; i < readings->wanted_count; i++)
		readings->wanted[i]->has_reading = false;
}

#endif
