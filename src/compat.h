/*
 * The differences between PostgreSQL versions that more than one file meets. A difference that
 * matters in one place is tested there.
 */
#ifndef COMPAT_H
#define COMPAT_H

#if PG_VERSION_NUM < 150000
#error "spatiotemporal needs PostgreSQL 15 or later"
#endif

/* Before 16, postgres.h has the macros for values of variable length. */
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

/* From 18, the delays of VACUUM and of ANALYZE are counted apart. */
#if PG_VERSION_NUM >= 180000
#define maintenance_delay_point(is_analyze) vacuum_delay_point(is_analyze)
#else
#define maintenance_delay_point(is_analyze) vacuum_delay_point()
#endif

#endif
