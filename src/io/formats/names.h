/*
 * Comparing the names of columns, as a whole and word by word.
 */
#ifndef FORMATS_NAMES_H
#define FORMATS_NAMES_H

#include "io/formats/input.h"

/* A column's name in lower case, without punctuation or a bracketed unit. */
extern char *column_key(TextSpan name);

/* `names` and the lists of words below are separated by spaces. */
extern bool key_is_among(const char *key, const char *names);
extern bool name_is_among(TextSpan name, const char *names);

/* Words end at punctuation and before a capital: "lastFix_UTCTime" has last, fix, utc and time. */
extern bool name_has_word(TextSpan name, const char *words);

#endif
