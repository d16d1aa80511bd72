/*
 * The ids of tracks_sql, as the integers by which contacts are paired and sorted.
 */
#ifndef ENCOUNTERS_IDS_H
#define ENCOUNTERS_IDS_H

#include "server/dictionary.h"

/* Raises the user's error unless the text is an integer as bigint prints it. */
extern int64 integer_id(const char *text);

typedef struct SortedIds
{
	const char **by_rank;
	int *ranks; /* by the dictionary's numbers */
} SortedIds;

/* Ids that the collation holds equal are in the order of their bytes. */
extern SortedIds sort_ids(const Dictionary *ids, Oid collation);

#endif
