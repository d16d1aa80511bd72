/*
 * The processor's vector intrinsics, and for NEON the counterparts of x86's movemask.
 */
#ifndef BASE_INTRINSICS_H
#define BASE_INTRINSICS_H

#include "base/vector.h"

#ifdef HAVE_X86_VECTORS
#include <immintrin.h>
#endif

#ifdef HAVE_NEON_VECTORS
#include <arm_neon.h>

/* These turn the lanes of a comparison, each all ones or all zeros, into bits from the lowest. */
static inline uint32
neon_bits_of_2(uint64x2_t lanes)
{
	return (uint32) vaddvq_u64(lanes & (uint64x2_t){1, 2});
}

static inline uint32
neon_bits_of_4(uint32x4_t lanes)
{
	return vaddvq_u32(lanes & (uint32x4_t){1, 2, 4, 8});
}

static inline uint32
neon_bits_of_16(uint8x16_t lanes)
{
	uint8x16_t bits =
		lanes & (uint8x16_t){1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};

	return vaddv_u8(vget_low_u8(bits)) | (uint32) vaddv_u8(vget_high_u8(bits)) << 8;
}
#endif

#endif
