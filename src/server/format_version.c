/*
 * The error for an unknown format version.
 */
#include "postgres.h"

#include "server/format_version.h"

void
refuse_format_version(const char *format, int64 version)
{
	ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
			errmsg("unknown %s format version %lld", format, (long long) version));
}
