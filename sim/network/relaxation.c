/* What the routing and the laws of a network say beforehand about the warm-up and the length of a
 * run. All of it is rough, and none of it enters an estimate. */
#include <math.h>

#include "model/moments.h"
#include "sim/network/network.h"

static const double MOST_PASSES = 1e4; /* through stages that take no time, for one service */

/* Takes stage k out of the routing among the stages up to k, and leaves in its column the visits
 * to it for one visit to each stage before it (Grassmann, Taksar and Heyman). */
static void eliminate(double *routing, size_t count, size_t k) {
    double leaving = 0;
    for (size_t j = 0; j < k; j++) {
        leaving += routing[k * count + j];
    }
    for (size_t i = 0; i < k && leaving > 0; i++) {
        const double visits = routing[i * count + k] /= leaving;
        for (size_t j = 0; visits > 0 && j < k; j++) {
            routing[i * count + j] += visits * routing[k * count + j];
        }
    }
}

/* Relative to the first stage of each chain. */
static void find_visits(const struct network *network, double *routing, double *visits) {
    const size_t count = network->stage_count;
    for (size_t i = 0; i < count; i++) {
        const struct stage *stage = &network->stages[i];
        for (size_t r = 0; r < stage->route_count; r++) {
            routing[i * count + stage->routes[r].to] += stage->routes[r].probability;
        }
    }
    for (size_t k = count - 1; k > 0; k--) {
        eliminate(routing, count, k);
    }
    for (size_t k = 0; k < count; k++) {
        for (size_t i = 0; i < k; i++) {
            visits[k] += visits[i] * routing[i * count + k];
        }
        visits[k] = visits[k] > 0 ? visits[k] : 1;
    }
}

/* Of a stage's own time, and of the mean time of the stage that follows it. */
static double stage_variance(const struct network *network, const struct stage *stage) {
    double mean = 0;
    double variance = distribution_variance(&stage->time);
    for (size_t r = 0; r < stage->route_count; r++) {
        mean += stage->routes[r].probability *
                distribution_mean(&network->stages[stage->routes[r].to].time);
    }
    for (size_t r = 0; r < stage->route_count; r++) {
        const double next = distribution_mean(&network->stages[stage->routes[r].to].time);
        variance += stage->routes[r].probability * (next - mean) * (next - mean);
    }
    return variance;
}

/* One customer's round, by the visits. */
struct round {
    struct moments tails;
    double time, variance;
    double bottleneck;     /* the largest demand on one server */
    double longest_demand; /* of any stage */
    double longest_visits; /* to that stage */
    double passes;
};

static void add_to_round(struct round *round, const struct network *network,
                         const struct stage *stage, double visits) {
    const struct station *station = &network->stations[stage->station];
    const double demand = visits * distribution_mean(&stage->time);
    moments_add(&round->tails, &stage->time, visits);
    round->time += demand;
    round->variance += visits * stage_variance(network, stage);
    round->passes += network_takes_time(stage) ? 0 : visits;
    if (!station->infinite) {
        round->bottleneck = fmax(round->bottleneck, demand / (double)station->servers);
    }
    if (demand > round->longest_demand) {
        round->longest_demand = demand;
        round->longest_visits = visits;
    }
}

/* Turns the visits of a chain into services in a unit of time, by its asymptotic bound. */
static struct round follow_chain(const struct network *network, size_t chain, bool stuck,
                                 double *flows) {
    struct round round = {0};
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].chain == chain) {
            add_to_round(&round, network, &network->stages[i], flows[i]);
        }
    }
    const double population = (double)network->chains[chain].population;
    const double rounds = stuck ? 0 : 1 / fmax(round.time / population, round.bottleneck);
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].chain == chain) {
            flows[i] *= network_takes_time(&network->stages[i]) ? rounds : 0;
        }
    }
    return round;
}

/* The services of the whole network that it takes to meet the long times of one station, or of
 * one chain. What is hardly ever served has too little effect on the rest to be waited for. */
static double least_events(const struct network *network, const double *flows, size_t station,
                           size_t chain) {
    struct moments tails = {0};
    double all = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        all += flows[i];
        if (stage->station == station || stage->chain == chain) {
            moments_add(&tails, &stage->time, flows[i]);
        }
    }
    const double share = tails.sums[0] / all;
    return share > 0 ? moments_draws_to_normal(&tails) * fmin(1 / share, 1e4 * share) : 0;
}

/* Enough services of the stage to have met its longest times. */
static struct quota services_of(const struct network *network, size_t stage) {
    struct moments tails = {0};
    moments_add(&tails, &network->stages[stage].time, 1);
    return (struct quota){network_stage_sums(stage) + STAGE_DEPARTURES,
                          moments_draws_to_normal(&tails) / 2};
}

static bool bears_on(const struct network *network, size_t stage, const struct metric *metric) {
    const size_t station = network->stages[stage].station;
    switch (metric->kind) {
    case METRIC_REGION_RESPONSE_TIME:
        return network->regions[metric->index].contains[stage];
    case METRIC_STATION_UTILIZATION:
        return station == metric->index;
    default:
        return station == network->stages[metric->index].station &&
               !network->stations[station].infinite;
    }
}

/* A part of the network that is seldom served has values of its own, which need the stage that
 * adds most to their variance. A stage that nobody has left may still show where all began. */
static void set_quotas(const struct network *network, const double *flows,
                       const struct metric *metric, struct quota quotas[2]) {
    double most = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct distribution *dist = &network->stages[i].time;
        const double part =
            bears_on(network, i, metric)
                ? flows[i] * (distribution_variance(dist) + pow(distribution_mean(dist), 2))
                : 0;
        if (part > most) {
            most = part;
            quotas[0] = services_of(network, i);
        }
    }
    if (metric->kind != METRIC_REGION_RESPONSE_TIME && metric->kind != METRIC_STATION_UTILIZATION &&
        flows[metric->index] > 0) {
        quotas[1] = services_of(network, metric->index);
    }
}

static void size_runs(struct engine *engine, const double *flows) {
    const struct network *network = &engine->model->network;
    for (size_t i = 0; i < network->chain_count; i++) {
        engine->least_events =
            fmax(engine->least_events, least_events(network, flows, SIZE_MAX, i));
    }
    for (size_t i = 0; i < network->station_count; i++) {
        engine->least_events =
            fmax(engine->least_events, least_events(network, flows, i, SIZE_MAX));
    }
    for (size_t i = 0; i < engine->metrics->count; i++) {
        if (engine->estimands[i].form == ESTIMAND_RATIO) {
            set_quotas(network, flows, &engine->metrics->items[i], engine->estimands[i].quotas);
        }
    }
}

static enum status describe(struct engine *engine, const struct network_facts *facts, double *flows,
                            struct error *error) {
    const struct network *network = &engine->model->network;
    double passes = 0;
    for (size_t i = 0; i < network->chain_count; i++) {
        const struct round round =
            follow_chain(network, i, facts->chains[i].starved_stages > 0, flows);
        const double in_step = moments_time_in_step(round.time / round.longest_visits,
                                                    round.variance / round.longest_visits);
        engine->memory = fmax(engine->memory, fmax(moments_long_time(&round.tails), in_step));
        passes = fmax(passes, round.passes / round.tails.sums[0]);
        if (!(passes <= MOST_PASSES)) {
            return FAIL(error, STATUS_LIMIT,
                        "the customers of %s pass %.3g stages that take no time for each service, "
                        "and the simulator follows at most %.0f",
                        network->chains[i].name, passes, MOST_PASSES);
        }
    }
    engine->budget = (uint64_t)((double)engine->budget / (1 + passes / 4));
    size_runs(engine, flows);
    return STATUS_OK;
}

enum status network_describe_memory(struct engine *engine, const struct network_facts *facts,
                                    struct error *error) {
    const size_t count = engine->model->network.stage_count;
    struct arena arena = {0};
    double *routing = arena_array(&arena, count * count, sizeof *routing);
    double *flows = arena_array(&arena, count, sizeof *flows);
    if (routing && flows) {
        find_visits(&engine->model->network, routing, flows);
    }
    const enum status status =
        routing && flows ? describe(engine, facts, flows, error) : FAIL_MEMORY(error);
    arena_free(&arena);
    return status;
}
