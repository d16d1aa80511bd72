/*
 * Buffering a file's pieces, and everything to do with its encoding.
 */
#include "postgres.h"

#include "mb/pg_wchar.h"
#include "miscadmin.h"

#include "io/formats/input.h"

#define BLOCK_BYTES (64 * 1024)
#define MAX_LINE_BYTES (16 * 1024)
#define MAGIC_BYTES 16
#define SHOWN_BYTES 60
#define LOADER_HINT "Decompress it, or use spatiotemporal-load."

static int
encoding_named(const char *name)
{
	if (pg_strncasecmp(name, "cp", 2) == 0)
		name = psprintf("windows%s", name + 2);
	if (pg_strcasecmp(name, "us-ascii") == 0 || pg_strcasecmp(name, "utf-8-sig") == 0)
		return PG_UTF8;
	return pg_char_to_encoding(name);
}

static bool
names_utf16(const char *name)
{
	return pg_strncasecmp(name, "utf16", 5) == 0 || pg_strncasecmp(name, "utf-16", 6) == 0;
}

void
input_create(Input *input, PieceSource *source, const char *encoding)
{
	*input = (Input){.source = source, .encoding_option = encoding};
	initStringInfo(&input->raw);
	initStringInfo(&input->buffer);
	if (encoding != NULL && !names_utf16(encoding) && encoding_named(encoding) < 0)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("encoding \"%s\" is not known", encoding),
						errhint("Use a name such as UTF8, UTF16, WIN1252, LATIN1 or SJIS.")));
}

static void
discard_read_bytes(StringInfo bytes)
{
	memmove(bytes->data, bytes->data + bytes->cursor, bytes->len - bytes->cursor + 1);
	bytes->len -= bytes->cursor;
	bytes->cursor = 0;
}

/* Moves up to a block from the source to `raw`. False at the end of the file. */
static bool
take_block(Input *input)
{
	int count;

	CHECK_FOR_INTERRUPTS();
	while (input->piece.length == 0)
		if (!input->source->next(input->source, &input->piece))
			return false;
	count = Min(input->piece.length, BLOCK_BYTES);
	discard_read_bytes(&input->raw);
	appendBinaryStringInfo(&input->raw, input->piece.text, count);
	input->piece = span_after(input->piece, count);
	input->bytes_taken += count;
	return true;
}

static pg_wchar
code_unit(const Input *input, int offset)
{
	const unsigned char *at = (unsigned char *) input->raw.data + input->raw.cursor + offset;

	return input->wide == WIDE_BIG_ENDIAN ? at[0] << 8 | at[1] : at[1] << 8 | at[0];
}

/* Leaves an incomplete character in `raw`. A lone surrogate is refused only if its text is kept. */
static void
decode_utf16(Input *input)
{
	StringInfo raw = &input->raw;

	while (raw->len - raw->cursor >= 2)
	{
		pg_wchar code = code_unit(input, 0);
		unsigned char utf8[4];

		if (is_utf16_surrogate_first(code))
		{
			if (raw->len - raw->cursor < 4)
				return;
			if (is_utf16_surrogate_second(code_unit(input, 2)))
			{
				code = surrogate_pair_to_codepoint(code, code_unit(input, 2));
				raw->cursor += 2;
			}
		}
		raw->cursor += 2;
		unicode_to_utf8(code, utf8);
		appendBinaryStringInfo(&input->buffer, (char *) utf8, pg_utf_mblen(utf8));
	}
}

static void
decode(Input *input)
{
	StringInfo raw = &input->raw;

	if (input->wide != WIDE_NONE)
	{
		decode_utf16(input);
		return;
	}
	appendBinaryStringInfo(&input->buffer, raw->data + raw->cursor, raw->len - raw->cursor);
	raw->cursor = raw->len;
}

static void
refuse_compressed_file(TextSpan start)
{
	static const struct
	{
		const char *magic;
		const char *name;
		const char *hint;
	} kinds[] = {{"\x1f\x8b", "gzip", LOADER_HINT},
				 {"BZh", "bzip2", LOADER_HINT},
				 {"\xfd\x37zX", "xz", LOADER_HINT},
				 {"PK\x03\x04", "zip, or is a spreadsheet's workbook",
				  LOADER_HINT " Save a workbook as CSV."},
				 {"PK\x05\x06", "zip", "The archive is empty."},
				 {"\x28\xb5\x2f\xfd", "zstd", LOADER_HINT},
				 {"\x04\x22\x4d\x18", "lz4", "Decompress it first."},
				 {"7z\xbc\xaf", "7-Zip", "Decompress it first."}};

	for (size_t i = 0; i < lengthof(kinds); i++)
		if (span_starts_with(start, kinds[i].magic))
			ereport(ERROR, (errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
							errmsg("the file is compressed with %s", kinds[i].name),
							errhint("%s", kinds[i].hint)));
}

static const char *
binary_format(TextSpan start)
{
	if (span_starts_with(start, "PAR1\x15"))
		return "Parquet";
	if (span_starts_with(start, "SQLite format 3"))
		return "a GeoPackage or another SQLite database";
	if (start.length >= 4 && memcmp(start.text, "\0\0\x27\x0a", 4) == 0)
		return "a shapefile";
	return NULL;
}

static void
refuse_binary_file(TextSpan start)
{
	refuse_compressed_file(start);
	if (binary_format(start) != NULL)
		ereport(ERROR, (errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
						errmsg("the file is %s", binary_format(start)),
						errhint("spatiotemporal-load reads Parquet with pyarrow, and GeoPackages "
								"and shapefiles with GDAL.")));
	if (start.length >= 12 && memcmp(start.text + 8, ".FIT", 4) == 0)
		ereport(ERROR, (errcode(ERRCODE_BAD_COPY_FILE_FORMAT), errmsg("the file is Garmin's FIT"),
						errhint("Export it as TCX or GPX.")));
	if (start.length >= 4 &&
		(memcmp(start.text, "\xff\xfe\0\0", 4) == 0 || memcmp(start.text, "\0\0\xfe\xff", 4) == 0))
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED), errmsg("UTF-32 is not supported"),
						errhint("Save the file as UTF-8.")));
}

/* A byte-order mark is believed before the option. UTF-16 without one shows in its zero bytes. */
static void
detect_encoding(Input *input)
{
	TextSpan start = {input->raw.data, input->raw.len};
	const char *option = input->encoding_option;

	refuse_binary_file(start);
	input->encoding = PG_UTF8;
	input->wide = WIDE_NONE;
	if (span_starts_with(start, "\xef\xbb\xbf"))
		input->raw.cursor = 3;
	else if (span_starts_with(start, "\xff\xfe") || span_starts_with(start, "\xfe\xff"))
	{
		input->wide = start.text[0] == '\xff' ? WIDE_LITTLE_ENDIAN : WIDE_BIG_ENDIAN;
		input->raw.cursor = 2;
	}
	else if (start.length >= 4 && start.text[0] == '\0' && start.text[2] == '\0')
		input->wide = WIDE_BIG_ENDIAN;
	else if (start.length >= 4 && start.text[1] == '\0' && start.text[3] == '\0')
		input->wide = WIDE_LITTLE_ENDIAN;
	else if (option != NULL && names_utf16(option))
		input->wide = strpbrk(option, "bB") ? WIDE_BIG_ENDIAN : WIDE_LITTLE_ENDIAN;
	else if (option != NULL)
		input->encoding = encoding_named(option);
}

/* Goes to the beginning of the file, also for a second reading. */
void
input_start(Input *input)
{
	input->source->rewind(input->source);
	input->piece.length = 0;
	input->exhausted = false;
	input->bytes_taken = 0;
	input->line = 1;
	resetStringInfo(&input->raw);
	resetStringInfo(&input->buffer);
	while (input->raw.len < MAGIC_BYTES && !input->exhausted)
		input->exhausted = !take_block(input);
	detect_encoding(input);
	decode(input);
}

TextSpan
input_peek(Input *input, int wanted)
{
	StringInfo buffer = &input->buffer;

	while (buffer->len - buffer->cursor < wanted && !input->exhausted)
	{
		if (buffer->cursor > 0)
			discard_read_bytes(buffer);
		input->exhausted = !take_block(input);
		decode(input);
		if (input->exhausted && input->raw.cursor < input->raw.len)
			ereport(ERROR, (errcode(ERRCODE_CHARACTER_NOT_IN_REPERTOIRE),
							errmsg("the file ends in the middle of a UTF-16 character")));
	}
	return (TextSpan){buffer->data + buffer->cursor, buffer->len - buffer->cursor};
}

void
input_skip(Input *input, int count)
{
	while (count-- > 0)
		input_take(input);
}

bool
input_skip_if(Input *input, const char *expected)
{
	int length = strlen(expected);

	if (!span_starts_with(input_peek(input, length), expected))
		return false;
	input_skip(input, length);
	return true;
}

void
input_skip_spaces(Input *input)
{
	while (is_space(input_look(input)))
		input_take(input);
}

bool
input_next_line(Input *input, TextSpan *line, int64 *number)
{
	TextSpan text;
	int length = 0;

	input_skip_spaces(input);
	text = input_peek(input, MAX_LINE_BYTES + 1);
	while (length < text.length && text.text[length] != '\n' && text.text[length] != '\r')
		length++;
	if (length > MAX_LINE_BYTES)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("line %lld: the line is longer than %d kB", (long long) input->line,
							   MAX_LINE_BYTES / 1024)));
	*line = span_trim((TextSpan){text.text, length});
	*number = input->line;
	input->buffer.cursor += length;
	return length > 0;
}

void
input_declare_encoding(Input *input, const char *name)
{
	if (input->encoding_option == NULL && input->wide == WIDE_NONE && encoding_named(name) >= 0)
		input->encoding = encoding_named(name);
}

bool
input_is_text(const Input *input, TextSpan span)
{
	return pg_encoding_verifymbstr(input->encoding, span.text, span.length) == span.length;
}

char *
input_convert(const Input *input, TextSpan span, int64 line)
{
	int valid = pg_encoding_verifymbstr(input->encoding, span.text, span.length);

	if (valid < span.length)
	{
		int from = Max(valid - SHOWN_BYTES / 2, 0);

		for (int i = 0; i < valid; i++)
			line += span.text[i] == '\n';
		ereport(ERROR,
				(errcode(ERRCODE_CHARACTER_NOT_IN_REPERTOIRE),
				 errmsg("line %lld: \"%s\" is not text in the encoding %s", (long long) line,
						span_shown(span_after(span, from)), pg_encoding_to_char(input->encoding)),
				 errhint("Name the file's code page, as in encoding => 'WIN1252'.")));
	}
	return pg_any_to_server(pnstrdup(span.text, span.length), span.length, input->encoding);
}

/* In any letter case. */
bool
span_is(TextSpan span, const char *word)
{
	return strlen(word) == (size_t) span.length &&
		   pg_strncasecmp(span.text, word, span.length) == 0;
}

bool
span_has_digit(TextSpan span)
{
	for (int i = 0; i < span.length; i++)
		if (is_digit(span.text[i]))
			return true;
	return false;
}

/* The start of a span for a message, in ASCII whatever its bytes are. */
char *
span_shown(TextSpan span)
{
	StringInfoData shown;

	initStringInfo(&shown);
	for (int i = 0; i < Min(span.length, SHOWN_BYTES); i++)
	{
		unsigned char byte = span.text[i];

		if (byte >= ' ' && byte <= '~')
			appendStringInfoChar(&shown, byte);
		else
			appendStringInfo(&shown, "\\x%02x", byte);
	}
	if (span.length > SHOWN_BYTES)
		appendStringInfoString(&shown, "...");
	return shown.data;
}
