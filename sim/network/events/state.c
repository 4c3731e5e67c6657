#include "sim/network/events/state.h"

#include "sim/network/clock.h"
#include "sim/network/events/events.h"
#include "sim/network/events/room.h"
#include "sim/network/events/visits.h"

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
            station->infinite ? 0
                              : most_in_service_at(station, network_closed_visitors(network, i));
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
    if (size > NETWORK_MOST_BYTES) {
        return FAIL(error, STATUS_LIMIT,
                    "simulating the network takes %.1f GB, and the limit is %.0f; "
                    "use fewer customers",
                    size / 1e9, NETWORK_MOST_BYTES / 1e9);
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
    station->capacity =
        station_spec->capacity > 0 ? (uint32_t)station_spec->capacity : NETWORK_NONE;
    station->servers = (uint32_t)(station_spec->infinite ? visitors : station_spec->servers);
    station->most_in_service = (uint32_t)most_in_service_at(station_spec, visitors);
    station->line_count = (uint32_t)lines;
    station->lines = arena_array(arena, lines, sizeof *station->lines);
    if (kind == SERVICE_SHARED && sim->loop == LOOP_PLAIN) {
        sim->loop = LOOP_CLOSED;
    }
    return station->lines ? station : NULL;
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
        const bool pooled = sim->loop != LOOP_FULL && is_pooled(network, stage);
        return add_station(sim, station, pooled ? SERVICE_POOLED : SERVICE_SHARED,
                           network_most_customers(network, stage->chain), 1, arena);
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
    stage->choices = (uint32_t)stage_spec->route_count + (stage_spec->exit > 0);
    stage->moves = arena_array(arena, stage->choices, sizeof *stage->moves);
    stage->refused = arena_array(arena, stage->choices + (size_t)1, sizeof *stage->refused);
    stage->below = arena_array(arena, stage->choices, sizeof *stage->below);
    for (size_t i = 1; stage->below && i < stage->choices; i++) {
        stage->below[i] = stage->below[i - 1] + stage_spec->routes[i - 1].probability;
    }
    return stage->moves && stage->refused && stage->below;
}

/* The last cell takes all numbers above the highest K that is asked for. */
static bool open_histogram(struct network_sim *sim, size_t stage_index, struct arena *arena) {
    struct stage_state *stage = &sim->stages[stage_index];
    const size_t population = network_most_customers(sim->network, stage->spec->chain);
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
    sim->loop = sim->loop == LOOP_PLAIN ? LOOP_CLOSED : sim->loop;
    stage->histogram = arena_array(arena, stage->last_cell + (size_t)1, sizeof *stage->histogram);
    return stage->histogram != NULL;
}

static bool open_wait_limits(struct network_sim *sim, size_t stage_index, struct arena *arena) {
    struct stage_state *stage = &sim->stages[stage_index];
    for (size_t i = 0; i < sim->metrics->count; i++) {
        const struct metric *metric = &sim->metrics->items[i];
        if (metric->kind == METRIC_STAGE_WAIT_WITHIN && metric->index == stage_index) {
            stage->limits =
                arena_grow(arena, stage->limits, stage->limit_count, sizeof *stage->limits);
            if (!stage->limits) {
                return false;
            }
            stage->limits[stage->limit_count++].time = metric->time;
        }
    }
    return true;
}

static struct timer *add_timer(struct network_sim *sim, uint32_t stage) {
    struct timer *timer = &sim->timers[sim->timer_count];
    timer->slot = sim->station_count + sim->timer_count++;
    timer->stage = stage;
    return timer;
}

static bool open_timers(struct network_sim *sim, struct arena *arena) {
    const struct stage *stages = sim->network->stages;
    const size_t stage_count = sim->network->stage_count;
    size_t count = 0;
    for (size_t i = 0; i < stage_count; i++) {
        count += (size_t)stages[i].has_patience + stages[i].has_arrivals;
    }
    sim->timers = arena_array(arena, count, sizeof *sim->timers);
    for (uint32_t i = 0; sim->timers && i < stage_count; i++) {
        sim->stages[i].patience =
            stages[i].has_patience && sim->stages[i].station ? add_timer(sim, i) : NULL;
    }
    for (uint32_t i = 0; sim->timers && i < stage_count; i++) {
        sim->stages[i].arrivals = stages[i].has_arrivals ? add_timer(sim, i) : NULL;
    }
    return sim->timers != NULL;
}

static void set_clock(struct network_sim *sim) {
    const struct sim_clock clock =
        network_clock(sim->network, sim->metrics, sim->loop == LOOP_FULL);
    sim->clock_limit = clock.limit;
    sim->tie = clock.tie;
    sim->loop = clock.tie > 0 && sim->loop == LOOP_PLAIN ? LOOP_CLOSED : sim->loop;
}

static bool open_arrays(struct network_sim *sim, struct arena *arena) {
    const struct network *network = sim->network;
    sim->stages = arena_array(arena, network->stage_count, sizeof *sim->stages);
    sim->stations = arena_array(arena, network->stage_count, sizeof *sim->stations);
    bool opened = sim->stages && sim->stations;
    for (size_t i = 0; opened && i < network->stage_count; i++) {
        sim->population += (uint32_t)network->stages[i].population;
        opened = open_routes(&sim->stages[i], &network->stages[i], arena) &&
                 open_histogram(sim, i, arena) && open_wait_limits(sim, i, arena);
    }
    for (size_t i = 0; opened && i < network->station_count; i++) {
        opened = open_station(sim, i, arena);
    }
    return opened && open_timers(sim, arena) && room_make(sim, sim->population) &&
           calendar_open(&sim->calendar, (size_t)sim->station_count + sim->timer_count, arena);
}

bool network_sim_needs_full_loop(const struct network *network, const struct metric_set *metrics) {
    bool needed = !network_is_plain_closed(network);
    for (size_t i = 0; i < metrics->count; i++) {
        const enum metric_kind kind = metrics->items[i].kind;
        needed = needed || kind == METRIC_STAGE_QUEUE_LENGTH || kind == METRIC_STAGE_WAITING_TIME ||
                 kind == METRIC_STAGE_P_WAIT || kind == METRIC_STAGE_WAIT_WITHIN;
    }
    return needed;
}

struct network_sim *network_sim_open(const struct network *network,
                                     const struct metric_set *metrics, const struct isa *isa,
                                     bool full, struct arena *arena) {
    struct network_sim *sim = arena_array(arena, 1, sizeof *sim);
    if (!sim) {
        return NULL;
    }
    sim->network = network;
    sim->metrics = metrics;
    sim->isa = isa;
    sim->arena = arena;
    sim->loop = full || network_sim_needs_full_loop(network, metrics) ? LOOP_FULL : LOOP_PLAIN;
    set_clock(sim);
    return open_arrays(sim, arena) ? sim : NULL;
}

static void empty_station(struct station_state *station) {
    station->present = station->serving = station->held = 0;
    station->blocked.first = NETWORK_NONE;
    station->since = station->served = station->rate = 0;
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
    sim->customer_count = sim->population;
    sim->unused = NETWORK_NONE;
    sim->identities = 0;
    sim->halt = HALT_NONE;
    for (uint32_t i = 0; i < sim->station_count; i++) {
        empty_station(&sim->stations[i]);
    }
    for (struct stage_state *stage = sim->stages; stage < sim->stages + network->stage_count;
         stage++) {
        stage->number = stage->waiting = stage->held = stage->routes_left = 0;
        stage->since = 0;
        sampler_start(&stage->times, &stage->spec->time);
        if (stage->arrivals) {
            sampler_start(&stage->arrivals->times, &stage->spec->arrivals);
        }
        if (stage->patience) {
            sampler_start(&stage->patience->times, &stage->spec->patience);
            stage->patience->count = 0;
        }
    }
    visits_start_arrivals(sim);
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
