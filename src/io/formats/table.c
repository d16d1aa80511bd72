/*
 * Detecting a table by trying each delimiter on each of the file's first lines.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/memutils.h"

#include "io/formats/table.h"

#define SAMPLE_BYTES (256 * 1024)
#define SAMPLE_LINES 1000
#define TITLE_REACH 10

static void
refuse_rivals(const FileRecord *header, const ColumnRole *role, int first, int second)
{
	ereport(ERROR, (errcode(ERRCODE_AMBIGUOUS_COLUMN),
					errmsg("line %lld: columns %d (\"%s\") and %d (\"%s\") are ambiguous",
						   (long long) header->line, first + 1, span_shown(header->fields[first]),
						   second + 1, span_shown(header->fields[second])),
					role->option ? errhint("Choose one with %s.", role->option) : 0));
}

int
column_for_role(const FileRecord *header, const ColumnRole *role, bool is_final)
{
	int found = NO_COLUMN;

	for (const char *const *names = role->names; *names != NULL && found == NO_COLUMN; names++)
		for (int column = 0; column < header->count; column++)
		{
			bool matches = name_is_among(header->fields[column], *names);

			if (matches && found == NO_COLUMN)
				found = column;
			else if (matches && is_final)
				refuse_rivals(header, role, found, column);
		}
	return found;
}

int
column_for_words(const FileRecord *header, const ColumnRole *role, bool is_final)
{
	int found = NO_COLUMN;

	for (const char *const *words = role->words; *words != NULL && found == NO_COLUMN; words++)
		for (int column = 0; column < header->count; column++)
		{
			TextSpan name = header->fields[column];
			bool matches = name_has_word(name, *words) && !name_has_word(name, role->unless) &&
						   (role->with == NULL || name_has_word(name, role->with));

			if (matches && found == NO_COLUMN)
				found = column;
			else if (matches && is_final)
				refuse_rivals(header, role, found, column);
		}
	return found;
}

/* From 0, or NO_COLUMN if the option is absent or is a name. */
int
column_number(const char *option)
{
	size_t digits = option == NULL ? 0 : strspn(option, "0123456789");

	if (digits == 0 || digits > 6 || option[digits] != '\0')
		return NO_COLUMN;
	return (int) strtol(option, NULL, 10) - 1;
}

/* The very name is preferred to one that differs in case, and that to one of other punctuation. */
int
column_for_option(const Reader *reader, const FileRecord *header, const char *option, bool is_final)
{
	int number = column_number(option);
	TextSpan name = span_of(pg_server_to_any(option, strlen(option), reader->input.encoding));
	const char *const keys[] = {column_key(name), NULL};
	ColumnRole role = {NULL, keys};

	if (number != NO_COLUMN)
		return number < header->count ? number : NO_COLUMN;
	for (int column = 0; column < header->count; column++)
		if (header->fields[column].length == name.length &&
			memcmp(header->fields[column].text, name.text, name.length) == 0)
			return column;
	for (int column = 0; column < header->count; column++)
		if (span_is(header->fields[column], name.text))
			return column;
	return column_for_role(header, &role, is_final);
}

/* Spaces do not delimit "Lcl Date, Lcl Time, Latitude, Longitude". */
static bool
cuts_a_list(const FileRecord *record)
{
	int commas = 0;

	for (const TextSpan *field = record->fields; field < record->fields + record->count; field++)
		commas += field->length > 0 && field->text[field->length - 1] == ',';
	return commas >= 2;
}

/* The delimiter with which a line passes a test, or 0. */
static char
find_delimiter(const Reader *reader, FileRecord *record, TextSpan line, LineTest test)
{
	char stated[2] = {reader->options.delimiter, '\0'};

	for (const char *next = stated[0] ? stated : USUAL_DELIMITERS; test != NULL && *next; next++)
	{
		MemoryContext caller;
		bool passes;

		CHECK_FOR_INTERRUPTS();
		if (!record_try(record, line, *next) || (*next == ' ' && !stated[0] && cuts_a_list(record)))
			continue;
		caller = MemoryContextSwitchTo(reader->row_memory);
		passes = test(reader, record);
		MemoryContextSwitchTo(caller);
		MemoryContextReset(reader->row_memory);
		if (passes)
			return *next;
	}
	return 0;
}

static void
keep_header(Table *table, TextSpan line, int64 number)
{
	char *copy = palloc0(line.length + 1);

	memcpy(copy, line.text, line.length);
	record_try(&table->header, (TextSpan){copy, line.length}, table->delimiter);
	table->header.line = number;
}

/* "# time x y" is a header too; with spaces between, the mark would count as a column. */
static TextSpan
without_comment_mark(TextSpan line)
{
	return span_starts_with(line, "# ") ? span_after(line, 2) : line;
}

/* A title can read like a header: "Positions by time, lat and lon". The real one then follows. */
static bool
precedes_header(const Reader *reader, Table *table, TextSpan rest, LineTest is_header)
{
	for (int i = 0; i < TITLE_REACH && rest.length > 0; i++)
	{
		TextSpan line = without_comment_mark(take_line(&rest));

		if (find_delimiter(reader, &table->header, line, is_header) != 0)
			return true;
		if (record_try(&table->header, line, table->delimiter) && table->header.count >= 3)
			for (int column = 1; column < table->header.count; column++)
				if (is_number(table->header.fields[column]))
					return false;
	}
	return false;
}

bool
table_find(Table *table, Reader *reader, LineTest is_header, LineTest is_first_row)
{
	TextSpan sample = table_sample(reader);
	TextSpan rest = sample;
	int title_lines = 0;

	record_create(&table->header);
	for (int number = 1; number <= SAMPLE_LINES && rest.length > 0; number++)
	{
		TextSpan line = take_line(&rest);

		if (span_trim(line).length == 0)
			continue;
		table->delimiter =
			find_delimiter(reader, &table->header, without_comment_mark(line), is_header);
		if (table->delimiter != 0 && precedes_header(reader, table, rest, is_header))
			table->delimiter = 0;
		table->has_header = table->delimiter != 0;
		if (!table->has_header && line.text[0] != '#')
			table->delimiter = find_delimiter(reader, &table->header, line, is_first_row);
		if (table->delimiter != 0)
		{
			keep_header(table, without_comment_mark(line), number);
			input_skip(&reader->input, (table->has_header ? rest.text : line.text) - sample.text);
			reader->found.title_lines = title_lines;
			return true;
		}
		title_lines++;
	}
	return false;
}

TextSpan
table_sample(Reader *reader)
{
	return input_peek(&reader->input, SAMPLE_BYTES);
}

void
table_refuse_unless_empty(Reader *reader, const char *problem, const char *hint)
{
	TextSpan rest = table_sample(reader);
	TextSpan first = span_of("");
	int number = 0;

	for (; span_trim(first).length == 0 && rest.length > 0; number++)
		first = take_line(&rest);
	if (span_trim(first).length == 0 && reader->input.exhausted)
		return;
	ereport(ERROR,
			(errcode(ERRCODE_BAD_COPY_FILE_FORMAT), errmsg("line %d: %s", number, problem),
			 errdetail("The file starts with \"%s\".", span_shown(first)), errhint("%s", hint)));
}

/* Files that were joined end to end repeat it, perhaps after a byte-order mark. */
static bool
repeats_header(const Table *table, const FileRecord *row)
{
	if (!table->has_header || row->count != table->header.count)
		return false;
	for (int column = 1; column < row->count; column++)
		if (row->fields[column].length != table->header.fields[column].length ||
			memcmp(row->fields[column].text, table->header.fields[column].text,
				   row->fields[column].length) != 0)
			return false;
	return true;
}

/* An id may start with "#", so a full row is no comment. */
static bool
is_comment(const Table *table, const FileRecord *row)
{
	TextSpan first = row->fields[0];

	if (likely(first.length == 0 || (first.text[0] != '#' && first.text[0] != '`')))
		return false;
	return span_starts_with(first, "```") || span_is(first, "#") ||
		   (span_starts_with(first, "#") && row->count != table->header.count);
}

bool
table_next(const Table *table, Reader *reader, FileRecord *row)
{
	while (reader_continues(reader) && record_read(row, &reader->input, table->delimiter))
		if (!record_is_empty(row) && !is_comment(table, row) && !repeats_header(table, row))
			return true;
	return false;
}

/* Semicolons are the delimiter where the comma is the decimal mark, which settles "1,234". */
void
table_end(const Table *table, Reader *reader)
{
	if (table->delimiter == ';' && reader->numbers.mark == 0 && reader->numbers.point_line == 0)
		reader->numbers.mark = ',';
}

/* A field too many or too few moves the others, perhaps a speed into the place of a latitude. */
bool
table_check_width(const Table *table, Reader *reader, const FileRecord *row)
{
	const FileRecord *header = &table->header;

	if (row->count == header->count ||
		(row->count >= record_filled_count(header) && record_filled_count(row) <= header->count))
		return true;
	reader_refuse(reader, row->line,
				  psprintf("the row has %d fields, but line %lld has %d", row->count,
						   (long long) header->line, header->count),
				  "Check the delimiter, and quote values that contain it.");
	return false;
}
