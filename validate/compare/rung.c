#include "validate/compare/rung.h"

#include <math.h>

#include "validate/compare/rung_load.h"

static struct distribution exponential(double mean) {
    return (struct distribution){.kind = mean > 0 ? DIST_EXPONENTIAL : DIST_ZERO, .mean = mean};
}

/* The units in use take over the failures of the spares, and repairs get one mean, weighted by how
 * often each module fails. Both keep the crew's load. */
static void fleet_product_form(struct fleet *fleet) {
    const double first = distribution_mean(&fleet->modules[0].repair);
    double failures = 0;
    double extra_work = 0;
    for (size_t i = 0; i < fleet->module_count; i++) {
        struct module *module = &fleet->modules[i];
        const double ageing = (double)module->needed + module->dormancy * (double)module->spares;
        const double rate = ageing / distribution_mean(&module->failure);
        failures += rate;
        extra_work += rate * (distribution_mean(&module->repair) - first);
        module->failure =
            exponential(distribution_mean(&module->failure) * ((double)module->needed / ageing));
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
static enum status network_product_form(struct network *network, struct error *error) {
    bool had_losses = false;
    for (size_t i = 0; i < network->stage_count; i++) {
        struct stage *stage = &network->stages[i];
        had_losses =
            had_losses || stage->has_patience || network->stations[stage->station].capacity > 0;
        stage->time = exponential(distribution_mean(&stage->time));
        stage->arrivals = exponential(distribution_mean(&stage->arrivals));
        stage->has_patience = false;
        stage->patience = exponential(0);
        stage->rank = 0;
    }
    for (size_t i = 0; i < network->station_count; i++) {
        struct station *station = &network->stations[i];
        if (!station->infinite && station->discipline != STATION_PS) {
            station->discipline = has_one_mean(network, i) ? STATION_FCFS : STATION_PS;
            station->preempt = PREEMPT_NONE;
        }
        station->capacity = 0;
        station->when_full = FULL_BLOCK;
    }
    return had_losses ? rung_limit_load(network, error) : STATUS_OK;
}

enum status rung_product_form(struct model *model, struct error *error) {
    switch (model->kind) {
    case MODEL_FLEET:
        fleet_product_form(&model->fleet);
        return STATUS_OK;
    case MODEL_NETWORK:
        return network_product_form(&model->network, error);
    }
    UNREACHABLE();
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
            stage->arrivals = phase_type(&stage->arrivals, phases);
            stage->patience = phase_type(&stage->patience, 1);
        }
        if (rung_load_depends_on_shapes(&model->network)) {
            rung_bound_queues(&model->network);
        }
        break;
    }
}

static size_t fewer(size_t count) {
    return count > 1 ? count - (count + 4) / 5 : count;
}

/* For the kinds that `phase_type` gives. */
static void scale_time(struct distribution *dist, double factor) {
    dist->mean *= factor;
    for (size_t i = 0; i < dist->terms; i++) {
        dist->means[i] *= factor;
    }
}

/* The crew and the pool shrink in step. Lives make up for the rounding, and for a crew that can
 * shrink no more, so that each repairer is offered the same work. */
static bool shrink_fleet(struct fleet *fleet) {
    const struct fleet before = *fleet;
    fleet->machines = fewer(before.machines);
    if (fleet->machines == before.machines) {
        return false;
    }
    const double share = (double)fleet->machines / (double)before.machines;
    fleet->pool = (size_t)round(share * (double)fleet->pool);
    if (before.repairers > 0) {
        fleet->repairers = (size_t)fmax(1, round(share * (double)before.repairers));
        for (size_t i = 0; i < fleet->module_count; i++) {
            scale_time(&fleet->modules[i].failure,
                       share * (double)before.repairers / (double)fleet->repairers);
        }
    }
    return true;
}

/* Fewer customers come back sooner from the stations where nobody waits, and so offer the others
 * the same work. */
static bool shrink_chain(struct network *network, size_t index) {
    struct chain *chain = &network->chains[index];
    const size_t before = chain->population;
    struct stage *end = network->stages + network->stage_count;
    for (struct stage *stage = network->stages; stage < end; stage++) {
        if (stage->chain == index) {
            const size_t gone = stage->population == 1 && chain->population > 1
                                    ? 1
                                    : stage->population - fewer(stage->population);
            stage->population -= gone;
            chain->population -= gone;
        }
    }
    for (struct stage *stage = network->stages; chain->population < before && stage < end;
         stage++) {
        if (stage->chain == index && network->stations[stage->station].infinite) {
            scale_time(&stage->time, (double)chain->population / (double)before);
        }
    }
    return chain->population < before;
}

/* Fewer servers work faster, down to two. Room that a closed chain uses is kept, since less of it
 * could end in deadlock. */
static bool shrink_station(struct network *network, size_t index) {
    struct station *station = &network->stations[index];
    const struct station before = *station;
    if (station->capacity > 0 && rung_is_all_open(network, index)) {
        station->capacity = station->servers + fewer(station->capacity - station->servers);
    }
    if (station->servers > 2 && station->speed_count == 0) {
        station->servers = fewer(station->servers);
        if (station->capacity > 0 && rung_is_all_open(network, index)) {
            station->capacity -= before.servers - station->servers;
        }
        for (size_t i = 0; i < network->stage_count; i++) {
            if (network->stages[i].station == index) {
                scale_time(&network->stages[i].time,
                           (double)station->servers / (double)before.servers);
            }
        }
    }
    return station->servers < before.servers || station->capacity < before.capacity;
}

static bool shrink_network(struct network *network) {
    if (rung_bound_queues(network)) {
        return true;
    }
    bool shrunk = false;
    for (size_t i = 0; i < network->chain_count; i++) {
        shrunk |= shrink_chain(network, i);
    }
    for (size_t i = 0; i < network->station_count; i++) {
        shrunk |= shrink_station(network, i);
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
