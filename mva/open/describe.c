/* An open or mixed network as its methods see it. */
#include "mva/assumptions.h"
#include "mva/open/open.h"

static void compare_time(struct open_station *station, const struct network *network,
                         const struct stage *stage) {
    const struct stage *first = &network->stages[station->centre.stages[0]];
    station->exponential &=
        stage->time.kind == DIST_EXPONENTIAL && distribution_equal(&stage->time, &first->time);
    station->ranked |= stage->rank != first->rank && has_waiting_room(station->centre.station);
}

static enum status add_stage(struct open_network *open, size_t s, struct error *error) {
    const struct stage *stage = &open->network->stages[s];
    const struct station *definition = &open->network->stations[stage->station];
    struct open_station *station = &open->stations[stage->station];
    struct centre *centre = &station->centre;
    const double mean = distribution_mean(&stage->time);
    open->stages[s].time = mean / (definition->speed_count > 0 ? definition->speeds[0] : 1);
    open->stages[s].variation = distribution_variance(&stage->time) / mean / mean;
    if (!open->network->chains[stage->chain].open) {
        station->shared = true;
        return STATUS_OK;
    }
    const double load = open->flows.entering[s] * open->stages[s].time;
    if (!(load > 1e-150 && load < 1e150 && mean > 1e-150 && mean < 1e150)) {
        return FAIL(error, STATUS_LIMIT,
                    "the load or the mean time of stage '%s' lies outside 1e-150 to 1e150",
                    stage->name);
    }
    centre->stages = arena_grow(open->arena, centre->stages, centre->stage_count, sizeof(size_t));
    if (!centre->stages) {
        return FAIL_MEMORY(error);
    }
    centre->stages[centre->stage_count++] = s;
    station->impatient |= stage->has_patience && has_waiting_room(definition);
    return STATUS_OK;
}

static const struct stage *only_source(const struct network *network, size_t k, bool *feeds) {
    const struct stage *source = NULL;
    network_find_feeders(network, k, feeds);
    for (size_t s = 0; s < network->stage_count; s++) {
        const struct stage *stage = &network->stages[s];
        if (stage->has_arrivals &&
            (stage->time.kind == DIST_ZERO ? feeds[s] : stage->station == k)) {
            if (source) {
                return NULL;
            }
            source = stage;
        }
    }
    return source;
}

static enum status trace_feeders(struct open_network *open, struct error *error) {
    const struct flows *flows = &open->flows;
    for (size_t from = 1; from < flows->timed; from++) {
        for (size_t to = 1; to < flows->timed; to++) {
            struct open_station *station = &open->stations[flows_station(flows, to)];
            const bool internal = flows_station(flows, from) == flows_station(flows, to);
            *(internal ? &station->feedback : &station->fed) |= flows_route(flows, from, to) > 0;
        }
    }
    bool *feeds = arena_array(open->arena, open->network->stage_count, sizeof *feeds);
    for (size_t k = 0; feeds && k < open->network->station_count; k++) {
        const struct station *station = &open->network->stations[k];
        open->stations[k].blocks =
            open->stations[k].fed && station->capacity > 0 && station->when_full == FULL_BLOCK;
        if (!open->stations[k].fed) {
            open->stations[k].source = only_source(open->network, k, feeds);
        }
    }
    return feeds ? STATUS_OK : FAIL_MEMORY(error);
}

/* Stations and chains keep their indices, and the stations may be changed. */
static enum status extract_closed(struct open_network *open, struct error *error) {
    const struct network *network = open->network;
    struct network *closed = &open->closed;
    struct arena *arena = open->arena;
    *closed = (struct network){
        .station_count = network->station_count,
        .stations =
            arena_copy(arena, network->stations, network->station_count, sizeof(struct station)),
        .stages = arena_array(arena, network->stage_count, sizeof(struct stage)),
        .chains = arena_copy(arena, network->chains, network->chain_count, sizeof(struct chain))};
    if (!closed->stations || !closed->stages || !closed->chains) {
        return FAIL_MEMORY(error);
    }
    for (size_t s = 0; s < network->stage_count; s++) {
        if (!network->chains[network->stages[s].chain].open) {
            open->place[s] = closed->stage_count;
            closed->stages[closed->stage_count++] = network->stages[s];
        }
    }
    for (struct stage *s = closed->stages; s < closed->stages + closed->stage_count; s++) {
        s->routes = arena_copy(arena, s->routes, s->route_count, sizeof *s->routes);
        if (!s->routes) {
            return FAIL_MEMORY(error);
        }
        for (size_t i = 0; i < s->route_count; i++) {
            s->routes[i].to = open->place[s->routes[i].to];
        }
    }
    for (size_t r = 0; r < network->chain_count && !network->chains[r].open; r++) {
        closed->chains[closed->chain_count++].reference = open->place[network->chains[r].reference];
    }
    return STATUS_OK;
}

void open_find_loads(struct open_network *open) {
    for (size_t k = 0; k < open->network->station_count; k++) {
        struct open_station *station = &open->stations[k];
        double rate = 0;
        station->load = 0;
        for (size_t i = 0; i < station->centre.stage_count; i++) {
            const size_t s = station->centre.stages[i];
            const struct split admission = open->flows.admission[k];
            const double own =
                station->blocks ? open->flows.entering[s] + open->flows.offered[s] * admission.lost
                                : open->flows.entering[s] / admission.kept;
            station->load += open->stages[s].load = own * open->stages[s].time;
            rate += own;
        }
        station->time = rate > 0 ? station->load / rate : 0;
    }
}

enum status open_describe(const struct network *network, struct open_network *open,
                          struct arena *arena, struct error *error) {
    static const double nobody = 1;
    *open = (struct open_network){
        .network = network,
        .stages = arena_array(arena, network->stage_count, sizeof *open->stages),
        .stations = arena_array(arena, network->station_count, sizeof *open->stations),
        .place = arena_array(arena, network->stage_count, sizeof *open->place),
        .arena = arena};
    if (!open->stages || !open->stations || !open->place) {
        return FAIL_MEMORY(error);
    }
    TRY(flows_build(network, &open->flows, arena, error));
    for (size_t s = 0; s < network->stage_count; s++) {
        TRY(network->stages[s].time.kind == DIST_ZERO ? STATUS_OK : add_stage(open, s, error));
    }
    for (size_t k = 0; k < network->station_count; k++) {
        struct open_station *station = &open->stations[k];
        station->centre.station = &network->stations[k];
        station->centre.delay = network->stations[k].infinite;
        station->centre.levels = station_levels(&network->stations[k], SIZE_MAX);
        station->shared &= station->centre.stage_count > 0 && !station->centre.delay;
        station->exponential = true;
        station->arrival_variation = 1;
        station->admission = station->patience = (struct split){1, 0};
        station->state_count = 1;
        station->states = &nobody;
    }
    for (const struct stage *s = network->stages; s < network->stages + network->stage_count; s++) {
        if (s->time.kind != DIST_ZERO && open->stations[s->station].centre.stage_count > 0) {
            compare_time(&open->stations[s->station], network, s);
        }
    }
    open_find_loads(open);
    TRY(trace_feeders(open, error));
    return extract_closed(open, error);
}
