#include "sim/network/episodes.h"

#include <math.h>

#include "sim/analysis/episodes.h"
#include "sim/network/facts.h"
#include "sim/network/long_tails.h"

/* Unless something bounds it: a capacity, the closed chains' customers, or patience. */
static double longest_queue(const struct network *network, const double *flows, size_t index) {
    const struct station *station = &network->stations[index];
    double most = (double)network_closed_visitors(network, index);
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (stage->station == index && flows[i] > 0 && network->chains[stage->chain].open) {
            most += stage->has_patience
                        ? flows[i] * distribution_mean(&stage->patience) + (double)station->servers
                        : INFINITY;
        }
    }
    return fmin(most, station->capacity > 0 ? (double)station->capacity : INFINITY) -
           (double)station->servers;
}

/* The last speed. One that falls below the load makes a regime of its own, which is left to the
 * probes. */
static double speed_with_queue(const struct station *station, double load) {
    double speed = station->speed_count > 0 ? station->speeds[station->speed_count - 1] : 1;
    for (size_t n = 0; n < station->speed_count; n++) {
        speed = fmax(speed, fmin(station->speeds[n], load));
    }
    return speed;
}

/* A stage has its share, by flow, of the queue behind the services that it cannot pre-empt. */
struct stage_queue {
    const struct network *network;
    const double *flows;
    size_t stage;
    struct episode_station station;
    double share;
};

static struct stage_queue queue_of(const struct network *network, const double *flows, size_t index,
                                   struct service_flow *ahead) {
    const struct stage *own = &network->stages[index];
    const struct station *station = &network->stations[own->station];
    struct episode_station queue = {
        .flows = ahead,
        .servers = (double)station->servers,
        .room = longest_queue(network, flows, own->station),
    };
    double flow = 0;
    double load = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (stage->station == own->station && flows[i] > 0 &&
            !(station->preempt != PREEMPT_NONE && stage->rank > own->rank)) {
            ahead[queue.flow_count++] = (struct service_flow){&stage->time, flows[i]};
            flow += flows[i];
            load += flows[i] * distribution_mean(&stage->time);
        }
    }
    queue.speed = speed_with_queue(station, load);
    return (struct stage_queue){network, flows, index, queue, flows[index] / flow};
}

/* While the station has no server free, and at least so many customers. */
static struct episodes time_with(const struct stage_queue *queue, double number, bool passes) {
    struct episode_station station = queue->station;
    station.reserve = fmax(0, number - station.servers);
    station.passes = passes;
    return episodes_at(&station, EPISODE_TIME);
}

/* A queue comes to rest at its longest, or, in a closed chain, where the servers that are left
 * match the arrivals. One that stages share can stop with any number of each. */
static bool passes_through(const struct stage_queue *queue, double number) {
    const struct episode_station *station = &queue->station;
    const bool open = queue->network->chains[queue->network->stages[queue->stage].chain].open;
    return (open && isinf(station->room)) ||
           (station->flow_count == 1 && (open || station->servers == 1) &&
            number < station->servers + station->room);
}

static void allow_at_stage(const struct stage_queue *queue, const struct metric *metric,
                           struct estimand *own) {
    struct episode_station station = queue->station;
    const double count = (double)metric->count;
    if (metric->kind == METRIC_STAGE_P_LOSS || metric->kind == METRIC_STAGE_P_ABANDON) {
        episodes_add(&own->episodes, episodes_at(&station, EPISODE_OVERFLOW), queue->share, 1);
    } else if (metric->kind == METRIC_STAGE_P_WAIT) {
        episodes_add(&own->full, episodes_at(&station, EPISODE_DELAYS), queue->share, 1);
    } else if (metric->kind == METRIC_STAGE_WAIT_WITHIN) {
        station.wait = metric->time;
        episodes_add(&own->empty, episodes_at(&station, EPISODE_DELAYS), queue->share, 1);
    } else if (metric->kind == METRIC_STAGE_P_NUMBER) {
        const bool fills = count >= station.servers || (count > 0 && station.flow_count > 1);
        episodes_add(&own->full, time_with(queue, count, passes_through(queue, count)), 1, fills);
        episodes_add(&own->empty, time_with(queue, count + 1, false), 1, 1);
    }
}

static double busy_at(const struct network *network, const double *flows, size_t stage) {
    return flows[stage] * distribution_mean(&network->stages[stage].time);
}

/* The mean number in service at the other stages of a closed chain, which its queue here empties.
 */
static double busy_elsewhere(const struct network *network, const double *flows, size_t index) {
    const size_t chain = network->stages[index].chain;
    double busy = 0;
    for (size_t i = 0; !network->chains[chain].open && i < network->stage_count; i++) {
        busy += i != index && network->stages[i].chain == chain ? busy_at(network, flows, i) : 0;
    }
    return busy;
}

static bool is_of_stage(const struct network *network, const struct metric *metric, size_t stage) {
    const enum metric_subject subject = metric_definition(metric->kind)->subject;
    return subject == OF_STAGE
               ? metric->index == stage
               : subject == OF_STATION && metric->index == network->stages[stage].station;
}

/* The queue of a closed chain takes the customers from its other stages, and idles their servers.
 */
static void allow_at_emptied(const struct stage_queue *queue, size_t stage,
                             const struct metric *metric, struct estimand *own) {
    const struct network *network = queue->network;
    const double movable = (double)network->chains[network->stages[stage].chain].population -
                           busy_elsewhere(network, queue->flows, queue->stage) +
                           busy_at(network, queue->flows, stage);
    const double left = movable - (double)metric->count;
    if (metric->kind == METRIC_STAGE_P_NUMBER && left >= queue->station.servers) {
        const bool passes = metric->count > 0 && queue->station.servers == 1;
        episodes_add(&own->full, time_with(queue, left, passes), 1, 1);
    } else if (metric->kind == METRIC_STATION_UTILIZATION) {
        episodes_add(&own->empty, time_with(queue, movable - own->ceiling + 1, false), 1, 1);
    }
}

static bool is_blocked_by(const struct network *network, size_t stage, size_t index) {
    const struct station *station = &network->stations[network->stages[index].station];
    bool leads = false;
    for (size_t i = 0; i < network->stages[stage].route_count; i++) {
        leads = leads || network->stages[stage].routes[i].to == index;
    }
    return leads && station->capacity > 0 && station->when_full == FULL_BLOCK;
}

/* A full station stops those that feed it, whose queues then grow as if its services were theirs.
 */
static void allow_at_blocked(const struct stage_queue *queue, size_t stage,
                             const struct metric *metric, struct estimand *own) {
    const struct network *network = queue->network;
    struct stage_queue behind = *queue;
    behind.stage = stage;
    behind.station.room = longest_queue(network, queue->flows, network->stages[stage].station) +
                          (double)network->stations[network->stages[stage].station].servers -
                          queue->station.servers;
    if (metric->kind == METRIC_STATION_BLOCKED) {
        episodes_add(&own->full,
                     time_with(queue, queue->station.servers + queue->station.room, false), 1, 1);
    } else if (network_holds_waiting(network, metric, stage)) {
        episodes_add(&own->episodes, episodes_at(&behind.station, EPISODE_AREA), queue->share, 1);
    } else {
        allow_at_stage(&behind, metric, own);
    }
}

static void allow_for_shares(const struct stage_queue *queue, const struct metric *metric,
                             struct estimand *own) {
    const struct network *network = queue->network;
    const struct stage *queued = &network->stages[queue->stage];
    for (size_t i = 0; own->form == ESTIMAND_RATIO && i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (stage->chain != queued->chain || !is_of_stage(network, metric, i)) {
            continue;
        }
        if (i == queue->stage) {
            allow_at_stage(queue, metric, own);
        } else if (stage->station != queued->station && is_blocked_by(network, i, queue->stage)) {
            allow_at_blocked(queue, i, metric, own);
        } else if (stage->station != queued->station && !network->chains[stage->chain].open) {
            allow_at_emptied(queue, i, metric, own);
        }
    }
}

static double load_at(const struct network *network, const double *flows, size_t station) {
    double load = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        load += network->stages[i].station == station ? busy_at(network, flows, i) : 0;
    }
    return load;
}

/* The time in which the chain's overloaded stations, which are full, work off their customers. */
static double time_to_drain(const struct network *network, const double *flows, size_t chain) {
    double longest = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        const struct station *station = &network->stations[stage->station];
        const double servers = (double)station->servers;
        if (stage->chain == chain && !station->infinite &&
            load_at(network, flows, stage->station) > servers) {
            const double room = longest_queue(network, flows, stage->station);
            longest =
                fmax(longest, isinf(room) ? 0 : room * distribution_mean(&stage->time) / servers);
        }
    }
    return longest;
}

/* A long gap leaves a stage empty, once the queues have drained and the last of its n services has
 * ended, which takes about ln n of them. Each stream of arrivals counts by its share of the
 * chain's. */
static void allow_for_gaps(struct engine *engine, const double *flows, const struct stage *source) {
    const struct network *network = &engine->model->network;
    const struct service_flow gaps = {&source->arrivals, 1 / distribution_mean(&source->arrivals)};
    const double drain = time_to_drain(network, flows, source->chain);
    double all = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        all += stage->chain == source->chain && stage->has_arrivals
                   ? 1 / distribution_mean(&stage->arrivals)
                   : 0;
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        const double busy = busy_at(network, flows, i);
        if (stage->chain != source->chain || !(busy > 0)) {
            continue;
        }
        const struct episode_station stream = {
            &gaps, 1, .speed = 1, .wait = drain + distribution_mean(&stage->time) * log1p(busy)};
        const struct episodes idle = episodes_of_services(&stream, 1);
        for (size_t k = 0; k < engine->metrics->count; k++) {
            const struct metric *metric = &engine->metrics->items[k];
            struct estimand *own = &engine->estimands[k];
            if (own->denominator == SUM_TIME && is_of_stage(network, metric, i)) {
                const bool of_station = metric_definition(metric->kind)->subject == OF_STATION;
                const bool gains = metric->kind == METRIC_STAGE_P_NUMBER && metric->count == 0;
                const double part = of_station ? busy / load_at(network, flows, stage->station) : 1;
                episodes_add(gains ? &own->full : &own->empty, idle, part * gaps.flow / all, 1);
            }
        }
    }
}

bool network_allow_for_episodes(struct engine *engine, const double *flows) {
    const struct network *network = &engine->model->network;
    struct service_flow *ahead = arena_array(&engine->arena, network->stage_count, sizeof *ahead);
    for (size_t i = 0; ahead && i < network->stage_count; i++) {
        const struct station *station = &network->stations[network->stages[i].station];
        if (network->stages[i].has_arrivals) {
            allow_for_gaps(engine, flows, &network->stages[i]);
        }
        if (!(flows[i] > 0) || station->infinite || network_is_processor_sharing(station)) {
            continue;
        }
        const struct stage_queue queue = queue_of(network, flows, i, ahead);
        const struct episodes area = episodes_at(&queue.station, EPISODE_AREA);
        const double elsewhere = busy_elsewhere(network, flows, i);
        for (size_t k = 0; k < engine->metrics->count; k++) {
            const struct metric *metric = &engine->metrics->items[k];
            struct estimand *own = &engine->estimands[k];
            if (network_holds_waiting(network, metric, i)) {
                episodes_add(&own->episodes, area, queue.share, 1);
            } else if (metric->kind == METRIC_STAGE_NUMBER && elsewhere > 0 &&
                       network->stages[metric->index].chain == network->stages[i].chain) {
                const double share = busy_at(network, flows, metric->index) / elsewhere;
                episodes_add(&own->episodes, area, queue.share * share, 1);
            } else {
                allow_for_shares(&queue, metric, own);
            }
        }
    }
    return ahead != NULL;
}
