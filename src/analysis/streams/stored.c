/*
 * A synopsis on disk. Every number is a varint, and a string is its length and its bytes:
 *
 *		version, steps, formula
 *		the number of values, and the values that some row uses, in byte order
 *		for each view, and then the answer: the number of rows, and the rows in order
 *
 * A row is its values' positions and its count. A count beyond int64 is zero and a string
 * of digits.
 */
#include "postgres.h"

#include "lib/stringinfo.h"
#include "miscadmin.h"

#include "analysis/streams/stored.h"
#include "base/bytes.h"
#include "compat.h"

/* Keeps every synopsis printable, and so dumpable, even if all its bytes are doubled quotes. */
#define MAX_TEXT_MEGABYTES 400
#define PUNCTUATION_BYTES 4

typedef struct Packer
{
	StringInfoData bytes;
	const Dictionary *dictionary;
	uint32 *positions; /* by ValueId */
	Size *lengths;	   /* by ValueId */
	const Bag *bag;	   /* the one being written */
	uint64 text_bytes;
} Packer;

static void
put_number(Packer *packer, uint64 number)
{
	StringInfo bytes = &packer->bytes;

	if (bytes->maxlen - bytes->len <= VARINT_MAX_SIZE)
		enlargeStringInfo(bytes, VARINT_MAX_SIZE);
	bytes->len =
		(int) ((char *) varint_put((uint8 *) bytes->data + bytes->len, number) - bytes->data);
}

static Size
put_string(Packer *packer, const char *string)
{
	Size length = strlen(string);

	put_number(packer, length);
	appendBinaryStringInfo(&packer->bytes, string, (int) length);
	return length;
}

static int
compare_values(const void *a, const void *b, void *argument)
{
	const Packer *packer = argument;

	CHECK_FOR_INTERRUPTS();
	return strcmp(dictionary_value(packer->dictionary, *(const ValueId *) a),
				  dictionary_value(packer->dictionary, *(const ValueId *) b));
}

static void
put_values(Packer *packer, const Synopsis *synopsis)
{
	int known = list_length(synopsis->dictionary->values);
	bool *is_used = palloc0(sizeof(bool) * known);
	ValueId *used = palloc(sizeof(ValueId) * known);
	int count = 0;

	for (int view = 0; view <= synopsis->view_count; view++)
	{
		const Bag *bag = synopsis->views[view];

		for (Size cell = 0; cell < (Size) bag->size * bag->width; cell++)
			is_used[bag->cells[cell]] = true;
	}
	for (int id = 0; id < known; id++)
		if (is_used[id])
			used[count++] = id;
	qsort_arg(used, count, sizeof(ValueId), compare_values, packer);

	packer->positions = palloc(sizeof(uint32) * known);
	packer->lengths = palloc(sizeof(Size) * known);
	put_number(packer, count);
	for (int i = 0; i < count; i++)
	{
		packer->positions[used[i]] = i;
		packer->lengths[used[i]] =
			put_string(packer, dictionary_value(packer->dictionary, used[i]));
	}
}

static inline int
compare_rows(const int *a, const int *b, const Packer *packer)
{
	const ValueId *left = bag_row(packer->bag, *a);
	const ValueId *right = bag_row(packer->bag, *b);

	for (int i = 0; i < packer->bag->width; i++)
		if (left[i] != right[i])
			return packer->positions[left[i]] < packer->positions[right[i]] ? -1 : 1;
	return 0;
}

#define ST_SORT sort_rows
#define ST_ELEMENT_TYPE int
#define ST_COMPARE(a, b, packer) compare_rows(a, b, packer)
#define ST_COMPARE_ARG_TYPE const Packer
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

static void
put_row(Packer *packer, const ValueId *cells, Count count)
{
	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < packer->bag->width; i++)
	{
		put_number(packer, packer->positions[cells[i]]);
		packer->text_bytes += packer->lengths[cells[i]] + PUNCTUATION_BYTES;
	}
	put_number(packer, count.small);
	packer->text_bytes += PUNCTUATION_BYTES;
	if (count.large != NULL)
		packer->text_bytes += put_string(packer, count_to_digits(count));
	else
		packer->text_bytes += pg_leftmost_one_pos64(count.small) / 3 + 1;
	if (packer->text_bytes > (uint64) MAX_TEXT_MEGABYTES << 20)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("synopsis is too large"),
						errdetail("Its text form would exceed %d MB.", MAX_TEXT_MEGABYTES)));
}

static void
put_bag(Packer *packer, const Bag *bag)
{
	int *order = palloc(sizeof(int) * bag->size);

	for (int row = 0; row < bag->size; row++)
		order[row] = row;
	packer->bag = bag;
	sort_rows(order, bag->size, packer);
	put_number(packer, bag->size);
	for (int i = 0; i < bag->size; i++)
		put_row(packer, bag_row(bag, order[i]), bag->counts[order[i]]);
	pfree(order);
}

bytea *
synopsis_pack(const Synopsis *synopsis)
{
	Packer packer = {.dictionary = synopsis->dictionary};

	initStringInfo(&packer.bytes);
	appendStringInfoSpaces(&packer.bytes, VARHDRSZ);
	put_number(&packer, SYNOPSIS_VERSION);
	put_number(&packer, synopsis->steps);
	put_string(&packer, synopsis->query->source);
	put_values(&packer, synopsis);
	for (int view = 0; view <= synopsis->view_count; view++)
		put_bag(&packer, synopsis->views[view]);
	SET_VARSIZE(packer.bytes.data, packer.bytes.len);
	return (bytea *) packer.bytes.data;
}

static void
refuse_corrupt(void)
{
	ereport(ERROR, (errcode(ERRCODE_DATA_CORRUPTED), errmsg("stored synopsis is corrupt")));
}

static void
require_sound(bool condition)
{
	if (!condition)
		refuse_corrupt();
}

static uint64
get_number(ByteReader *reader, uint64 greatest)
{
	uint64 number = bytes_varint(reader);

	require_sound(number <= greatest);
	return number;
}

/* The number of some items that follow, each of which takes at least a byte. */
static int
get_length(ByteReader *reader)
{
	int length = (int) get_number(reader, PG_INT32_MAX);

	require_sound((Size) length <= bytes_left(reader));
	return length;
}

static char *
get_string(ByteReader *reader)
{
	int length = get_length(reader);

	return pnstrdup(bytes_take(reader, length), length);
}

void
synopsis_check_version(const char *version)
{
	if (strcmp(version, CppAsString2(SYNOPSIS_VERSION)) != 0)
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("unknown synopsis format version %.20s", version),
						errdetail("This build reads version %d.", SYNOPSIS_VERSION)));
}

static char *
get_header(ByteReader *reader, const bytea *stored, int64 *steps)
{
	uint64 version;

	*reader = bytes_open(VARDATA_ANY(stored), VARSIZE_ANY_EXHDR(stored), BYTES_NATIVE_ORDER,
						 refuse_corrupt);
	version = get_number(reader, PG_UINT64_MAX);
	if (version != SYNOPSIS_VERSION)
		synopsis_check_version(psprintf(UINT64_FORMAT, version));
	*steps = (int64) get_number(reader, PG_INT64_MAX);
	return get_string(reader);
}

char *
synopsis_stored_header(const bytea *stored, int64 *steps)
{
	ByteReader reader;

	return get_header(&reader, stored, steps);
}

static void
get_bag(ByteReader *reader, Bag *bag, const ValueId *ids, int id_count)
{
	int size = get_length(reader);
	Valuation valuation;

	require_sound(size == 0 || bag->width == 0 || id_count > 0);
	bag_reserve(bag, size);
	for (int row = 0; row < size; row++)
	{
		int64 small;

		for (VariableSet left = bag->variables; left != 0; left &= left - 1)
			valuation[FIRST_VARIABLE(left)] = ids[get_number(reader, id_count - 1)];
		small = (int64) get_number(reader, PG_INT64_MAX);
		bag_add(bag, valuation,
				small > 0 ? COUNT_OF(small) : count_from_digits(get_string(reader)));
	}
}

Synopsis *
synopsis_unpack(const StreamQuery *query, const bytea *stored)
{
	Synopsis *synopsis = synopsis_create(query);
	ByteReader reader;
	ValueId *ids;
	int id_count;

	pfree(get_header(&reader, stored, &synopsis->steps));
	id_count = get_length(&reader);
	ids = palloc(sizeof(ValueId) * id_count);
	for (int i = 0; i < id_count; i++)
	{
		int length = get_length(&reader);

		CHECK_FOR_INTERRUPTS();
		ids[i] = dictionary_intern(synopsis->dictionary, bytes_take(&reader, length), length);
	}
	for (int view = 0; view <= synopsis->view_count; view++)
		get_bag(&reader, synopsis->views[view], ids, id_count);
	require_sound(bytes_left(&reader) == 0);
	pfree(ids);
	return synopsis;
}
