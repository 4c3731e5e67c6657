/* How long those whom a metric counts are present, as the ends of a run see it.
 *
 * A run of length T that counts only the customers who have left misses more of the long stays.
 * That lowers the mean of a time S by the share Var S / (T E S): the mean stay over T if S is
 * exponential, and far more if a few stay long. */
#include <math.h>
#include <stdlib.h>

#include "model/moments.h"
#include "validate/check/expect.h"

/* Var S / (E S)^2 in heavy traffic, where a queue is served at random, shared, or by priority. */
#define OUT_OF_ORDER 3

enum {
    MOST_SWEEPS = 2000 /* which follow a loop that is taken a thousand times */
};

static double flow_of(const struct expectations *expected, size_t stage) {
    return expect_mean(expected, METRIC_STAGE_THROUGHPUT, stage);
}

static double visit_time(const struct expectations *expected, size_t stage) {
    const double flow = flow_of(expected, stage);
    return flow > 0 ? expect_mean(expected, METRIC_STAGE_NUMBER, stage) / flow : 0;
}

static bool takes_time(const struct network *network, const struct expectations *expected,
                       size_t stage) {
    return flow_of(expected, stage) > 0 && network->stages[stage].time.kind != DIST_ZERO;
}

/* The rare, long times of the stage, or of those that it may wait for or be blocked by. */
static double long_time(const struct network *network, const struct expectations *expected,
                        size_t stage) {
    const size_t own = network->stages[stage].station;
    struct moments alone = {0};
    struct moments all = {0};
    moments_add(&alone, &network->stages[stage].time, 1);
    for (size_t i = 0; i < network->stage_count; i++) {
        const size_t at = network->stages[i].station;
        const struct station *station = &network->stations[at];
        const bool holds = at == own ? i == stage || !station->infinite
                                     : station->capacity > 0 && station->when_full == FULL_BLOCK;
        if (holds && takes_time(network, expected, i)) {
            moments_add(&all, &network->stages[i].time, flow_of(expected, i));
        }
    }
    return fmax(moments_long_time(&alone), moments_long_time(&all));
}

/* Many programs let each source begin with an arrival at time 0, which is worth so much time. */
static double head_start(const struct network *network, size_t stage) {
    double sources = 0;
    double flow = 0;
    for (const struct stage *other = network->stages;
         other < network->stages + network->stage_count; other++) {
        if (other->has_arrivals && other->chain == network->stages[stage].chain) {
            sources++;
            flow += 1 / distribution_mean(&other->arrivals);
        }
    }
    return sources > 0 ? sources / flow : 0;
}

/* Whether the time that the metric measures goes on at this stage. */
static bool spans(const struct network *network, const struct metric *metric, size_t stage) {
    return metric->kind == METRIC_STAGE_CYCLE_TIME
               ? network->stages[stage].chain == network->stages[metric->index].chain
               : expect_concerns(network, metric, stage);
}

/* By stage, the mean time of a visit, and then that which is left after one (Gauss-Seidel). A cycle
 * ends where it began. The caller frees them, unless memory ran out. */
static double *find_times_left(const struct network *network, const struct metric *metric,
                               const struct expectations *expected) {
    double *visits = calloc(network->stage_count, 2 * sizeof *visits);
    if (!visits) {
        return NULL;
    }
    double *left = visits + network->stage_count;
    bool settled = false;
    for (size_t i = 0; i < network->stage_count; i++) {
        visits[i] = spans(network, metric, i) ? visit_time(expected, i) : 0;
    }
    for (int sweep = 0; sweep < MOST_SWEEPS && !settled; sweep++) {
        settled = true;
        for (size_t i = network->stage_count; i-- > 0;) {
            const struct stage *stage = &network->stages[i];
            double sum = 0;
            for (size_t r = 0; spans(network, metric, i) && r < stage->route_count; r++) {
                const size_t to = stage->routes[r].to;
                const bool ends = metric->kind == METRIC_STAGE_CYCLE_TIME && to == metric->index;
                sum += ends ? 0 : stage->routes[r].probability * (visits[to] + left[to]);
            }
            settled = settled && sum <= 1.0001 * left[i];
            left[i] = sum;
        }
    }
    return visits;
}

/* One who goes round a loop leaves it after a nearly exponential time. */
void expect_add_loops(const struct network *network, const struct expectations *expected,
                      struct time_scales *scales) {
    const struct metric whole = {.kind = METRIC_OPEN_RESPONSE_TIME};
    double *visits = find_times_left(network, &whole, expected);
    scales->drain = visits ? scales->drain : INFINITY;
    for (size_t i = 0; visits && i < network->stage_count; i++) {
        const struct distribution rest = {.kind = DIST_EXPONENTIAL,
                                          .mean = visits[network->stage_count + i]};
        if (rest.mean > scales->drain && visits[i] > 0) {
            overrun_add(&scales->overrun, &rest, visits[i] * flow_of(expected, i) / rest.mean);
        }
    }
    free(visits);
}

static double spread_of_visit(const struct network *network, const struct expectations *expected,
                              size_t stage) {
    const struct station *station = &network->stations[network->stages[stage].station];
    return (station->discipline == STATION_FCFS ? 1 : OUT_OF_ORDER) * visit_time(expected, stage);
}

/* Of a time over several stages. E S^2 / E S is twice the mean time that is left to those present.
 */
static double stay_of_tour(const struct network *network, const struct metric *metric,
                           const struct expectations *expected, double mean) {
    const size_t count = network->stage_count;
    double *visits = find_times_left(network, metric, expected);
    double present = 0;
    double total = 0;
    if (!visits) {
        return INFINITY; /* which decides nothing */
    }
    const double *left = visits + count;
    for (size_t i = 0; i < count; i++) {
        if (visits[i] > 0 && takes_time(network, expected, i)) {
            const double here = (visits[i] + spread_of_visit(network, expected, i)) / 2;
            const double number = visits[i] * flow_of(expected, i);
            present += number;
            total += number * (fmax(here, long_time(network, expected, i)) + left[i]);
        }
    }
    free(visits);
    return present > 0 ? 2 * total / present - mean : 0;
}

/* A stage's stay has the gap between two visits too. One that is seldom visited counts for a
 * station or a region by its share of the visits. */
void expect_network_stay(const struct network *network, const struct metric *metric,
                         const struct expectations *expected, struct expectation *item) {
    const struct metric_definition *definition = metric_definition(metric->kind);
    const bool time = definition->unit == UNIT_TIME;
    double stays = 0;
    double heads = 0;
    double most_flow = 0;
    double total_flow = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const double flow = expect_concerns(network, metric, i) ? flow_of(expected, i) : 0;
        if (flow > 0 && takes_time(network, expected, i)) {
            const double visit =
                time ? spread_of_visit(network, expected, i) : visit_time(expected, i);
            stays += flow * (visit + long_time(network, expected, i));
        }
        stays += flow > 0;
        heads += flow > 0 ? flow * head_start(network, i) : 0;
        most_flow = fmax(most_flow, flow);
        total_flow += flow;
    }
    const bool cycle = metric->kind == METRIC_STAGE_CYCLE_TIME;
    item->head = total_flow > 0 ? heads / total_flow : 0;
    item->stay = (most_flow > 0 ? stays / most_flow : 0) + (cycle ? item->value.value : 0);
    if (time && !item->undefined && (cycle || definition->subject != OF_STAGE)) {
        item->stay = fmax(item->stay, stay_of_tour(network, metric, expected, item->value.value));
    }
}

/* Out of order, the waits may all fall on one module. But their variance is at most that of their
 * mean times their number, as long as they are not negatively correlated. */
double expect_fleet_stay(const struct fleet *fleet, const struct metric *metric,
                         const struct expectations *expected, double least_share) {
    const struct time_scales *scales = &expected->scales;
    const struct expectation *wait = expect_find(expected, METRIC_WAITING_TIME, 0);
    const double usual = scales->backlog + 1 / scales->failures;
    if (fleet->discipline == FLEET_FCFS || !wait || !wait->has_rate || !(wait->value.value > 0) ||
        metric_definition(metric->kind)->unit != UNIT_TIME) {
        return usual;
    }
    const double mean = wait->value.value;
    const double share = fleet->discipline == FLEET_RANDOM ? 1 : least_share;
    const double most =
        fmin(OUT_OF_ORDER * mean / share, scales->failures * wait->variance_rate / mean);
    return usual + fmax(0, most - mean);
}
