/*
 * What a unit test uses. A test is a function; a file's main() passes each of its own to RUN().
 */
#ifndef UNIT_H
#define UNIT_H

#include <setjmp.h>

/* PostgreSQL's replacements for these are part of the server. */
#undef printf
#undef qsort
#undef vsnprintf

/* Prints "ok" or "not ok" and the name. A failed check or an unexpected error ends the test. */
#define RUN(test) unit_run(test, #test)

/* Runs the test once with each set of vector instructions that the processor has, and with none. */
#define RUN_AT_EVERY_LEVEL(test) unit_run_at_every_level(test, #test)

#define CHECK(condition) ((condition) ? (void) 0 : unit_fail(__FILE__, __LINE__, #condition))

/* The statement must raise an error with this SQLSTATE. It is then in unit_error. */
#define CHECK_ERROR(statement, sqlstate)                                                           \
	do                                                                                             \
	{                                                                                              \
		jmp_buf handler;                                                                           \
                                                                                                   \
		unit_error_handler = &handler;                                                             \
		if (setjmp(handler) == 0)                                                                  \
		{                                                                                          \
			statement;                                                                             \
			unit_fail(__FILE__, __LINE__, "an error from " #statement);                            \
		}                                                                                          \
		unit_error_handler = NULL;                                                                 \
		CHECK(unit_error.code == (sqlstate));                                                      \
	} while (0)

/*
 * What the test has passed to unit_digest() must have this digest. One constant for every level
 * and machine holds them all to the same bits. So such a test must not use the results of libm's
 * inexact functions, nor draw twice in one expression, since the order of the draws would vary.
 */
#define CHECK_DIGEST(expected) unit_check_digest(UINT64CONST(expected), __FILE__, __LINE__)

typedef struct UnitError
{
	int code;
	char message[256];
	char detail[256];
	char hint[256];
} UnitError;

extern UnitError unit_error;
extern jmp_buf *unit_error_handler;

extern void unit_run(void (*test)(void), const char *name);
extern void unit_run_at_every_level(void (*test)(void), const char *name);
extern void unit_fail(const char *file, int line, const char *expected) __attribute__((noreturn));

/* What main() returns. */
extern int unit_status(void);

/* The same sequence in every test, on every machine. */
extern uint64 unit_random(void);

/* From `low` to `high`, both included. */
extern int unit_random_int(int low, int high);

/* From -1 to 1. */
extern double unit_random_double(void);

extern void unit_digest(uint64 answer);
extern void unit_digest_double(double answer);
extern void unit_check_digest(uint64 expected, const char *file, int line);

/* A copy with no room after it, so that a sanitizer sees any read beyond its end. */
extern void *unit_copy(const void *bytes, Size size);

#endif
