#include "markov/fleet/general.h"

#include "markov/phases.h"

const struct module *markov_fleet_general(const struct fleet *fleet) {
    for (size_t m = 0; fleet->repairers > 0 && m < fleet->module_count; m++) {
        if (is_general(&fleet->modules[m].repair)) {
            return &fleet->modules[m];
        }
    }
    return NULL;
}

/* Only a repair that is not urgent gives way, and only to another module or machine. */
static bool can_be_interrupted(const struct fleet *fleet, const struct module *module) {
    return module->spares > 0 && (fleet->machines > 1 || fleet->module_count > 1);
}

enum status markov_fleet_check_general(const struct fleet *fleet, struct error *error) {
    const struct module *first = markov_fleet_general(fleet);
    if (!first) {
        return STATUS_OK;
    }
    if (fleet->repairers > 1 &&
        (fleet->machines + fleet->pool > 1 || markov_fleet_most_failed(fleet) > 1)) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "the repair time of module %s is %s; with several repairers, a chain needs "
                    "exponential, Erlang, hyperexponential or Coxian repairs",
                    first->name, distribution_name(first->repair.kind));
    }
    for (size_t m = 0; preempt_keeps_phase(fleet->preempt) && m < fleet->module_count; m++) {
        const struct module *module = &fleet->modules[m];
        if (is_general(&module->repair) && can_be_interrupted(fleet, module)) {
            return FAIL(
                error, STATUS_UNSUPPORTED,
                "the repair time of module %s is %s; to `resume` a repair, a chain needs it "
                "exponential, Erlang, hyperexponential or Coxian",
                module->name, distribution_name(module->repair.kind));
        }
    }
    return STATUS_OK;
}

struct clock markov_fleet_clock(const void *context, const uint32_t *state) {
    const struct fleet_rules *rules = context;
    const struct distribution *repair = rules->count(rules, state).repair;
    return (struct clock){repair && is_general(repair) ? repair : NULL, 1};
}
