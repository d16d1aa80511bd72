/*
 * Keeping the tables of an archive's watches equal to when_inside(), as tracks change.
 */
#ifndef ARCHIVE_VISITS_H
#define ARCHIVE_VISITS_H

#include "archive/step_writer.h"

typedef struct TrackChange
{
	Datum id;
	const Track *track; /* all that there is now in the period; may be empty, or reach further */
	Period period;
	bool only_adds; /* nothing was there before but, perhaps, the period's first instant */
	bool notifies;
	TimestampTz old_end; /* of the object's whole track: a visit that ends there is still open */
	TimestampTz new_end;
} TrackChange;

/*
 * As the archive's owner, under the object's lock. A trigger on a watch's table may query the
 * archive, so `steps` is flushed before any SQL runs.
 */
extern void visits_update(const Archive *archive, const TrackChange *change, StepWriter *steps);

#endif
