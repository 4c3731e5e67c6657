#include "mva/mva.h"

#include <math.h>

#include "mva/fleet/fleet.h"
#include "mva/open/open.h"

/* Times near the ends of a double's range can overflow on the way. */
static void drop_overflows(struct result *result) {
    for (size_t i = 0; i < result->count; i++) {
        if (result->values[i].state == VALUE_KNOWN && !isfinite(result->values[i].value)) {
            result->values[i] = value_absent("it is beyond the range of a double");
        }
    }
}

static enum status solve_model(const struct model *model, const struct metric_set *metrics,
                               struct result *result, struct arena *arena, struct error *error) {
    switch (model->kind) {
    case MODEL_FLEET:
        return model_lacks_repairers(model)
                   ? FAIL(error, STATUS_UNSUPPORTED,
                          "the formulas are for the long run, and without repairers there is none")
                   : mva_solve_fleet(&model->fleet, metrics, result, arena, error);
    case MODEL_NETWORK:
        return network_has_arrivals(&model->network)
                   ? mva_solve_open(&model->network, metrics, result, arena, error)
                   : mva_solve_network(&model->network, metrics, result, arena, error);
    }
    UNREACHABLE();
}

enum status mva_solve(const struct model *model, const struct metric_set *metrics,
                      struct result *result, struct error *error) {
    struct arena arena = {0};
    const enum status status = solve_model(model, metrics, result, &arena, error);
    arena_free(&arena);
    drop_overflows(result);
    return status;
}
