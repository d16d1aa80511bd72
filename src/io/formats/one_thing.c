/*
 * Rows of several things without an id would become one track that jumps between them.
 */
#include "postgres.h"

#include "io/formats/one_thing.h"

#define FAR_METRES 2000

static void
note_twice(Sequence *sequence, int32 srid, const Fix *fix, int64 line)
{
	Point here = {fix->where.x_low, fix->where.y_low};
	Point there = {sequence->previous.where.x_low, sequence->previous.where.y_low};

	if (sequence->twice.count++ == 0)
		sequence->twice.first_line = line;
	if ((srid != SRID_SPHERE || sphere_distance(here, there) > FAR_METRES) &&
		sequence->far_twice.count++ == 0)
		sequence->far_twice.first_line = line;
}

void
sequence_follow(Sequence *sequence, int32 srid, const Fix *fix, int64 line)
{
	const Fix *previous = &sequence->previous;

	if (sequence->count++ == 0)
		sequence->span = (Period){fix->at, fix->at};
	else if (fix->at != previous->at)
	{
		bool forward = fix->at > previous->at;

		sequence->steps[forward]++;
		if (sequence->leap_lines[forward] == 0 &&
			fabs(microseconds_between(previous->at, fix->at)) >
				microseconds_between(sequence->span.first, sequence->span.last) / 2)
			sequence->leap_lines[forward] = sequence->steps[!forward] > 0 ? line : 0;
	}
	else if (!rect_contains(fix->where, previous->where))
		note_twice(sequence, srid, fix, line);
	sequence->span = period_union(sequence->span, (Period){fix->at, fix->at});
	sequence->previous = *fix;
}

/* With no column to spare, unsorted rows of one thing are likelier than rows of several. */
void
sequence_check(const Sequence *sequence, Reader *reader, bool has_spare_columns)
{
	const Occurrences *twice = has_spare_columns ? &sequence->twice : &sequence->far_twice;
	bool repeats = twice->count > sequence->count / 4 && (has_spare_columns || twice->count > 1);
	bool mostly_forward = sequence->steps[true] >= sequence->steps[false];
	int64 leap_line = sequence->leap_lines[!mostly_forward];

	if (repeats || (leap_line > 0 && has_spare_columns))
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("line %lld: the times repeat or start again, and there is no id",
							   (long long) (repeats ? twice->first_line : leap_line)),
						errdetail("The rows seem to be of several things."),
						errhint("Give id_column, or id_column => '' if they are of one.")));
	if (has_spare_columns)
		reader_remark(reader, "found no id column, so all rows are taken to be of one thing");
	else if (leap_line > 0)
		reader_remark(reader, psprintf("the times start again at line %lld, but with no id column "
									   "all rows are taken to be of one thing",
									   (long long) leap_line));
}
