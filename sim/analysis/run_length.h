/* The run of one engine, from the first pilot to the result. */
#ifndef SIM_ANALYSIS_RUN_LENGTH_H
#define SIM_ANALYSIS_RUN_LENGTH_H

#include "model/results/result.h"
#include "sim/engine.h"

/* `sim_solve` with the engine already chosen, for the long-run metrics. */
enum status solve_with(const struct engine *engine, const struct run_options *options,
                       struct result *result, struct sim_counters *counters,
                       struct error *error) MUST_CHECK;

#endif
