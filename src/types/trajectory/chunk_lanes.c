/*
 * Unpacking a chunk's differences into lanes, eight at a time. chunk.c describes the encoding.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "base/bytes.h"
#include "base/intrinsics.h"
#include "types/trajectory/chunk_lanes.h"

/* Wherever in a byte a value of so many bits starts, it ends within four bytes. */
#define MAX_LANE_WIDTH 25

static const double tenths[] = {1e0,  1e-1, 1e-2,  1e-3,  1e-4,	 1e-5,	1e-6,  1e-7,
								1e-8, 1e-9, 1e-10, 1e-11, 1e-12, 1e-13, 1e-14, 1e-15};

typedef struct Series
{
	const uint8 *bits;
	int64 least;
	int width;
	int64 reach; /* no sum of its values is larger */
} Series;

typedef struct ChunkSeries
{
	Series times;
	Series x;
	Series y;
} ChunkSeries;

/* Reads whole words, and so perhaps beyond `end`, which take_series() then notices. */
typedef struct Cursor
{
	const uint8 *next;
	const uint8 *end;
	bool unusable;
} Cursor;

static pg_attribute_always_inline uint64
load_word(const uint8 *bytes)
{
	uint64 word;

	memcpy(&word, bytes, sizeof(word));
#ifdef WORDS_BIGENDIAN
	word = pg_bswap64(word);
#endif
	return word;
}

/* One of at most eight bytes. */
static pg_attribute_always_inline uint64
take_varint(Cursor *cursor)
{
	uint64 word = load_word(cursor->next);
	uint64 stops = ~word & UINT64CONST(0x8080808080808080);

	cursor->unusable |= stops == 0;
	stops |= UINT64CONST(1) << 63;
	cursor->next += pg_rightmost_one_pos64(stops) / 8 + 1;
	word &= stops ^ (stops - 1);
	word = (word & UINT64CONST(0x007F007F007F007F)) | (word & UINT64CONST(0x7F007F007F007F00)) >> 1;
	word = (word & UINT64CONST(0x00003FFF00003FFF)) | (word & UINT64CONST(0x3FFF00003FFF0000)) >> 2;
	return (word & UINT64CONST(0x000000000FFFFFFF)) | (word & UINT64CONST(0x0FFFFFFF00000000)) >> 4;
}

/* False unless the series lies within the chunk and its sums fit 32 bits. */
static pg_attribute_always_inline bool
take_series(Cursor *cursor, int count, Series *series)
{
	Size size;

	series->least = unzigzag(take_varint(cursor));
	series->width = *cursor->next++;
	series->bits = cursor->next;
	size = ((Size) count * series->width + 7) / 8;
	if (series->width > MAX_LANE_WIDTH || (ptrdiff_t) size > cursor->end - cursor->next)
		return false;
	cursor->next += size;
	series->reach =
		(Max(series->least, -series->least) + ((int64) 1 << series->width)) * TYPEALIGN(8, count);
	return series->reach <= PG_INT32_MAX;
}

static pg_attribute_always_inline bool
take_column(Cursor *cursor, int count, StepAxis *axis, Series *series)
{
	uint8 exponent = *cursor->next++;

	if (exponent >= lengthof(tenths))
		return false;
	axis->unit = tenths[exponent];
	axis->origin = (double) unzigzag(take_varint(cursor)) * axis->unit;
	return take_series(cursor, count, series);
}

static inline void
unpack_portably(const Series *series, int count, StepAxis *axis)
{
	uint64 mask = (UINT64CONST(1) << series->width) - 1;
	int32 sum = 0;

	for (int i = 0; i < (int) TYPEALIGN(8, count); i++)
	{
		int bit = i * series->width;
		int32 change = (int32) (series->least +
								(int64) ((load_word(series->bits + bit / 8) >> bit % 8) & mask));

		axis->start[i] = (float) sum;
		axis->change[i] = (float) change;
		sum += change;
	}
}

#ifdef HAVE_VECTORS

/* How to unpack eight values of a width. Each four come from a load of 16 bytes. */
typedef struct Unpacking
{
	int32 bytes[8] pg_attribute_aligned(32); /* the four that hold each value */
	int32 shifts[8];
} Unpacking;

#define LANE_BIT(width, lane) ((lane) % 4 * (width) + (lane) / 4 * 4 * ((width) % 2))
#define LANE_BYTES(width, lane) (LANE_BIT(width, lane) / 8 * 0x01010101 + 0x03020100)
#define LANE_SHIFT(width, lane) (LANE_BIT(width, lane) % 8)
#define EIGHT(of, w)                                                                               \
	{                                                                                              \
		of(w, 0), of(w, 1), of(w, 2), of(w, 3), of(w, 4), of(w, 5), of(w, 6), of(w, 7)             \
	}
#define UNPACKING(width)                                                                           \
	{                                                                                              \
		EIGHT(LANE_BYTES, width), EIGHT(LANE_SHIFT, width)                                         \
	}
#define FIVE_FROM(w)                                                                               \
	UNPACKING(w), UNPACKING((w) + 1), UNPACKING((w) + 2), UNPACKING((w) + 3), UNPACKING((w) + 4)

static const Unpacking unpackings[MAX_LANE_WIDTH + 1] = {
	FIVE_FROM(0), FIVE_FROM(5), FIVE_FROM(10), FIVE_FROM(15), FIVE_FROM(20), UNPACKING(25)};

#endif

#ifdef HAVE_X86_VECTORS

#define UNPACK_TARGET __attribute__((target("avx2,bmi,bmi2")))

/* Eight values take as many bytes as one has bits. */
UNPACK_TARGET static pg_attribute_always_inline void
unpack_with_vectors(const Series *series, int count, StepAxis *axis)
{
	uint32 width = series->width;
	uint32 half = width / 2;
	__m256i bytes = _mm256_load_si256((const __m256i *) unpackings[width].bytes);
	__m256i shifts = _mm256_load_si256((const __m256i *) unpackings[width].shifts);
	__m256i mask = _mm256_set1_epi32((1 << width) - 1);
	__m256i before = _mm256_setzero_si256();
	const uint8 *group = series->bits;

	for (int i = 0; i < count; i += 8, group += width)
	{
		__m256i packed =
			_mm256_loadu2_m128i((const __m128i *) (group + half), (const __m128i *) group);
		__m256i changes =
			_mm256_add_epi32(_mm256_srlv_epi32(_mm256_shuffle_epi8(packed, bytes), shifts) & mask,
							 _mm256_set1_epi32((int32) series->least));
		__m256i sums = _mm256_add_epi32(changes, _mm256_slli_si256(changes, 4));

		sums = _mm256_add_epi32(sums, _mm256_slli_si256(sums, 8));
		sums = _mm256_add_epi32(
			sums, _mm256_shuffle_epi32(_mm256_permute2x128_si256(sums, sums, 0x08), 0xFF));
		sums = _mm256_add_epi32(sums, before);
		before = _mm256_permutevar8x32_epi32(sums, _mm256_set1_epi32(7));
		_mm256_store_ps(axis->start + i, _mm256_cvtepi32_ps(_mm256_sub_epi32(sums, changes)));
		_mm256_store_ps(axis->change + i, _mm256_cvtepi32_ps(changes));
	}
}

#elif defined(HAVE_NEON_VECTORS)

#define UNPACK_TARGET

static pg_attribute_always_inline void
unpack_with_vectors(const Series *series, int count, StepAxis *axis)
{
	const Unpacking *unpacking = &unpackings[series->width];
	int32x4_t mask = vdupq_n_s32((1 << series->width) - 1);
	int32x4_t zero = vdupq_n_s32(0);
	int32x4_t before = zero;

	for (int i = 0; i < (int) TYPEALIGN(8, count); i += 4)
	{
		uint8x16_t packed = vld1q_u8(series->bits + i * series->width / 8);
		uint8x16_t words = vqtbl1q_u8(packed, (uint8x16_t) vld1q_s32(unpacking->bytes + i % 8));
		int32x4_t values = vshlq_s32((int32x4_t) words, -vld1q_s32(unpacking->shifts + i % 8));
		int32x4_t changes = vaddq_s32(values & mask, vdupq_n_s32((int32) series->least));
		int32x4_t sums = vaddq_s32(changes, vextq_s32(zero, changes, 3));

		sums = vaddq_s32(sums, vextq_s32(zero, sums, 2));
		sums = vaddq_s32(sums, before);
		before = vdupq_laneq_s32(sums, 3);
		vst1q_f32(axis->start + i, vcvtq_f32_s32(vsubq_s32(sums, changes)));
		vst1q_f32(axis->change + i, vcvtq_f32_s32(changes));
	}
}

#endif

static pg_attribute_always_inline bool
take_chunk(const uint8 *chunk, Size size, Period all_of, StepLanes *lanes, ChunkSeries *series)
{
	Cursor cursor = {chunk + 2, chunk + size};
	int count = chunk[1];

	if (chunk[0] != 0 || count == 0 || count > MAX_SCREENED_STEPS)
		return false;
	lanes->count = count;
	lanes->first = unzigzag(take_varint(&cursor));
	lanes->time.unit = (double) (int64) take_varint(&cursor);
	if (!take_series(&cursor, count, &series->times) ||
		!take_column(&cursor, count, &lanes->x, &series->x) ||
		!take_column(&cursor, count, &lanes->y, &series->y) || cursor.unusable ||
		cursor.next != cursor.end || lanes->time.unit == 0 || series->times.least <= 0)
		return false;
	lanes->timed =
		lanes->first < all_of.first || microseconds_between(lanes->first, all_of.last) <
										   lanes->time.unit * (double) series->times.reach;
	return true;
}

#ifdef HAVE_VECTORS
UNPACK_TARGET static bool
fill_with_vectors(const uint8 *chunk, Size size, Period all_of, StepLanes *lanes)
{
	ChunkSeries series;

	if (!take_chunk(chunk, size, all_of, lanes, &series))
		return false;
	if (lanes->timed)
		unpack_with_vectors(&series.times, lanes->count, &lanes->time);
	unpack_with_vectors(&series.x, lanes->count, &lanes->x);
	unpack_with_vectors(&series.y, lanes->count, &lanes->y);
	return true;
}
#endif

static pg_noinline bool
fill_portably(const uint8 *chunk, Size size, Period all_of, StepLanes *lanes)
{
	ChunkSeries series;

	if (!take_chunk(chunk, size, all_of, lanes, &series))
		return false;
	if (lanes->timed)
		unpack_portably(&series.times, lanes->count, &lanes->time);
	unpack_portably(&series.x, lanes->count, &lanes->x);
	unpack_portably(&series.y, lanes->count, &lanes->y);
	return true;
}

bool
chunk_to_lanes(const uint8 *chunk, Size size, int32 srid, Period all_of, StepLanes *lanes)
{
	lanes->on_sphere = srid == SRID_SPHERE;
#ifdef HAVE_VECTORS
	if (vector_level != VECTOR_PORTABLE)
		return fill_with_vectors(chunk, size, all_of, lanes);
#endif
	return fill_portably(chunk, size, all_of, lanes);
}
