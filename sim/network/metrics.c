#include "sim/network/metrics.h"

#include <math.h>

#include "sim/network/spacing.h"
#include "sim/network/sums.h"

struct context {
    const struct network *network;
    const struct network_facts *facts;
};

static bool chain_is_starved(const struct context *context, size_t stage) {
    return context->facts->chains[context->network->stages[stage].chain].starved_stages > 0;
}

static double population_at(const struct context *context, size_t stage) {
    return (double)context->network->chains[context->network->stages[stage].chain].population;
}

static bool is_open(const struct context *context, size_t stage) {
    return context->network->chains[context->network->stages[stage].chain].open;
}

static double most_at(const struct context *context, size_t stage) {
    return network_most_at(context->network, context->facts, stage);
}

static bool never_waits(const struct context *context, size_t stage) {
    return !network_takes_time(&context->network->stages[stage]) ||
           network_never_waits(context->network, context->facts, stage);
}

static struct estimand undefined(const char *note) {
    return (struct estimand){.form = ESTIMAND_UNDEFINED, .note = note};
}

static struct estimand stage_ratio(size_t stage, enum stage_sum numerator,
                                   enum stage_sum denominator, double ceiling) {
    const size_t sums = network_stage_sums(stage);
    return estimand_ratio(sums + numerator, sums + denominator, ceiling, 1);
}

/* The stage's number if it is always the same in the long run, or else -1. */
static double fixed_number(const struct context *context, size_t index) {
    const struct stage *stage = &context->network->stages[index];
    const struct chain_facts *chain = &context->facts->chains[stage->chain];
    if (!network_takes_time(stage) ||
        (chain_is_starved(context, index) && !context->facts->starved[index])) {
        return 0;
    }
    const size_t places =
        chain_is_starved(context, index) ? chain->starved_stages : chain->timed_stages;
    return places == 1 && !is_open(context, index) ? population_at(context, index) : -1;
}

static struct estimand number(const struct context *context, size_t stage) {
    const double fixed = fixed_number(context, stage);
    return fixed >= 0 ? estimand_constant(fixed)
                      : estimand_ratio(network_stage_sums(stage) + STAGE_AREA, SUM_TIME,
                                       most_at(context, stage), 1);
}

static struct estimand p_number(const struct context *context, const struct metric *metric,
                                size_t own) {
    const double fixed = fixed_number(context, metric->index);
    if (fixed >= 0 || (double)metric->count > most_at(context, metric->index)) {
        return estimand_constant((double)metric->count == fixed);
    }
    return estimand_ratio(own + OWN_AREA, SUM_TIME, 1, 1);
}

/* Little's law, which also counts the stays that have not ended. */
static struct estimand response_time(const struct context *context, size_t index) {
    const struct stage *stage = &context->network->stages[index];
    const struct station *station = &context->network->stations[stage->station];
    if (!network_takes_time(stage)) {
        return estimand_constant(0);
    }
    if (chain_is_starved(context, index)) {
        return undefined("nobody leaves the stage");
    }
    if (stage->time.kind == DIST_DETERMINISTIC && station->speed_count == 0 &&
        !context->facts->blocked_stages[index] &&
        (station->infinite || network_is_spaced(context->network, context->facts, index) ||
         network_visitors(context->network, stage->station) <= station->servers)) {
        return estimand_constant(stage->time.mean);
    }
    return stage_ratio(index, STAGE_AREA, STAGE_VISITS, INFINITY);
}

static struct estimand queue_length(const struct context *context, size_t stage) {
    if (never_waits(context, stage)) {
        return estimand_constant(0);
    }
    return chain_is_starved(context, stage)
               ? number(context, stage)
               : estimand_ratio(network_stage_sums(stage) + STAGE_QUEUE_AREA, SUM_TIME,
                                most_at(context, stage), 1);
}

/* A mean over the stage's customers, which is `prompt` if none of them waits. */
static struct estimand of_waiting(const struct context *context, size_t stage, double prompt,
                                  struct estimand otherwise) {
    if (network_takes_time(&context->network->stages[stage]) && chain_is_starved(context, stage)) {
        return undefined("nobody comes to the stage");
    }
    return never_waits(context, stage) ? estimand_constant(prompt) : otherwise;
}

static struct estimand p_wait(const struct context *context, size_t stage) {
    if (network_is_saturated(context->network, context->facts, stage)) {
        return estimand_constant(1);
    }
    return of_waiting(context, stage, 0, stage_ratio(stage, STAGE_DELAYED, STAGE_FIRST_WAITS, 1));
}

static struct estimand wait_within(const struct context *context, const struct metric *metric,
                                   size_t own) {
    return of_waiting(context, metric->index, 1,
                      estimand_ratio(own + OWN_EVENTS,
                                     network_stage_sums(metric->index) + STAGE_FIRST_WAITS, 1, 1));
}

static struct estimand p_loss(const struct context *context, size_t stage) {
    return network_never_loses(context->network, context->facts, stage)
               ? estimand_constant(0)
               : stage_ratio(stage, STAGE_LOST, STAGE_ARRIVALS, 1);
}

static struct estimand p_abandon(const struct context *context, size_t stage) {
    return !context->network->stages[stage].has_patience || never_waits(context, stage)
               ? estimand_constant(0)
               : stage_ratio(stage, STAGE_ABANDONED, STAGE_FIRST_WAITS, 1);
}

static struct estimand cycle_time(const struct context *context, size_t stage) {
    return chain_is_starved(context, stage)
               ? undefined("nobody comes to the stage")
               : estimand_ratio(SUM_TIME, network_stage_sums(stage) + STAGE_DEPARTURES, INFINITY,
                                population_at(context, stage));
}

static struct estimand blocked(const struct context *context, size_t station) {
    const double servers = (double)context->network->stations[station].servers;
    return !context->facts->blocked_stations[station]
               ? estimand_constant(0)
               : estimand_ratio(network_station_sums(context->network, station) + STATION_BLOCKED,
                                SUM_TIME, servers, 1 / servers);
}

static struct estimand utilization(const struct context *context, size_t station) {
    const struct network *network = context->network;
    const double servers = (double)network->stations[station].servers;
    const double most = fmin(servers, (double)network_visitors(network, station));
    bool saturated = !context->facts->blocked_stations[station] &&
                     (double)network_residents(network, context->facts, station, SIZE_MAX) >= most;
    for (size_t i = 0; i < network->stage_count; i++) {
        saturated = saturated || (network->stages[i].station == station &&
                                  (network_is_saturated(network, context->facts, i) ||
                                   network_is_in_lockstep(network, context->facts, i)));
    }
    if (saturated) {
        return estimand_constant(most / servers);
    }
    return estimand_ratio(network_station_sums(network, station) + STATION_BUSY, SUM_TIME, most,
                          1 / servers);
}

static struct estimand region_time(const struct context *context, const struct region *region,
                                   size_t own) {
    bool entered = false;
    bool occupied = false;
    for (size_t from = 0; from < context->network->stage_count; from++) {
        const struct stage *stage = &context->network->stages[from];
        occupied = occupied || (region->contains[from] && fixed_number(context, from) != 0);
        entered = entered || (region->contains[from] && stage->has_arrivals);
        for (size_t i = 0; !region->contains[from] && i < stage->route_count; i++) {
            entered = entered ||
                      (region->contains[stage->routes[i].to] && !chain_is_starved(context, from));
        }
    }
    if (!entered) {
        return undefined("nobody enters the region");
    }
    return occupied ? estimand_ratio(own + OWN_AREA, own + OWN_ENTRIES, INFINITY, 1)
                    : estimand_constant(0);
}

/* A closed chain that spends all its time in the region adds its population. */
static struct estimand region_number(const struct context *context, const struct region *region,
                                     size_t own) {
    const struct network *network = context->network;
    double fixed = 0;
    for (size_t chain = 0; chain < network->chain_count; chain++) {
        bool inside = false;
        bool outside = network->chains[chain].open;
        for (size_t i = 0; i < network->stage_count; i++) {
            const bool occupied =
                network->stages[i].chain == chain && fixed_number(context, i) != 0;
            inside = inside || (occupied && region->contains[i]);
            outside = outside || (occupied && !region->contains[i]);
        }
        if (inside && outside) {
            return estimand_ratio(own + OWN_AREA, SUM_TIME, INFINITY, 1);
        }
        fixed += inside ? (double)network->chains[chain].population : 0;
    }
    return estimand_constant(fixed);
}

static struct estimand describe(const struct context *context, const struct metric *metric,
                                size_t own) {
    switch (metric->kind) {
    case METRIC_STAGE_NUMBER:
        return number(context, metric->index);
    case METRIC_STAGE_THROUGHPUT:
        return chain_is_starved(context, metric->index)
                   ? estimand_constant(0)
                   : estimand_ratio(network_stage_sums(metric->index) + STAGE_DEPARTURES, SUM_TIME,
                                    INFINITY, 1);
    case METRIC_STAGE_RESPONSE_TIME:
        return response_time(context, metric->index);
    case METRIC_STAGE_P_NUMBER:
        return p_number(context, metric, own);
    case METRIC_STATION_UTILIZATION:
        return utilization(context, metric->index);
    case METRIC_REGION_RESPONSE_TIME:
        return region_time(context, &context->network->regions[metric->index], own);
    case METRIC_STAGE_QUEUE_LENGTH:
        return queue_length(context, metric->index);
    case METRIC_STAGE_WAITING_TIME:
        return of_waiting(context, metric->index, 0,
                          stage_ratio(metric->index, STAGE_QUEUE_AREA, STAGE_VISITS, INFINITY));
    case METRIC_STAGE_P_WAIT:
        return p_wait(context, metric->index);
    case METRIC_STAGE_P_LOSS:
        return p_loss(context, metric->index);
    case METRIC_STAGE_P_ABANDON:
        return p_abandon(context, metric->index);
    case METRIC_STAGE_WAIT_WITHIN:
        return wait_within(context, metric, own);
    case METRIC_STAGE_CYCLE_TIME:
        return cycle_time(context, metric->index);
    case METRIC_STATION_BLOCKED:
        return blocked(context, metric->index);
    case METRIC_REGION_NUMBER:
        return region_number(context, &context->network->regions[metric->index], own);
    case METRIC_OPEN_NUMBER:
        return estimand_ratio(own + OWN_AREA, SUM_TIME, INFINITY, 1);
    case METRIC_OPEN_THROUGHPUT:
        return estimand_ratio(NETWORK_EXITS, SUM_TIME, INFINITY, 1);
    case METRIC_OPEN_RESPONSE_TIME:
        return estimand_ratio(own + OWN_AREA, NETWORK_GOT_IN, INFINITY, 1);
        CASES_OF_FLEET_METRICS
        break;
    }
    UNREACHABLE();
}

void network_describe_metrics(struct engine *engine, const struct network_facts *facts) {
    const struct context context = {&engine->model->network, facts};
    for (size_t i = 0; i < engine->metrics->count; i++) {
        engine->estimands[i] =
            describe(&context, &engine->metrics->items[i], network_own_sums(context.network, i));
    }
}
