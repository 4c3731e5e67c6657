/* One simulated path as the log that `trivet audit` reads: CSV with a row a visit. */
#ifndef SOLVE_VISIT_LOG_H
#define SOLVE_VISIT_LOG_H

#include <stdio.h>

#include "model/model.h"
#include "model/run.h"

/* The path is that of `view_path`. Rows come as visits end, and last those that have not. */
enum status visit_log_write(const struct model *model, const struct run_options *options,
                            double until, FILE *out, struct error *error) MUST_CHECK;

#endif
