/*
 * Choosing vector instructions at run time.
 */
#include "postgres.h"

#include "base/vector.h"

VectorLevel vector_level = VECTOR_PORTABLE;

void
vector_allow(VectorLevel allowed)
{
	vector_level = VECTOR_PORTABLE;
#ifdef HAVE_X86_VECTORS
	if (allowed < VECTOR_AVX2 || !__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2"))
		return;
	vector_level = VECTOR_AVX2;
	if (allowed >= VECTOR_AVX512 && __builtin_cpu_supports("avx512f") &&
		__builtin_cpu_supports("avx512dq"))
		vector_level = VECTOR_AVX512;
#elif defined(HAVE_NEON_VECTORS)
	if (allowed >= VECTOR_NEON)
		vector_level = VECTOR_NEON;
#endif
}
