/*
 * Running a parser over a file, counting what it drops, and judging the outcome.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "geometry/space.h"
#include "io/formats/reader.h"
#include "io/formats/track_ids.h"

/*
 * A few impossible positions are a receiver's glitches; more mean that the columns are not what
 * they are called. Exchanged columns may show in only the few rows beyond longitude 90.
 */
#define FEW_ROWS 3
#define TOLERATED_SHARE 0.1
#define TOLERATED_SWAPPABLE_SHARE 0.01

const char *const drop_reason_names[DROP_REASONS] = {
	[DROP_NO_POSITION] = "with no position",
	[DROP_NO_TIME] = "with no time",
	[DROP_NO_ID] = "with no id",
	[DROP_UNKNOWN_POSITION] = "with AIS's unknown position 91, 181",
	[DROP_OUT_OF_RANGE] = "with an impossible position",
	[DROP_NEGATIVE_SIZE] = "with a negative size",
	[DROP_UNREADABLE] = "that could not be read",
	[DROP_WAYPOINT] = "outside any track, as waypoints or routes",
	[DROP_NO_FIX] = "marked as having no fix",
	[DROP_ORIGIN] = "at 0, 0, which stands for no position",
	[DROP_CHECKSUM] = "with a wrong checksum or a missing fragment",
	[DROP_INFERRED] = "that are inferred visits or journeys, not fixes"};

static void
count(Occurrences *tally, int64 line)
{
	if (tally->count++ == 0)
		tally->first_line = line;
}

void
reader_drop(Reader *reader, DropReason reason, int64 line)
{
	count(&reader->found.dropped[reason], line);
	readings_clear(&reader->readings);
}

void
reader_expect_degrees(Reader *reader, const char *format)
{
	reader->found.format = format;
	reader->numbers.never_grouped = true;
	reader->readings.decimal_mark = '.';
	if (reader->srid == SRID_UNSTATED)
		reader->srid = SRID_SPHERE;
}

void
reader_remark(Reader *reader, const char *remark)
{
	const char *earlier = reader->found.remark;
	MemoryContext caller;

	if (earlier != NULL && strstr(earlier, remark) != NULL)
		return;
	caller = MemoryContextSwitchTo(reader->memory);
	reader->found.remark = earlier ? psprintf("%s; %s", earlier, remark) : pstrdup(remark);
	MemoryContextSwitchTo(caller);
}

void
reader_refuse(Reader *reader, int64 line, const char *problem, const char *hint)
{
	if (!reader->options.skip_bad_rows)
		ereport(ERROR, (errcode(ERRCODE_BAD_COPY_FILE_FORMAT),
						errmsg("line %lld: %s", (long long) line, problem),
						errhint("%s%sskip_bad_rows => true drops and counts such rows.", hint,
								*hint ? " " : "")));
	reader_drop(reader, DROP_UNREADABLE, line);
}

bool
reader_number(Reader *reader, TextSpan text, const char *what, int64 line, double *value)
{
	if (number_parse(&reader->numbers, text, line, value))
		return true;
	if (is_missing_value(text))
		reader_drop(reader, DROP_NO_POSITION, line);
	else if (is_number(text) && !reader->numbers.never_grouped)
		reader_refuse(reader, line,
					  psprintf("%s \"%s\" does not have the file's decimal_mark, \"%c\"", what,
							   span_shown(text), reader->numbers.mark),
					  "");
	else
		reader_refuse(reader, line, psprintf("%s \"%s\" is not a number", what, span_shown(text)),
					  "");
	return false;
}

bool
reader_time(Reader *reader, TextSpan text, int64 line, TimestampTz *at)
{
	if (is_missing_value(text))
		reader_drop(reader, DROP_NO_TIME, line);
	else if (is_rounded_number(text))
		reader_refuse(reader, line,
					  psprintf("the time \"%s\" was rounded by a spreadsheet", span_shown(text)),
					  "Save the column as text.");
	else if (time_parse(&reader->times, text, line, at))
		return true;
	else
		reader_refuse(reader, line,
					  psprintf(reader->times.is_stated ? "\"%s\" is not a time in that time_format"
													   : "\"%s\" is not a valid date and time",
							   span_shown(text)),
					  "Check time_column, or give a time_format such as 'DD/MM/YYYY HH24:MI:SS'.");
	return false;
}

static inline bool
is_possible(int32 srid, Rect where)
{
	if (srid == SRID_SPHERE)
		return fabs(where.x_low) <= 180 && where.x_high <= where.x_low + 360 &&
			   where.y_low >= -90 && where.y_high <= 90;
	return fabs(where.x_low) <= MAX_COORDINATE && fabs(where.y_low) <= MAX_COORDINATE &&
		   fabs(where.x_high) <= MAX_COORDINATE && fabs(where.y_high) <= MAX_COORDINATE;
}

static void
drop_impossible(Reader *reader, Point location, int64 line)
{
	Findings *found = &reader->found;

	if (location.x == 181 && location.y == 91)
	{
		reader_drop(reader, DROP_UNKNOWN_POSITION, line);
		return;
	}
	if (found->dropped[DROP_OUT_OF_RANGE].count == 0)
		found->first_out_of_range = location;
	reader_drop(reader, DROP_OUT_OF_RANGE, line);
	if (is_possible(reader->srid, rect_of_point(location.y, location.x)) && location.y != 91)
	{
		if (found->swappable.count == 0)
			found->first_swappable = location;
		count(&found->swappable, line);
	}
}

void
reader_add(Reader *reader, const Fix *fix, int64 line)
{
	Fix mended = *fix;

	if (reader->srid == SRID_SPHERE && !reader->is_curated)
	{
		Point position = {fix->where.x_low, fix->where.y_low};

		if (!degrees_accept(&reader->degrees, &position))
		{
			reader_drop(reader, DROP_ORIGIN, line);
			return;
		}
		mended.where = rect_of_point(position.x, position.y);
	}
	if (!is_possible(reader->srid, mended.where))
	{
		drop_impossible(reader, (Point){fix->where.x_low, fix->where.y_low}, line);
		return;
	}
	reader->found.fixes++;
	reader->added = period_union(reader->added, (Period){fix->at, fix->at});
	reader->found.has_rectangles |= fix->is_rectangle;
	reader->found.has_breaks |= fix->segment > 1;
	reader->emit(reader, &mended);
	readings_clear(&reader->readings);
}

bool
reader_continues(Reader *reader)
{
	CHECK_FOR_INTERRUPTS();
	if (time_style_misread(&reader->times) || number_style_misread(&reader->numbers) ||
		reader->readings.was_misread)
		reader->must_read_again = true;
	return !reader->must_read_again;
}

char *
reader_describe_drops(const Reader *reader)
{
	StringInfoData text;

	initStringInfo(&text);
	for (int reason = 0; reason < DROP_REASONS; reason++)
	{
		const Occurrences *tally = &reader->found.dropped[reason];

		if (tally->count > 0)
			appendStringInfo(&text, "%s%lld %s (%sline %lld)", text.len > 0 ? "; " : "",
							 (long long) tally->count, drop_reason_names[reason],
							 tally->count > 1 ? "first at " : "", (long long) tally->first_line);
	}
	return text.data;
}

static bool
is_many(int64 rows, int64 kept, double tolerated_share)
{
	return rows > kept || (rows > FEW_ROWS && rows > tolerated_share * (rows + kept));
}

static void
check_positions(const Reader *reader)
{
	const Findings *found = &reader->found;
	const Occurrences *impossible = &found->dropped[DROP_OUT_OF_RANGE];

	if (is_many(found->swappable.count, found->fixes, TOLERATED_SWAPPABLE_SHARE))
		ereport(ERROR,
				(errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				 errmsg("line %lld: latitude %.15g is out of range",
						(long long) found->swappable.first_line, found->first_swappable.y),
				 errdetail("%lld of %lld rows have a latitude that can only be a longitude.",
						   (long long) found->swappable.count,
						   (long long) (impossible->count + found->fixes)),
				 errhint("If the columns are swapped, name the longitude with x_column and the "
						 "latitude with y_column. If they are not degrees, give their srid.")));
	if (is_many(impossible->count, found->fixes, TOLERATED_SHARE))
		ereport(ERROR,
				(errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
				 errmsg(reader->srid == SRID_SPHERE
							? "line %lld: longitude %.15g, latitude %.15g is out of range"
							: "line %lld: position %.15g, %.15g is out of range",
						(long long) impossible->first_line, found->first_out_of_range.x,
						found->first_out_of_range.y),
				 errdetail("%lld of %lld rows have an impossible position.",
						   (long long) impossible->count,
						   (long long) (impossible->count + found->fixes)),
				 errhint("Check x_column and y_column. If they are not degrees, give their srid, "
						 "or srid => 0.")));
}

static void
remark_on_habits(Reader *reader)
{
	const Readings *readings = &reader->readings;

	if (reader->degrees.seen.wrapped > 0)
		reader_remark(reader, "read longitudes from 180 to 360 as west");
	if (reader->degrees.keeps_origin)
		reader_remark(reader, "kept the fixes at 0, 0, since most others are near it");
	if (readings->found_signed)
		reader_remark(reader, "restored AIS speeds and courses that had overflowed below zero");
	for (int i = 0; i < readings->wanted_count; i++)
		if (readings->wanted[i]->unreadable > 0)
			reader_remark(reader,
						  psprintf("left out readings of %s that are no numbers or too long: %lld",
								   readings->wanted[i]->name,
								   (long long) readings->wanted[i]->unreadable));
}

/* Keeps what the last reading has settled, which can only be settled once. */
static void
start_reading(Reader *reader)
{
	reader->found = (Findings){0};
	reader->srid = reader->options.srid;
	reader->must_read_again = reader->is_curated = false;
	reader->numbers.comma_line = reader->numbers.point_line = 0;
	reader->times.doubt_line = reader->times.zoneless_count = reader->times.twofold_count = 0;
	reader->degrees.seen = (DegreeCounts){0};
	readings_restart(&reader->readings);
	reader->forget(reader);
	input_start(&reader->input);
}

void
reader_run(Reader *reader, PieceSource *source, FileParser parse)
{
	if (reader->options.srid != SRID_UNSTATED)
		check_srid(reader->options.srid);
	input_create(&reader->input, source, reader->options.encoding);
	time_style_create(&reader->times, reader->options.time_format, reader->options.time_zone);
	reader->numbers = (NumberStyle){.mark = reader->options.decimal_mark};
	reader->settled = (Settled){.srid = SRID_UNSTATED, .collection_srid = SRID_UNSTATED};
	reader->memory = CurrentMemoryContext;
	readings_create(&reader->readings, &reader->input, reader->options.values,
					reader->options.facts);
	reader->row_memory =
		AllocSetContextCreate(CurrentMemoryContext, "row of a file", ALLOCSET_DEFAULT_SIZES);
	do
	{
		start_reading(reader);
		parse(reader);
	} while (!reader_continues(reader) || degrees_reconsider(&reader->degrees));
	remark_on_habits(reader);
	MemoryContextDelete(reader->row_memory);
	track_ids_free(reader->track_ids);
	reader->track_ids = NULL;

	time_style_check_settled(&reader->times);
	number_style_check_settled(&reader->numbers);
	check_positions(reader);
}
