/*
 * The notation that scenes and patterns share. A term is a vehicle, its region and its heading:
 * O1210NE is vehicle 12 in region 10, heading north-east. The last digit tells whether the region
 * has one digit or two, so no separator is needed.
 */
#ifndef SCENES_NOTATION_H
#define SCENES_NOTATION_H

#include "analysis/scenes/compass.h"
#include "base/scanner.h"

#define MAX_TERM_LENGTH 26
#define MAX_REGION 25

/* A region or heading that a pattern leaves open, or that a scene does not give. */
#define UNSTATED (-1)

typedef enum NameKind
{
	NAME_NUMBER, /* O12 */
	NAME_LETTER, /* A */
	NAME_ANY	 /* the wildcard */
} NameKind;

typedef struct SceneTerm
{
	NameKind kind;
	int64 name; /* the id, or the letter's place in the alphabet */
	int region;
	int heading;
} SceneTerm;

/* Returns the end of what it wrote, which has no terminator. */
extern char *scene_write_term(char *out, int64 id, int region, int heading);

/* Skips white space first. */
extern SceneTerm scene_read_term(Scanner *scanner);

/* Points at the scanner's place. Its subject is "scene" or "pattern". */
extern void scene_error(const Scanner *scanner, int code, const char *problem)
	__attribute__((noreturn));

#endif
