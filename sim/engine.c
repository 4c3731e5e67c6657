#include "sim/engine.h"

#include "sim/fleet/fleet.h"
#include "sim/network/network.h"

enum status engine_choose(const struct model *model, const struct metric_set *metrics,
                          const struct run_options *options, struct engine *engine,
                          struct error *error) {
    engine->model = model;
    engine->metrics = metrics;
    engine->isa = isa_best();
    engine->estimands = arena_array(&engine->arena, metrics->count, sizeof *engine->estimands);
    if (!engine->estimands) {
        return FAIL_MEMORY(error);
    }
    if (model->kind == MODEL_FLEET) {
        return fleet_engine(options, engine, error);
    }
    return network_engine(options, engine, error);
}
