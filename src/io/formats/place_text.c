/*
 * Parsing a position that is written in one field.
 */
#include "postgres.h"

#include <ctype.h>
#include <math.h>

#include "utils/builtins.h"

#include "geometry/ewkb.h"
#include "geometry/space.h"
#include "io/formats/numbers.h"
#include "io/formats/place_text.h"

#define WKB_HEADER_BYTES 5
#define LEAST_WKB_BYTES (WKB_HEADER_BYTES + 2 * 8)
#define MOST_WKB_BYTES (WKB_HEADER_BYTES + 4 + 4 * 8)

/* Takes a word in any letter case, and the spaces after it. */
static bool
take(TextSpan *text, const char *word)
{
	int length = strlen(word);

	if (text->length < length || pg_strncasecmp(text->text, word, length) != 0)
		return false;
	*text = span_trim(span_after(*text, length));
	return true;
}

static bool
take_number(TextSpan *text, double *value)
{
	NumberStyle style = {.mark = '.', .never_grouped = true};
	TextSpan number = {text->text, 0};

	while (number.length < text->length && text->text[number.length] != '\0' &&
		   strchr("0123456789+-.eE", text->text[number.length]) != NULL)
		number.length++;
	*text = span_trim(span_after(*text, number.length));
	if (!take(text, "\xc2\xb0"))
		take(text, "\xb0");
	return number_parse(&style, number, 0, value);
}

static bool
parse_wkt(TextSpan text, Place *place)
{
	bool has_only_m;
	double m;

	has_only_m = !take(&text, "zm") && !take(&text, "z") && take(&text, "m");
	if (take(&text, "empty"))
		return text.length == 0;
	if (!take(&text, "(") || !take_number(&text, &place->numbers.x) ||
		!take_number(&text, &place->numbers.y))
		return false;
	if (!has_only_m && text.length > 1 && !take_number(&text, &place->z))
		return false;
	return (text.length == 1 || take_number(&text, &m)) && span_is(text, ")");
}

static bool
parse_pair(TextSpan text, Place *place)
{
	const char *closing = take(&text, "[") ? "]" : take(&text, "(") ? ")" : "";
	bool has_space = memchr(text.text, ' ', text.length) != NULL;

	place->form =
		*closing == ']' || (*closing == ')' && !has_space) ? PLACE_X_FIRST : PLACE_Y_FIRST;
	take(&text, "geo:");
	if (!take_number(&text, &place->numbers.x))
		return false;
	if (!take(&text, ","))
		take(&text, ";");
	if (!take_number(&text, &place->numbers.y))
		return false;

	/* With a decimal comma, "47,1 8,5" has four numbers, and is refused. */
	if (take(&text, ",") && !take_number(&text, &place->z))
		return false;
	return span_is(text, closing);
}

static bool
is_hexadecimal(TextSpan text)
{
	for (int i = 0; i < text.length; i++)
		if (!isxdigit((unsigned char) text.text[i]))
			return false;
	return true;
}

static void
refuse_short_wkb(void)
{
	elog(ERROR, "a WKB point is shorter than its checked size");
}

static bool
parse_wkb(TextSpan text, Place *place)
{
	char bytes[MOST_WKB_BYTES];
	ByteReader wkb;
	EwkbHeader header;

	if (!is_hexadecimal(text))
		return false;
	wkb = bytes_open(bytes, hex_decode(text.text, text.length, bytes), BYTES_BIG_ENDIAN,
					 refuse_short_wkb);
	header = ewkb_read_header(&wkb);
	if (header.type != WKB_POINT ||
		bytes_left(&wkb) != (2 + header.has_z + header.has_m) * sizeof(double))
		return false;
	place->srid = header.srid;
	place->numbers.x = bytes_double(&wkb);
	place->numbers.y = bytes_double(&wkb);
	if (header.has_z)
		place->z = bytes_double(&wkb);
	return place->srid >= 0 && place->srid <= MAX_SRID;
}

static bool
looks_like_wkb(TextSpan text)
{
	return text.length % 2 == 0 && text.length >= 2 * LEAST_WKB_BYTES &&
		   text.length <= 2 * MOST_WKB_BYTES &&
		   (span_starts_with(text, "01") || span_starts_with(text, "00"));
}

bool
place_parse(TextSpan text, Place *place)
{
	double srid;

	*place = (Place){PLACE_GEOMETRY, {NAN, NAN}, NAN, 0};
	take(&text, "\\x");
	if (looks_like_wkb(text))
		return parse_wkb(text, place);
	if (take(&text, "srid="))
	{
		if (!take_number(&text, &srid) || srid < 0 || srid > MAX_SRID || !take(&text, ";"))
			return false;
		place->srid = (int32) srid;
	}
	return take(&text, "point") ? parse_wkt(text, place) : parse_pair(text, place);
}
