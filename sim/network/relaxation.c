#include "sim/network/relaxation.h"

#include <math.h>

#include "model/moments.h"
#include "sim/network/episodes.h"
#include "sim/network/heavy_traffic.h"
#include "sim/network/long_tails.h"
#include "sim/network/overtaking.h"
#include "sim/network/stalls.h"
#include "sim/network/sums.h"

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

/* In a closed chain, relative to its first stage. Node 0 is the outside and stage i is node i + 1,
 * so an open chain gets visits per unit of time, as if nobody were lost or gave up. */
static void find_visits(const struct network *network, double *routing, double *visits) {
    const size_t count = network->stage_count + 1;
    for (size_t i = 1; i < count; i++) {
        const struct stage *stage = &network->stages[i - 1];
        routing[i] = stage->has_arrivals ? 1 / distribution_mean(&stage->arrivals) : 0;
        routing[i * count] = stage->exit;
        for (size_t r = 0; r < stage->route_count; r++) {
            routing[i * count + stage->routes[r].to + 1] += stage->routes[r].probability;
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

/* One customer's tour of its chain, with each stage weighted by its visit ratio. */
struct tour {
    struct moments mixture;
    double time, variance;
    double bottleneck;     /* the largest demand on one server */
    double longest_demand; /* of any stage */
    double longest_visits; /* to that stage */
    double passes;         /* visits to stages that take no time */
};

static void add_to_tour(struct tour *tour, const struct network *network, const struct stage *stage,
                        double visits) {
    const struct station *station = &network->stations[stage->station];
    const double demand = visits * distribution_mean(&stage->time);
    moments_add(&tour->mixture, &stage->time, visits);
    tour->time += demand;
    tour->variance += visits * stage_variance(network, stage);
    tour->passes += network_takes_time(stage) ? 0 : visits;
    if (!station->infinite) {
        tour->bottleneck = fmax(tour->bottleneck, demand / (double)station->servers);
    }
    if (demand > tour->longest_demand) {
        tour->longest_demand = demand;
        tour->longest_visits = visits;
    }
}

/* Turns the visit ratios of a closed chain into throughputs, by the asymptotic bound. */
static struct tour follow_chain(const struct network *network, size_t chain, bool starved,
                                double *flows) {
    struct tour tour = {0};
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].chain == chain) {
            add_to_tour(&tour, network, &network->stages[i], flows[i]);
        }
    }
    const double population = (double)network->chains[chain].population;
    const double tours = network->chains[chain].open ? 1
                         : starved                   ? 0
                                   : 1 / fmax(tour.time / population, tour.bottleneck);
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].chain == chain) {
            flows[i] *= network_takes_time(&network->stages[i]) ? tours : 0;
        }
    }
    return tour;
}

/* The services of the whole network that it takes to sample the tails of one station, or of
 * one chain. What is hardly ever served has too little effect on the rest to be waited for. */
static double least_events(const struct network *network, const double *flows, size_t station,
                           size_t chain) {
    struct moments mixture = {0};
    double all = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        all += flows[i];
        if (stage->station == station || stage->chain == chain) {
            moments_add(&mixture, &stage->time, flows[i]);
        }
    }
    const double share = mixture.sums[0] / all;
    return share > 0 ? moments_draws_to_normal(&mixture) * fmin(1 / share, 1e4 * share) : 0;
}

/* Enough services of the stage to have sampled the tail of its distribution. */
static struct minimum_count services_of(const struct network *network, size_t stage) {
    struct moments mixture = {0};
    moments_add(&mixture, &network->stages[stage].time, 1);
    return (struct minimum_count){network_stage_sums(stage) + STAGE_DEPARTURES,
                                  moments_draws_to_normal(&mixture) / 2,
                                  "a stage that it depends on had too few services"};
}

static bool affects(const struct network *network, size_t stage, const struct metric *metric) {
    const size_t station = network->stages[stage].station;
    switch (metric_definition(metric->kind)->subject) {
    case OF_REGION:
        return network->regions[metric->index].contains[stage];
    case OF_STATION:
        return station == metric->index;
    case OF_STAGE:
        return station == network->stages[metric->index].station &&
               !network->stations[station].infinite;
    case OF_NETWORK:
        return network->chains[network->stages[stage].chain].open;
    case OF_FLEET:
    case OF_MACHINE:
    case OF_REPAIRER:
        break;
    }
    UNREACHABLE();
}

/* A metric of a seldom-visited stage, station or region needs enough services at the stage that
 * adds most to its variance. A stage's metric also needs departures from that stage, whose number
 * may otherwise still be that of the start. */
static void set_minimum_counts(const struct network *network, const double *flows,
                               const struct metric *metric,
                               struct minimum_count minimum_counts[2]) {
    double most = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct distribution *dist = &network->stages[i].time;
        const double weight =
            affects(network, i, metric)
                ? flows[i] * (distribution_variance(dist) + pow(distribution_mean(dist), 2))
                : 0;
        if (weight > most) {
            most = weight;
            minimum_counts[0] = services_of(network, i);
        }
    }
    if (metric_definition(metric->kind)->subject == OF_STAGE && flows[metric->index] > 0) {
        minimum_counts[1] = services_of(network, metric->index);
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
            set_minimum_counts(network, flows, &engine->metrics->items[i],
                               engine->estimands[i].minimum_counts);
        }
    }
}

static enum status describe(struct engine *engine, const struct network_facts *facts, double *flows,
                            struct error *error) {
    const struct network *network = &engine->model->network;
    double passes = 0;
    for (size_t i = 0; i < network->chain_count; i++) {
        const struct tour tour =
            follow_chain(network, i, facts->chains[i].starved_stages > 0, flows);
        const double in_step = network->chains[i].open
                                   ? 0
                                   : moments_time_in_step(tour.time / tour.longest_visits,
                                                          tour.variance / tour.longest_visits);
        engine->relaxation_time =
            fmax(engine->relaxation_time, fmax(moments_long_time(&tour.mixture), in_step));
        passes = fmax(passes, tour.passes / tour.mixture.sums[0]);
        if (!(passes <= MOST_PASSES)) {
            return FAIL(error, STATUS_LIMIT,
                        "the customers of %s pass %.3g stages that take no time for each service, "
                        "and the simulator follows at most %.0f",
                        network->chains[i].name, passes, MOST_PASSES);
        }
    }
    engine->budget = (uint64_t)((double)engine->budget / (1 + passes / 4));
    size_runs(engine, flows);
    network_allow_for_stalls(engine, facts, flows);
    network_allow_for_overtaking(engine);
    return network_allow_for_traffic(engine, flows) &&
                   network_allow_for_long_tails(engine, flows) &&
                   network_allow_for_episodes(engine, flows)
               ? STATUS_OK
               : FAIL_MEMORY(error);
}

enum status network_describe_relaxation(struct engine *engine, const struct network_facts *facts,
                                        struct error *error) {
    const size_t count = engine->model->network.stage_count + 1;
    struct arena arena = {0};
    double *routing = arena_array(&arena, count * count, sizeof *routing);
    double *flows = arena_array(&engine->arena, count, sizeof *flows);
    if (routing && flows) {
        find_visits(&engine->model->network, routing, flows);
        engine->plan = flows + 1;
    }
    const enum status status =
        routing && flows ? describe(engine, facts, flows + 1, error) : FAIL_MEMORY(error);
    arena_free(&arena);
    return status;
}
