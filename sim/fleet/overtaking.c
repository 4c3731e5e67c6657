#include "sim/fleet/overtaking.h"

#include <math.h>

#include "sim/analysis/rare_visits.h"
#include "sim/fleet/facts.h"
#include "sim/fleet/sums.h"

/* Any failure may stop a machine, and so go before a unit for which a spare stands in. */
static bool overtakes(const struct module *other, const struct module *own) {
    return own->spares > 0 || other->rank < own->rank;
}

static bool can_be_overtaken(const struct fleet *fleet, const struct module *own) {
    bool can = false;
    for (size_t m = 0; m < fleet->module_count; m++) {
        can = can || overtakes(&fleet->modules[m], own);
    }
    return can && (double)fleet->repairers < fleet_most_failed(fleet);
}

static struct visit_prospects prospects_of(const struct fleet *fleet, const struct outcome *outcome,
                                           const struct module *own) {
    const double time = outcome_total(outcome, SUM_TIME);
    struct visit_prospects prospects = {
        .time = &own->repair,
        .speed = 1,
        .servers = fleet->repairers,
        .preempt = own->spares > 0 ? fleet->preempt : PREEMPT_NONE,
        .free = (double)fleet->repairers - outcome_total(outcome, FLEET_BUSY) / time,
    };
    struct overtakers *overtakers = &prospects.overtakers;
    for (size_t m = 0; m < fleet->module_count; m++) {
        const struct module *other = &fleet->modules[m];
        if (!overtakes(other, own)) {
            prospects.free += outcome_total(outcome, fleet_module_sums(m) + MODULE_WORK) / time;
            continue;
        }
        const double rate = (double)fleet->machines * fleet_failure_rate(other);
        overtakers->rate += rate;
        overtakers->load += rate * distribution_mean(&other->repair);
        overtakers->regular = overtakers->regular || visits_are_regular(&other->failure);
    }
    prospects.ahead =
        outcome_total(outcome, FLEET_QUEUE) / time * overtakers->load / overtakers->rate;
    return prospects;
}

static struct visits visits_of(const struct engine *engine, const struct outcome *outcome,
                               size_t index) {
    const struct fleet *fleet = &engine->model->fleet;
    const struct module *own = &fleet->modules[index];
    if (!can_be_overtaken(fleet, own)) {
        return (struct visits){0};
    }
    struct visits visits = {.ended = fleet_module_sums(index) + MODULE_REPAIRS,
                            .change = fleet_module_sums(index) + MODULE_BACKLOG_CHANGE};
    if (outcome_total(outcome, visits.ended) < VISITS_ENOUGH) {
        const struct visit_prospects prospects = prospects_of(fleet, outcome, own);
        visits.rate = fleet_failure_rate(own) * outcome_total(outcome, FLEET_RUNNING) /
                      outcome_total(outcome, SUM_TIME);
        visits.room =
            ((double)fleet->machines + (double)fleet->pool) * fmax(1, (double)own->spares);
        visits_bound(&prospects, &visits);
    }
    return visits;
}

static enum visit_part part_of(const struct estimand *estimand) {
    if (estimand->numerator == FLEET_QUEUE || estimand->numerator == FLEET_FAILED) {
        return VISIT_PART_STAY;
    }
    return estimand->numerator == FLEET_BUSY     ? VISIT_PART_WORK
           : estimand->numerator == FLEET_WAITED ? VISIT_PART_SQUARE
                                                 : VISIT_PART_NONE;
}

void fleet_allow_for_overtaking(struct engine *engine) {
    switch (engine->model->fleet.discipline) {
    case FLEET_FCFS:
    case FLEET_RANDOM:
        return;
    case FLEET_STOPPED_FIRST:
    case FLEET_PRIORITY:
        break;
    }
    engine->class_count = engine->model->fleet.module_count;
    engine->visits_of = visits_of;
    for (size_t i = 0; i < engine->metrics->count; i++) {
        const bool of_repairer = engine->metrics->items[i].kind == METRIC_REPAIRER_UTILIZATION;
        engine->estimands[i].visit_part =
            of_repairer ? VISIT_PART_WORK : part_of(&engine->estimands[i]);
    }
}
