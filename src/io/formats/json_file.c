/*
 * A file's objects stand alone, in an array, one to a line, or in a list inside an object.
 * Brackets are matched here so that the server's parser sees one of them at a time.
 */
#include "postgres.h"

#include "common/jsonapi.h"
#include "mb/pg_wchar.h"
#include "utils/memutils.h"

#include "io/formats/google.h"
#include "io/formats/json_access.h"
#include "io/formats/json_features.h"
#include "io/formats/json_file.h"
#include "io/formats/json_records.h"
#include "io/formats/names.h"
#include "io/formats/records.h"

#define MAX_FEATURE_MEGABYTES 128
#define RECORD_SEPARATOR "\x1e" /* before each text of a sequence, in RFC 7464 and RFC 8142 */
#define GOOGLE_LISTS "timelineobjects semanticsegments rawsignals"
#define OTHER_LISTS "features data records rows items results"

typedef struct JsonParser
{
	Reader *reader;
	Input *input;
	int64 line; /* where the value being read starts */
	bool is_cut_short;
	bool is_in_history;	  /* one of Google's lists */
	StringInfoData outer; /* a top-level object, less its lists */
	StringInfoData item;
	JsonFeatures features;
	JsonRecords *records; /* or NULL */
	GoogleHistory history;
} JsonParser;

/* A comment, or the fence of a block that was copied from a page. */
static bool
starts_remark(TextSpan text)
{
	return span_starts_with(text, "//") || span_starts_with(text, "#") ||
		   span_starts_with(text, "```");
}

/* A title in brackets is not JSON. */
bool
starts_json(TextSpan start)
{
	while (starts_remark(start))
	{
		take_line(&start);
		start = span_trim(start);
	}
	if (span_starts_with(start, "[") || span_starts_with(start, RECORD_SEPARATOR))
		start = span_trim(span_after(start, 1));
	return span_starts_with(start, "{") || span_is(start, "]");
}

static void
refuse(const JsonParser *parser, const char *problem)
{
	ereport(ERROR,
			(errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
			 errmsg("line %lld: invalid JSON: %s", (long long) parser->input->line, problem)));
}

static void
name_the_line(void *argument)
{
	errcontext("the JSON value that starts at line %lld of the file",
			   (long long) ((JsonParser *) argument)->line);
}

static inline int
copy_byte(JsonParser *parser, StringInfo copy)
{
	int byte = input_take(parser->input);

	if (byte == EOF && !parser->reader->options.skip_bad_rows)
		refuse(parser, "the file is cut short");
	parser->is_cut_short |= byte == EOF;
	if (byte == EOF)
		return EOF;
	if (copy->len >= MAX_FEATURE_MEGABYTES << 20)
		ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
						errmsg("line %lld: a feature is longer than %d MB",
							   (long long) parser->line, MAX_FEATURE_MEGABYTES)));
	appendStringInfoCharMacro(copy, byte);
	return byte;
}

static void
copy_spaces(JsonParser *parser, StringInfo copy)
{
	while (is_space(input_look(parser->input)))
		copy_byte(parser, copy);
}

/* After the opening quote. */
static void
copy_string(JsonParser *parser, StringInfo copy)
{
	for (int byte; (byte = copy_byte(parser, copy)) != '"' && byte != EOF;)
		if (byte == '\\')
			copy_byte(parser, copy);
}

/* Copies up to the comma, colon or closing bracket that ends a value. NaN and Infinity become null.
 */
static void
copy_value(JsonParser *parser, StringInfo copy)
{
	int depth = 0;

	while (!parser->is_cut_short &&
		   (depth > 0 || strchr(",:]}", input_look(parser->input)) == NULL))
	{
		int byte = copy_byte(parser, copy);

		depth += (byte == '{' || byte == '[') - (byte == '}' || byte == ']');
		if (byte == '"')
			copy_string(parser, copy);
		else if ((byte == 'N' && input_skip_if(parser->input, "aN")) ||
				 (byte == 'I' && input_skip_if(parser->input, "nfinity")))
		{
			copy->len -= copy->len > 1 && copy->data[copy->len - 2] == '-' ? 2 : 1;
			appendStringInfoString(copy, "null");
		}
	}
}

static bool
is_valid_json(char *text)
{
#if PG_VERSION_NUM >= 170000
	JsonLexContext *lexer =
		makeJsonLexContextCstringLen(NULL, text, strlen(text), GetDatabaseEncoding(), true);
#else
	JsonLexContext *lexer =
		makeJsonLexContextCstringLen(text, strlen(text), GetDatabaseEncoding(), true);
#endif

	return pg_parse_json(lexer, &nullSemAction) == JSON_SUCCESS;
}

/* In the memory of the row. NULL if it is not JSON and may be skipped. */
static JsonbContainer *
parse_copy(const JsonParser *parser, const StringInfoData *copy)
{
	char *text = input_convert(parser->input, (TextSpan){copy->data, copy->len}, parser->line);

	if (parser->reader->options.skip_bad_rows && !is_valid_json(text))
		return NULL;
	return &DatumGetJsonbP(DirectFunctionCall1(jsonb_in, CStringGetDatum(text)))->root;
}

static void
add_record(JsonParser *parser, JsonbContainer *object)
{
	Reader *reader = parser->reader;
	bool is_geojson = is_feature(object);

	if (parser->records == NULL)
	{
		int32 srid = parser->features.collection_srid;

		parser->records = json_records_create(reader);
		reader->found.format = is_geojson ? "GeoJSON" : "JSON records";
		if (is_geojson && reader->srid == SRID_UNSTATED)
			reader->srid = mfjson_read_srid(object, srid != SRID_UNSTATED ? srid : SRID_SPHERE);
	}
	json_records_add(parser->records, object, parser->line);
}

/* Among points, a Feature without a geometry is a row without a position. */
static void
add_item(JsonParser *parser, JsonbContainer *item)
{
	bool is_object = item != NULL && JsonContainerIsObject(item);

	if (!is_object && !parser->reader->options.skip_bad_rows)
		refuse(parser, "an element of the array is not an object");
	if (!is_object)
		reader_drop(parser->reader, DROP_UNREADABLE, parser->line);
	else if (parser->is_in_history || is_google_entry(item))
		google_add_entry(&parser->history, item, parser->line);
	else if (!is_moving_feature(item))
		add_record(parser, item);
	else if (has_type(item, "Feature") && member(item, "geometry") == NULL &&
			 member(item, "temporalGeometry") == NULL && parser->features.count == 0 &&
			 (parser->records != NULL || size_of(object_at(item, "properties")) > 0))
		reader_drop(parser->reader, DROP_NO_POSITION, parser->line);
	else
		json_features_add(&parser->features, item, parser->line);
}

static void
read_item(JsonParser *parser, const StringInfoData *copy)
{
	ErrorContextCallback context = {error_context_stack, name_the_line, parser};

	error_context_stack = &context;
	add_item(parser, parse_copy(parser, copy));
	error_context_stack = context.previous;
	MemoryContextReset(parser->reader->row_memory);
}

static bool
goes_on(const JsonParser *parser)
{
	return reader_continues(parser->reader) && !parser->is_cut_short;
}

/* After the opening bracket. */
static void
read_items(JsonParser *parser)
{
	input_skip_spaces(parser->input);
	if (input_skip_if(parser->input, "]"))
		return;
	do
	{
		input_skip_spaces(parser->input);
		parser->line = parser->input->line;
		resetStringInfo(&parser->item);
		copy_value(parser, &parser->item);
		read_item(parser, &parser->item);
	} while (goes_on(parser) && input_skip_if(parser->input, ","));
	if (goes_on(parser) && !input_skip_if(parser->input, "]"))
		refuse(parser, "the array is not closed");
}

/* Takes "crs" and "trs" from the members copied so far, which `ending` completes. */
static JsonFeatures
with_collection_systems(JsonParser *parser, const char *ending)
{
	Reader *reader = parser->reader;
	JsonFeatures features = parser->features;
	JsonbContainer *collection;

	appendStringInfoString(&parser->outer, ending);
	collection = parse_copy(parser, &parser->outer);
	if (reader->options.srid == SRID_UNSTATED)
		features.collection_srid = mfjson_read_srid(collection, reader->settled.collection_srid);
	features.collection_counts_seconds =
		mfjson_counts_seconds(collection, &reader->times, reader->settled.counts_seconds);
	parser->outer.len -= strlen(ending);
	MemoryContextReset(reader->row_memory);
	return features;
}

/* "locations" is Google's if it is all that the file has, and otherwise one track's fixes. */
static bool
starts_list(JsonParser *parser, TextSpan key, bool is_first)
{
	TextSpan next = input_peek(parser->input, 1024);
	bool holds_objects =
		span_starts_with(next, "[") && span_starts_with(span_trim(span_after(next, 1)), "{");

	if (name_is_among(key, "features " GOOGLE_LISTS))
		return span_starts_with(next, "[");
	return holds_objects &&
		   (name_is_among(key, OTHER_LISTS) || (is_first && name_is_among(key, "locations")));
}

/* Returns whether the member was a list of items, which it has read. */
static bool
read_member(JsonParser *parser)
{
	StringInfo outer = &parser->outer;
	int start = outer->len;
	int key_length;
	TextSpan key;

	copy_value(parser, outer);
	key_length = outer->len - start;
	if (input_look(parser->input) != ':')
		return false;
	copy_byte(parser, outer);
	copy_spaces(parser, outer);
	key = (TextSpan){outer->data + start, key_length};
	if (input_look(parser->input) != '[' || !starts_list(parser, key, start == 1))
	{
		copy_value(parser, outer);
		return false;
	}
	parser->is_in_history = name_is_among(key, GOOGLE_LISTS);
	input_skip(parser->input, 1);
	appendStringInfoString(outer, "[]");
	parser->features = with_collection_systems(parser, "}");
	read_items(parser);
	parser->is_in_history = false;
	copy_spaces(parser, outer);
	return true;
}

/* A collection may state its "crs" or "trs" after its features, which are then read again. */
static void
end_collection(JsonParser *parser)
{
	Settled *settled = &parser->reader->settled;
	JsonFeatures late = with_collection_systems(parser, "");

	if (late.collection_srid == parser->features.collection_srid &&
		late.collection_counts_seconds == parser->features.collection_counts_seconds)
		return;
	if (settled->collection_srid != SRID_UNSTATED || settled->counts_seconds)
		refuse(parser, "collections state different \"crs\" or \"trs\"");
	settled->collection_srid = late.collection_srid;
	settled->counts_seconds = late.collection_counts_seconds;
	parser->reader->must_read_again = true;
}

static void
read_object(JsonParser *parser)
{
	bool is_collection = false;
	int after;

	parser->line = parser->input->line;
	resetStringInfo(&parser->outer);
	copy_byte(parser, &parser->outer);
	do
	{
		is_collection |= read_member(parser);
		if (!reader_continues(parser->reader))
			return;
		after = copy_byte(parser, &parser->outer);
	} while (after == ',');
	if (after != '}' && after != EOF)
		refuse(parser, "a comma or a closing brace is missing");
	if (!is_collection)
		read_item(parser, &parser->outer);
	else if (!parser->is_cut_short)
		end_collection(parser);
}

static bool
skip_remark(Input *input)
{
	TextSpan line;
	int64 number;

	return starts_remark(input_peek(input, 3)) && input_next_line(input, &line, &number);
}

static bool
starts_next_text(JsonParser *parser)
{
	do
		input_skip_spaces(parser->input);
	while (input_skip_if(parser->input, RECORD_SEPARATOR) || skip_remark(parser->input) ||
		   input_skip_if(parser->input, "\xef\xbb\xbf"));
	return input_look(parser->input) != EOF && goes_on(parser);
}

void
parse_json_file(Reader *reader)
{
	JsonParser parser = {
		.reader = reader, .input = &reader->input, .features = {reader}, .history = {reader}};
	MemoryContext caller;

	reader->found.format = "JSON";
	reader->track_ids = track_ids_begin(reader->track_ids);
	initStringInfo(&parser.outer);
	initStringInfo(&parser.item);
	caller = MemoryContextSwitchTo(reader->row_memory);
	while (starts_next_text(&parser))
	{
		parser.features.collection_srid = SRID_UNSTATED;
		parser.features.collection_counts_seconds = false;
		if (input_skip_if(parser.input, "["))
			read_items(&parser);
		else if (input_look(parser.input) == '{')
			read_object(&parser);
		else
			refuse(&parser, "there is text after the end");
	}
	MemoryContextSwitchTo(caller);
	if (parser.records != NULL)
		json_records_end(parser.records);
	reader->must_read_again |= track_ids_end(reader->track_ids);
}
