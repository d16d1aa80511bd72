/*
 * What all the tracks of an archive have in common.
 */
#ifndef ARCHIVE_FORM_H
#define ARCHIVE_FORM_H

#include "lib/stringinfo.h"

#include "base/bytes.h"
#include "types/motion/motion.h"
#include "types/trajectory/collect.h"

#define NO_VALUE (-1)

typedef struct TrackForm
{
	int32 srid;
	int64 max_gap; /* microseconds, or NO_MAX_GAP */
	const ValueSchema *schema;
	int speed; /* the values that give the course, or NO_VALUE */
	int heading;
	double speed_unit;

	StringInfoData bytes; /* all of the above, as a tail has it */
} TrackForm;

/* Sets `bytes`. */
extern void track_form_seal(TrackForm *form);
extern TrackForm track_form_read(ByteReader reader);

/* An empty collection for tracks of this form, with its values in the form's order. */
extern FixCollection *track_form_collection(const TrackForm *form, int capacity);

/* Adds a track's fixes, with the readings of those values that the collection has. */
extern void collect_track(FixCollection *collection, const Track *track);

/* From the last reported speed and heading if there are any, otherwise from the last step. */
extern Motion track_form_course(const TrackForm *form, const Track *track);

static inline bool
is_gap(const TrackForm *form, TimestampTz from, TimestampTz to)
{
	return (uint64) to - (uint64) from > (uint64) form->max_gap;
}

#endif
