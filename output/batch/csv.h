/* A batch as CSV. The verdicts are NULL for a batch that was only solved. */
#ifndef OUTPUT_BATCH_CSV_H
#define OUTPUT_BATCH_CSV_H

#include <stdio.h>

#include "validate/compare/judge.h"

/* A row for each value, so that the header is the same for every part of a sweep. */
enum status show_csv(const struct batch *batch, const struct validation *validation, FILE *out,
                     struct error *error) MUST_CHECK;

#endif
