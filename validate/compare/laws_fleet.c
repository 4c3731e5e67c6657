#include "validate/compare/laws_fleet.h"

static bool add_flow(const struct module *module, const struct module_counters *counted,
                     struct arena *arena, struct law_list *laws) {
    const double accounted = counted->repairs + counted->backlog_change;
    return laws_add(laws, law_of_identity(counted->failures, accounted, 0), "flow balance",
                    module->name, arena);
}

/* Ageing time over lives is "failures = rate x running time" in a form that holds for any
 * distribution. */
static bool add_means(const struct module *module, const struct module_counters *counted,
                      double alpha, struct arena *arena, struct law_list *laws) {
    return laws_add(laws, law_of_mean(counted->work, &module->repair, alpha), "mean repair time",
                    module->name, arena) &&
           laws_add(laws, law_of_mean(counted->lives, &module->failure, alpha),
                    "running time per failure", module->name, arena);
}

bool laws_of_fleet(const struct fleet *fleet, const struct sim_counters *counters, double alpha,
                   struct arena *arena, struct law_list *laws) {
    const struct fleet_counters *counted = &counters->fleet;
    const double each = alpha / (2 * (double)fleet->module_count);
    for (size_t m = 0; m < counted->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        if (!add_flow(module, &counted->modules[m], arena, laws) ||
            (counted->timed && !add_means(module, &counted->modules[m], each, arena, laws))) {
            return false;
        }
    }
    if (!counted->timed) {
        return true;
    }
    return laws_add(laws, law_of_areas(counted->queue_area, counted->queue_time, counters->time),
                    "Little's law", NULL, arena) &&
           laws_add(laws, law_of_areas(counted->busy_area, counted->busy_time, counters->time),
                    "utilization law", NULL, arena);
}
