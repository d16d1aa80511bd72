/*
 * Finding a hemisphere among the words of a column's name, and signing its numbers.
 */
#include "postgres.h"

#include "io/formats/hemisphere.h"
#include "io/formats/table.h"

#define WEST "w west degw degreesw degreeswest"
#define EAST "e east dege degreese degreeseast"
#define SOUTH "s south degs degreess degreessouth"
#define NORTH "n north degn degreesn degreesnorth"

/* A capital after a small letter starts a word, and the s of "ship's" does not. */
static int
word_length(TextSpan text)
{
	int length = 0;

	for (; length < text.length; length++)
	{
		char byte = text.text[length];

		if (!(is_letter(byte) || (byte == '\'' && length > 0)) ||
			(length > 0 && text.text[length - 1] >= 'a' && byte >= 'A' && byte <= 'Z'))
			break;
	}
	return length;
}

/* Empty if there is none. "S Lat" is south, but "s_lat" is where something starts. */
static TextSpan
find_word(TextSpan name, const char *words)
{
	for (TextSpan rest = name; rest.length > 0;)
	{
		TextSpan word = {rest.text, word_length(rest)};
		char *key = column_key(word);
		bool is_prefix =
			word.text == name.text && word.length == 1 && name.length > 1 && name.text[1] != ' ';
		bool matches = !is_prefix && key_is_among(key, words);

		pfree(key);
		if (matches)
			return word;
		rest = span_after(rest, Max(word.length, 1));
	}
	return (TextSpan){name.text, 0};
}

static bool
has_word(TextSpan name, const char *words)
{
	return find_word(name, words).length > 0;
}

/* "Lat N/S" holds letters rather than degrees, and keeps one of its two. */
TextSpan
without_hemisphere(TextSpan name, bool is_x)
{
	TextSpan word = find_word(name, is_x ? WEST " " EAST : SOUTH " " NORTH);
	int before = word.text - name.text;
	TextSpan after = span_after(name, before + word.length);

	if (word.length == 0)
		return name;
	return span_of(psprintf("%.*s%.*s", before, name.text, after.length, after.text));
}

/* "(E/W)", "(W negative)" and "(-W)" only describe the usual signs. */
static bool
names_only(TextSpan name, const char *words, const char *opposites)
{
	TextSpan word = find_word(name, words);
	bool follows_minus =
		word.text - name.text >= 2 && word.text[-1] == '-' && strchr("([ ", word.text[-2]) != NULL;

	return word.length > 0 && !follows_minus && !has_word(name, opposites) &&
		   !has_word(name, "negative neg minus");
}

/* In "lat_s" beside "lon_s", the letter means something else. */
void
hemispheres_from_names(TextSpan x_name, TextSpan y_name, Hemisphere *west, Hemisphere *south)
{
	if (names_only(x_name, WEST, EAST) && !has_word(y_name, WEST))
		*west = (Hemisphere){"west", "read longitudes as west, as the header says", 181,
							 has_word(x_name, "positive")};
	if (names_only(y_name, SOUTH, NORTH) && !has_word(x_name, SOUTH))
		*south = (Hemisphere){"south", "read latitudes as south, as the header says", 91,
							  has_word(y_name, "positive")};
}

/* Under "(W)", -74 mostly repeats the header. Beside 74, either may be meant to be east. */
bool
hemisphere_apply(Hemisphere *hemisphere, Reader *reader, int64 line, double *value)
{
	if (hemisphere->name == NULL || *value == 0 || *value == hemisphere->unknown)
		return true;
	if (hemisphere->first_line == 0)
	{
		hemisphere->first_line = line;
		hemisphere->has_minus = *value < 0;
		reader_remark(reader, hemisphere->remark);
	}
	if (!hemisphere->is_positive && hemisphere->has_minus != (*value < 0))
	{
		reader_refuse(reader, line,
					  psprintf("the header says %s, but %.15g differs in sign from line %lld",
							   hemisphere->name, *value, (long long) hemisphere->first_line),
					  psprintf("Write \"(%s positive)\" or \"(%s negative)\" in the header.",
							   hemisphere->name, hemisphere->name));
		return false;
	}
	if (hemisphere->is_positive || *value > 0)
		*value = -*value;
	return true;
}
