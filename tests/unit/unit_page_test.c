/*
 * Tests of pratree's test of a page of moving boxes.
 */
#include "postgres.h"

#include "index/pratree/page_test.h"
#include "unit.h"

#define ROUNDS 8
#define REFERENCE INT64CONST(800000000000000)

/* Whole speeds of up to 2 differ by up to 4, so edges meet only at twelfths of a second. */
#define MAX_SPEED 2
#define TWELFTHS 12

/* Gives a number of at most a size. */
typedef double (*Draw)(int size);

static double
draw_whole(int size)
{
	return unit_random_int(-size, size);
}

/* Now and then a zero of either sign, or a denormal. */
static double
draw_any(int size)
{
	const double awkward[] = {0.0, -0.0, 5e-324, -5e-324};

	if (unit_random() % 8 == 0)
		return awkward[unit_random() % lengthof(awkward)];
	return size * unit_random_double();
}

/* It starts at any multiple of eight bytes, and ends with its padding. */
static void *
new_column(int count)
{
	int offset = unit_random_int(0, 7);

	return (double *) palloc0((offset + TYPEALIGN(COLUMN_UNIT, count)) * sizeof(double)) + offset;
}

static const double *
random_column(int count, Draw draw, int size, int shift)
{
	double *column = new_column(count);

	for (int i = 0; i < count; i++)
		column[i] = draw(size) - shift;
	return column;
}

static CornerColumns
random_corner(int count, Draw draw, int shift)
{
	CornerColumns corner;

	corner.x = random_column(count, draw, 4, shift);
	corner.y = random_column(count, draw, 4, shift);
	corner.x_velocity = random_column(count, draw, MAX_SPEED, 0);
	corner.y_velocity = random_column(count, draw, MAX_SPEED, 0);
	return corner;
}

/* Points or boxes; with times as in a leaf, or without as in a node. */
static Columns
random_columns(int count, Draw draw)
{
	TimestampTz *at = new_column(count);
	Columns columns = {count, unit_random() % 4 == 0 ? NULL : at};

	for (int i = 0; i < count; i++)
		at[i] = REFERENCE + (int64) (draw(2) * USECS_PER_SEC);
	columns.low = random_corner(count, draw, 0);
	columns.high = unit_random() % 2 == 0 ? columns.low : random_corner(count, draw, -3);
	return columns;
}

static Rect
random_rect(Draw draw, int size)
{
	double sides[4];

	for (int i = 0; i < 4; i++)
		sides[i] = draw(size);
	return (Rect){Min(sides[0], sides[1]), Min(sides[2], sides[3]), Max(sides[0], sides[1]),
				  Max(sides[2], sides[3])};
}

static PageProbe
random_probe(Draw draw)
{
	PageProbe probe = {REFERENCE};

	probe.area = random_rect(draw, 6);
	probe.velocity = random_rect(draw, MAX_SPEED);
	probe.from = draw(2);
	probe.until = probe.from + (unit_random() % 2 == 0 ? 0 : fabs(draw(3)));
	return probe;
}

static double
age_of(const Columns *columns, int i)
{
	return columns->at != NULL ? (double) (columns->at[i] - REFERENCE) / USECS_PER_SEC : 0;
}

/* Twelve times the place, which is a whole number. */
static double
edge_at(double place, double speed, double age, int twelfths)
{
	return TWELFTHS * place + speed * (twelfths - TWELFTHS * age);
}

static bool
meets_at_some_twelfth(const Columns *columns, int i, const PageProbe *probe)
{
	const CornerColumns *low = &columns->low;
	const CornerColumns *high = &columns->high;
	double age = age_of(columns, i);

	for (int t = (int) probe->from * TWELFTHS; t <= (int) probe->until * TWELFTHS; t++)
		if (edge_at(high->x[i], high->x_velocity[i], age, t) >=
				edge_at(probe->area.x_low, probe->velocity.x_low, 0, t) &&
			edge_at(high->y[i], high->y_velocity[i], age, t) >=
				edge_at(probe->area.y_low, probe->velocity.y_low, 0, t) &&
			edge_at(low->x[i], low->x_velocity[i], age, t) <=
				edge_at(probe->area.x_high, probe->velocity.x_high, 0, t) &&
			edge_at(low->y[i], low->y_velocity[i], age, t) <=
				edge_at(probe->area.y_high, probe->velocity.y_high, 0, t))
			return true;
	return false;
}

/* The rows that are found, which go into the digest. */
static Mask
rows_found(const Columns *columns, const PageProbe *probe)
{
	Mask found = {0};

	page_test(columns, probe, &found);
	found = mask_and(found, mask_of_first(columns->count));
	for (int i = 0; i < MASK_WORDS; i++)
		unit_digest(found.words[i]);
	return found;
}

/* Edges often touch, and often move together, which makes the kernel divide zero by zero. */
static void
test_whole_numbers_against_brute_force(void)
{
	int met = 0;

	for (int round = 0; round < ROUNDS * MAX_LEAF_ROWS; round++)
	{
		Columns columns = random_columns(1 + round % MAX_LEAF_ROWS, draw_whole);
		PageProbe probe = random_probe(draw_whole);
		Mask found = rows_found(&columns, &probe);

		for (int i = 0; i < columns.count; i++)
		{
			CHECK(mask_has(&found, i) == meets_at_some_twelfth(&columns, i, &probe));
			met += mask_has(&found, i);
		}
	}
	CHECK(met > 10000);
	CHECK_DIGEST(0x0BA103EB665B614C);
}

/* The probe's western edge starts on a row's eastern one, so that rounding decides for that row. */
static void
test_rounding_at_an_edge(void)
{
	int met = 0;

	for (int round = 0; round < ROUNDS * MAX_LEAF_ROWS; round++)
	{
		Columns columns = random_columns(1 + round % MAX_LEAF_ROWS, draw_any);
		PageProbe probe = random_probe(draw_any);
		int row = unit_random_int(0, columns.count - 1);
		double speed = columns.high.x_velocity[row];
		Mask found;

		probe.area = (Rect){columns.high.x[row] + speed * (probe.from - age_of(&columns, row)) -
								probe.velocity.x_low * probe.from,
							-100, 100, 100};
		found = rows_found(&columns, &probe);
		met += mask_has(&found, row);
		probe.until = INFINITY;
		rows_found(&columns, &probe);
	}
	CHECK(met > 200 && met < ROUNDS * MAX_LEAF_ROWS - 200);
	CHECK_DIGEST(0x31BC31060DEEE3EE);
}

int
main(void)
{
	RUN_AT_EVERY_LEVEL(test_whole_numbers_against_brute_force);
	RUN_AT_EVERY_LEVEL(test_rounding_at_an_edge);
	return unit_status();
}
