/*
 * page_test() in portable C, AVX2, AVX-512 and NEON, and the choice between them.
 */
#include "postgres.h"

#include "base/intrinsics.h"
#include "index/pratree/page_test.h"

/* The builder chooses a reference time from which no report's difference overflows. */
#define MICROSECONDS_FROM(at, reference) ((double) (int64) ((uint64) (at) - (uint64) (reference)))

#define NAME(name) portable_##name
#define TARGET
#define LANES 1
#define Lanes double
#define LOAD(values) (*(values))
#define SPREAD(value) ((double) (value))
#define MICROSECONDS(at, reference) MICROSECONDS_FROM(*(at), reference)
#define GREATER(a, b) Max(a, b)
#define LESSER(a, b) Min(a, b)
#define IF_NEGATIVE(test, a, b) ((test) < 0 ? (a) : (b))
#define AT_MOST(a, b) ((a) <= (b))
#include "index/pratree/page_test_template.h"

#ifdef HAVE_X86_VECTORS
#define NAME(name) avx2_##name
#define TARGET __attribute__((target("avx2")))
#define LANES 4
#define Lanes __m256d
#define LOAD(values) _mm256_loadu_pd(values)
#define SPREAD(value) _mm256_set1_pd(value)
#define MICROSECONDS(at, reference)                                                                \
	_mm256_setr_pd(MICROSECONDS_FROM((at)[0], reference), MICROSECONDS_FROM((at)[1], reference),   \
				   MICROSECONDS_FROM((at)[2], reference), MICROSECONDS_FROM((at)[3], reference))
#define GREATER(a, b) _mm256_max_pd(a, b)
#define LESSER(a, b) _mm256_min_pd(a, b)
#define IF_NEGATIVE(test, a, b) _mm256_blendv_pd(b, a, test)
#define AT_MOST(a, b) _mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LE_OQ))
#include "index/pratree/page_test_template.h"

#define NAME(name) avx512_##name
#define TARGET __attribute__((target("avx512f,avx512dq")))
#define LANES 8
#define Lanes __m512d
#define LOAD(values) _mm512_loadu_pd(values)
#define SPREAD(value) _mm512_set1_pd(value)
#define MICROSECONDS(at, reference)                                                                \
	_mm512_cvtepi64_pd(_mm512_sub_epi64(_mm512_loadu_si512(at), _mm512_set1_epi64(reference)))
#define GREATER(a, b) _mm512_max_pd(a, b)
#define LESSER(a, b) _mm512_min_pd(a, b)
#define IF_NEGATIVE(test, a, b)                                                                    \
	_mm512_mask_blend_pd(_mm512_movepi64_mask(_mm512_castpd_si512(test)), b, a)
#define AT_MOST(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ)
#include "index/pratree/page_test_template.h"
#endif

#ifdef HAVE_NEON_VECTORS
#define NAME(name) neon_##name
#define TARGET
#define LANES 2
#define Lanes float64x2_t
#define LOAD(values) vld1q_f64(values)
#define SPREAD(value) vdupq_n_f64(value)
#define MICROSECONDS(at, reference)                                                                \
	((Lanes){MICROSECONDS_FROM((at)[0], reference), MICROSECONDS_FROM((at)[1], reference)})
#define GREATER(a, b) vmaxnmq_f64(a, b)
#define LESSER(a, b) vminnmq_f64(a, b)
#define IF_NEGATIVE(test, a, b) vbslq_f64(vcltzq_f64(test), a, b)
#define AT_MOST(a, b) neon_bits_of_2(vcleq_f64(a, b))
#include "index/pratree/page_test_template.h"
#endif

void
page_test(const Columns *columns, const PageProbe *probe, Mask *found)
{
#ifdef HAVE_X86_VECTORS
	if (vector_level == VECTOR_AVX512)
		avx512_test(columns, probe, found);
	else if (vector_level == VECTOR_AVX2)
		avx2_test(columns, probe, found);
	else
#elif defined(HAVE_NEON_VECTORS)
	if (vector_level == VECTOR_NEON)
		neon_test(columns, probe, found);
	else
#endif
		portable_test(columns, probe, found);
}
