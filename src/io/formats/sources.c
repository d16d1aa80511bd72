/*
 * The pieces of a file, from one value or from a cursor.
 */
#include "postgres.h"

#include "compat.h"
#include "io/formats/sources.h"
#include "server/query.h"

#define PROGRESS_BYTES (32 * 1024 * 1024)

typedef struct ValueSource
{
	PieceSource source;
	TextSpan file;
	bool is_taken;
} ValueSource;

typedef struct CursorSource
{
	PieceSource source;
	FunctionCallInfo fcinfo;
	const char *sql;
	QueryReader *query;
	MemoryContext memory;
	bytea *piece;
	int64 bytes;
	int64 reported_bytes;
} CursorSource;

static void
rewind_value(PieceSource *source)
{
	((ValueSource *) source)->is_taken = false;
}

static bool
next_of_value(PieceSource *source, TextSpan *piece)
{
	ValueSource *value = (ValueSource *) source;

	if (value->is_taken)
		return false;
	*piece = value->file;
	value->is_taken = true;
	return true;
}

static void
rewind_query(PieceSource *source)
{
	static const QueryColumn columns[] = {{"piece", COLUMN_BYTES}};
	CursorSource *pieces = (CursorSource *) source;

	if (pieces->query != NULL)
		query_close(pieces->query);
	pieces->query = query_open(pieces->fcinfo, "pieces_sql", pieces->sql, columns, 1);
	pieces->bytes = pieces->reported_bytes = 0;
}

static bool
next_of_query(PieceSource *source, TextSpan *piece)
{
	CursorSource *pieces = (CursorSource *) source;
	MemoryContext caller;

	if (pieces->bytes - pieces->reported_bytes >= PROGRESS_BYTES)
	{
		pieces->reported_bytes = pieces->bytes;
		ereport(NOTICE, (errmsg("read %lld bytes", (long long) pieces->bytes)));
	}
	if (!query_next(pieces->query))
		return false;
	if (pieces->piece != NULL)
		pfree(pieces->piece);
	caller = MemoryContextSwitchTo(pieces->memory);
	pieces->piece = DatumGetByteaPCopy(query_datum(pieces->query, 0));
	MemoryContextSwitchTo(caller);
	*piece = (TextSpan){VARDATA(pieces->piece), VARSIZE(pieces->piece) - VARHDRSZ};
	pieces->bytes += piece->length;
	return true;
}

void
read_file_datum(Reader *reader, Datum file, FileParser parse)
{
	bytea *bytes = DatumGetByteaPP(file);
	ValueSource value = {{rewind_value, next_of_value},
						 {VARDATA_ANY(bytes), VARSIZE_ANY_EXHDR(bytes)}};

	reader_run(reader, &value.source, parse);
}

void
read_pieces_query(Reader *reader, FunctionCallInfo fcinfo, const char *sql, FileParser parse)
{
	CursorSource pieces = {.source = {rewind_query, next_of_query},
						   .fcinfo = fcinfo,
						   .sql = sql,
						   .memory = CurrentMemoryContext};

	reader_run(reader, &pieces.source, parse);
	query_close(pieces.query);
}
