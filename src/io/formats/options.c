/*
 * Unpacking and checking the options for reading a file.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "geometry/space.h"
#include "io/formats/options.h"
#include "server/arguments.h"

static char
optional_character(FunctionCallInfo fcinfo, int argument, const char *name, const char *allowed)
{
	const char *text = optional_text(fcinfo, argument);

	if (text == NULL)
		return 0;
	if (strcmp(text, "\\t") == 0 || strcmp(text, "tab") == 0)
		text = "\t";
	if (strlen(text) != 1 || strchr(allowed, text[0]) == NULL)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("%s must be one of the characters \"%s\"", name, allowed)));
	return text[0];
}

void
unpack_text_options(FunctionCallInfo fcinfo, int first, ReadOptions *options)
{
	options->encoding = optional_text(fcinfo, first);
	options->delimiter = optional_character(fcinfo, first + 1, "delimiter", ",;|:~^ \t");
	options->decimal_mark = optional_character(fcinfo, first + 2, "decimal_mark", ".,");
	options->skip_bad_rows = !PG_ARGISNULL(first + 3) && PG_GETARG_BOOL(first + 3);
}

ReadOptions
unpack_fix_options(FunctionCallInfo fcinfo)
{
	ReadOptions options = {.id_column = optional_text(fcinfo, 1),
						   .time_column = optional_text(fcinfo, 2),
						   .x_column = optional_text(fcinfo, 3),
						   .y_column = optional_text(fcinfo, 4),
						   .time_format = optional_text(fcinfo, 5),
						   .time_zone = optional_text(fcinfo, 6),
						   .srid = SRID_UNSTATED};

	unpack_text_options(fcinfo, 7, &options);
	if (!PG_ARGISNULL(11))
	{
		options.srid = PG_GETARG_INT32(11);
		check_srid(options.srid);
	}
	return options;
}

List *
optional_names(FunctionCallInfo fcinfo, int argument, const char *name)
{
	List *names = NIL;
	Datum *texts;
	ArrayType *array;
	int count;

	if (PG_ARGISNULL(argument))
		return NIL;
	array = PG_GETARG_ARRAYTYPE_P(argument);
	refuse_null_elements(array, name, NULL);
	deconstruct_array(array, TEXTOID, -1, false, TYPALIGN_INT, &texts, NULL, &count);
	for (int i = 0; i < count; i++)
		names = lappend(names, TextDatumGetCString(texts[i]));
	return names;
}
