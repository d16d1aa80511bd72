/*
 * One line of NMEA 0183: [\tag block*hh\] $ or ! address, fields *hh. A logger may have put a time
 * before or after it.
 */
#ifndef FORMATS_SENTENCE_H
#define FORMATS_SENTENCE_H

#include "io/formats/input.h"

#define MAX_SENTENCE_FIELDS 24

typedef struct Sentence
{
	int64 line;
	TextSpan kind;						  /* the address without its talker, such as "RMC" */
	TextSpan fields[MAX_SENTENCE_FIELDS]; /* the address is 0; those that are absent are empty */
	TextSpan time;						  /* when it was received, as written; or empty */
} Sentence;

typedef enum SentenceResult
{
	SENTENCE_READ,
	SENTENCE_NONE,
	SENTENCE_DAMAGED
} SentenceResult;

/* A sentence without a checksum is believed. */
extern SentenceResult sentence_parse(TextSpan line, Sentence *sentence);

#endif
