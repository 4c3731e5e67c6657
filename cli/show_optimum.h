/* The outputs of `optimize`. */
#ifndef CLI_SHOW_OPTIMUM_H
#define CLI_SHOW_OPTIMUM_H

#include "cli/show.h"
#include "validate/optimum.h"

enum status show_optimum(const struct workload *workload, const struct goal *goal,
                         const struct optimum *optimum, enum format format, FILE *out,
                         struct error *error) MUST_CHECK;

#endif
