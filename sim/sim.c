#include "sim/sim.h"

#include "sim/analysis/run_length.h"
#include "sim/fleet/transient.h"

enum status sim_solve(const struct model *model, const struct metric_set *metrics,
                      const struct run_options *options, struct result *result,
                      struct sim_counters *counters, struct error *error) {
    struct engine engine = {0};
    enum status status = engine_choose(model, metrics, options, &engine, error);
    if (status == STATUS_OK) {
        status = solve_with(&engine, options, result, counters, error);
    }
    arena_free(&engine.arena);
    if (status == STATUS_OK && model->kind == MODEL_FLEET && options->method != METHOD_FIXED_STEP) {
        status = fleet_transients(model, metrics, options, result, error);
    }
    return status;
}
