/*
 * Reading the rows of a *_sql argument.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "miscadmin.h"
#include "tcop/pquery.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "server/query.h"

/* Tracks and bytes can be large, and a batch holds them all. */
#define BATCH_ROWS 1000
#define BATCH_TRACKS 16

typedef struct BoundColumn
{
	int position; /* from 0 in the query's result, or -1 */
	Oid type;	  /* without domains */
	int16 length;
	bool by_value;
	FmgrInfo output;
} BoundColumn;

/* It is also the cursor's destination, which spares forming a tuple for each row. */
struct QueryReader
{
	DestReceiver receiver;
	const char *argument;
	const QueryColumn *columns;
	int column_count;
	BoundColumn *bound;
	Portal cursor;
	long batch_size;
	NullableDatum *batch; /* column_count for each row */
	long batch_rows;
	long next_in_batch;
	const NullableDatum *row;
	uint64 row_number;
	MemoryContext batch_memory;
	MemoryContext row_memory;
};

static const char *const kind_names[] = {
	[COLUMN_INTEGER] = "any integer", [COLUMN_NUMBER] = "any number", [COLUMN_TEXT] = "text",
	[COLUMN_POINT] = "point",		  [COLUMN_PATH] = "path or lseg", [COLUMN_TIME] = "timestamptz",
	[COLUMN_PERIOD] = "tstzrange",	  [COLUMN_TRACK] = "trajectory",  [COLUMN_BYTES] = "bytea",
	[COLUMN_WINDOW] = "stwindow",	  [COLUMN_ANY] = "any type"};

Oid
type_in_schema(const char *name, Oid schema)
{
	return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum(name),
						   ObjectIdGetDatum(schema));
}

Oid
type_schema(Oid type)
{
	return GetSysCacheOid1(TYPEOID, Anum_pg_type_typnamespace, ObjectIdGetDatum(type));
}

Oid
extension_type(FunctionCallInfo fcinfo, const char *name)
{
	Oid type = type_in_schema(name, get_func_namespace(fcinfo->flinfo->fn_oid));

	if (!OidIsValid(type))
		elog(ERROR, "type \"%s\" is missing from the extension's schema", name);
	return type;
}

static bool
kind_accepts(FunctionCallInfo fcinfo, ColumnKind kind, Oid type)
{
	bool integer = type == INT2OID || type == INT4OID || type == INT8OID;

	switch (kind)
	{
		case COLUMN_INTEGER:
			return integer;
		case COLUMN_NUMBER:
			return integer || type == FLOAT4OID || type == FLOAT8OID || type == NUMERICOID;
		case COLUMN_TEXT:
		case COLUMN_ANY:
			return true;
		case COLUMN_BYTES:
			return type == BYTEAOID;
		case COLUMN_POINT:
			return type == POINTOID;
		case COLUMN_PATH:
			return type == PATHOID || type == LSEGOID;
		case COLUMN_TIME:
			return type == TIMESTAMPTZOID;
		case COLUMN_PERIOD:
			return type == TSTZRANGEOID;
		case COLUMN_TRACK:
			return type == extension_type(fcinfo, "trajectory");
		case COLUMN_WINDOW:
			return type == extension_type(fcinfo, "stwindow");
	}
	return false;
}

static int
errhint_needed_columns(const QueryReader *reader)
{
	StringInfoData list;

	initStringInfo(&list);
	for (int i = 0; i < reader->column_count; i++)
		appendStringInfo(&list, "%s%s (%s%s)", i > 0 ? ", " : "", reader->columns[i].name,
						 kind_names[reader->columns[i].kind],
						 reader->columns[i].optional ? ", optional" : "");
	return errhint("The query must return the columns %s.", list.data);
}

static void
bind_column(FunctionCallInfo fcinfo, QueryReader *reader, int column)
{
	const QueryColumn *wanted = &reader->columns[column];
	BoundColumn *bound = &reader->bound[column];
	TupleDesc result = reader->cursor->tupDesc;
	Oid output;
	bool varlena;

	bound->position = -1;
	for (int i = 0; i < result->natts; i++)
	{
		if (strcmp(NameStr(TupleDescAttr(result, i)->attname), wanted->name) != 0)
			continue;
		if (bound->position >= 0)
			ereport(ERROR, (errcode(ERRCODE_AMBIGUOUS_COLUMN),
							errmsg("%s returns more than one column \"%s\"", reader->argument,
								   wanted->name),
							errhint_needed_columns(reader)));
		bound->position = i;
	}
	if (bound->position < 0 && wanted->optional)
		return;
	if (bound->position < 0)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("%s returns no column \"%s\"", reader->argument, wanted->name),
						errhint_needed_columns(reader)));

	bound->type = getBaseType(TupleDescAttr(result, bound->position)->atttypid);
	if (!kind_accepts(fcinfo, wanted->kind, bound->type))
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
						errmsg("column \"%s\" of %s has type %s", wanted->name, reader->argument,
							   format_type_be(bound->type)),
						errhint_needed_columns(reader)));
	get_typlenbyval(bound->type, &bound->length, &bound->by_value);
	getTypeOutputInfo(bound->type, &output, &varlena);
	fmgr_info(output, &bound->output);
	if (wanted->kind == COLUMN_TRACK || wanted->kind == COLUMN_BYTES)
		reader->batch_size = BATCH_TRACKS;
}

static bool
receive_row(TupleTableSlot *slot, DestReceiver *receiver)
{
	QueryReader *reader = (QueryReader *) receiver;
	NullableDatum *row = reader->batch + reader->batch_rows++ * reader->column_count;
	MemoryContext caller = MemoryContextSwitchTo(reader->batch_memory);

	slot_getallattrs(slot);
	for (int i = 0; i < reader->column_count; i++)
	{
		const BoundColumn *bound = &reader->bound[i];

		row[i].isnull = bound->position < 0 || slot->tts_isnull[bound->position];
		if (row[i].isnull)
			continue;
		row[i].value = slot->tts_values[bound->position];
		if (!bound->by_value)
			row[i].value = datumCopy(row[i].value, false, bound->length);
	}
	MemoryContextSwitchTo(caller);
	return true;
}

static void
start_receiving(DestReceiver *receiver, int operation, TupleDesc description)
{
}

static void
stop_receiving(DestReceiver *receiver)
{
}

/* From PostgreSQL 17, a materialized view is filled with a search path that its author never set.
 */
static void
hint_at_search_path(void *argument)
{
	int code = geterrcode();
	bool name_not_found = code == ERRCODE_UNDEFINED_TABLE || code == ERRCODE_UNDEFINED_FUNCTION ||
						  code == ERRCODE_UNDEFINED_OBJECT;

	if (name_not_found && InSecurityRestrictedOperation() &&
		strcmp(namespace_search_path, "pg_catalog, pg_temp") == 0)
		errhint("In a materialized view the search path is \"%s\". Give every name in %s its "
				"schema, as in public.trips and OPERATOR(public.&&).",
				namespace_search_path, (const char *) argument);
}

static SPIPlanPtr
prepare_query(const char *argument, const char *sql)
{
	ErrorContextCallback hint = {error_context_stack, hint_at_search_path,
								 unconstify(char *, argument)};
	SPIPlanPtr plan;

	error_context_stack = &hint;
	plan = SPI_prepare_cursor(sql, 0, NULL, CURSOR_OPT_NO_SCROLL);
	error_context_stack = hint.previous;
	return plan;
}

QueryReader *
query_open(FunctionCallInfo fcinfo, const char *argument, const char *sql,
		   const QueryColumn *columns, int column_count)
{
	MemoryContext caller = CurrentMemoryContext;
	QueryReader *reader;
	SPIPlanPtr plan;

	/* From here until the switch back, allocations last as long as the SPI connection. */
	SPI_connect();
	reader = palloc0(sizeof(QueryReader));
	reader->receiver = (DestReceiver){receive_row, start_receiving, stop_receiving, stop_receiving,
									  DestTuplestore};
	reader->argument = argument;
	reader->columns = columns;
	reader->column_count = column_count;
	reader->batch_size = BATCH_ROWS;

	plan = prepare_query(argument, sql);
	if (plan == NULL || !SPI_is_cursor_plan(plan))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("%s must be one query that returns rows", argument),
						errhint_needed_columns(reader)));
	reader->cursor = SPI_cursor_open(NULL, plan, NULL, NULL, true);

	/* The query itself must not be able to close or move its cursor. */
	PinPortal(reader->cursor);
	reader->bound = palloc0(column_count * sizeof(BoundColumn));
	for (int i = 0; i < column_count; i++)
		bind_column(fcinfo, reader, i);
	reader->batch = palloc(reader->batch_size * column_count * sizeof(NullableDatum));
	reader->batch_memory =
		AllocSetContextCreate(CurrentMemoryContext, "query batch", ALLOCSET_DEFAULT_SIZES);
	reader->row_memory =
		AllocSetContextCreate(CurrentMemoryContext, "query row", ALLOCSET_DEFAULT_SIZES);
	MemoryContextSwitchTo(caller);
	return reader;
}

bool
query_next(QueryReader *reader)
{
	CHECK_FOR_INTERRUPTS();
	MemoryContextReset(reader->row_memory);
	if (reader->next_in_batch == reader->batch_rows)
	{
		MemoryContextReset(reader->batch_memory);
		reader->next_in_batch = reader->batch_rows = 0;
		PortalRunFetch(reader->cursor, FETCH_FORWARD, reader->batch_size, &reader->receiver);
		if (reader->batch_rows == 0)
			return false;
	}
	reader->row = reader->batch + reader->next_in_batch++ * reader->column_count;
	reader->row_number++;
	return true;
}

void
query_close(QueryReader *reader)
{
	MemoryContext caller = CurrentMemoryContext;

	UnpinPortal(reader->cursor);
	SPI_cursor_close(reader->cursor);
	SPI_finish();
	MemoryContextSwitchTo(caller);
}

Oid
query_type(const QueryReader *reader, int column)
{
	return reader->bound[column].type;
}

bool
query_is_null(const QueryReader *reader, int column)
{
	return reader->row[column].isnull;
}

Datum
query_datum(const QueryReader *reader, int column)
{
	if (query_is_null(reader, column))
		ereport(ERROR,
				(errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				 errmsg("column \"%s\" of %s is null in row %llu", reader->columns[column].name,
						reader->argument, (unsigned long long) reader->row_number)));
	return reader->row[column].value;
}

int64
query_integer(const QueryReader *reader, int column)
{
	Datum value = query_datum(reader, column);

	switch (reader->bound[column].type)
	{
		case INT2OID:
			return DatumGetInt16(value);
		case INT4OID:
			return DatumGetInt32(value);
		default:
			return DatumGetInt64(value);
	}
}

double
query_number(const QueryReader *reader, int column)
{
	Datum value = query_datum(reader, column);
	MemoryContext caller;

	switch (reader->bound[column].type)
	{
		case FLOAT4OID:
			return DatumGetFloat4(value);
		case FLOAT8OID:
			return DatumGetFloat8(value);
		case NUMERICOID:
			caller = MemoryContextSwitchTo(reader->row_memory);
			value = DirectFunctionCall1(numeric_float8, value);
			MemoryContextSwitchTo(caller);
			return DatumGetFloat8(value);
		default:
			return (double) query_integer(reader, column);
	}
}

const char *
query_text(const QueryReader *reader, int column)
{
	Datum value = query_datum(reader, column);
	MemoryContext caller = MemoryContextSwitchTo(reader->row_memory);
	const char *string = reader->bound[column].type == BPCHAROID
							 ? TextDatumGetCString(DirectFunctionCall1(rtrim1, value))
							 : OutputFunctionCall(&reader->bound[column].output, value);

	MemoryContextSwitchTo(caller);
	return string;
}

Point
query_point(const QueryReader *reader, int column)
{
	return *DatumGetPointP(query_datum(reader, column));
}

const PATH *
query_path(const QueryReader *reader, int column)
{
	Datum value = query_datum(reader, column);
	MemoryContext caller = MemoryContextSwitchTo(reader->row_memory);
	PATH *path;

	if (reader->bound[column].type == PATHOID)
		path = DatumGetPathP(value);
	else
	{
		Size size = offsetof(PATH, p) + 2 * sizeof(Point);

		path = palloc0(size);
		SET_VARSIZE(path, size);
		path->npts = 2;
		memcpy(path->p, DatumGetLsegP(value)->p, 2 * sizeof(Point));
	}
	MemoryContextSwitchTo(caller);
	return path;
}
