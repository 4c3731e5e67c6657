/* The demands and loads of an open chain, with every arrival counted. */
#include <math.h>

#include "mva/bounds/bounds.h"

bool bounds_can_lose(const struct open_network *open) {
    const struct flows *flows = &open->flows;
    bool loses = false;
    for (size_t node = 1; node < flows->timed; node++) {
        const struct open_station *station = &open->stations[flows_station(flows, node)];
        const struct station *definition = station->centre.station;
        const bool refuses = flows_route(flows, 0, node) > 0 || definition->when_full == FULL_DROP;
        loses |= station->impatient || (definition->capacity > 0 && refuses);
    }
    return loses;
}

/* The load of one server, at the speed of a long queue. */
struct loads {
    double own, others;
};

static struct loads loads_at(const struct open_network *open, size_t k, size_t chain) {
    const struct open_station *station = &open->stations[k];
    struct loads loads = {0};
    for (size_t i = 0; !station->centre.delay && i < station->centre.stage_count; i++) {
        const size_t s = station->centre.stages[i];
        *(open->network->stages[s].chain == chain ? &loads.own : &loads.others) +=
            open->stages[s].load / open_top_speed(station);
    }
    return loads;
}

/* The factor on the chain's arrivals that makes the load 1. */
static double room_to_grow(struct loads loads) {
    return loads.own > 0 ? fmax(0, 1 - loads.others) / loads.own : INFINITY;
}

static bool add_stage(const struct open_network *open, size_t s, double least_room,
                      struct chain_bounds *summary, struct arena *arena) {
    const struct stage *stage = &open->network->stages[s];
    const struct station *station = &open->network->stations[stage->station];
    const struct loads loads = loads_at(open, stage->station, stage->chain);
    const struct stage_demand row = {.stage = arena_printf(arena, "%s", stage->name),
                                     .station = arena_printf(arena, "%s", station->name),
                                     .visits = open->flows.entering[s] / summary->arrival_rate,
                                     .time = open->stages[s].time,
                                     .demand = open->stages[s].load / summary->arrival_rate,
                                     .load = loads.own + loads.others,
                                     .delay = station->infinite,
                                     .at_bottleneck =
                                         open->stages[s].time > 0 && !station->infinite &&
                                         room_to_grow(loads) <= least_room * (1 + 1e-12)};
    summary->stages = arena_grow(arena, summary->stages, summary->stage_count, sizeof row);
    if (!summary->stages || !row.stage || !row.station) {
        return false;
    }
    summary->stages[summary->stage_count++] = row;
    *(row.delay ? &summary->delay : &summary->demand) += row.demand;
    if (row.at_bottleneck && !summary->bottleneck) {
        summary->bottleneck = row.station;
        summary->bottleneck_demand = loads.own / summary->arrival_rate;
        summary->bottleneck_load = row.load;
    }
    return true;
}

static const char *find_caveat(const struct bounded *bounded) {
    const struct network *network = bounded->open.network;
    if (bounded->loses) {
        return "These loads count every arrival. Customers can be lost, so a load of 1 is no "
               "limit.";
    }
    for (size_t k = 0; k < network->station_count; k++) {
        const struct open_station *station = &bounded->open.stations[k];
        if (network->stations[k].capacity > 0 ||
            (station->ranked && (station->fed || station->shared))) {
            return "With blocking or priority, a queue can grow without bound at a lower rate.";
        }
    }
    return NULL;
}

bool bounds_open_chain(const struct bounded *bounded, size_t chain, struct chain_bounds *summary,
                       struct arena *arena) {
    const struct open_network *open = &bounded->open;
    const struct network *network = open->network;
    double least_room = INFINITY;
    for (const struct stage *s = network->stages; s < network->stages + network->stage_count; s++) {
        if (s->chain == chain) {
            summary->arrival_rate += s->has_arrivals ? 1 / distribution_mean(&s->arrivals) : 0;
            least_room = fmin(least_room, room_to_grow(loads_at(open, s->station, chain)));
        }
    }
    summary->open = true;
    summary->max_arrival_rate = bounded->loses ? NAN : least_room * summary->arrival_rate;
    summary->caveat = find_caveat(bounded);
    for (size_t s = 0; s < network->stage_count; s++) {
        if (network->stages[s].chain == chain && !add_stage(open, s, least_room, summary, arena)) {
            return false;
        }
    }
    return true;
}
