/*
 * The fuzzer's loop, as a function that runs in a backend. It mutates the inputs that it has, and
 * keeps those that take new edges in the sanitizer build. With the ordinary build it is blind.
 */
#include "postgres.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "catalog/pg_type.h"
#include "funcapi.h"
#include "port/pg_bitutils.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "../../src/compat.h"
#include "coverage.h"
#include "trial.h"

PG_MODULE_MAGIC;

/* Inputs of one run that are reported; the same fault is usually met again and again. */
#define MAX_FINDINGS 20

typedef struct Fuzzer
{
	Target target;
	Input *input;			   /* a mapped file, which a crash leaves behind */
	List *corpus;			   /* of bytea */
	List *findings;			   /* of strings */
	Coverage *coverage;		   /* NULL in the ordinary build */
	uint8 seen[COVERAGE_SIZE]; /* for each edge, a bit for each power of two of its hits */
	int64 executions;
	int64 accepted;
	int edges;
	MemoryContext scratch;
} Fuzzer;

static Input *
map_input(const char *path)
{
	int file = open(path, O_RDWR | O_CREAT | O_TRUNC, 0600);
	void *input = MAP_FAILED;

	if (file >= 0 && ftruncate(file, sizeof(Input)) == 0)
		input = mmap(NULL, sizeof(Input), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
	if (input == MAP_FAILED)
		elog(ERROR, "could not map \"%s\": %m", path);
	close(file);
	return input;
}

static List *
list_of_array(ArrayType *array)
{
	ArrayIterator iterator = array_create_iterator(array, 0, NULL);
	List *list = NIL;
	Datum element;
	bool is_null;

	while (array_iterate(iterator, &element, &is_null))
		if (!is_null)
			list = lappend(list, DatumGetPointer(element));
	return list;
}

static void
prepare_uses(Target *target, List *statements)
{
	ListCell *cell;

	target->uses = palloc(list_length(statements) * sizeof(SPIPlanPtr));
	foreach (cell, statements)
		target->uses[target->use_count++] = SPI_prepare_cursor(
			text_to_cstring(lfirst(cell)), 1, &target->type, CURSOR_OPT_GENERIC_PLAN);
}

/* Whether the last trial took an edge for the first time, or a new number of times. */
static bool
absorb_coverage(Fuzzer *fuzzer)
{
	uint8 *hits = fuzzer->coverage->hits;
	bool is_new = false;

	for (int start = 0; start < COVERAGE_SIZE; start += sizeof(uint64))
	{
		if (*(uint64 *) (hits + start) == 0)
			continue;
		for (int edge = start; edge < start + sizeof(uint64); edge++)
		{
			uint8 bit = hits[edge] > 0 ? 1 << pg_leftmost_one_pos32(hits[edge]) : 0;

			is_new |= (bit & ~fuzzer->seen[edge]) != 0;
			fuzzer->edges += bit != 0 && fuzzer->seen[edge] == 0;
			fuzzer->seen[edge] |= bit;
			hits[edge] = 0;
		}
	}
	return is_new;
}

/* Goes to the log at once, where it outlives a crash. */
static void
report(Fuzzer *fuzzer, const char *finding)
{
	const Input *input = fuzzer->input;
	char *hex;

	if (list_length(fuzzer->findings) >= MAX_FINDINGS)
		return;
	hex = palloc0(2 * input->size + 1);
	hex_encode(input->bytes, input->size, hex);
	fuzzer->findings = lappend(fuzzer->findings, psprintf("%s: \\x%s", finding, hex));
	fprintf(stderr, "finding: %s\n", (char *) llast(fuzzer->findings));
}

/* What a trial writes to the log is a sanitizer's report. */
static bool
execute(Fuzzer *fuzzer, int use)
{
	MemoryContext outer = MemoryContextSwitchTo(fuzzer->scratch);
	off_t logged = lseek(STDERR_FILENO, 0, SEEK_CUR);
	Outcome outcome = try_input(&fuzzer->target, fuzzer->input, use);

	MemoryContextSwitchTo(outer);
	if (outcome.finding != NULL)
		report(fuzzer, outcome.finding);
	else if (lseek(STDERR_FILENO, 0, SEEK_CUR) != logged)
		report(fuzzer, "see the log");
	MemoryContextReset(fuzzer->scratch);
	fuzzer->executions++;
	fuzzer->accepted += outcome.accepted;
	return fuzzer->coverage != NULL && absorb_coverage(fuzzer) && outcome.finding == NULL;
}

static void
load_input(Input *input, const bytea *bytes)
{
	input->size = Min(VARSIZE_ANY_EXHDR(bytes), MAX_INPUT_SIZE);
	memcpy(input->bytes, VARDATA_ANY(bytes), input->size);
}

/* Of two inputs, the shorter: it runs sooner, and a change is likelier to matter. */
static const bytea *
choose_input(const List *corpus, pg_prng_state *random)
{
	const bytea *a = list_nth(corpus, random_below(random, list_length(corpus)));
	const bytea *b = list_nth(corpus, random_below(random, list_length(corpus)));

	return VARSIZE_ANY(a) <= VARSIZE_ANY(b) ? a : b;
}

static void
try_seeds(Fuzzer *fuzzer)
{
	ListCell *cell;

	foreach (cell, fuzzer->corpus)
	{
		int64 accepted = fuzzer->accepted;

		load_input(fuzzer->input, lfirst(cell));
		execute(fuzzer, ALL_USES);
		if (fuzzer->accepted == accepted)
			report(fuzzer, "the seed is refused");
	}
}

static void
try_mutant(Fuzzer *fuzzer, bool is_text, pg_prng_state *random)
{
	Input *input = fuzzer->input;

	load_input(input, choose_input(fuzzer->corpus, random));
	mutate(input, choose_input(fuzzer->corpus, random), is_text, random);
	if (execute(fuzzer, 1 + random_below(random, fuzzer->target.use_count - 1)))
	{
		fuzzer->corpus =
			lappend(fuzzer->corpus, cstring_to_text_with_len(input->bytes, input->size));
		execute(fuzzer, ALL_USES);
	}
}

static Datum
summary(FunctionCallInfo fcinfo, const Fuzzer *fuzzer)
{
	ArrayBuildState *findings = initArrayResult(TEXTOID, CurrentMemoryContext, false);
	Datum values[4] = {Int64GetDatum(fuzzer->executions), Int64GetDatum(fuzzer->accepted),
					   Int32GetDatum(fuzzer->edges)};
	bool nulls[4] = {false};
	TupleDesc description;
	ListCell *cell;

	foreach (cell, fuzzer->findings)
		accumArrayResult(findings, CStringGetTextDatum(lfirst(cell)), false, TEXTOID,
						 CurrentMemoryContext);
	values[3] = makeArrayResult(findings, CurrentMemoryContext);
	get_call_result_type(fcinfo, NULL, &description);
	return PointerGetDatum(
		SPI_returntuple(heap_form_tuple(description, values, nulls), description));
}

/* See fuzzer.sql for the arguments. */
PG_FUNCTION_INFO_V1(fuzz);
Datum
fuzz(PG_FUNCTION_ARGS)
{
	Fuzzer *fuzzer = palloc0(sizeof(Fuzzer));
	bool is_text = PG_GETARG_BOOL(1);
	TimestampTz end = GetCurrentTimestamp() + PG_GETARG_INT32(4) * USECS_PER_SEC;
	pg_prng_state random;
	Datum result;

	SPI_connect();
	fuzzer->target.type = PG_GETARG_OID(0);
	fuzzer->target.is_binary = !is_text || fuzzer->target.type == BYTEAOID;
	fuzzer->target.patience = 30000;
	prepare_uses(&fuzzer->target, list_of_array(PG_GETARG_ARRAYTYPE_P(2)));
	fuzzer->corpus = list_of_array(PG_GETARG_ARRAYTYPE_P(3));
	fuzzer->input = map_input("fuzz_input");
	load_external_function("$libdir/spatiotemporal", "_PG_init", true, NULL);
	fuzzer->coverage = *find_rendezvous_variable(COVERAGE_VARIABLE);
	fuzzer->scratch = AllocSetContextCreate(CurrentMemoryContext, "trial", ALLOCSET_DEFAULT_SIZES);
	pg_prng_seed(&random, PG_GETARG_INT64(6));

	try_seeds(fuzzer);
	for (int64 left = PG_GETARG_INT64(5); left > 0 && GetCurrentTimestamp() < end; left--)
		try_mutant(fuzzer, is_text, &random);

	munmap(fuzzer->input, sizeof(Input));
	result = summary(fcinfo, fuzzer);
	SPI_finish();
	return result;
}
