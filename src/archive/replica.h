/*
 * Refusing writes to NAME_reports that would be lost.
 */
#ifndef ARCHIVE_REPLICA_H
#define ARCHIVE_REPLICA_H

extern void archive_replica_install(void);

#endif
