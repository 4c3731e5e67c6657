#include "sim/network/events/state.h"

#include "sim/network/events/events.h"

static const double MOST_BYTES = 2e9;

static bool is_pooled(const struct network *network, const struct stage *stage) {
    return network->stations[stage->station].infinite && stage->time.kind == DIST_EXPONENTIAL;
}

static size_t most_in_service_at(const struct station *station, size_t visitors) {
    const bool all = station->infinite || network_is_processor_sharing(station);
    return all || visitors < station->servers ? visitors : station->servers;
}

enum status network_sim_check_size(const struct network *network, size_t *bytes,
                                   struct error *error) {
    double size = 0;
    for (size_t i = 0; i < network->station_count; i++) {
        const struct station *station = &network->stations[i];
        const size_t most_in_service =
            station->infinite ? 0 : most_in_service_at(station, network_visitors(network, i));
        size += (double)(most_in_service * sizeof(struct task));
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        const bool own_tasks = network->stations[stage->station].infinite &&
                               network_takes_time(stage) && !is_pooled(network, stage);
        const size_t most_in_service = own_tasks ? network->chains[stage->chain].population : 0;
        size += (double)(most_in_service * sizeof(struct task) + sizeof(struct stage_state) +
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

static enum service_mode kind_of(const struct station *station) {
    const bool single = station->servers == 1 && !network_is_processor_sharing(station) &&
                        station->speed_count == 0 && station->preempt == PREEMPT_NONE;
    return single ? SERVICE_SINGLE : SERVICE_SHARED;
}

static struct station_state *add_station(struct network_sim *sim,
                                         const struct station *station_spec, enum service_mode kind,
                                         size_t visitors, size_t lines, struct arena *arena) {
    struct station_state *station = &sim->stations[sim->station_count];
    station->kind = kind;
    station->slot = sim->station_count++;
    station->spec = station_spec;
    station->servers = (uint32_t)(station_spec->infinite ? visitors : station_spec->servers);
    station->most_in_service = (uint32_t)most_in_service_at(station_spec, visitors);
    station->line_count = (uint32_t)lines;
    station->lines = arena_array(arena, lines, sizeof *station->lines);
    station->tasks = arena_array(arena, kind == SERVICE_SHARED ? station->most_in_service : 0,
                                 sizeof *station->tasks);
    sim->plain = sim->plain && kind != SERVICE_SHARED;
    return station->lines && station->tasks ? station : NULL;
}

static size_t stages_before(const struct network *network, size_t station, size_t rank) {
    size_t count = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        count += is_served_at(&network->stages[i], station) && network->stages[i].rank < rank;
    }
    return count;
}

static struct station_state *add_station_for(struct network_sim *sim, const struct stage *stage,
                                             struct arena *arena) {
    const struct network *network = sim->network;
    const struct station *station = &network->stations[stage->station];
    if (station->infinite) {
        return add_station(sim, station,
                           is_pooled(network, stage) ? SERVICE_POOLED : SERVICE_SHARED,
                           network->chains[stage->chain].population, 1, arena);
    }
    const bool ranked = network_has_priorities(station);
    return add_station(sim, station, kind_of(station), network_visitors(network, stage->station),
                       ranked ? stages_before(network, stage->station, SIZE_MAX) : 1, arena);
}

static bool open_station(struct network_sim *sim, size_t station_index, struct arena *arena) {
    const struct network *network = sim->network;
    struct station_state *station = NULL;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (!is_served_at(stage, station_index)) {
            continue;
        }
        if (!station || network->stations[station_index].infinite) {
            station = add_station_for(sim, stage, arena);
        }
        if (!station) {
            return false;
        }
        sim->stages[i].station = station;
        sim->stages[i].line = &station->lines[stages_before(network, station_index, stage->rank)];
    }
    return true;
}

static bool open_routes(struct stage_state *stage, const struct stage *stage_spec,
                        struct arena *arena) {
    stage->spec = stage_spec;
    stage->moves = arena_array(arena, stage_spec->route_count, sizeof *stage->moves);
    stage->below = arena_array(arena, stage_spec->route_count, sizeof *stage->below);
    for (size_t i = 1; stage->below && i < stage_spec->route_count; i++) {
        stage->below[i] = stage->below[i - 1] + stage_spec->routes[i - 1].probability;
    }
    return stage->moves && stage->below;
}

/* The last cell takes all numbers above the highest K that is asked for. */
static bool open_histogram(struct network_sim *sim, size_t stage_index, struct arena *arena) {
    struct stage_state *stage = &sim->stages[stage_index];
    const size_t population = sim->network->chains[stage->spec->chain].population;
    for (size_t i = 0; i < sim->metrics->count; i++) {
        const struct metric *metric = &sim->metrics->items[i];
        if (metric->kind == METRIC_STAGE_P_NUMBER && metric->index == stage_index &&
            metric->count <= population && metric->count >= stage->last_cell) {
            stage->last_cell = (uint32_t)metric->count + 1;
        }
    }
    if (stage->last_cell == 0) {
        return true;
    }
    sim->plain = false;
    stage->histogram = arena_array(arena, stage->last_cell + (size_t)1, sizeof *stage->histogram);
    return stage->histogram != NULL;
}

/* Below `clock_limit` the clock resolves 2^-26 of the shortest mean service. */
static double find_clock_limit(const struct network *network) {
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

static bool open_arrays(struct network_sim *sim, struct arena *arena) {
    const struct network *network = sim->network;
    sim->stages = arena_array(arena, network->stage_count, sizeof *sim->stages);
    sim->stations = arena_array(arena, network->stage_count, sizeof *sim->stations);
    bool opened = sim->stages && sim->stations;
    for (size_t i = 0; opened && i < network->stage_count; i++) {
        sim->customer_count += (uint32_t)network->stages[i].population;
        opened = open_routes(&sim->stages[i], &network->stages[i], arena) &&
                 open_histogram(sim, i, arena);
    }
    for (size_t i = 0; opened && i < network->station_count; i++) {
        opened = open_station(sim, i, arena);
    }
    sim->customers = arena_array(arena, sim->customer_count, sizeof *sim->customers);
    return opened && sim->customers && calendar_open(&sim->calendar, sim->station_count, arena);
}

struct network_sim *network_sim_open(const struct network *network,
                                     const struct metric_set *metrics, const struct isa *isa,
                                     struct arena *arena) {
    struct network_sim *sim = arena_array(arena, 1, sizeof *sim);
    if (!sim) {
        return NULL;
    }
    sim->network = network;
    sim->metrics = metrics;
    sim->isa = isa;
    sim->plain = true;
    sim->clock_limit = find_clock_limit(network);
    return open_arrays(sim, arena) ? sim : NULL;
}

static void empty_station(struct station_state *station) {
    station->present = station->serving = 0;
    station->since = station->served = 0;
    for (uint32_t i = 0; i < station->line_count; i++) {
        station->lines[i] = (struct line){NETWORK_NONE, NETWORK_NONE, NETWORK_NONE};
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

void network_sim_start(struct network_sim *sim, struct stream_key key, bool scattered) {
    const struct network *network = sim->network;
    stream_start(&sim->stream, key, sim->isa);
    calendar_clear(&sim->calendar);
    sim->now = sim->time = 0;
    for (uint32_t i = 0; i < sim->station_count; i++) {
        empty_station(&sim->stations[i]);
    }
    for (struct stage_state *stage = sim->stages; stage < sim->stages + network->stage_count;
         stage++) {
        stage->number = stage->routes_left = 0;
        stage->since = 0;
        sampler_start(&stage->times, &stage->spec->time);
    }
    for (uint32_t stage_index = 0, customer = 0; stage_index < network->stage_count;
         stage_index++) {
        const struct stage *own = &network->stages[stage_index];
        const uint32_t first = scattered && own->population > 0
                                   ? start_of(network, stage_index, key.replication)
                                   : stage_index;
        for (size_t i = 0; i < own->population; i++, customer++) {
            sim->customers[customer].work = 0;
            network_sim_send(sim, customer, first);
        }
    }
}
