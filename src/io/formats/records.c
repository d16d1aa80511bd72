/*
 * Records and fields as in RFC 4180, with any line end and with spaces around quotes.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"
#include "port/pg_bswap.h"

#include "base/array.h"
#include "io/formats/records.h"

#define MAX_RECORD_MEGABYTES 32
#define EACH_BYTE(byte) (UINT64CONST(0x0101010101010101) * (byte))
#define USUAL_FIELDS 32
#define MAX_FIELDS (4 * 1024 * 1024)

typedef enum SplitResult
{
	SPLIT_COMPLETE,
	SPLIT_UNFINISHED, /* the text ended before a line end */
	SPLIT_OPEN_QUOTE
} SplitResult;

/* The text is followed by a readable byte, which is never taken for part of it. */
typedef struct Splitter
{
	const char *next;
	const char *end;
	char delimiter;
	int line_ends;
} Splitter;

void
record_create(FileRecord *record)
{
	*record = (FileRecord){0};
	/* Allocated now, since rows are read in a context that does not last. */
	array_reserve(record->fields, record->capacity, USUAL_FIELDS);
	initStringInfo(&record->unquoted);
}

static inline void
add_field(FileRecord *record, TextSpan field)
{
	if (unlikely(record->count >= MAX_FIELDS))
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("line %lld: the row has more than %d fields",
							   (long long) record->line, MAX_FIELDS)));
	*array_append(record->fields, record->count, record->capacity) = span_trim(field);
}

static inline bool
ends_field(char byte, char delimiter)
{
	return byte == delimiter || byte == '\n' || byte == '\r' || (byte == '\t' && delimiter == ' ');
}

static void
skip_padding(Splitter *splitter)
{
	while (splitter->next < splitter->end &&
		   (*splitter->next == ' ' || (*splitter->next == '\t' && splitter->delimiter != '\t')))
		splitter->next++;
}

static TextSpan
take_plain(Splitter *splitter)
{
	const char *start = splitter->next;
	const char *next = start;
	const char *end = splitter->end;
	char delimiter = splitter->delimiter;

	/* Every byte that ends a field, but for the delimiter, is a control character. */
	while (next < end && *next != delimiter &&
		   ((uint8) *next >= ' ' || !ends_field(*next, delimiter)))
		next++;
	splitter->next = next;
	return (TextSpan){start, next - start};
}

/*
 * Text after the closing quote belongs to the field, as in "Big" Joe. If line ends came first, it
 * shows instead that a stray quote has swallowed other rows.
 */
static SplitResult
take_quoted(Splitter *splitter, FileRecord *record)
{
	StringInfo text = &record->unquoted;
	int start = text->len;
	int line_ends = splitter->line_ends;
	TextSpan rest;

	for (splitter->next++;; splitter->next++)
	{
		char byte = *splitter->next;

		if (splitter->next == splitter->end)
			return SPLIT_UNFINISHED;
		if (byte == '"' && (++splitter->next == splitter->end || *splitter->next != '"'))
			break;
		splitter->line_ends += byte == '\n' || (byte == '\r' && splitter->next[1] != '\n');
		text->data[text->len++] = byte;
	}
	rest = take_plain(splitter);
	if (splitter->line_ends > line_ends && span_trim(rest).length > 0)
		return SPLIT_OPEN_QUOTE;
	memcpy(text->data + text->len, rest.text, rest.length);
	text->len += rest.length;
	add_field(record, (TextSpan){text->data + start, text->len - start});
	return SPLIT_COMPLETE;
}

/* Stops on the line end. With `is_last`, the end of the text is one too. */
static SplitResult
split(Splitter *splitter, FileRecord *record, bool is_last)
{
	record->count = 0;
	record->unquoted.len = 0;

	/* Fields point into this buffer, so it must not move. */
	if (record->unquoted.maxlen <= splitter->end - splitter->next)
		enlargeStringInfo(&record->unquoted, splitter->end - splitter->next);
	for (;;)
	{
		skip_padding(splitter);
		if (splitter->next < splitter->end && *splitter->next == '"')
		{
			SplitResult result = take_quoted(splitter, record);

			if (result != SPLIT_COMPLETE)
				return is_last ? SPLIT_OPEN_QUOTE : result;
		}
		else
			add_field(record, take_plain(splitter));
		if (splitter->delimiter == ' ')
			skip_padding(splitter);
		if (splitter->next == splitter->end)
			return is_last ? SPLIT_COMPLETE : SPLIT_UNFINISHED;
		if (*splitter->next == '\n' || *splitter->next == '\r')
			return SPLIT_COMPLETE;
		if (splitter->delimiter != ' ')
			splitter->next++;
	}
}

bool
record_try(FileRecord *record, TextSpan line, char delimiter)
{
	Splitter splitter = {line.text, line.text + line.length, delimiter, 0};

	return split(&splitter, record, true) == SPLIT_COMPLETE;
}

static int
line_end_length(TextSpan text)
{
	return span_starts_with(text, "\r\n") ? 2 : Min(text.length, 1);
}

/* The high bit of each of eight bytes that equals `byte`. */
static inline uint64
bytes_equal(uint64 word, char byte)
{
	uint64 differences = word ^ EACH_BYTE((uint8) byte);

	return ~(((differences & EACH_BYTE(0x7F)) + EACH_BYTE(0x7F)) | differences | EACH_BYTE(0x7F));
}

/*
 * A short cut, eight bytes at a time, for a line without quotes that ends well inside the text.
 * Returns its length with its line end, or 0 if it is no such line.
 */
static inline int
split_plain(FileRecord *record, TextSpan text, char delimiter)
{
	int start = 0;

	record->count = 0;
	for (int offset = 0; offset + (int) sizeof(uint64) < text.length; offset += sizeof(uint64))
	{
		uint64 word;

		memcpy(&word, text.text + offset, sizeof(word));
#ifdef WORDS_BIGENDIAN
		word = pg_bswap64(word);
#endif
		for (uint64 marks = bytes_equal(word, delimiter) | bytes_equal(word, '"') |
							bytes_equal(word, '\n') | bytes_equal(word, '\r');
			 marks != 0; marks &= marks - 1)
		{
			int end = offset + pg_rightmost_one_pos64(marks) / 8;

			if (text.text[end] == '"')
				return 0;
			add_field(record, (TextSpan){text.text + start, end - start});
			start = end + 1;
			if (text.text[end] != delimiter)
				return start + (text.text[end] == '\r' && text.text[start] == '\n');
		}
	}
	return 0;
}

bool
record_read(FileRecord *record, Input *input, char delimiter)
{
	TextSpan text = {input->buffer.data + input->buffer.cursor,
					 input->buffer.len - input->buffer.cursor};
	int plain_length;

	record->line = input->line;
	plain_length = delimiter != ' ' ? split_plain(record, text, delimiter) : 0;
	if (likely(plain_length > 0))
	{
		input->buffer.cursor += plain_length;
		input->line++;
		return true;
	}
	text = input_peek(input, 1);
	while (text.length > 0)
	{
		Splitter splitter = {text.text, text.text + text.length, delimiter, 0};
		SplitResult result = split(&splitter, record, input->exhausted);
		int used = splitter.next - text.text;

		if (result == SPLIT_OPEN_QUOTE)
			ereport(ERROR,
					(errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
					 errmsg("line %lld: a quote is never closed", (long long) record->line)));

		/* A last CR may be half of a CRLF. */
		if (result == SPLIT_COMPLETE && (used + 1 < text.length || input->exhausted))
		{
			input->buffer.cursor += used + line_end_length(span_after(text, used));
			input->line += splitter.line_ends + 1;
			return true;
		}
		if (text.length > MAX_RECORD_MEGABYTES << 20)
			ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
							errmsg("line %lld: the row is longer than %d MB",
								   (long long) record->line, MAX_RECORD_MEGABYTES),
							errhint("Look for a quote that is never closed.")));
		text = input_peek(input, Min(2 * text.length, (MAX_RECORD_MEGABYTES << 20) + 1));
	}
	return false;
}

TextSpan
take_line(TextSpan *text)
{
	TextSpan line = {text->text, 0};

	while (line.length < text->length && line.text[line.length] != '\n' &&
		   line.text[line.length] != '\r')
		line.length++;
	*text = span_after(*text, line.length);
	*text = span_after(*text, line_end_length(*text));
	return line;
}

/* The number of fields up to the last that holds anything. */
int
record_filled_count(const FileRecord *record)
{
	int count = record->count;

	while (count > 0 && record->fields[count - 1].length == 0)
		count--;
	return count;
}

/* Also true of the end-of-file mark that DOS programs write. */
bool
record_is_empty(const FileRecord *record)
{
	int filled = record_filled_count(record);

	return filled == 0 || (filled == 1 && span_is(record->fields[0], "\x1a"));
}
