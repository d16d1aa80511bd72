/*
 * Loading PostGIS's library so that a cancellation cannot corrupt the heap.
 */
#ifndef POSTGIS_LIBRARY_H
#define POSTGIS_LIBRARY_H

/* Call this before the first use of a type of PostGIS. It works once in a process. */
extern void load_postgis(Oid type);

#endif
