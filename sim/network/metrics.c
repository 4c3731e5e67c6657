#include "sim/network/metrics.h"

#include <math.h>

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
    return places == 1 ? population_at(context, index) : -1;
}

static struct estimand number(const struct context *context, size_t stage) {
    const double fixed = fixed_number(context, stage);
    return fixed >= 0 ? estimand_constant(fixed)
                      : estimand_ratio(network_stage_sums(stage) + STAGE_AREA, SUM_TIME,
                                       population_at(context, stage), 1);
}

static struct estimand p_number(const struct context *context, const struct metric *metric,
                                size_t own) {
    const double fixed = fixed_number(context, metric->index);
    if (fixed >= 0 || (double)metric->count > population_at(context, metric->index)) {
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
        return (struct estimand){.form = ESTIMAND_UNDEFINED, .note = "nobody leaves the stage"};
    }
    if (stage->time.kind == DIST_DETERMINISTIC && station->speed_count == 0 &&
        (station->infinite ||
         network_visitors(context->network, stage->station) <= station->servers)) {
        return estimand_constant(stage->time.mean);
    }
    const size_t sums = network_stage_sums(index);
    return estimand_ratio(sums + STAGE_AREA, sums + STAGE_DEPARTURES, INFINITY, 1);
}

static struct estimand utilization(const struct context *context, size_t station) {
    const struct network *network = context->network;
    const double servers = (double)network->stations[station].servers;
    const double most = fmin(servers, (double)network_visitors(network, station));
    if ((double)network_residents(network, context->facts, station, SIZE_MAX) >= most) {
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
        for (size_t i = 0; !region->contains[from] && i < stage->route_count; i++) {
            entered = entered ||
                      (region->contains[stage->routes[i].to] && !chain_is_starved(context, from));
        }
    }
    if (!entered) {
        return (struct estimand){.form = ESTIMAND_UNDEFINED, .note = "nobody enters the region"};
    }
    return occupied ? estimand_ratio(own + OWN_AREA, own + OWN_ENTRIES, INFINITY, 1)
                    : estimand_constant(0);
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
    case METRIC_STAGE_WAITING_TIME:
    case METRIC_STAGE_P_WAIT:
    case METRIC_STAGE_P_LOSS:
    case METRIC_STAGE_P_ABANDON:
    case METRIC_STAGE_WAIT_WITHIN:
    case METRIC_STAGE_CYCLE_TIME:
    case METRIC_STATION_BLOCKED:
    case METRIC_REGION_NUMBER:
    case METRIC_OPEN_NUMBER:
    case METRIC_OPEN_THROUGHPUT:
    case METRIC_OPEN_RESPONSE_TIME:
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
