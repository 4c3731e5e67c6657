/* The outputs of `optimize`. */
#ifndef OUTPUT_BATCH_OPTIMUM_H
#define OUTPUT_BATCH_OPTIMUM_H

#include "output/markup.h"
#include "solve/optimum.h"
#include "solve/workload.h"

enum status show_optimum(const struct workload *workload, const struct goal *goal,
                         const struct optimum *optimum, const struct output *to,
                         struct error *error) MUST_CHECK;

#endif
