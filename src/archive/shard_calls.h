/*
 * How a coordinator calls a function on a shard. postgres_fdw sends only statements on relations,
 * so a call is an INSERT ... RETURNING into the shard's view archive_calls.
 */
#ifndef ARCHIVE_SHARD_CALLS_H
#define ARCHIVE_SHARD_CALLS_H

/* The view's columns. Of the three after the action, an argument goes in the one of its type. */
enum
{
	CALL_ARCHIVE,
	CALL_ACTION,
	CALL_WORD,
	CALL_AT,
	CALL_SPAN,
	CALL_RESULTS,
	CALL_COLUMNS
};

#define MAX_CALL_RESULTS 8

/* The other actions have the names of the SQL functions that they call. */
#define ACTION_IDENTIFY "identify"
#define ACTION_READ_COMMITTED "read_committed"

#endif
