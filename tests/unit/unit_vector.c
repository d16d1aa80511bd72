/*
 * Tests of the choice of vector instructions.
 */
#include "postgres.h"

#include "base/vector.h"
#include "unit.h"

static void
test_any_level_is_a_cap(void)
{
	VectorLevel before = VECTOR_PORTABLE;

	for (VectorLevel allowed = VECTOR_PORTABLE; allowed <= VECTOR_AVX512; allowed++)
	{
		vector_allow(allowed);
		CHECK(vector_level == allowed || vector_level == before);
		before = vector_level;
	}
}

/* Otherwise the other tests could pass on Arm without running any NEON. */
static void
test_neon_is_chosen_on_arm_alone(void)
{
	for (VectorLevel allowed = VECTOR_NEON; allowed <= VECTOR_AVX512; allowed++)
	{
		vector_allow(allowed);
#ifdef __AARCH64EL__
		CHECK(vector_level == VECTOR_NEON);
#else
		CHECK(vector_level != VECTOR_NEON);
#endif
	}
}

int
main(void)
{
	RUN(test_any_level_is_a_cap);
	RUN(test_neon_is_chosen_on_arm_alone);
	return unit_status();
}
