/*
 * Checks of arguments that functions in many folders share, so that their errors read alike.
 */
#ifndef SERVER_ARGUMENTS_H
#define SERVER_ARGUMENTS_H

#include "fmgr.h"
#include "pgtime.h"
#include "utils/array.h"

/* Among the first `count`. A function that only reads then returns NULL, or no rows. */
extern bool any_argument_is_null(FunctionCallInfo fcinfo, int count);

/* For a function that changes tables, where doing nothing would go unnoticed. */
extern void refuse_null_argument(FunctionCallInfo fcinfo, int position);
extern void refuse_null_arguments(FunctionCallInfo fcinfo, int count);

extern char *text_argument(FunctionCallInfo fcinfo, int position);

/* NULL for an argument that is NULL. */
extern char *optional_text(FunctionCallInfo fcinfo, int position);

/* A distance, a speed or the like: zero or more, and perhaps infinite. */
extern double threshold_argument(FunctionCallInfo fcinfo, int position, const char *name);

extern int64 at_least_one(int64 value, const char *name);

/* A count, a rank or the like, from `least` to `most`. */
extern int64 within_range(int64 value, int64 least, int64 most, const char *name);

/* Both refuse NaN. The first also refuses what is so small that dividing by it could overflow. */
extern double above_zero(double value, double most, const char *name);
extern double within_bounds(double value, double least, double most, const char *name);

/* The position of `value` among `count` choices, in any case. */
extern int one_of(const char *value, const char *const *choices, int count, const char *name);

/* The error for any other. `choices` completes "The values are". */
extern void refuse_choice(const char *value, const char *name, const char *choices)
	__attribute__((noreturn, cold));

/* The zone that an argument time_zone names. */
extern pg_tz *time_zone_named(const char *name);

/* In all of its dimensions. */
extern int array_element_count(ArrayType *array);

/* The length of an array, which must be empty or have one dimension. */
extern int list_argument_length(ArrayType *array, const char *name);

/* The hint may be NULL. */
extern void refuse_null_elements(ArrayType *array, const char *name, const char *hint);

#endif
