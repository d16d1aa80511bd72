/*
 * Packing and unpacking chunks.
 */
#include "postgres.h"

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#include "grids/chunk.h"

typedef struct Run
{
	uint32 offset;
	uint32 length;
} Run;

/* Copies numbers of `width` bytes to or from little-endian order, at any alignment. */
static inline void
copy_numbers(void *target, const void *source, Size count, Size width)
{
#ifdef WORDS_BIGENDIAN
	for (Size i = 0; i < count * width; i++)
		((char *) target)[i] = ((const char *) source)[i ^ (width - 1)];
#else
	memcpy(target, source, count * width);
#endif
}

/* The run after another; of no length at the end. */
static Run
next_run(const CellBlock *block, Run previous)
{
	int offset = block_find(block, (int) (previous.offset + previous.length), true);

	return (Run){offset, block_find(block, offset, false) - offset};
}

bytea *
chunk_pack(const CellBlock *block)
{
	Run first = next_run(block, (Run){0, 0});
	uint32 run_count = 0;
	Size size;
	bytea *packed;
	char *runs;
	char *values;

	if (first.length == 0)
		return NULL;
	for (Run run = first; run.length > 0; run = next_run(block, run))
		run_count++;
	size = VARHDRSZ + sizeof(uint32) + run_count * sizeof(Run) +
		   block_count_filled(block) * sizeof(double);
	packed = palloc(size);
	SET_VARSIZE(packed, size);
	copy_numbers(VARDATA(packed), &run_count, 1, sizeof(uint32));
	runs = VARDATA(packed) + sizeof(uint32);
	values = runs + run_count * sizeof(Run);
	for (Run run = first; run.length > 0; run = next_run(block, run))
	{
		copy_numbers(runs, &run, 2, sizeof(uint32));
		copy_numbers(values, block->values + run.offset, run.length, sizeof(double));
		runs += sizeof(Run);
		values += run.length * sizeof(double);
	}
	return packed;
}

static inline Run
run_at(const char *runs, uint32 position)
{
	Run run;

	copy_numbers(&run, runs + position * sizeof(Run), 2, sizeof(uint32));
	return run;
}

/* `size` is that of the runs and the values together. */
static bool
runs_are_valid(const char *runs, uint32 run_count, uint64 size, uint64 cell_count)
{
	uint64 expected = (uint64) run_count * sizeof(Run);
	uint64 end = 0;

	if (expected > size)
		return false;
	for (uint32 i = 0; i < run_count; i++)
	{
		Run run = run_at(runs, i);

		if (run.offset < end || run.length == 0)
			return false;
		end = (uint64) run.offset + run.length;
		expected += (uint64) run.length * sizeof(double);
	}
	return end <= cell_count && expected == size;
}

static inline void
copy_values(CellBlock *block, int offset, const char *values, int count)
{
	/* Strips are mostly short, and then a call of memcpy() costs more than its work. */
	if (count > 8)
		copy_numbers(block->values + offset, values, count, sizeof(double));
	else
		for (int i = 0; i < count; i++)
			copy_numbers(block->values + offset + i, values + i * sizeof(double), 1,
						 sizeof(double));
	block_mark_filled(block, offset, count);
}

static pg_attribute_always_inline void
copy_lines(const char *values, Strips *strips, CellBlock block, int length)
{
	int strides[2];
	int count = strips_take_line(strips, strides);

	do
	{
		const char *source = values + strips->offsets[0] * sizeof(double);
		int target = strips->offsets[1];

		for (int i = 0; i < count; i++)
			copy_values(&block, target + i * strides[1], source + i * strides[0] * sizeof(double),
						length);
	} while (strips_advance(strips));
}

/* Strips of one cell, as in a slice across the last axis, get a loop that is compiled for them. */
static void
copy_full_chunk(const char *values, Strips *strips, const CellBlock *block)
{
	if (strips->length == 1)
		copy_lines(values, strips, *block, 1);
	else
		copy_lines(values, strips, *block, strips->length);
}

/* Merges two ascending lists: the runs, and the strips that the block wants. */
static void
copy_runs(const char *runs, uint32 run_count, Strips *strips, CellBlock *block)
{
	const char *values = runs + run_count * sizeof(Run);

	for (uint32 i = 0; i < run_count; i++)
	{
		Run run = run_at(runs, i);
		int end = (int) (run.offset + run.length);

		while (strips->offsets[0] < end)
		{
			int start = Max((int) run.offset, strips->offsets[0]);
			int strip_end = strips->offsets[0] + strips->length;

			if (start < strip_end)
				copy_values(block, strips->offsets[1] + (start - strips->offsets[0]),
							values + (start - run.offset) * sizeof(double),
							Min(end, strip_end) - start);
			if (end < strip_end)
				break;
			if (!strips_advance(strips))
				return;
		}
		values += run.length * sizeof(double);
	}
}

bool
chunk_unpack(const bytea *packed, const CellBox *box, CellBlock *block)
{
	Size size = VARSIZE_ANY_EXHDR(packed);
	uint64 cell_count = (uint64) box_cell_count(box);
	const char *runs;
	uint32 run_count;
	Strips strips;

	if (size < sizeof(uint32))
		return false;
	copy_numbers(&run_count, VARDATA_ANY(packed), 1, sizeof(uint32));
	runs = VARDATA_ANY(packed) + sizeof(uint32);
	if (!runs_are_valid(runs, run_count, size - sizeof(uint32), cell_count))
		return false;
	strips_begin(&strips, box, &block->box);
	if (run_count == 1 && run_at(runs, 0).length == cell_count)
		copy_full_chunk(runs + sizeof(Run), &strips, block);
	else
		copy_runs(runs, run_count, &strips, block);
	return true;
}
