/* The outputs of `optimize`. */
#ifndef OUTPUT_BATCH_OPTIMUM_H
#define OUTPUT_BATCH_OPTIMUM_H

#include "output/batch/batch.h"
#include "solve/optimum.h"

enum status show_optimum(const struct workload *workload, const struct goal *goal,
                         const struct optimum *optimum, enum format format, FILE *out,
                         struct error *error) MUST_CHECK;

#endif
