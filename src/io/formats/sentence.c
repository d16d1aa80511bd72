/*
 * Checking a sentence and its tag block, and cutting them into fields.
 */
#include "postgres.h"

#include "io/formats/sentence.h"

#define ADDRESS_BYTES 5
#define EPOCH_DIGITS 10

/* Takes the text up to a byte, and that byte. */
static TextSpan
take_until(TextSpan *text, char end)
{
	const char *found = memchr(text->text, end, text->length);
	TextSpan taken = {text->text, found != NULL ? found - text->text : text->length};

	*text = span_after(*text, taken.length + (found != NULL));
	return taken;
}

/* Takes what a checksum covers, and the checksum. False if that is wrong. */
static bool
take_checked(TextSpan *text, TextSpan *body)
{
	bool has_checksum = memchr(text->text, '*', text->length) != NULL;
	uint8 sum = 0;
	char expected[3];

	*body = take_until(text, '*');
	if (!has_checksum)
		return true;
	for (int i = 0; i < body->length; i++)
		sum ^= (uint8) body->text[i];
	expected[0] = "0123456789ABCDEF"[sum >> 4];
	expected[1] = "0123456789ABCDEF"[sum & 15];
	expected[2] = '\0';
	if (text->length < 2 || !span_is((TextSpan){text->text, 2}, expected))
		return false;
	*text = span_after(*text, 2);
	return true;
}

static bool
parse_tag_block(TextSpan block, Sentence *sentence)
{
	TextSpan tags;

	if (!take_checked(&block, &tags))
		return false;
	while (tags.length > 0)
	{
		TextSpan tag = take_until(&tags, ',');

		if (span_starts_with(tag, "c:"))
			sentence->time = span_after(tag, 2);
	}
	return true;
}

static bool
starts_sentence(TextSpan text)
{
	if (text.length < ADDRESS_BYTES + 2 || (text.text[0] != '$' && text.text[0] != '!') ||
		text.text[ADDRESS_BYTES + 1] != ',')
		return false;
	for (int i = 1; i <= ADDRESS_BYTES; i++)
		if (!is_letter(text.text[i]) && !is_digit(text.text[i]))
			return false;
	return true;
}

/* The US Coast Guard's logs add fields after the checksum, of which the last is the time. */
static TextSpan
trailing_time(TextSpan rest)
{
	TextSpan last = span_of("");

	while (rest.length > 0)
		last = span_trim(take_until(&rest, ','));
	return span_digits(last, 0, EPOCH_DIGITS - 1) >= 0 ? last : span_of("");
}

static TextSpan
leading_time(TextSpan start)
{
	while (start.length > 0 && strchr(",;:]\t ", start.text[start.length - 1]) != NULL)
		start.length--;
	if (span_starts_with(start, "["))
		start = span_after(start, 1);
	return start.length > 0 && is_digit(start.text[0]) ? start : span_of("");
}

SentenceResult
sentence_parse(TextSpan line, Sentence *sentence)
{
	TextSpan rest;
	TextSpan body;

	sentence->time = span_of("");
	while (span_starts_with(line, "\\"))
	{
		line = span_after(line, 1);
		if (!parse_tag_block(take_until(&line, '\\'), sentence))
			return SENTENCE_DAMAGED;
	}
	for (rest = line; !starts_sentence(rest); rest = span_after(rest, 1))
		if (rest.length == 0)
			return SENTENCE_NONE;
	if (sentence->time.length == 0)
		sentence->time = leading_time((TextSpan){line.text, rest.text - line.text});
	sentence->kind = (TextSpan){rest.text + 3, rest.text[1] == 'P' ? 0 : 3};
	rest = span_after(rest, 1);
	if (!take_checked(&rest, &body))
		return SENTENCE_DAMAGED;
	if (sentence->time.length == 0)
		sentence->time = trailing_time(rest);
	for (int i = 0; i < MAX_SENTENCE_FIELDS; i++)
		sentence->fields[i] = take_until(&body, ',');
	return SENTENCE_READ;
}
