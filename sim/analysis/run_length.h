/* The run of one engine, from the first pilot to the result. */
#ifndef SIM_ANALYSIS_RUN_LENGTH_H
#define SIM_ANALYSIS_RUN_LENGTH_H

#include "model/results/result.h"
#include "sim/engine.h"

/* `sim_solve` with the engine already chosen, for the long-run metrics. */
enum status solve_with(const struct engine *engine, const struct run_options *options,
                       struct result *result, struct sim_counters *counters,
                       struct error *error) MUST_CHECK;

/* Another method, which is asked once before a long run. It sees the last short run in `result`,
 * and the `share` of the engine's budget that the long one would take. If it has `won`, it has put
 * its own in `result` and `counters`, which may be NULL. */
typedef enum status rival_method(const struct engine *engine, const struct run_options *options,
                                 double share, struct result *result, struct sim_counters *counters,
                                 bool *won, struct error *error);

/* `solve_with`, unless the rival, which may be NULL, has `won`. If not, it changes no digit. */
enum status solve_against(const struct engine *engine, rival_method *rival,
                          const struct run_options *options, struct result *result,
                          struct sim_counters *counters, bool *won, struct error *error) MUST_CHECK;

#endif
