/*
 * Which vector instructions may be used, and the outward rounding that lets them work on float4.
 */
#ifndef BASE_VECTOR_H
#define BASE_VECTOR_H

#include <float.h>
#include <math.h>

#if defined(__x86_64__) && defined(__GNUC__)
#define HAVE_X86_VECTORS
#elif defined(__aarch64__) && defined(__ARM_NEON) && defined(__GNUC__) && !defined(WORDS_BIGENDIAN)
#define HAVE_NEON_VECTORS
#endif

#if defined(HAVE_X86_VECTORS) || defined(HAVE_NEON_VECTORS)
#define HAVE_VECTORS
#endif

/* In order of width, so that any level is a cap on any processor. */
typedef enum VectorLevel
{
	VECTOR_PORTABLE,
	VECTOR_NEON,
	VECTOR_AVX2,
	VECTOR_AVX512
} VectorLevel;

extern VectorLevel vector_level;

/* Sets vector_level to the best that the processor has, up to `allowed`. */
extern void vector_allow(VectorLevel allowed);

/* The greatest float4 that is not above a value. */
static inline float
float_below(double value)
{
	float rounded;

	if (fabs(value) > FLT_MAX)
		return value > 0 ? FLT_MAX : -INFINITY;
	rounded = (float) value;
	return rounded > value ? nextafterf(rounded, -INFINITY) : rounded;
}

static inline float
float_above(double value)
{
	return -float_below(-value);
}

#endif
