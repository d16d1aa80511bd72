/*
 * Reads the metric, the categories and places_sql.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "analysis/routes/access.h"
#include "analysis/routes/curve.h"
#include "analysis/routes/input.h"
#include "server/query.h"
#include "base/array.h"
#include "server/arguments.h"

enum
{
	PLACE_ID,
	PLACE_CATEGORY,
	PLACE_LOCATION
};

static const QueryColumn place_columns[] = {
	{"id", COLUMN_INTEGER}, {"category", COLUMN_TEXT}, {"location", COLUMN_POINT}};

typedef struct Category
{
	const char *name;
	int first_stop;
	bool has_places;
} Category;

/* A total order, so that nothing depends on the order of the rows. */
static inline int
compare_places(const RoutePlace *a, const RoutePlace *b)
{
	if (a->curve_key != b->curve_key)
		return a->curve_key < b->curve_key ? -1 : 1;
	if (a->location.x != b->location.x)
		return a->location.x < b->location.x ? -1 : 1;
	if (a->location.y != b->location.y)
		return a->location.y < b->location.y ? -1 : 1;
	if (a->category != b->category)
		return a->category - b->category;
	return (a->id > b->id) - (a->id < b->id);
}

#define ST_SORT sort_places
#define ST_ELEMENT_TYPE RoutePlace
#define ST_COMPARE(a, b) compare_places(a, b)
#define ST_CHECK_FOR_INTERRUPTS
#define ST_SCOPE static
#define ST_DEFINE
#include "lib/sort_template.h"

Metric
read_metric(const char *name)
{
	static const char *const names[] = {[METRIC_EUCLIDEAN] = "euclidean",
										[METRIC_MANHATTAN] = "manhattan",
										[METRIC_GEOGRAPHIC] = "geographic"};

	for (int i = 0; i < (int) lengthof(names); i++)
		if (pg_strcasecmp(name, names[i]) == 0)
			return (Metric) i;
	ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("unknown metric \"%s\"", name),
					errhint("The metrics are 'euclidean', 'manhattan' and 'geographic'.")));
}

static bool
same_text(const text *a, const text *b)
{
	return VARSIZE_ANY_EXHDR(a) == VARSIZE_ANY_EXHDR(b) &&
		   memcmp(VARDATA_ANY(a), VARDATA_ANY(b), VARSIZE_ANY_EXHDR(a)) == 0;
}

void
read_categories(ArrayType *categories, Errands *errands)
{
	int count = array_element_count(categories);
	Datum *names;

	if (count == 0 || ARR_NDIM(categories) != 1)
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("categories must be a list of at least one name")));
	if (count > MAX_CATEGORIES)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("a route has at most %d categories, not %d", MAX_CATEGORIES, count)));
	refuse_null_elements(categories, "categories", NULL);

	deconstruct_array(categories, TEXTOID, -1, false, TYPALIGN_INT, &names, NULL, &count);
	errands->stop_count = count;
	errands->names = palloc(count * sizeof(text *));
	errands->category = palloc(count * sizeof(int));
	for (int stop = 0; stop < count; stop++)
	{
		int first = 0;

		CHECK_FOR_INTERRUPTS();
		errands->names[stop] = DatumGetTextPP(names[stop]);
		while (!same_text(errands->names[first], errands->names[stop]))
			first++;
		errands->category[stop] = first;
	}
}

static int
compare_categories(const void *a, const void *b)
{
	return strcmp(((const Category *) a)->name, ((const Category *) b)->name);
}

/* The distinct categories, by name. */
static Category *
list_categories(const Errands *errands, int *count)
{
	Category *categories = palloc(errands->stop_count * sizeof(Category));

	*count = 0;
	for (int stop = 0; stop < errands->stop_count; stop++)
		if (errands->category[stop] == stop)
			categories[(*count)++] = (Category){text_to_cstring(errands->names[stop]), stop, false};
	qsort(categories, *count, sizeof(Category), compare_categories);
	return categories;
}

/* The category of the current row, or NULL if it is not asked for. */
static Category *
row_category(const QueryReader *reader, Category *categories, int count)
{
	Category key = {0};

	if (query_is_null(reader, PLACE_CATEGORY))
		return NULL;
	key.name = query_text(reader, PLACE_CATEGORY);
	return bsearch(&key, categories, count, sizeof(Category), compare_categories);
}

static RoutePlace
row_place(const QueryReader *reader, Metric metric, int category)
{
	Point location = query_point(reader, PLACE_LOCATION);

	check_location(metric_srid(metric), location.x, location.y);
	return (RoutePlace){.location = location,
						.id = query_integer(reader, PLACE_ID),
						.category = (int16) category,
						.road = NO_ROAD};
}

/* Of the places of one category at one location, keeps the one with the lowest id. */
static void
arrange_places(Errands *errands)
{
	RoutePlace *places = errands->places;
	Rect bounds = RECT_EMPTY;
	int kept = 1;

	for (int i = 0; i < errands->place_count; i++)
		bounds = rect_union(bounds, rect_of_point(places[i].location.x, places[i].location.y));
	for (int i = 0; i < errands->place_count; i++)
	{
		CHECK_FOR_INTERRUPTS();
		places[i].curve_key = curve_key(bounds, places[i].location);
	}
	sort_places(places, errands->place_count);
	for (int i = 1; i < errands->place_count; i++)
	{
		const RoutePlace *last = &places[kept - 1];

		if (places[i].category != last->category || places[i].location.x != last->location.x ||
			places[i].location.y != last->location.y)
			places[kept++] = places[i];
	}
	errands->place_count = kept;
}

void
read_places(FunctionCallInfo fcinfo, const char *sql, Errands *errands)
{
	int category_count, capacity = 0;
	Category *categories = list_categories(errands, &category_count);
	QueryReader *reader =
		query_open(fcinfo, "places_sql", sql, place_columns, lengthof(place_columns));

	errands->places = NULL;
	errands->place_count = 0;
	while (query_next(reader))
	{
		Category *category = row_category(reader, categories, category_count);

		if (category == NULL)
			continue;
		check_site_count(errands->place_count + 1);
		*array_append(errands->places, errands->place_count, capacity) =
			row_place(reader, errands->terrain.metric, category->first_stop);
		category->has_places = true;
	}
	query_close(reader);

	for (int i = 0; i < category_count; i++)
		if (!categories[i].has_places)
			ereport(ERROR,
					(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					 errmsg("places_sql returns no place of category \"%s\"", categories[i].name)));
	arrange_places(errands);
	if (errands->terrain.network != NULL)
		put_places_on_roads(errands);
}
