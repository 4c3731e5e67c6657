/* The paragraphs under the table of a batch. */
#ifndef OUTPUT_BATCH_NOTES_H
#define OUTPUT_BATCH_NOTES_H

#include "output/batch/cells.h"

/* What each solver did, and why it gave less than was asked. */
void show_solver_notes(struct job_span span, const struct output *to);

/* Why the first point without a long run has none, if there is such a point. */
void show_no_long_run(struct job_span span, const struct output *to);

#endif
