/*
 * Flattening records: {"position": {"lat": 1}} has the column "position.lat". The columns are
 * chosen once they suffice. A later key that changes the choice has the file read again.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"

#include "base/array.h"
#include "io/formats/json_access.h"
#include "io/formats/json_records.h"
#include "io/formats/rows.h"

#define MAX_KEYS 1000
#define MAX_NESTING 8
#define FIX_LISTS "points positions locations track path trace fixes"

struct JsonRecords
{
	RowParser rows;
	FileRecord row;
	int next_key; /* records mostly have their keys in one order */
	int keys_at_choice;
	bool has_columns;
};

static void
add_key(JsonRecords *records, const char *key)
{
	FileRecord *header = &records->rows.table.header;

	*array_append(header->fields, header->count, header->capacity) = span_of(key);
	*array_append(records->row.fields, records->row.count, records->row.capacity) = span_of("");
}

JsonRecords *
json_records_create(Reader *reader)
{
	MemoryContext caller = MemoryContextSwitchTo(reader->memory);
	JsonRecords *records = palloc0(sizeof(JsonRecords));
	ListCell *cell;

	records->rows.reader = reader;
	records->rows.table.has_header = records->rows.table.is_converted = true;
	record_create(&records->rows.table.header);
	record_create(&records->row);
	foreach (cell, reader->settled.keys)
		add_key(records, lfirst(cell));
	reader->readings.decimal_mark = '.';
	MemoryContextSwitchTo(caller);
	return records;
}

static int
column_of_key(JsonRecords *records, const char *key)
{
	Reader *reader = records->rows.reader;
	const FileRecord *header = &records->rows.table.header;
	MemoryContext caller;

	for (int tried = 0; tried < header->count; tried++)
	{
		int column = records->next_key++ % header->count;

		records->next_key %= header->count;
		if (strcmp(header->fields[column].text, key) == 0)
			return column;
	}
	if (header->count == MAX_KEYS)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("line %lld: the records have more than %d different keys",
							   (long long) records->row.line, MAX_KEYS)));
	caller = MemoryContextSwitchTo(reader->memory);
	reader->settled.keys = lappend(reader->settled.keys, pstrdup(key));
	add_key(records, llast(reader->settled.keys));
	MemoryContextSwitchTo(caller);
	return header->count - 1;
}

static void
set_field(JsonRecords *records, const char *key, TextSpan text)
{
	int column = column_of_key(records, key);

	records->row.fields[column] = text;
}

/* The first three, with what is given before, between and after them. */
static TextSpan
numbers_text(JsonbContainer *array, const char *before, const char *between, const char *after)
{
	StringInfoData text;

	initStringInfo(&text);
	for (uint32 i = 0; i < Min(size_of(array), 3); i++)
	{
		TextSpan number = as_field(element(array, i));

		appendStringInfo(&text, "%s%.*s", i > 0 ? between : before, number.length, number.text);
	}
	appendStringInfoString(&text, after);
	return (TextSpan){text.data, text.len};
}

/* Empty unless it is an array of two or three numbers. */
static TextSpan
position_text(JsonbContainer *array)
{
	JsonbValue *x = element(array, 0);

	if (size_of(array) < 2 || size_of(array) > 4 || x->type != jbvNumeric)
		return span_of("");
	return numbers_text(array, "[", ",", "]");
}

/* As WKT, so that it is never taken for latitude and longitude. */
static TextSpan
point_text(JsonbContainer *geometry)
{
	JsonbContainer *position = array_at(geometry, "coordinates");

	return size_of(position) > 0 ? numbers_text(position, "POINT(", " ", ")") : span_of("");
}

/* Returns the list of fixes, if the object is a whole track. */
static JsonbContainer *
set_members(JsonRecords *records, JsonbContainer *object, const char *prefix, int depth)
{
	JsonbIterator *iterator = JsonbIteratorInit(object);
	JsonbContainer *fixes = NULL;
	JsonbValue value;
	char *key = NULL;

	while (next_member(&iterator, &key, &value))
	{
		const char *path = depth > 0 ? psprintf("%s.%s", prefix, key) : key;

		CHECK_FOR_INTERRUPTS();
		if (value.type != jbvBinary)
			set_field(records, path, as_field(&value));
		else if (has_type(as_object(&value), "Point"))
			set_field(records, path, point_text(as_object(&value)));
		else if (as_object(&value) != NULL && depth < MAX_NESTING)
			set_members(records, as_object(&value), path, depth + 1);
		else if (position_text(as_array(&value)).length > 0)
			set_field(records, path, position_text(as_array(&value)));
		else if (as_object(element(as_array(&value), 0)) != NULL &&
				 name_is_among(span_of(key), FIX_LISTS))
			fixes = as_array(&value);
	}
	return fixes;
}

/* Its geometry is the position, whatever its properties are called. */
static void
set_feature(JsonRecords *records, JsonbContainer *feature)
{
	ReadOptions *options = &records->rows.reader->options;

	if (options->x_column == NULL && options->y_column == NULL)
		options->x_column = options->y_column = "geometry";
	if (object_at(feature, "properties") != NULL)
		set_members(records, object_at(feature, "properties"), "", 0);
	set_field(records, "geometry", point_text(object_at(feature, "geometry")));
	if (member(feature, "id") != NULL && !records->rows.reader->settled.has_numbered_features)
		set_field(records, "feature id", as_field(member(feature, "id")));
}

static bool
are_same_columns(const FixColumns *a, const FixColumns *b)
{
	return a->id == b->id && a->time == b->time && a->date == b->date && a->x == b->x &&
		   a->y == b->y && a->validity == b->validity &&
		   memcmp(a->parts, b->parts, sizeof(a->parts)) == 0;
}

static bool
has_enough_columns(const Reader *reader, const FileRecord *header)
{
	const char *id = reader->options.id_column;

	return has_telling_names(reader, header) &&
		   (id == NULL || *id == '\0' || column_for_option(reader, header, id, false) != NO_COLUMN);
}

static void
choose_columns(JsonRecords *records)
{
	RowParser *rows = &records->rows;
	Reader *reader = rows->reader;
	FixColumns columns;

	records->keys_at_choice = rows->table.header.count;
	rows->table.header.line = records->row.line;
	if (records->has_columns)
	{
		choose_fix_columns(reader, &rows->table, &columns);
		reader->must_read_again |= !are_same_columns(&columns, &rows->columns);
	}
	else if (has_enough_columns(reader, &rows->table.header))
	{
		rows_begin(rows);
		records->has_columns = true;
	}
}

static void
add_row(JsonRecords *records)
{
	if (records->keys_at_choice < records->rows.table.header.count)
		choose_columns(records);
	if (records->has_columns)
		rows_add(&records->rows, &records->row);
	else
		reader_drop(records->rows.reader, DROP_NO_POSITION, records->row.line);
}

/* Each fix has the members of its track too. */
static void
add_fix_list(JsonRecords *records, JsonbContainer *fixes)
{
	FileRecord *row = &records->row;
	int shared_count = row->count;
	TextSpan *shared = array_new(TextSpan, shared_count + 1);

	memcpy(shared, row->fields, shared_count * sizeof(TextSpan));
	for (uint32 i = 0; i < size_of(fixes) && reader_continues(records->rows.reader); i++)
	{
		JsonbContainer *fix = as_object(element(fixes, i));

		for (int column = 0; column < row->count; column++)
			row->fields[column] = column < shared_count ? shared[column] : span_of("");
		if (fix != NULL)
			set_members(records, fix, "", 0);
		add_row(records);
	}
}

void
json_records_add(JsonRecords *records, JsonbContainer *object, int64 line)
{
	JsonbContainer *fixes = NULL;

	records->row.line = line;
	for (int column = 0; column < records->row.count; column++)
		records->row.fields[column] = span_of("");
	if (is_feature(object) && member(object, "geometry") != NULL)
		set_feature(records, object);
	else
		fixes = set_members(records, object, "", 0);
	if (fixes != NULL)
		add_fix_list(records, fixes);
	else
		add_row(records);
}

void
json_records_end(JsonRecords *records)
{
	RowParser *rows = &records->rows;

	if (!reader_continues(rows->reader))
		return;
	if (!records->has_columns)
		rows_begin(rows);

	/* Features are numbered by most programs that write them. */
	if (rows_are_numbered(rows) &&
		span_is(rows->table.header.fields[rows->columns.id], "feature id"))
	{
		rows->reader->settled.keys = NIL;
		rows->reader->settled.has_numbered_features = rows->reader->must_read_again = true;
		return;
	}
	rows_end(rows);
}
