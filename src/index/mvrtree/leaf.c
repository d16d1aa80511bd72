/*
 * Testing and decoding the entries of a packed leaf.
 */
#include "postgres.h"

#include "base/intrinsics.h"
#include "index/mvrtree/leaf.h"

/* In codes: more than any rounding of a place, be it here or in the exact tests. */
#define CODE_MARGIN 0.01

/* One axis of a filter. Whatever a damaged page holds, the codes are from -1 to 256. */
static pg_attribute_always_inline void
code_axis(CodedFilter *coded, LeafAxis axis, const double sides[2], const double extent[2],
		  double scale, double *centre, double *half)
{
	double places[2];

	for (int side = 0; side < 2; side++)
	{
		double place = (sides[side] - extent[0]) * scale;

		places[side] = place > 0 ? Min(place, MAX_CODE + 1) : 0;
		(side == 0 ? coded->low : coded->high)[axis] =
			(int16) (sides[side] < extent[0]   ? -1
					 : sides[side] > extent[1] ? MAX_CODE + 1
											   : (int) Min(places[side], MAX_CODE));
	}
	*centre = (places[0] + places[1]) / 2;
	*half = (places[1] - places[0]) / 2 + CODE_MARGIN;
}

bool
leaf_code_filter(const PackedLeaf *leaf, const NodeFilter *filter, CodedFilter *coded)
{
	const FloatBox *own = &leaf->box;
	const FloatBox *box = &filter->box;
	double unused;

	if (filter->first >= leaf->death || filter->last < leaf->birth || box->x_low > own->x_high ||
		box->x_high < own->x_low || box->y_low > own->y_high || box->y_high < own->y_low)
		return false;
	code_axis(coded, AXIS_X, (double[]){box->x_low, box->x_high},
			  (double[]){own->x_low, own->x_high}, leaf->scales[AXIS_X], &coded->centre.x,
			  &coded->half.x);
	code_axis(coded, AXIS_Y, (double[]){box->y_low, box->y_high},
			  (double[]){own->y_low, own->y_high}, leaf->scales[AXIS_Y], &coded->centre.y,
			  &coded->half.y);
	code_axis(coded, AXIS_TIME, (double[]){filter->first, filter->last},
			  (double[]){leaf->birth, (double) leaf->death - 1}, leaf->scales[AXIS_TIME], &unused,
			  &unused);
	return true;
}

/* For each axis, a column that may not be above its cap and one that may not be below its floor. */
typedef struct CodeLimits
{
	const uint8 *capped[LEAF_AXES];
	const uint8 *floored[LEAF_AXES];
	int caps[LEAF_AXES];
	int floors[LEAF_AXES];
} CodeLimits;

static bool
within_portably(int count, const CodeLimits *limits, LeafMask *mask)
{
	bool any = false;

	*mask = (LeafMask){0};
	for (int i = 0; i < count; i++)
	{
		bool within = true;

		for (int axis = 0; axis < LEAF_AXES; axis++)
			within &= (limits->capped[axis][i] <= limits->caps[axis]) &
					  (limits->floored[axis][i] >= limits->floors[axis]);
		mask->groups[i / 32] |= (uint32) within << i % 32;
		any |= within;
	}
	return any;
}

#ifdef HAVE_X86_VECTORS

#define EXCESS(axis)                                                                               \
	(_mm256_subs_epu8(_mm256_loadu_si256((const void *) (limits->capped[axis] + i)), caps[axis]) | \
	 _mm256_subs_epu8(floors[axis],                                                                \
					  _mm256_loadu_si256((const void *) (limits->floored[axis] + i))))

/* A load may run on into the next column. The last one is followed by the rest of the page. */
__attribute__((target("avx2"))) static bool
within_with_avx2(int count, const CodeLimits *limits, LeafMask *mask)
{
	__m256i caps[LEAF_AXES];
	__m256i floors[LEAF_AXES];
	uint32 any = 0;

	for (int axis = 0; axis < LEAF_AXES; axis++)
	{
		caps[axis] = _mm256_set1_epi8((char) Min(limits->caps[axis], MAX_CODE));
		floors[axis] = _mm256_set1_epi8((char) Max(limits->floors[axis], 0));
	}
	for (int i = 0; i < count; i += 32)
	{
		__m256i excess = EXCESS(AXIS_X) | EXCESS(AXIS_Y) | EXCESS(AXIS_TIME);
		uint32 passed = _mm256_movemask_epi8(_mm256_cmpeq_epi8(excess, _mm256_setzero_si256()));

		any |= mask->groups[i / 32] = passed & PG_UINT32_MAX >> Max(i + 32 - count, 0);
	}
	return any != 0;
}

#elif defined(HAVE_NEON_VECTORS)

static pg_attribute_always_inline uint32
sixteen_within(const CodeLimits *limits, int first)
{
	uint8x16_t within = vdupq_n_u8(PG_UINT8_MAX);

	for (int axis = 0; axis < LEAF_AXES; axis++)
	{
		uint8x16_t caps = vdupq_n_u8(Min(limits->caps[axis], MAX_CODE));
		uint8x16_t floors = vdupq_n_u8(Max(limits->floors[axis], 0));

		within &= vcleq_u8(vld1q_u8(limits->capped[axis] + first), caps) &
				  vcgeq_u8(vld1q_u8(limits->floored[axis] + first), floors);
	}
	return neon_bits_of_16(within);
}

/* A load may run on into the next column. The last one is followed by the rest of the page. */
static bool
within_with_neon(int count, const CodeLimits *limits, LeafMask *mask)
{
	uint32 any = 0;

	for (int i = 0; i < count; i += 32)
	{
		uint32 passed = sixteen_within(limits, i) | sixteen_within(limits, i + 16) << 16;

		any |= mask->groups[i / 32] = passed & PG_UINT32_MAX >> Max(i + 32 - count, 0);
	}
	return any != 0;
}

#endif

static pg_attribute_always_inline bool
within(const PackedLeaf *leaf, const CodeLimits *limits, LeafMask *mask)
{
	for (int axis = 0; axis < LEAF_AXES; axis++)
		if (limits->caps[axis] < 0 || limits->floors[axis] > MAX_CODE)
			return false;
#ifdef HAVE_X86_VECTORS
	if (vector_level >= VECTOR_AVX2)
		return within_with_avx2((int) leaf->count, limits, mask);
#elif defined(HAVE_NEON_VECTORS)
	if (vector_level == VECTOR_NEON)
		return within_with_neon((int) leaf->count, limits, mask);
#endif
	return within_portably((int) leaf->count, limits, mask);
}

bool
leaf_overlapping(const PackedLeaf *leaf, const CodedFilter *filter, LeafMask *mask)
{
	CodeLimits limits;

	for (LeafAxis axis = 0; axis < LEAF_AXES; axis++)
	{
		limits.capped[axis] = leaf_low_codes(leaf, axis);
		limits.caps[axis] = filter->high[axis];
		limits.floored[axis] = leaf_high_codes(leaf, axis);
		limits.floors[axis] = filter->low[axis];
	}
	return within(leaf, &limits, mask);
}

/* Of two sides with one code either may be the greater, so the codes must differ. */
bool
leaf_inside(const PackedLeaf *leaf, const CodedFilter *interior, LeafMask *mask)
{
	CodeLimits limits;

	for (LeafAxis axis = 0; axis < LEAF_AXES; axis++)
	{
		bool only_overlaps = axis == AXIS_TIME;

		limits.capped[axis] =
			only_overlaps ? leaf_low_codes(leaf, axis) : leaf_high_codes(leaf, axis);
		limits.caps[axis] = interior->high[axis] - 1;
		limits.floored[axis] =
			only_overlaps ? leaf_high_codes(leaf, axis) : leaf_low_codes(leaf, axis);
		limits.floors[axis] = interior->low[axis] + 1;
	}
	return within(leaf, &limits, mask);
}

/* Bounds of an entry along an axis, within the leaf's own. */
static inline void
decode_axis(const PackedLeaf *leaf, LeafAxis axis, int position, double *low, double *high)
{
	double cell = 1 / (double) leaf->scales[axis];

	if (!(cell > 0 && cell < INFINITY))
		return;
	*high = Min(*high, *low + (leaf_high_codes(leaf, axis)[position] + 1 + CODE_MARGIN) * cell);
	*low = Min(*high, *low + Max(leaf_low_codes(leaf, axis)[position] - CODE_MARGIN, 0) * cell);
}

FloatBox
leaf_entry_box(const PackedLeaf *leaf, int position)
{
	Rect box = float_box_rect(leaf->box);

	decode_axis(leaf, AXIS_X, position, &box.x_low, &box.x_high);
	decode_axis(leaf, AXIS_Y, position, &box.y_low, &box.y_high);
	return float_box_around(box);
}

TreeEntry
leaf_entry(const PackedLeaf *leaf, Address page, int position)
{
	const LeafSlot *slot = leaf_slot(leaf, position);
	double first = Max(leaf->birth, 0);
	double last = Min((double) leaf->death - 1, TICK_LIMIT);

	decode_axis(leaf, AXIS_TIME, position, &first, &last);
	return (TreeEntry){leaf_entry_box(leaf, position), (Tick) first, (Tick) Max(last, 0) + 1,
					   slot_address(slot, page), slot->row};
}

const PackedLeaf *
leaf_copy(Run *run, Address target, PGAlignedBlock *copy)
{
	uint32 page = leaf_page(target) / ADDRESSES_IN_PAGE;
	Size size = run_copy_page(run, SEGMENT_PIECES, page, copy->data);

	return run->stale ? NULL : leaf_at(run, copy->data, size);
}
