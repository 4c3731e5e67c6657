/* While a service of length S holds the only server, the waiting behind it grows as S^2. So mean
 * waiting is in proportion to the mean of S^2 (Pollaczek and Khinchine), and its variance takes the
 * fourth moment. With a long tail most runs miss the services that carry that moment, and then both
 * the estimate and the spread of the replications come out low. */
#include "sim/network/long_tails.h"

#include <math.h>

#include "sim/network/facts.h"
#include "sim/network/sums.h"

enum {
    STEPS = 200
};

static const double NEVER_MET = 1e-10; /* a chance of one service, beyond the longest run */

/* E S^4 / (E S)^4 from the times above the mean, as the integral of 4 t^3 P(S > t) over ln t. */
static double fourth_moment(const struct distribution *dist) {
    const double mean = distribution_mean(dist);
    const double step = log(fmax(1, distribution_longest(dist, NEVER_MET) / mean)) / STEPS;
    double moment = 0;
    for (size_t i = 0; i < STEPS; i++) {
        const double time = exp(step * ((double)i + 0.5));
        moment += step * 4 * pow(time, 4) * distribution_tails(dist, time * mean).above;
    }
    return moment;
}

static bool queues_freely(const struct network *network, const struct stage *stage) {
    const struct station *station = &network->stations[stage->station];
    return network_takes_time(stage) && network->chains[stage->chain].open &&
           !stage->has_patience && station->servers == 1 && station->capacity == 0 &&
           station->speed_count == 0 && !network_is_processor_sharing(station);
}

/* By stage: the mean and the variance of S^2 that it adds in a unit of time. */
struct squares {
    double mean, variance;
};

static struct squares squares_of(const struct stage *stage, double flow) {
    const double unit = pow(distribution_mean(&stage->time), 2);
    const double second = 1 + distribution_variance(&stage->time) / unit;
    return (struct squares){flow * unit * second,
                            flow * unit * unit *
                                fmax(0, fourth_moment(&stage->time) - second * second)};
}

/* Of the stages that keep this one waiting, only the one that adds most variance is counted. */
static struct known_spread spread_of(const struct network *network, const double *flows,
                                     const struct squares *squares, size_t index) {
    const struct stage *own = &network->stages[index];
    const bool preempts = network->stations[own->station].preempt != PREEMPT_NONE;
    size_t worst = index;
    double mean = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].station == own->station &&
            !(preempts && network->stages[i].rank > own->rank)) {
            mean += squares[i].mean;
            worst = squares[i].variance > squares[worst].variance ? i : worst;
        }
    }
    return (struct known_spread){network_stage_sums(index) + STAGE_QUEUE_AREA,
                                 network_stage_sums(worst) + STAGE_DEPARTURES,
                                 sqrt(squares[worst].variance * flows[worst]) / mean};
}

bool network_holds_waiting(const struct network *network, const struct metric *metric,
                           size_t stage) {
    switch (metric->kind) {
    case METRIC_STAGE_NUMBER:
    case METRIC_STAGE_RESPONSE_TIME:
    case METRIC_STAGE_QUEUE_LENGTH:
    case METRIC_STAGE_WAITING_TIME:
        return metric->index == stage;
    case METRIC_REGION_NUMBER:
    case METRIC_REGION_RESPONSE_TIME:
        return network->regions[metric->index].contains[stage];
    case METRIC_OPEN_NUMBER:
    case METRIC_OPEN_RESPONSE_TIME:
        return network->chains[network->stages[stage].chain].open;
    case METRIC_STAGE_THROUGHPUT:
    case METRIC_STAGE_P_WAIT:
    case METRIC_STAGE_P_LOSS:
    case METRIC_STAGE_P_ABANDON:
    case METRIC_STAGE_P_NUMBER:
    case METRIC_STAGE_WAIT_WITHIN:
    case METRIC_STAGE_CYCLE_TIME:
    case METRIC_STATION_UTILIZATION:
    case METRIC_STATION_BLOCKED:
    case METRIC_OPEN_THROUGHPUT:
        CASES_OF_FLEET_METRICS
        return false;
    }
    UNREACHABLE();
}

bool network_allow_for_long_tails(struct engine *engine, const double *flows) {
    const struct network *network = &engine->model->network;
    struct squares *squares = arena_array(&engine->arena, network->stage_count, sizeof *squares);
    for (size_t i = 0; squares && network_has_arrivals(network) && i < network->stage_count; i++) {
        if (network_takes_time(&network->stages[i])) {
            squares[i] = squares_of(&network->stages[i], flows[i]);
        }
    }
    for (size_t i = 0; squares && i < network->stage_count; i++) {
        if (!queues_freely(network, &network->stages[i])) {
            continue;
        }
        const struct known_spread spread = spread_of(network, flows, squares, i);
        for (size_t k = 0; k < engine->metrics->count; k++) {
            struct known_spread *own = &engine->estimands[k].spread;
            if (spread.variation > own->variation &&
                network_holds_waiting(network, &engine->metrics->items[k], i)) {
                *own = spread;
            }
        }
    }
    return squares != NULL;
}
