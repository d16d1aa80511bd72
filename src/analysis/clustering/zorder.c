/*
 * Sorting places along a Z-order curve.
 */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "miscadmin.h"

#include "analysis/clustering/zorder.h"
#include "base/array.h"

#define BITS_IN_AXIS 21

/* Places closer than a millionth of the extent share a key, and keep the order of their rows. */
static inline int
compare_z_places(const ZPlace *a, const ZPlace *b, const ClusterPlace *places)
{
	return a->key != b->key ? COMPARE(a->key, b->key)
							: COMPARE(places[a->place].first_row, places[b->place].first_row);
}

#define ST_SORT sort_z_places
#define ST_ELEMENT_TYPE ZPlace
#define ST_COMPARE_ARG_TYPE const ClusterPlace
#define ST_COMPARE(a, b, places) compare_z_places(a, b, places)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

/* Moves bit n to bit 3n. */
static uint64
spread_bits(uint64 bits)
{
	bits = (bits | bits << 32) & UINT64CONST(0x001f00000000ffff);
	bits = (bits | bits << 16) & UINT64CONST(0x001f0000ff0000ff);
	bits = (bits | bits << 8) & UINT64CONST(0x100f00f00f00f00f);
	bits = (bits | bits << 4) & UINT64CONST(0x10c30c30c30c30c3);
	return (bits | bits << 2) & UINT64CONST(0x1249249249249249);
}

ZPlace *
z_order(const ClusterPlace *places, int count)
{
	ZPlace *order = array_new_zeroed(ZPlace, count);
	double sides[3];
	double cube;
	int exponent;

	/* Two such cubes along each axis hold every place, wherever their borders fall. */
	places_extent(places, count, sides);
	(void) frexp(Max(Max(sides[0], sides[1]), Max(sides[2], DBL_MIN)), &exponent);
	cube = ldexp(1, exponent);
	for (int axis = 0; axis < 3; axis++)
	{
		double low = INFINITY;
		double rest, corner;

		CHECK_FOR_INTERRUPTS();
		for (int i = 0; i < count; i++)
			low = Min(low, places[i].at[axis]);
		rest = fmod(low, cube);
		corner = low - rest - (rest < 0 ? cube : 0);
		for (int i = 0; i < count; i++)
		{
			double share = Min((places[i].at[axis] - corner) / cube / 2, 1 - DBL_EPSILON);

			order[i].key |= spread_bits((uint64) (Max(share, 0) * (1 << BITS_IN_AXIS))) << axis;
			order[i].place = i;
		}
	}
	sort_z_places(order, count, places);
	return order;
}
