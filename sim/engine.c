#include "sim/engine.h"

#include "sim/fleet/engine.h"
#include "sim/network/engine.h"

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
    switch (model->kind) {
    case MODEL_FLEET:
        return fleet_engine(options, engine, error);
    case MODEL_NETWORK:
        return network_engine(options, engine, error);
    }
    UNREACHABLE();
}
