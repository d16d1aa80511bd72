/*
 * Tests of the chunk encoding.
 */
#include "postgres.h"

#include "types/trajectory/chunk.h"
#include "unit.h"

/* Worked out from the format's description: (1.5 7) at 10, (2.5 7) at 30 and (3 7) at 70. */
static const uint8 known_chunk[] = {
	0,	2,			  /* points; three of them */
	20, 20, 2,	1, 2, /* from 10 in units of 20: at least 1, one bit each, 0 and 1 more */
	1,	30, 10, 3, 5, /* tenths from 15: at least 5, three bits each, 5 and 0 more */
	0,	14, 0,	0	  /* ones from 7: at least 0, no bits */
};

static bool
same_fixes(const Track *a, const Track *b)
{
	Size size = a->count * sizeof(double);
	const void *columns[][2] = {
		{a->at, b->at}, {a->x, b->x}, {a->y, b->y}, {a->x_high, b->x_high}, {a->y_high, b->y_high}};

	if (a->count != b->count)
		return false;
	for (int i = 0; i < (track_has_rectangles(a) ? 5 : 3); i++)
		if (memcmp(columns[i][0], columns[i][1], size) != 0)
			return false;
	return true;
}

static bool
decode_copy(const uint8 *chunk, Size size, Track *track)
{
	uint8 *copy = unit_copy(chunk, size);
	bool is_valid = chunk_decode(copy, size, track);

	pfree(copy);
	return is_valid;
}

/* Decimals of up to 50 bits; with more bits than that, any double that a coordinate can be. */
static double
random_coordinate(int bits)
{
	const double awkward[] = {-0.0, 5e-324, MAX_COORDINATE, -MAX_COORDINATE};

	if (bits <= 50)
		return (double) ((int64) unit_random() >> (64 - bits)) / (bits % 2 == 0 ? 1 : 1e3);
	if (unit_random() % 8 == 0)
		return awkward[unit_random() % lengthof(awkward)];
	return (double) (int64) unit_random() / 3e17;
}

static Track *
random_track(int count, int bits, bool rectangles)
{
	Track *track = track_create(0, rectangles, count);
	TimestampTz at = MIN_TIMESTAMP;

	for (int fix = 0; fix < count; fix++)
	{
		Rect where;

		where.x_low = random_coordinate(bits);
		where.y_low = random_coordinate(bits);
		where.x_high = random_coordinate(bits);
		where.y_high = random_coordinate(bits);
		track_add(track, at, where, false);
		at += 1 + (int64) (unit_random() >> (64 - bits));
	}
	return track;
}

static void
test_known_bytes(void)
{
	Track *track = track_create(0, false, 3);
	Track *decoded = track_create(0, false, 1);
	uint8 chunk[CHUNK_MAX_SIZE(3)];

	track_add(track, 10, rect_of_point(1.5, 7), true);
	track_add(track, 30, rect_of_point(2.5, 7), false);
	track_add(track, 70, rect_of_point(3, 7), false);
	CHECK(chunk_encode(track, chunk) == sizeof(known_chunk));
	CHECK(memcmp(chunk, known_chunk, sizeof(known_chunk)) == 0);
	CHECK(decode_copy(known_chunk, sizeof(known_chunk), decoded) && same_fixes(track, decoded));
}

static void
test_every_bit_comes_back(void)
{
	for (int count = 1; count <= CHUNK_MAX_FIXES; count++)
		for (int bits = 1; bits <= 54; bits++)
		{
			bool rectangles = unit_random() % 2 == 0;
			Track *track = random_track(count, bits, rectangles);
			Track *decoded = track_create(0, rectangles, 1);
			uint8 *chunk = palloc(CHUNK_MAX_SIZE(count));
			Size size = chunk_encode(track, chunk);

			CHECK(size <= CHUNK_MAX_SIZE(count) && chunk_has_rectangles(chunk) == rectangles);
			CHECK(decode_copy(chunk, size, decoded) && same_fixes(track, decoded));
			for (Size i = 0; i < size; i++)
				unit_digest(chunk[i]);
			pfree(chunk);
			track_free(track);
			track_free(decoded);
		}
	CHECK_DIGEST(0xC430E0027DBDF85D);
}

static void
test_decoding_appends_to_the_last_leg(void)
{
	Track *track = track_create(0, false, 1);

	track_add(track, 5, rect_of_point(9, 9), true);
	CHECK(decode_copy(known_chunk, sizeof(known_chunk), track));
	CHECK(track->count == 4 && track->x[0] == 9 && track->x[1] == 1.5 && track->at[3] == 70);
	CHECK(track->starts_leg[0] && !track->starts_leg[1] && !track->starts_leg[3]);
}

static void
test_a_wrong_size_or_kind_is_refused(void)
{
	uint8 chunk[CHUNK_MAX_SIZE(20)] = {0};
	Size size = chunk_encode(random_track(20, 20, true), chunk);
	Track *track = track_create(0, true, 1);

	for (Size wrong = 0; wrong <= size + 8; wrong++)
		CHECK(wrong == size || (!decode_copy(chunk, wrong, track) && track->count == 0));
	CHECK(!decode_copy(chunk, size, track_create(0, false, 1)));
}

static void
test_damage_is_refused_or_gives_valid_fixes(void)
{
	Track *track = track_create(0, false, 1);
	int refused = 0;

	for (int bits = 4; bits <= 54; bits += 10)
	{
		uint8 chunk[CHUNK_MAX_SIZE(12)];
		Size size = chunk_encode(random_track(12, bits, false), chunk);

		for (Size bit = 0; bit < 8 * size; bit++)
		{
			chunk[bit / 8] ^= 1 << bit % 8;
			track->count = 0;
			refused += !decode_copy(chunk, size, track);
			for (int fix = 0; fix < track->count; fix++)
			{
				CHECK(IS_VALID_TIMESTAMP(track->at[fix]));
				CHECK(fix == 0 || track->at[fix] > track->at[fix - 1]);
				CHECK(fabs(track->x[fix]) <= MAX_COORDINATE &&
					  fabs(track->y[fix]) <= MAX_COORDINATE);
			}
			chunk[bit / 8] ^= 1 << bit % 8;
		}
	}
	CHECK(refused > 100);
}

int
main(void)
{
	RUN(test_known_bytes);
	RUN(test_every_bit_comes_back);
	RUN(test_decoding_appends_to_the_last_leg);
	RUN(test_a_wrong_size_or_kind_is_refused);
	RUN(test_damage_is_refused_or_gives_valid_fixes);
	return unit_status();
}
