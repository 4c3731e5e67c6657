#include "validate/compare/rung.h"

#include <math.h>

static struct distribution exponential(double mean) {
    return (struct distribution){.kind = mean > 0 ? DIST_EXPONENTIAL : DIST_ZERO, .mean = mean};
}

/* Repairs get one mean, weighted by how often each module fails, which keeps the crew's load. */
static void fleet_product_form(struct fleet *fleet) {
    const double first = distribution_mean(&fleet->modules[0].repair);
    double failures = 0;
    double extra_work = 0;
    for (size_t i = 0; i < fleet->module_count; i++) {
        struct module *module = &fleet->modules[i];
        const double rate = (double)module->needed / distribution_mean(&module->failure);
        failures += rate;
        extra_work += rate * (distribution_mean(&module->repair) - first);
        module->failure = exponential(distribution_mean(&module->failure));
        module->spares = 0;
        module->rank = 0;
    }
    for (size_t i = 0; i < fleet->module_count; i++) {
        fleet->modules[i].repair = exponential(first + extra_work / failures);
    }
    fleet->discipline = FLEET_FCFS;
    fleet->preempt = PREEMPT_NONE;
}

static bool has_one_mean(const struct network *network, size_t station) {
    double common = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const double mean = network->stages[i].time.mean;
        if (network->stages[i].station == station && mean > 0) {
            if (common > 0 && mean != common) {
                return false;
            }
            common = mean;
        }
    }
    return true;
}

/* A queue whose stages differ in mean shares its servers instead, which keeps every demand. */
static void network_product_form(struct network *network) {
    for (size_t i = 0; i < network->stage_count; i++) {
        network->stages[i].time = exponential(distribution_mean(&network->stages[i].time));
        network->stages[i].rank = 0;
    }
    for (size_t i = 0; i < network->station_count; i++) {
        struct station *station = &network->stations[i];
        if (!station->infinite && station->discipline != STATION_PS) {
            station->discipline = has_one_mean(network, i) ? STATION_FCFS : STATION_PS;
            station->preempt = PREEMPT_NONE;
        }
    }
}

void rung_product_form(struct model *model) {
    switch (model->kind) {
    case MODEL_FLEET:
        fleet_product_form(&model->fleet);
        break;
    case MODEL_NETWORK:
        network_product_form(&model->network);
        break;
    }
}

/* Two branches with balanced means match a squared coefficient of variation c above 1 when one has
 * probability (1 - sqrt((c - 1) / (c + 1))) / 2, written here without the cancellation. */
static struct distribution two_branches(double mean, double variation) {
    const double rare = 1 / ((variation + 1) * (1 + sqrt((variation - 1) / (variation + 1))));
    return (struct distribution){
        .kind = DIST_HYPEREXPONENTIAL,
        .terms = 2,
        .probs = {1 - rare, rare},
        .means = {mean / (2 * (1 - rare)), mean / (2 * rare)},
    };
}

static struct distribution phase_type(const struct distribution *dist, size_t most) {
    const double mean = distribution_mean(dist);
    if (dist->kind == DIST_ZERO || dist->kind == DIST_EXPONENTIAL || most == 1) {
        return exponential(mean);
    }
    if (dist->kind == DIST_HYPEREXPONENTIAL && dist->terms <= most) {
        return *dist;
    }
    const double variation = distribution_variance(dist) / (mean * mean);
    if (variation > 1.01) {
        return two_branches(mean, variation);
    }
    const size_t phases = variation * (double)most <= 1 ? most : (size_t)lround(1 / variation);
    return phases == 1 ? exponential(mean)
                       : (struct distribution){.kind = DIST_ERLANG, .mean = mean, .phases = phases};
}

void rung_phase_type(struct model *model, size_t phases) {
    switch (model->kind) {
    case MODEL_FLEET:
        for (size_t i = 0; i < model->fleet.module_count; i++) {
            struct module *module = &model->fleet.modules[i];
            module->failure = phase_type(&module->failure, 1);
            module->repair = phase_type(&module->repair, phases);
        }
        break;
    case MODEL_NETWORK:
        for (size_t i = 0; i < model->network.stage_count; i++) {
            struct stage *stage = &model->network.stages[i];
            stage->time = phase_type(&stage->time, phases);
        }
        break;
    }
}

static size_t fewer(size_t count) {
    return count > 1 ? count - (count + 4) / 5 : count;
}

/* The crew and the pool shrink in step, so that the load stays about the same. */
static bool shrink_fleet(struct fleet *fleet) {
    const size_t before = fleet->machines;
    fleet->machines = fewer(before);
    const double share = (double)fleet->machines / (double)before;
    fleet->repairers = (size_t)fmax(1, round(share * (double)fleet->repairers));
    fleet->pool = (size_t)round(share * (double)fleet->pool);
    return fleet->machines < before;
}

static bool shrink_network(struct network *network) {
    bool shrunk = false;
    for (size_t i = 0; i < network->stage_count; i++) {
        struct stage *stage = &network->stages[i];
        struct chain *chain = &network->chains[stage->chain];
        const size_t gone = stage->population == 1 && chain->population > 1
                                ? 1
                                : stage->population - fewer(stage->population);
        stage->population -= gone;
        chain->population -= gone;
        shrunk |= gone > 0;
    }
    return shrunk;
}

bool rung_shrink(struct model *model) {
    switch (model->kind) {
    case MODEL_FLEET:
        return shrink_fleet(&model->fleet);
    case MODEL_NETWORK:
        return shrink_network(&model->network);
    }
    UNREACHABLE();
}
