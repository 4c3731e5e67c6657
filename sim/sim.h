/* Event simulation with confidence intervals. */
#ifndef SIM_SIM_H
#define SIM_SIM_H

#include "model/results/counters.h"
#include "model/results/listing.h"
#include "model/results/repeats.h"
#include "model/results/result.h"
#include "model/run.h"

/* Fills in a result that `result_init` has prepared, and zeroed `counters` unless NULL.
 * A run that ends without pinning the main metrics is STATUS_OK, with `pinned` false and a
 * `reason` that says what would settle it. */
enum status sim_solve(const struct model *model, const struct metric_set *metrics,
                      const struct run_options *options, struct result *result,
                      struct sim_counters *counters, struct error *error) MUST_CHECK;

/* The interval that misses the true value with probability at most `miss`, which may be as small
 * as 1e-12. `value` is a known estimate. */
void sim_interval(const struct value *value, double miss, double *low, double *high);

/* Fills in zeroed `repeats`, whose arena the caller frees. Of the options, only the seed and the
 * threads count. */
enum status sim_repeat(const struct model *model, const struct metric_set *metrics,
                       const struct run_options *options, const struct repeat_plan *plan,
                       struct repeats *repeats, struct error *error) MUST_CHECK;

/* One path from the starting state: that state at time 0, then each event until `options->events`
 * have passed or the next lies beyond `until`. */
enum status sim_trace(const struct model *model, const struct run_options *options, double until,
                      const struct trace_sink *sink, struct error *error) MUST_CHECK;

#endif
