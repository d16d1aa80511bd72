/*
 * Searching an archive's tails more exactly than the index on their promises can.
 */
#ifndef ARCHIVE_TAIL_SEARCH_H
#define ARCHIVE_TAIL_SEARCH_H

extern void tail_search_install(void);

#endif
