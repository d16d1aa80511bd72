/*
 * Checking that the log of steps has what it must.
 */
#ifndef ARCHIVE_STEP_CHECK_H
#define ARCHIVE_STEP_CHECK_H

#include "archive/archive.h"

/* The id of an object with a step that the log lacks, as text; NULL if there is none. */
extern char *find_unlisted_object(Archive *archive);

#endif
