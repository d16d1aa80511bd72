/*
 * The bytes of a file as a stream, in bounded memory. UTF-16 arrives as UTF-8; any other encoding
 * is left alone, since every format's syntax is ASCII, and only the text that is kept is converted.
 */
#ifndef FORMATS_INPUT_H
#define FORMATS_INPUT_H

#include "lib/stringinfo.h"

/* Some bytes of the file, without a terminator. */
typedef struct TextSpan
{
	const char *text;
	int length;
} TextSpan;

/* Where the bytes come from: pieces of any size, each valid until the next is asked for. */
typedef struct PieceSource
{
	void (*rewind)(struct PieceSource *source);
	bool (*next)(struct PieceSource *source, TextSpan *piece);
} PieceSource;

typedef enum WideForm
{
	WIDE_NONE,
	WIDE_LITTLE_ENDIAN,
	WIDE_BIG_ENDIAN
} WideForm;

typedef struct Input
{
	PieceSource *source;
	const char *encoding_option; /* or NULL */
	int encoding;				 /* of the buffer's bytes */
	WideForm wide;
	TextSpan piece;		   /* what is left of the current piece */
	StringInfoData raw;	   /* taken from pieces and not yet decoded */
	StringInfoData buffer; /* decoded; unread from its cursor on */
	bool exhausted;		   /* the buffer holds all that is left */
	int64 bytes_taken;
	int64 line; /* of the cursor, from 1 */
} Input;

extern void input_create(Input *input, PieceSource *source, const char *encoding);
extern void input_start(Input *input);

/* Buffers at least `wanted` unread bytes, or all that are left. Earlier spans become invalid. */
extern TextSpan input_peek(Input *input, int wanted);
extern void input_skip(Input *input, int count);
extern bool input_skip_if(Input *input, const char *expected);
extern void input_skip_spaces(Input *input);

/* The next line that is not empty, trimmed, and its number. Valid until the input is used again. */
extern bool input_next_line(Input *input, TextSpan *line, int64 *number);

/* Follows what a file declares about itself, unless the caller or a byte-order mark has spoken. */
extern void input_declare_encoding(Input *input, const char *name);

/* A string in the database's encoding, or an error that names the line and the option. */
extern char *input_convert(const Input *input, TextSpan span, int64 line);
extern bool input_is_text(const Input *input, TextSpan span);

extern bool span_is(TextSpan span, const char *word);
extern bool span_has_digit(TextSpan span);
extern char *span_shown(TextSpan span);

static inline TextSpan
span_of(const char *string)
{
	return (TextSpan){string, (int) strlen(string)};
}

static inline TextSpan
span_after(TextSpan span, int count)
{
	return (TextSpan){span.text + count, span.length - count};
}

static inline bool
span_starts_with(TextSpan span, const char *prefix)
{
	size_t length = strlen(prefix);

	return (size_t) span.length >= length && memcmp(span.text, prefix, length) == 0;
}

/* The C library's classes depend on the locale, and a file's syntax does not. */
static inline bool
is_digit(int byte)
{
	return byte >= '0' && byte <= '9';
}

static inline bool
is_letter(int byte)
{
	return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

static inline bool
is_space(int byte)
{
	return byte == ' ' || byte == '\t' || byte == '\n' || byte == '\r';
}

/* Fixed-width exports pad with zero bytes. */
static inline TextSpan
span_trim(TextSpan span)
{
	if (likely(span.length > 0 && (uint8) span.text[0] > ' ' &&
			   (uint8) span.text[span.length - 1] > ' '))
		return span;
	while (span.length > 0 && is_space(span.text[0]))
		span = span_after(span, 1);
	while (span.length > 0 &&
		   (is_space(span.text[span.length - 1]) || span.text[span.length - 1] == '\0'))
		span.length--;
	return span;
}

/* The value of exactly `count` digits at an offset, at most 9 of them, or -1. */
static inline int
span_digits(TextSpan span, int offset, int count)
{
	int value = 0;

	for (int i = offset; i < offset + count; i++)
	{
		if (i >= span.length || !is_digit(span.text[i]))
			return -1;
		value = value * 10 + (span.text[i] - '0');
	}
	return value;
}

/* The next byte, or EOF. */
static inline int
input_look(Input *input)
{
	if (input->buffer.cursor == input->buffer.len && input_peek(input, 1).length == 0)
		return EOF;
	return (unsigned char) input->buffer.data[input->buffer.cursor];
}

static inline int
input_take(Input *input)
{
	int byte = input_look(input);

	if (byte == EOF)
		return EOF;
	input->buffer.cursor++;
	if (byte == '\n' || (byte == '\r' && input_look(input) != '\n'))
		input->line++;
	return byte;
}

#endif
