/*
 * Gathering the steps that tails gain, and writing them to the log of steps.
 */
#ifndef ARCHIVE_STEP_WRITER_H
#define ARCHIVE_STEP_WRITER_H

#include "archive/archive.h"

typedef struct StepWriter StepWriter;

/* In the current memory context. It must be closed in the same subtransaction. */
extern StepWriter *step_writer_create(const Archive *archive);
extern void step_writer_flush(StepWriter *writer);
extern void step_writer_close(StepWriter *writer);

/* The fixes from `first` on, each with the step that leads to it. */
extern void step_writer_add_fixes(StepWriter *writer, Datum id, const Track *track, int first);

/* Those fixes and steps of a tail that it did not have before. */
extern void step_writer_add_changes(StepWriter *writer, Datum id, const Track *tail,
									const Track *before);

#endif
