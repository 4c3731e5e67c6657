#include "validate/check/diagnose/times.h"

const char *time_role_name(enum time_role role) {
    static const char *const names[TIME_ROLES] = {"failure", "repair", "interarrival", "service",
                                                  "patience"};
    return names[role];
}

static bool add(struct model_times *times, struct model_time time, struct arena *arena) {
    if (time.dist->kind == DIST_ZERO) {
        return true;
    }
    times->items = arena_grow(arena, times->items, times->count, sizeof time);
    if (!times->items || !time.path || !time.owner) {
        return false;
    }
    times->items[times->count++] = time;
    return true;
}

static bool add_module(struct model_times *times, const struct fleet *fleet,
                       const struct module *module, struct arena *arena) {
    const char *owner = fleet->module_count > 1 ? arena_printf(arena, " of %s", module->name) : "";
    const char *failure = arena_printf(arena, "modules.%s.failure", module->name);
    const char *repair = arena_printf(arena, "modules.%s.repair", module->name);
    return add(times, (struct model_time){TIME_LIFE, failure, owner, &module->failure}, arena) &&
           add(times, (struct model_time){TIME_REPAIR, repair, owner, &module->repair}, arena);
}

static bool add_stage(struct model_times *times, const struct stage *stage, bool alone,
                      struct arena *arena) {
    const char *owner = alone ? "" : arena_printf(arena, " at %s", stage->name);
    const char *arrivals = alone ? "arrivals" : arena_printf(arena, "arrivals.%s", stage->name);
    const char *service = alone ? "service" : arena_printf(arena, "stages.%s.time", stage->name);
    const char *patience =
        alone ? "patience" : arena_printf(arena, "stages.%s.patience", stage->name);
    return add(times, (struct model_time){TIME_ARRIVAL, arrivals, owner, &stage->arrivals},
               arena) &&
           add(times, (struct model_time){TIME_SERVICE, service, owner, &stage->time}, arena) &&
           add(times, (struct model_time){TIME_PATIENCE, patience, owner, &stage->patience}, arena);
}

bool model_times_list(const struct model *model, struct arena *arena, struct model_times *times) {
    bool listed = true;
    *times = (struct model_times){0};
    switch (model->kind) {
    case MODEL_FLEET:
        for (size_t m = 0; listed && m < model->fleet.module_count; m++) {
            listed = add_module(times, &model->fleet, &model->fleet.modules[m], arena);
        }
        break;
    case MODEL_NETWORK:
        for (size_t i = 0; listed && i < model->network.stage_count; i++) {
            listed =
                add_stage(times, &model->network.stages[i], model->network.single_queue, arena);
        }
        break;
    }
    return listed;
}

struct distribution time_with_mean(const struct distribution *dist, double mean) {
    const double factor = mean / distribution_mean(dist);
    struct distribution scaled = *dist;
    double *lengths[] = {&scaled.mean, &scaled.sd,  &scaled.min,
                         &scaled.mode, &scaled.max, &scaled.scale};
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        *lengths[i] *= factor;
    }
    for (size_t i = 0; i < dist->terms; i++) {
        scaled.means[i] *= factor;
    }
    return scaled;
}
