/*
 * The SQL functions that read a file: read_fixes, read_fixes_in_pieces and read_boxes.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "geometry/space.h"
#include "io/formats/detect.h"
#include "io/formats/mot.h"
#include "io/formats/options.h"
#include "io/formats/report.h"
#include "io/formats/sources.h"
#include "server/arguments.h"
#include "server/result.h"

/* The reader comes first, so that its callbacks can find the rest. */
typedef struct Call
{
	Reader reader;
	ReturnSetInfo *result;
	Video video;
} Call;

static void
forget_rows(Reader *reader)
{
	tuplestore_clear(((Call *) reader)->result->setResult);
}

/* Fills the row of read_fixes_in_pieces, whose first columns are those of read_fixes. */
static void
emit_fix(Reader *reader, const Fix *fix)
{
	Rect where = fix->where;
	Point location = {where.x_low, where.y_low};
	BOX area = {{where.x_high, where.y_high}, location};
	Datum values[] = {fix->id ? CStringGetTextDatum(fix->id) : 0,
					  TimestampTzGetDatum(fix->at),
					  PointPGetDatum(&location),
					  BoxPGetDatum(&area),
					  Int32GetDatum(fix->segment),
					  0};
	bool nulls[] = {fix->id == NULL, false, false, !fix->is_rectangle, false, true};

	if (fix->is_rectangle)
	{
		location = (Point){(where.x_low + where.x_high) / 2, (where.y_low + where.y_high) / 2};
		if (reader->srid == SRID_SPHERE)
			location.x = wrap_longitude(location.x);
	}
	result_add(((Call *) reader)->result, values, nulls);
	if (fix->id != NULL)
		pfree(DatumGetPointer(values[0]));
}

static void
emit_box(Reader *reader, const Fix *fix)
{
	Datum values[] = {Int64GetDatum(pg_strtoint64(fix->id)), TimestampTzGetDatum(fix->at),
					  BoxPGetDatum(rect_to_box(fix->where))};

	result_add(((Call *) reader)->result, values, NULL);
}

static void
read_value(Call *call, Datum file, FileParser parse)
{
	read_file_datum(&call->reader, file, parse);
	give_notices(&call->reader);
}

PG_FUNCTION_INFO_V1(read_fixes);
Datum
read_fixes(PG_FUNCTION_ARGS)
{
	Call call = {{.options = unpack_fix_options(fcinfo), .emit = emit_fix, .forget = forget_rows},
				 result_begin(fcinfo)};

	if (!PG_ARGISNULL(0))
		read_value(&call, PG_GETARG_DATUM(0), parse_any_fixes);
	return (Datum) 0;
}

PG_FUNCTION_INFO_V1(read_fixes_in_pieces);
Datum
read_fixes_in_pieces(PG_FUNCTION_ARGS)
{
	Call call = {{.options = unpack_fix_options(fcinfo), .emit = emit_fix, .forget = forget_rows},
				 result_begin(fcinfo)};
	Datum values[6] = {0};
	bool nulls[] = {true, true, true, true, true, false};

	if (PG_ARGISNULL(0))
		return (Datum) 0;
	read_pieces_query(&call.reader, fcinfo, optional_text(fcinfo, 0), parse_any_fixes);
	values[5] = report_of(&call.reader, false);
	result_add(call.result, values, nulls);
	return (Datum) 0;
}

static void
parse_video(Reader *reader)
{
	parse_mot(reader, &((Call *) reader)->video);
}

static Video
unpack_video(FunctionCallInfo fcinfo)
{
	Video video = {.frame_rate = PG_GETARG_FLOAT8(1),
				   .first_frame = PG_GETARG_TIMESTAMPTZ(2),
				   .frame_height = PG_ARGISNULL(3) ? 0 : PG_GETARG_FLOAT8(3),
				   .first_frame_number = PG_ARGISNULL(4) ? 1 : PG_GETARG_INT32(4)};

	if (!(video.frame_rate > 0 && video.frame_rate <= USECS_PER_SEC))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("frame_rate must be above 0 and at most a million")));
	if (!(video.frame_height >= 0 && video.frame_height <= MAX_COORDINATE))
		ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
						errmsg("frame_height must be a finite number that is not negative")));
	check_finite_time(video.first_frame);
	return video;
}

PG_FUNCTION_INFO_V1(read_boxes);
Datum
read_boxes(PG_FUNCTION_ARGS)
{
	Call call = {{.emit = emit_box, .forget = forget_rows}, result_begin(fcinfo)};

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(2))
		return (Datum) 0;
	call.video = unpack_video(fcinfo);
	unpack_text_options(fcinfo, 5, &call.reader.options);
	read_value(&call, PG_GETARG_DATUM(0), parse_video);
	return (Datum) 0;
}
