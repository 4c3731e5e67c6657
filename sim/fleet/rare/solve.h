/* Importance sampling where a plain run of a fleet falls short. */
#ifndef SIM_FLEET_RARE_SOLVE_H
#define SIM_FLEET_RARE_SOLVE_H

#include "model/results/counters.h"
#include "model/results/result.h"
#include "model/run.h"
#include "sim/engine.h"

/* Whether the options ask for it, or leave the choice open and it takes the fleet. */
bool fleet_rare_is_allowed(const struct fleet *fleet, const struct run_options *options);

/* `result` and `counters`, which may be NULL, are those of a plain run. If its stops were too rare
 * to pin `down`, and importance sampling does better, they are `replaced`. */
enum status fleet_rare_improve(const struct model *model, const struct metric_set *metrics,
                               const struct run_options *options, struct result *result,
                               struct sim_counters *counters, bool *replaced,
                               struct error *error) MUST_CHECK;

/* The `rival_method` of a plain run: it wins if it pins the main metrics at half that run's cost.
 */
enum status fleet_rare_rival(const struct engine *plain, const struct run_options *options,
                             double share, struct result *result, struct sim_counters *counters,
                             bool *won, struct error *error) MUST_CHECK;

/* The value is absent, with a note, where the method fails. */
enum status fleet_rare_time_to_stop(const struct model *model, const struct run_options *options,
                                    struct value *value, struct error *error) MUST_CHECK;

#endif
