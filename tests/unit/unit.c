/*
 * Running tests and reporting their results.
 */
#include "postgres.h"

#include "base/vector.h"
#include "unit.h"

static jmp_buf end_of_test;
static int failures;
static uint64 random_state;
static uint64 digest;

void
unit_run(void (*test)(void), const char *name)
{
	random_state = 0;
	digest = 0;
	unit_error_handler = NULL;
	if (setjmp(end_of_test) == 0)
	{
		test();
		printf("ok - %s\n", name);
	}
	else
	{
		failures++;
		printf("not ok - %s\n", name);
	}
	fflush(stdout);
}

void
unit_run_at_every_level(void (*test)(void), const char *name)
{
	const char *const level_names[] = {[VECTOR_PORTABLE] = "portable",
									   [VECTOR_NEON] = "neon",
									   [VECTOR_AVX2] = "avx2",
									   [VECTOR_AVX512] = "avx512"};

	for (VectorLevel level = 0; level < lengthof(level_names); level++)
	{
		vector_allow(level);
		if (vector_level == level)
			unit_run(test, psprintf("%s, %s", name, level_names[level]));
	}
	vector_allow(VECTOR_PORTABLE);
}

void
unit_fail(const char *file, int line, const char *expected)
{
	printf("# %s:%d: expected %s\n", file, line, expected);
	longjmp(end_of_test, 1);
}

int
unit_status(void)
{
	return failures > 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

/* A linear congruential generator, whose weak low bits are mixed with the high ones. */
uint64
unit_random(void)
{
	random_state = random_state * UINT64CONST(6364136223846793005) + 1;
	return random_state ^ (random_state >> 32);
}

int
unit_random_int(int low, int high)
{
	return low + (int) (unit_random() % (high - low + 1));
}

double
unit_random_double(void)
{
	return (double) (int64) unit_random() * 0x1p-63;
}

/* Each step can be undone, so one wrong answer always shows. */
void
unit_digest(uint64 answer)
{
	digest = (digest ^ answer) * UINT64CONST(0x9E3779B97F4A7C15) + 1;
	digest ^= digest >> 32;
}

void
unit_digest_double(double answer)
{
	uint64 bits;

	memcpy(&bits, &answer, sizeof(bits));
	unit_digest(bits);
}

void
unit_check_digest(uint64 expected, const char *file, int line)
{
	if (digest != expected)
		unit_fail(file, line,
				  psprintf("the digest 0x%016llX, but got 0x%016llX", (unsigned long long) expected,
						   (unsigned long long) digest));
}

void *
unit_copy(const void *bytes, Size size)
{
	return memcpy(palloc(size), bytes, size);
}
