#include "sim/fleet/facts.h"

/* A machine stops at the first unit that it lacks, so it loses all its spares and one more. */
double fleet_most_failed(const struct fleet *fleet) {
    double each = 1;
    for (size_t m = 0; m < fleet->module_count; m++) {
        each += (double)fleet->modules[m].spares;
    }
    return each * ((double)fleet->machines + (double)fleet->pool);
}

bool fleet_has_spares(const struct fleet *fleet) {
    for (size_t m = 0; m < fleet->module_count; m++) {
        if (fleet->modules[m].spares > 0) {
            return true;
        }
    }
    return false;
}

bool fleet_is_exponential(const struct fleet *fleet) {
    for (size_t m = 0; m < fleet->module_count; m++) {
        if (fleet->modules[m].failure.kind != DIST_EXPONENTIAL ||
            fleet->modules[m].repair.kind != DIST_EXPONENTIAL) {
            return false;
        }
    }
    return true;
}

/* Units with deterministic lives on one machine keep the difference of their ages for ever, and a
 * wholly deterministic fleet never forgets its start. The long run of either depends on the start,
 * which must then be all new. */
bool fleet_may_start_aged(const struct fleet *fleet) {
    size_t fixed_lives = 0;
    bool stochastic = false;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        const bool fixed = module->failure.kind == DIST_DETERMINISTIC;
        fixed_lives += fixed ? module->needed + module->spares : 0;
        stochastic = stochastic || !fixed || module->repair.kind != DIST_DETERMINISTIC;
    }
    return stochastic && fixed_lives <= 1;
}
