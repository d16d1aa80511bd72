/*
 * Keys and words of the names of columns.
 */
#include "postgres.h"

#include "io/formats/names.h"

#define MAX_KEY_BYTES 63

/* `key` has room for MAX_KEY_BYTES and a terminator. */
static char *
write_key(TextSpan name, char *key)
{
	int length = 0;

	for (int i = 0; i < name.length && length < MAX_KEY_BYTES; i++)
	{
		if (length > 0 && (name.text[i] == '(' || name.text[i] == '['))
			break;
		if (is_letter(name.text[i]) || is_digit(name.text[i]))
			key[length++] = pg_ascii_tolower(name.text[i]);
	}
	key[length] = '\0';
	return key;
}

char *
column_key(TextSpan name)
{
	return write_key(name, palloc(MAX_KEY_BYTES + 1));
}

bool
key_is_among(const char *key, const char *names)
{
	size_t length = strlen(key);

	for (const char *at = names; length > 0 && (at = strstr(at, key)) != NULL; at++)
		if ((at == names || at[-1] == ' ') && (at[length] == ' ' || at[length] == '\0'))
			return true;
	return false;
}

bool
name_is_among(TextSpan name, const char *names)
{
	char key[MAX_KEY_BYTES + 1];

	return key_is_among(write_key(name, key), names);
}

static bool
is_capital(char byte)
{
	return byte >= 'A' && byte <= 'Z';
}

static bool
starts_word(TextSpan text, int at)
{
	bool small_follows =
		at + 1 < text.length && is_letter(text.text[at + 1]) && !is_capital(text.text[at + 1]);

	return is_capital(text.text[at]) && (!is_capital(text.text[at - 1]) || small_follows);
}

bool
name_has_word(TextSpan name, const char *words)
{
	while (name.length > 0)
	{
		TextSpan word = {name.text, 0};

		while (word.length < name.length && is_letter(name.text[word.length]) &&
			   (word.length == 0 || !starts_word(name, word.length)))
			word.length++;
		if (word.length > 0 && name_is_among(word, words))
			return true;
		name = span_after(name, Max(word.length, 1));
	}
	return false;
}
