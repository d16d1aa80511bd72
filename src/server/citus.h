/*
 * Recognising a table whose rows Citus keeps elsewhere. Only SQL reaches them: code that reads or
 * writes such a table through its access method sees an empty shell, and must refuse it.
 */
#ifndef SERVER_CITUS_H
#define SERVER_CITUS_H

/* A distributed, reference or Citus-managed local table. Without Citus this is one cache lookup. */
extern bool is_citus_table(Oid table);

#endif
