/*
 * The arguments that the functions for reading files share.
 */
#ifndef FORMATS_OPTIONS_H
#define FORMATS_OPTIONS_H

#include "fmgr.h"

#include "io/formats/reader.h"

/* Arguments 1 to 11, from id_column to srid. */
#define AFTER_FIX_OPTIONS 12
extern ReadOptions unpack_fix_options(FunctionCallInfo fcinfo);

/* encoding, delimiter, decimal_mark and skip_bad_rows, which every function has in a row. */
extern void unpack_text_options(FunctionCallInfo fcinfo, int first, ReadOptions *options);

/* NIL for an argument that is NULL. */
extern List *optional_names(FunctionCallInfo fcinfo, int argument, const char *name);

#endif
