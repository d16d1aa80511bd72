/*
 * Reading ids as integers, and ranking those that are text.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/varlena.h"

#include "analysis/encounters/ids.h"
#include "base/array.h"

typedef struct IdOrder
{
	const Dictionary *ids;
	Oid collation;
} IdOrder;

/* Any other spelling would make one object of "7" and "007". */
int64
integer_id(const char *text)
{
	int64 id = strtoll(text, NULL, 10);
	char printed[MAXINT8LEN + 1];

	pg_lltoa(id, printed);
	if (strcmp(printed, text) != 0)
		ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("id \"%s\" of tracks_sql is not a plain integer", text),
				errhint("encounters_text() takes any ids, and returns them as text."));
	return id;
}

static int
compare_ids(const void *left, const void *right, void *context)
{
	const IdOrder *order = context;
	const char *a = dictionary_value(order->ids, *(const int *) left);
	const char *b = dictionary_value(order->ids, *(const int *) right);
	int comparison = varstr_cmp(a, (int) strlen(a), b, (int) strlen(b), order->collation);

	CHECK_FOR_INTERRUPTS();
	return comparison != 0 ? comparison : strcmp(a, b);
}

SortedIds
sort_ids(const Dictionary *ids, Oid collation)
{
	int count = list_length(ids->values);
	int *numbers = array_new(int, count);
	SortedIds sorted = {array_new(const char *, count), array_new(int, count)};

	for (int number = 0; number < count; number++)
		numbers[number] = number;
	qsort_arg(numbers, count, sizeof(int), compare_ids, &(IdOrder){ids, collation});
	for (int rank = 0; rank < count; rank++)
	{
		sorted.by_rank[rank] = dictionary_value(ids, numbers[rank]);
		sorted.ranks[numbers[rank]] = rank;
	}
	pfree(numbers);
	return sorted;
}
