#include "sim/network/events/state.h"

static const double MOST_BYTES = 2e9;

static bool is_pooled(const struct network *network, const struct stage *stage) {
    return network->stations[stage->station].infinite && stage->time.kind == DIST_EXPONENTIAL;
}

static size_t seats_of(const struct station *station, size_t visitors) {
    const bool all = station->infinite || station->discipline == STATION_PS;
    return all || visitors < station->servers ? visitors : station->servers;
}

enum status net_check_size(const struct network *network, size_t *bytes, struct error *error) {
    double size = 0;
    for (size_t i = 0; i < network->station_count; i++) {
        const struct station *station = &network->stations[i];
        const size_t seats =
            station->infinite ? 0 : seats_of(station, network_visitors(network, i));
        size += (double)(seats * sizeof(struct task));
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        const bool own_tasks = network->stations[stage->station].infinite &&
                               network_takes_time(stage) && !is_pooled(network, stage);
        const size_t seats = own_tasks ? network->chains[stage->chain].population : 0;
        size += (double)(seats * sizeof(struct task) + sizeof(struct stop) +
                         stage->population * sizeof(struct customer) +
                         stage->route_count * 2 * sizeof(double));
    }
    if (size > MOST_BYTES) {
        return FAIL(error, STATUS_LIMIT,
                    "simulating the network takes %.1f GB, and the limit is %.0f; "
                    "use fewer customers",
                    size / 1e9, MOST_BYTES / 1e9);
    }
    *bytes = (size_t)size;
    return STATUS_OK;
}

static bool is_served_at(const struct stage *stage, size_t station) {
    return stage->station == station && network_takes_time(stage);
}

static enum desk_kind kind_of(const struct station *station) {
    const bool single = station->servers == 1 && station->discipline != STATION_PS &&
                        station->speed_count == 0 && station->preempt == PREEMPT_NONE;
    return single ? DESK_SINGLE : DESK_SHARED;
}

static struct desk *add_desk(struct net *net, const struct station *station, enum desk_kind kind,
                             size_t visitors, size_t lines, struct arena *arena) {
    struct desk *desk = &net->desks[net->desk_count];
    desk->kind = kind;
    desk->slot = net->desk_count++;
    desk->station = station;
    desk->servers = (uint32_t)(station->infinite ? visitors : station->servers);
    desk->seats = (uint32_t)seats_of(station, visitors);
    desk->line_count = (uint32_t)lines;
    desk->lines = arena_array(arena, lines, sizeof *desk->lines);
    desk->tasks = arena_array(arena, kind == DESK_SHARED ? desk->seats : 0, sizeof *desk->tasks);
    net->plain = net->plain && kind != DESK_SHARED;
    return desk->lines && desk->tasks ? desk : NULL;
}

static size_t stages_before(const struct network *network, size_t station, size_t rank) {
    size_t count = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        count += is_served_at(&network->stages[i], station) && network->stages[i].rank < rank;
    }
    return count;
}

static struct desk *add_desk_for(struct net *net, const struct stage *stage, struct arena *arena) {
    const struct network *network = net->network;
    const struct station *station = &network->stations[stage->station];
    if (station->infinite) {
        return add_desk(net, station, is_pooled(network, stage) ? DESK_POOLED : DESK_SHARED,
                        network->chains[stage->chain].population, 1, arena);
    }
    const bool ranked = station->discipline == STATION_PRIORITY;
    return add_desk(net, station, kind_of(station), network_visitors(network, stage->station),
                    ranked ? stages_before(network, stage->station, SIZE_MAX) : 1, arena);
}

static bool open_station(struct net *net, size_t station, struct arena *arena) {
    const struct network *network = net->network;
    struct desk *desk = NULL;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (!is_served_at(stage, station)) {
            continue;
        }
        if (!desk || network->stations[station].infinite) {
            desk = add_desk_for(net, stage, arena);
        }
        if (!desk) {
            return false;
        }
        net->stops[i].desk = desk;
        net->stops[i].line = &desk->lines[stages_before(network, station, stage->rank)];
    }
    return true;
}

static bool open_routes(struct stop *stop, const struct stage *stage, struct arena *arena) {
    stop->stage = stage;
    stop->moves = arena_array(arena, stage->route_count, sizeof *stop->moves);
    stop->below = arena_array(arena, stage->route_count, sizeof *stop->below);
    for (size_t i = 1; stop->below && i < stage->route_count; i++) {
        stop->below[i] = stop->below[i - 1] + stage->routes[i - 1].probability;
    }
    return stop->moves && stop->below;
}

/* The last cell takes all numbers above the highest K that is asked for. */
static bool open_histogram(struct net *net, size_t stage, struct arena *arena) {
    struct stop *stop = &net->stops[stage];
    const size_t population = net->network->chains[stop->stage->chain].population;
    for (size_t i = 0; i < net->metrics->count; i++) {
        const struct metric *metric = &net->metrics->items[i];
        if (metric->kind == METRIC_STAGE_P_NUMBER && metric->index == stage &&
            metric->count <= population && metric->count >= stop->last_cell) {
            stop->last_cell = (uint32_t)metric->count + 1;
        }
    }
    if (stop->last_cell == 0) {
        return true;
    }
    net->plain = false;
    stop->histogram = arena_array(arena, stop->last_cell + (size_t)1, sizeof *stop->histogram);
    return stop->histogram != NULL;
}

/* Below the horizon the clock resolves 2^-26 of the shortest mean service. */
static double find_horizon(const struct network *network) {
    double shortest = INFINITY;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        const struct station *station = &network->stations[stage->station];
        double fastest = station->speed_count == 0;
        for (size_t n = 0; n < station->speed_count; n++) {
            fastest = fmax(fastest, station->speeds[n]);
        }
        if (network_takes_time(stage)) {
            shortest = fmin(shortest, distribution_mean(&stage->time) / fastest);
        }
    }
    return 0x1p26 * shortest;
}

static bool open_parts(struct net *net, struct arena *arena) {
    const struct network *network = net->network;
    net->stops = arena_array(arena, network->stage_count, sizeof *net->stops);
    net->desks = arena_array(arena, network->stage_count, sizeof *net->desks);
    bool opened = net->stops && net->desks;
    for (size_t i = 0; opened && i < network->stage_count; i++) {
        net->customer_count += (uint32_t)network->stages[i].population;
        opened = open_routes(&net->stops[i], &network->stages[i], arena) &&
                 open_histogram(net, i, arena);
    }
    for (size_t i = 0; opened && i < network->station_count; i++) {
        opened = open_station(net, i, arena);
    }
    net->customers = arena_array(arena, net->customer_count, sizeof *net->customers);
    return opened && net->customers && calendar_open(&net->calendar, net->desk_count, arena);
}

struct net *net_open(const struct network *network, const struct metric_set *metrics,
                     const struct isa *isa, struct arena *arena) {
    struct net *net = arena_array(arena, 1, sizeof *net);
    if (!net) {
        return NULL;
    }
    net->network = network;
    net->metrics = metrics;
    net->isa = isa;
    net->plain = true;
    net->horizon = find_horizon(network);
    return open_parts(net, arena) ? net : NULL;
}

static void empty_desk(struct desk *desk) {
    desk->present = desk->serving = 0;
    desk->since = desk->served = 0;
    for (uint32_t i = 0; i < desk->line_count; i++) {
        desk->lines[i] = (struct line){NET_NONE, NET_NONE, NET_NONE};
    }
}

/* Where the customers of a stage start in this turn: at each timed stage of their chain in one
 * turn after another, and then once where the model says. */
static uint32_t start_of(const struct network *network, uint32_t own, size_t turn) {
    const size_t chain = network->stages[own].chain;
    size_t count = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        count += network->stages[i].chain == chain && network_takes_time(&network->stages[i]);
    }
    size_t left = turn % (count + 1);
    for (uint32_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].chain == chain && network_takes_time(&network->stages[i]) &&
            left-- == 0) {
            return i;
        }
    }
    return own;
}

void net_start(struct net *net, struct stream_key key, bool scattered) {
    const struct network *network = net->network;
    stream_start(&net->stream, key, net->isa);
    calendar_clear(&net->calendar);
    net->now = net->time = 0;
    for (uint32_t i = 0; i < net->desk_count; i++) {
        empty_desk(&net->desks[i]);
    }
    for (struct stop *stop = net->stops; stop < net->stops + network->stage_count; stop++) {
        stop->number = stop->routes_left = 0;
        stop->since = 0;
        sampler_start(&stop->times, &stop->stage->time);
    }
    for (uint32_t stage = 0, customer = 0; stage < network->stage_count; stage++) {
        const struct stage *own = &network->stages[stage];
        const uint32_t first =
            scattered && own->population > 0 ? start_of(network, stage, key.replication) : stage;
        for (size_t i = 0; i < own->population; i++, customer++) {
            net->customers[customer].work = 0;
            net_send(net, customer, first);
        }
    }
}
