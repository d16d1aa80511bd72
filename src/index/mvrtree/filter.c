/*
 * Testing all the entries of a node at once, with the widest instructions that may be used.
 * Columns are padded to eight entries.
 */
#include "postgres.h"

#include "base/intrinsics.h"
#include "index/mvrtree/filter.h"

StaticAssertDecl(NODE_CAPACITY <= 32, "a bit for each entry");

#define FLOATS(column) ((const float *) node_column(node, column))
#define TICKS(column) ((const Tick *) node_column(node, column))

static uint32
filter_portably(const TreeNode *node, const NodeFilter *filter, Tick least_start)
{
	uint32 passed = 0;

	for (int i = 0; i < node->count; i++)
		passed |= (uint32) ((FLOATS(FIELD_X_LOW)[i] <= filter->box.x_high) &
							(FLOATS(FIELD_Y_LOW)[i] <= filter->box.y_high) &
							(FLOATS(FIELD_X_HIGH)[i] >= filter->box.x_low) &
							(FLOATS(FIELD_Y_HIGH)[i] >= filter->box.y_low) &
							(TICKS(FIELD_START)[i] <= filter->last) &
							(TICKS(FIELD_START)[i] >= least_start) &
							(TICKS(FIELD_END)[i] > filter->first))
				  << i;
	return passed;
}

#ifdef HAVE_X86_VECTORS

#define COMPARE_8(column, relation, bound)                                                         \
	_mm256_castps_si256(                                                                           \
		_mm256_cmp_ps(_mm256_loadu_ps(FLOATS(column) + i), _mm256_set1_ps(bound), relation))

__attribute__((target("avx2"))) static uint32
filter_with_avx2(const TreeNode *node, const NodeFilter *filter, Tick least_start)
{
	uint32 passed = 0;

	for (int i = 0; i < node->count; i += 8)
	{
		__m256i start = _mm256_loadu_si256((const __m256i *) (TICKS(FIELD_START) + i));
		__m256i end = _mm256_loadu_si256((const __m256i *) (TICKS(FIELD_END) + i));
		__m256i pass = COMPARE_8(FIELD_X_LOW, _CMP_LE_OQ, filter->box.x_high) &
					   COMPARE_8(FIELD_Y_LOW, _CMP_LE_OQ, filter->box.y_high) &
					   COMPARE_8(FIELD_X_HIGH, _CMP_GE_OQ, filter->box.x_low) &
					   COMPARE_8(FIELD_Y_HIGH, _CMP_GE_OQ, filter->box.y_low) &
					   ~_mm256_cmpgt_epi32(start, _mm256_set1_epi32(filter->last)) &
					   ~_mm256_cmpgt_epi32(_mm256_set1_epi32(least_start), start) &
					   _mm256_cmpgt_epi32(end, _mm256_set1_epi32(filter->first));

		passed |= (uint32) _mm256_movemask_ps(_mm256_castsi256_ps(pass)) << i;
	}
	return passed & (PG_UINT32_MAX >> (32 - node->count));
}

#define COMPARE_16(column, relation, bound)                                                        \
	_mm512_cmp_ps_mask(_mm512_maskz_loadu_ps(used, FLOATS(column) + i), _mm512_set1_ps(bound),     \
					   relation)

__attribute__((target("avx512f"))) static uint32
filter_with_avx512(const TreeNode *node, const NodeFilter *filter, Tick least_start)
{
	uint32 all = PG_UINT32_MAX >> (32 - node->count);
	uint32 passed = 0;

	for (int i = 0; i < node->count; i += 16)
	{
		__mmask16 used = (__mmask16) (all >> i);
		__m512i start = _mm512_maskz_loadu_epi32(used, TICKS(FIELD_START) + i);
		__m512i end = _mm512_maskz_loadu_epi32(used, TICKS(FIELD_END) + i);

		passed |= (uint32) (used & COMPARE_16(FIELD_X_LOW, _CMP_LE_OQ, filter->box.x_high) &
							COMPARE_16(FIELD_Y_LOW, _CMP_LE_OQ, filter->box.y_high) &
							COMPARE_16(FIELD_X_HIGH, _CMP_GE_OQ, filter->box.x_low) &
							COMPARE_16(FIELD_Y_HIGH, _CMP_GE_OQ, filter->box.y_low) &
							_mm512_cmple_epi32_mask(start, _mm512_set1_epi32(filter->last)) &
							_mm512_cmpge_epi32_mask(start, _mm512_set1_epi32(least_start)) &
							_mm512_cmpgt_epi32_mask(end, _mm512_set1_epi32(filter->first)))
				  << i;
	}
	return passed;
}

#elif defined(HAVE_NEON_VECTORS)

#define FLOATS_4(column, compare, bound) compare(vld1q_f32(FLOATS(column) + i), vdupq_n_f32(bound))
#define TICKS_4(column, compare, bound) compare(vld1q_s32(TICKS(column) + i), vdupq_n_s32(bound))

static uint32
filter_with_neon(const TreeNode *node, const NodeFilter *filter, Tick least_start)
{
	uint32 passed = 0;

	for (int i = 0; i < node->count; i += 4)
	{
		uint32x4_t pass = FLOATS_4(FIELD_X_LOW, vcleq_f32, filter->box.x_high) &
						  FLOATS_4(FIELD_Y_LOW, vcleq_f32, filter->box.y_high) &
						  FLOATS_4(FIELD_X_HIGH, vcgeq_f32, filter->box.x_low) &
						  FLOATS_4(FIELD_Y_HIGH, vcgeq_f32, filter->box.y_low) &
						  TICKS_4(FIELD_START, vcleq_s32, filter->last) &
						  TICKS_4(FIELD_START, vcgeq_s32, least_start) &
						  TICKS_4(FIELD_END, vcgtq_s32, filter->first);

		passed |= neon_bits_of_4(pass) << i;
	}
	return passed & (PG_UINT32_MAX >> (32 - node->count));
}

#endif

uint32
filter_node(const TreeNode *node, const NodeFilter *filter, Tick least_start)
{
#ifdef HAVE_X86_VECTORS
	if (vector_level == VECTOR_AVX512)
		return filter_with_avx512(node, filter, least_start);
	if (vector_level == VECTOR_AVX2)
		return filter_with_avx2(node, filter, least_start);
#elif defined(HAVE_NEON_VECTORS)
	if (vector_level == VECTOR_NEON)
		return filter_with_neon(node, filter, least_start);
#endif
	return filter_portably(node, filter, least_start);
}

/*
 * The other test is a plain loop over eight entries, which the compiler vectorises for each
 * target that it is inlined into.
 */
static pg_attribute_always_inline uint32
bits_of_eight(const int32 *passed)
{
	uint32 bits = 0;

	for (int i = 0; i < 8; i++)
		bits |= (uint32) passed[i] << i;
	return bits;
}

/* Times in one tick may be in either order, so the ticks must overlap by more than that. */
static pg_attribute_always_inline uint32
find_inside(const TreeNode *node, NodeFilter interior)
{
	uint32 inside = 0;

	for (Size first = 0; first < node->count; first += 8)
	{
		int32 passed[8];

		for (Size i = 0; i < 8; i++)
			passed[i] = (FLOATS(FIELD_X_LOW)[first + i] >= interior.box.x_low) &
						(FLOATS(FIELD_Y_LOW)[first + i] >= interior.box.y_low) &
						(FLOATS(FIELD_X_HIGH)[first + i] <= interior.box.x_high) &
						(FLOATS(FIELD_Y_HIGH)[first + i] <= interior.box.y_high) &
						(TICKS(FIELD_START)[first + i] < interior.last) &
						(TICKS(FIELD_END)[first + i] > interior.first + 1);
		inside |= bits_of_eight(passed) << first;
	}
	return inside;
}

#ifdef HAVE_X86_VECTORS

__attribute__((target("avx2"))) static uint32
find_inside_with_avx2(const TreeNode *node, const NodeFilter *interior)
{
	return find_inside(node, *interior);
}

#elif defined(HAVE_NEON_VECTORS)

static uint32
find_inside_with_neon(const TreeNode *node, const NodeFilter *interior)
{
	uint32 inside = 0;

	for (int i = 0; i < node->count; i += 4)
	{
		uint32x4_t pass = FLOATS_4(FIELD_X_LOW, vcgeq_f32, interior->box.x_low) &
						  FLOATS_4(FIELD_Y_LOW, vcgeq_f32, interior->box.y_low) &
						  FLOATS_4(FIELD_X_HIGH, vcleq_f32, interior->box.x_high) &
						  FLOATS_4(FIELD_Y_HIGH, vcleq_f32, interior->box.y_high) &
						  TICKS_4(FIELD_START, vcltq_s32, interior->last) &
						  TICKS_4(FIELD_END, vcgtq_s32, interior->first + 1);

		inside |= neon_bits_of_4(pass) << i;
	}
	return inside;
}

#endif

uint32
filter_node_inside(const TreeNode *node, const NodeFilter *interior)
{
#ifdef HAVE_X86_VECTORS
	if (vector_level >= VECTOR_AVX2)
		return find_inside_with_avx2(node, interior);
#elif defined(HAVE_NEON_VECTORS)
	if (vector_level == VECTOR_NEON)
		return find_inside_with_neon(node, interior);
#endif
	return find_inside(node, *interior);
}
