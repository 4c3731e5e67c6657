#include "sim/network/stalls.h"

#include <math.h>

#include "sim/network/long_tails.h"
#include "sim/network/spacing.h"

struct stall {
    double time;
    double area; /* of the customers that it holds */
    bool blocks; /* they are blocked on another station */
};

static struct stall longer(struct stall a, struct stall b) {
    return (struct stall){fmax(a.time, b.time), fmax(a.area, b.area), a.blocks};
}

/* The mean of the stage's service while its station has so many customers, which is at least 1. */
static double service_with(const struct network *network, const struct stage *stage,
                           size_t customers) {
    const struct station *station = &network->stations[stage->station];
    const size_t count = customers < station->speed_count ? customers : station->speed_count;
    return distribution_mean(&stage->time) / (count > 0 ? station->speeds[count - 1] : 1);
}

/* The longest mean time in which none of the station's `absent` visitors moves, if they are all at
 * one other station or outside. */
static double time_elsewhere(const struct network *network, size_t station, size_t absent) {
    double longest = absent > 0 ? 0 : INFINITY;
    for (size_t i = 0; absent > 0 && i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (stage->station != station) {
            longest = fmax(longest, service_with(network, stage, absent));
        }
        if (stage->has_arrivals) {
            longest = fmax(longest, distribution_mean(&stage->arrivals));
        }
    }
    return longest;
}

/* A speed lasts until the service ends or another customer comes. */
static struct stall longest_stall(const struct network *network, const struct stage *stage) {
    const size_t speeds = network->stations[stage->station].speed_count;
    const size_t visitors = speeds > 0 ? network_visitors(network, stage->station) : 0;
    struct stall longest = {0};
    for (size_t n = 1; n <= speeds && n <= visitors; n++) {
        const size_t absent = n < speeds ? visitors - n : 0; /* the last speed repeats */
        const double time =
            fmin(service_with(network, stage, n), time_elsewhere(network, stage->station, absent));
        longest = longer(longest, (struct stall){time, (double)n * time, false});
    }
    return longest;
}

/* What a stall adds to the numerator of a metric of the stage that it holds, at which customers
 * come at the rate `flow`. Those are all lost, give up or wait, as far as there is room. */
static double added_at_stage(const struct network *network, const struct metric *metric,
                             size_t stage, double flow, struct stall stall) {
    const enum metric_kind kind = metric->kind;
    const size_t station = network->stages[stage].station;
    if (network_holds_waiting(network, metric, stage)) {
        return stall.area;
    }
    if (kind == METRIC_STATION_UTILIZATION || kind == METRIC_STATION_BLOCKED) {
        const bool as_held = stall.blocks == (kind == METRIC_STATION_BLOCKED);
        return as_held && metric->index == station ? stall.time : 0;
    }
    if (metric->index != stage) {
        return 0;
    }
    if (kind == METRIC_STAGE_P_WAIT || kind == METRIC_STAGE_WAIT_WITHIN) {
        return fmin(flow * stall.time, (double)network_visitors(network, station));
    }
    return kind == METRIC_STAGE_P_LOSS || kind == METRIC_STAGE_P_ABANDON ? flow * stall.time
           : kind == METRIC_STAGE_P_NUMBER                               ? stall.time
                                                                         : 0;
}

/* Elsewhere, time may pass with empty stages and no departures. */
static void allow_for_stall(struct engine *engine, size_t stage, double flow, struct stall stall) {
    for (size_t k = 0; stall.time > 0 && k < engine->metrics->count; k++) {
        const struct metric *metric = &engine->metrics->items[k];
        struct estimand *own = &engine->estimands[k];
        const bool all_of_it = metric->kind == METRIC_STAGE_CYCLE_TIME ||
                               (metric->kind == METRIC_STAGE_P_NUMBER && metric->count == 0);
        const double added =
            all_of_it ? stall.time
                      : added_at_stage(&engine->model->network, metric, stage, flow, stall);
        own->stall.numerator = fmax(own->stall.numerator, added);
        own->stall.denominator =
            fmax(own->stall.denominator, own->denominator == SUM_TIME ? stall.time : 0);
    }
}

static bool can_be_held_by(const struct network *network, const struct network_facts *facts,
                           size_t index, const struct stage *other) {
    const struct stage *own = &network->stages[index];
    const struct station *station = &network->stations[other->station];
    if (other->station != own->station) {
        return facts->blocked_stations[own->station] && station->capacity > 0 &&
               station->when_full == FULL_BLOCK;
    }
    return !station->infinite && !network_is_processor_sharing(station) &&
           !(station->preempt != PREEMPT_NONE && other->rank > own->rank) &&
           !network_never_waits(network, facts, index);
}

/* About the time until the first service ends, at a full station that serves only this stage. */
static double time_to_free(const struct network *network, const struct stage *stage) {
    const struct station *station = &network->stations[stage->station];
    const size_t visitors = network_visitors(network, stage->station);
    const double variation =
        distribution_variance(&stage->time) / pow(distribution_mean(&stage->time), 2);
    return service_with(network, stage, visitors) * (1 + variation) / 2 /
           (double)(station->infinite || visitors < station->servers ? visitors : station->servers);
}

static void allow_for_holds(struct engine *engine, const struct network_facts *facts, size_t index,
                            double flow) {
    const struct network *network = &engine->model->network;
    struct stall queued = {0};
    struct stall blocked = {.blocks = true};
    for (const struct stage *other = network->stages;
         other < network->stages + network->stage_count; other++) {
        if (network_takes_time(other) && can_be_held_by(network, facts, index, other)) {
            struct stall *held =
                other->station == network->stages[index].station ? &queued : &blocked;
            held->time = held->area = fmax(held->time, time_to_free(network, other));
        }
    }
    allow_for_stall(engine, index, flow, queued);
    allow_for_stall(engine, index, flow, blocked);
}

static void allow_for_speeds(struct engine *engine, size_t station, const double *flows) {
    const struct network *network = &engine->model->network;
    struct stall stall = {0};
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].station == station) {
            stall = longer(stall, longest_stall(network, &network->stages[i]));
        }
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].station == station) {
            allow_for_stall(engine, i, flows[i], stall);
        }
    }
}

void network_allow_for_stalls(struct engine *engine, const struct network_facts *facts,
                              const double *flows) {
    const struct network *network = &engine->model->network;
    for (size_t i = 0; i < network->station_count; i++) {
        allow_for_speeds(engine, i, flows);
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network_takes_time(&network->stages[i])) {
            allow_for_holds(engine, facts, i, flows[i]);
        }
    }
}
