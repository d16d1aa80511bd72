/*
 * The SQL function track_tile().
 */
#include "postgres.h"

#include "executor/spi.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "geometry/period.h"
#include "io/tiles/density.h"
#include "io/tiles/lines.h"
#include "server/arguments.h"

/* In the tile's units. Lines go on so far beyond it, so that wide strokes meet at its edges. */
#define LINE_MARGIN 64

#define LEAST_TILE_BYTES 1000
#define MOST_TILE_BYTES 50000000

/* No more tracks than this fit a tile, and no density is estimated from fewer. */
#define LEAST_FEATURE_BYTES 25
#define LEAST_SAMPLE 20000

typedef enum TileArgument
{
	ARGUMENT_SOURCE,
	ARGUMENT_Z,
	ARGUMENT_X,
	ARGUMENT_Y,
	ARGUMENT_DURING,
	ARGUMENT_VALUE_NAME,
	ARGUMENT_WITH_STEPS,
	ARGUMENT_DENSITY,
	ARGUMENT_MAX_BYTES,
	ARGUMENT_BOUNDS,
	ARGUMENT_ID_COLUMN,
	ARGUMENT_TRACK_COLUMN
} TileArgument;

typedef struct TileRequest
{
	TileAddress address;
	Period period;
	LineOptions lines;
	bool density;
	const char *id_column;
	const char *track_column;
} TileRequest;

static bool
optional_flag(FunctionCallInfo fcinfo, TileArgument argument)
{
	return !PG_ARGISNULL(argument) && PG_GETARG_BOOL(argument);
}

static TileRequest
read_request(FunctionCallInfo fcinfo)
{
	TileRequest request = {.address = {PG_GETARG_INT32(ARGUMENT_Z), PG_GETARG_INT32(ARGUMENT_X),
									   PG_GETARG_INT32(ARGUMENT_Y)},
						   .period = PERIOD_ALWAYS,
						   .lines = {.with_steps = optional_flag(fcinfo, ARGUMENT_WITH_STEPS),
									 .value = optional_text(fcinfo, ARGUMENT_VALUE_NAME)},
						   .density = optional_flag(fcinfo, ARGUMENT_DENSITY),
						   .track_column = optional_text(fcinfo, ARGUMENT_TRACK_COLUMN)};

	refuse_null_argument(fcinfo, ARGUMENT_MAX_BYTES);
	refuse_null_argument(fcinfo, ARGUMENT_ID_COLUMN);
	request.lines.max_bytes = (int) within_range(PG_GETARG_INT32(ARGUMENT_MAX_BYTES),
												 LEAST_TILE_BYTES, MOST_TILE_BYTES, "max_bytes");
	request.id_column = text_argument(fcinfo, ARGUMENT_ID_COLUMN);
	if (!PG_ARGISNULL(ARGUMENT_DURING))
		request.period = period_from_range(PG_GETARG_DATUM(ARGUMENT_DURING));
	if (!PG_ARGISNULL(ARGUMENT_BOUNDS))
		request.address.bounds = PG_GETARG_BOX_P(ARGUMENT_BOUNDS);
	check_tile_address(request.address);
	return request;
}

static AttrNumber
find_id_column(const TrackTable *table, const char *name)
{
	AttrNumber column = track_table_column(table, name);

	if (column == InvalidAttrNumber)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("relation \"%s\" has no column \"%s\"",
							   RelationGetRelationName(table->relation), name),
						errhint("Name the column that tells tracks apart with id_column.")));
	return column;
}

/* NULL if nothing can be in view. */
static bytea *
make_tile(const TrackTable *table, const TileRequest *request)
{
	AttrNumber id = find_id_column(table, request->id_column);
	int max_bytes = request->lines.max_bytes;
	bytea *tile = NULL;
	int32 srid;
	TileFrame frame;
	RowSample sample;

	if (!track_table_srid(table, &srid))
		return NULL;
	frame = tile_frame(request->address, srid, request->period, LINE_MARGIN);
	if (!extent_overlaps(&frame.visible, &frame.visible))
		return NULL;
	sample = sample_rows(table, id, &frame, Max(max_bytes / LEAST_FEATURE_BYTES, LEAST_SAMPLE));
	if (sample.is_complete && !request->density)
		tile = lines_tile(&sample, &frame, request->lines);
	if (tile != NULL)
		return tile;
	frame = tile_frame(request->address, srid, request->period, 0);
	return density_tile(&sample, &frame, max_bytes);
}

PG_FUNCTION_INFO_V1(track_tile);
Datum
track_tile(PG_FUNCTION_ARGS)
{
	TileRequest request;
	TrackTable table;
	bytea *tile;
	Datum result;

	if (any_argument_is_null(fcinfo, ARGUMENT_DURING))
		PG_RETURN_NULL();
	request = read_request(fcinfo);
	SPI_connect();
	table = track_table_open(PG_GETARG_OID(ARGUMENT_SOURCE),
							 get_func_namespace(fcinfo->flinfo->fn_oid), request.track_column);
	tile = make_tile(&table, &request);
	result = SPI_datumTransfer(PointerGetDatum(tile ? tile : cstring_to_text("")), false, -1);
	track_table_close(&table);
	SPI_finish();
	return result;
}
