/*
 * Tiles are the leaves of a tree of cuts over a sample of the pieces.
 *
 * Tiles that are to be packed are cut by whichever measure pays best, until each fits in memory.
 * Those that get multi-version trees are cut by place alone: such a tree clusters only what is
 * alive together, so without tiles a small window over a long period could read all its leaves.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "common/pg_prng.h"
#include "miscadmin.h"

#include "base/array.h"
#include "index/mvrtree/options.h"
#include "index/mvrtree/tiles.h"

#define MAX_SAMPLE (8 * MAX_TILES)
#define MIN_SAMPLE_IN_TILE 8
#define MAX_DEPTH 64

typedef struct SampledPiece
{
	FloatBox box;
	Period period;
} SampledPiece;

/* A tile, or a cut with the index of the Cut on either side of it. */
typedef struct Cut
{
	int tile; /* -1 for a cut */
	Measure measure;
	float at;
	int sides[2];
} Cut;

struct Tiling
{
	uint64 pieces;
	pg_prng_state random;
	SampledPiece *sample;
	int sample_capacity;

	WindowSize window;
	int most_in_tile; /* of the sample */
	int tile_count;
	Cut *cuts;
	int cut_count;
	int cut_capacity;
};

Tiling *
tiling_create(void)
{
	Tiling *tiling = palloc0(sizeof(Tiling));

	array_reserve(tiling->sample, tiling->sample_capacity, 1);
	pg_prng_seed(&tiling->random, 0);
	return tiling;
}

void
tiling_observe(Tiling *tiling, const Piece *piece)
{
	uint64 slot = tiling->pieces++;

	if (slot >= MAX_SAMPLE)
		slot = pg_prng_uint64_range(&tiling->random, 0, slot);
	if (slot >= MAX_SAMPLE)
		return;
	array_reserve(tiling->sample, tiling->sample_capacity, slot + 1);
	tiling->sample[slot] = (SampledPiece){piece->box, piece->period};
}

/* Returns the index of the pieces' Cut. Tiles by place have a part each, others many. */
static int
divide(Tiling *tiling, CuboidSet sample, bool by_place, int depth)
{
	int own = tiling->cut_count;
	Cut cut = {-1};

	CHECK_FOR_INTERRUPTS();
	*array_append(tiling->cuts, tiling->cut_count, tiling->cut_capacity) = cut;
	if (sample.parts <= (by_place ? 1 : tiling->most_in_tile) || sample.count < 2 ||
		depth == MAX_DEPTH)
		cut.tile = tiling->tile_count++;
	else
	{
		Division division = by_place ? divide_by_place(sample)
									 : divide_cuboids(sample, sample.count, tiling->window);

		cut = (Cut){-1, division.measure, division.at};
		cut.sides[0] = divide(tiling, cuboids_below(sample, division), by_place, depth + 1);
		cut.sides[1] = divide(tiling, cuboids_above(sample, division), by_place, depth + 1);
	}
	tiling->cuts[own] = cut;
	return own;
}

WindowSize
tiling_draw(Tiling *tiling, const TreeHeader *header, int wanted, int most_pieces)
{
	int count = (int) Min(tiling->pieces, MAX_SAMPLE);
	Cuboid *sample = array_new(Cuboid, count);

	for (int i = 0; i < count; i++)
	{
		TreeEntry entry = entry_of_piece(header, tiling->sample[i].box, tiling->sample[i].period);

		sample[i] = cuboid_of(&entry, 0, 1);
	}
	tiling->window = typical_window(sample, count, (double) tiling->pieces);
	tiling->most_in_tile =
		Max((int) ((double) most_pieces * count / (double) tiling->pieces), MIN_SAMPLE_IN_TILE);
	divide(tiling, (CuboidSet){sample, count, count, wanted > 0 ? Min(wanted, count) : count},
		   wanted > 0, 0);
	pfree(sample);
	return tiling->window;
}

int
tiling_tile_count(const Tiling *tiling)
{
	return tiling->tile_count;
}

/* Pieces right on a cut, such as vehicles parked in one depot, go to either side by their row. */
uint32
tiling_place(const Tiling *tiling, const TreeEntry *piece)
{
	Cuboid cuboid = cuboid_of(piece, 0, 1);
	uint32 coins = murmurhash32(piece->row);
	const Cut *cut = tiling->cuts;

	for (; cut->tile < 0; coins = pg_rotate_right32(coins, 1))
	{
		float at = cuboid_measure(&cuboid, cut->measure);

		cut = &tiling->cuts[cut->sides[at > cut->at || (at == cut->at && (coins & 1))]];
	}
	return cut->tile;
}
