/* A station that slows when crowded, or a part of the routing that is seldom entered and seldom
 * left, can hold customers for longer than any run. A probe puts them there. */
#include "sim/network/probes.h"

#include "sim/network/events/events.h"
#include "sim/network/events/service.h"
#include "sim/network/events/sums.h"
#include "sim/random/range.h"

enum {
    SLOWDOWN = 64,
    LEAST_DRIVEN_EVENTS = 256,
    PATIENT_EVENTS = 1 << 16, /* more, for a trap whose customers come seldom among others */
};

static const double STANDSTILL = 0x1p-60; /* a speed; with 0 there might be no next event */

static bool can_be_long(const struct stage *stage) {
    return isinf(time_range(&stage->time).most);
}

/* Whether a chain's customers can all stay at this stage for any time, in no other's way. */
static bool can_park(const struct network *network, const struct stage *stage) {
    const struct station *station = &network->stations[stage->station];
    bool alone = true;
    for (const struct stage *other = network->stages;
         other < network->stages + network->stage_count; other++) {
        alone = alone &&
                (other == stage || other->station != stage->station || !network_takes_time(other));
    }
    return can_be_long(stage) &&
           (alone || station->infinite || network_is_processor_sharing(station));
}

/* Where customers pass one another and times vary, chance can bring them together, though a bounded
 * time may not bring all of them to one stage. Gathering them there may then withhold an interval
 * that was due, but never gives a wrong one. */
static bool can_bunch(const struct network *network, const struct stage *stage) {
    const struct station *station = &network->stations[stage->station];
    const struct time_range range = time_range(&stage->time);
    return range.most > range.least && (station->infinite || network_is_processor_sharing(station));
}

/* If every chain can park, the state with all of them parked can be reached from every other, so
 * all starts have one long run. Otherwise customers may keep their order for ever. */
static bool may_gather(const struct network *network) {
    bool parks = network_is_plain_closed(network);
    for (size_t chain = 0; parks && chain < network->chain_count; chain++) {
        parks = false;
        for (size_t i = 0; !parks && i < network->stage_count; i++) {
            parks = network->stages[i].chain == chain && (can_park(network, &network->stages[i]) ||
                                                          can_bunch(network, &network->stages[i]));
        }
    }
    return parks;
}

/* Fills the stage's batch of routes with one that leads to the goal, or to a stage that is already
 * steered there. */
static bool steer(struct network_sim *sim, struct stage_state *stage, size_t goal) {
    for (size_t route = 0; stage->routes_left == 0 && route < stage->spec->route_count; route++) {
        const size_t to = stage->spec->routes[route].to;
        if (to == goal || sim->stages[to].routes_left > 0) {
            for (size_t i = 0; i < NETWORK_ROUTE_BATCH; i++) {
                stage->routes[i] = (uint16_t)route;
            }
            stage->routes_left = NETWORK_ROUTE_BATCH;
            return true;
        }
    }
    return false;
}

static void forget_draws(struct network_sim *sim) {
    for (size_t i = 0; i < sim->network->stage_count; i++) {
        sim->stages[i].routes_left = 0;
        sim->stages[i].times.left = 0;
        if (sim->stages[i].arrivals) {
            sim->stages[i].arrivals->times.left = 0;
        }
    }
}

static void steer_all(struct network_sim *sim, size_t goal) {
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < sim->network->stage_count; i++) {
            changed = steer(sim, &sim->stages[i], goal) || changed;
        }
    }
}

static void keep_steering(struct network_sim *sim) {
    for (size_t i = 0; i < sim->network->stage_count; i++) {
        sim->stages[i].routes_left = sim->stages[i].routes_left > 0 ? NETWORK_ROUTE_BATCH : 0;
    }
}

/* Multiplies the next batch of times, as far as their range allows. */
static void stretch(struct sampler *times, double factor, struct stream *stream) {
    const struct time_range range = time_range(times->dist);
    sampler_refill(times, stream);
    for (size_t i = 0; i < times->left; i++) {
        times->times[i] = fmax(range.least, fmin(range.most, factor * times->times[i]));
    }
}

static void hurry_all(struct network_sim *sim) {
    for (struct stage_state *stage = sim->stages; stage < sim->stages + sim->network->stage_count;
         stage++) {
        stretch(&stage->times, 1.0 / SLOWDOWN, &sim->stream);
        if (stage->arrivals) {
            stretch(&stage->arrivals->times, 1.0 / SLOWDOWN, &sim->stream);
        }
    }
}

/* Half a batch of events, with the routes as steered and the goal's services stretched. Where those
 * are bounded, everything else is hurried instead. */
static void run_steered(struct network_sim *sim, size_t goal) {
    if (!can_be_long(sim->stages[goal].spec)) {
        hurry_all(sim);
    }
    stretch(&sim->stages[goal].times, SLOWDOWN, &sim->stream);
    keep_steering(sim);
    network_sim_run(sim, NETWORK_ROUTE_BATCH / 2);
}

/* In which everyone can have come round to any stage. */
static uint64_t driven_events(const struct network *network) {
    uint64_t customers = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        customers += network->stages[i].population;
    }
    for (size_t i = 0; i < network->station_count; i++) {
        customers += network->stations[i].speed_count;
    }
    return LEAST_DRIVEN_EVENTS + 2 * network->stage_count * customers;
}

/* From the model's own start, routes lead to the goal and its services are slow. Every draw is one
 * that chance could have made. */
static void drive_to(struct network_sim *sim, size_t goal) {
    const uint64_t events = driven_events(sim->network);
    network_sim_begin_sums(sim);
    forget_draws(sim);
    steer_all(sim, goal);
    for (uint64_t done = 0; done < events; done += NETWORK_ROUTE_BATCH / 2) {
        run_steered(sim, goal);
    }
    forget_draws(sim);
}

void network_start_probe(void *group, struct stream_key key, size_t probe) {
    struct network_sim *sim = group;
    const bool gather = may_gather(sim->network);
    key.replication = (uint32_t)probe;
    network_sim_start(sim, key, gather);
    if (!gather && network_takes_time(&sim->network->stages[probe])) {
        drive_to(sim, probe);
    }
}

/* A queue goes down one by one, so it cannot pass a slow speed without waiting for it. While speeds
 * only rise with the number present, the slowest are those that every run meets. A *trap* is a
 * speed below an earlier one. Returns the most customers with which the stage is in one, or 0. */
static size_t trap_depth(const struct network *network, const struct stage *stage) {
    const struct station *station = &network->stations[stage->station];
    const size_t visitors =
        network_takes_time(stage) ? network_visitors(network, stage->station) : 0;
    size_t depth = 0;
    double fastest = 0;
    for (size_t n = 1; n <= station->speed_count && n <= visitors; n++) {
        depth = station->speeds[n - 1] < fastest ? n : depth;
        fastest = fmax(fastest, station->speeds[n - 1]);
    }
    return depth;
}

/* As with `can_bunch`, a queue that chance could not have built only withholds an interval. */
static bool queues_can_build(const struct network *network) {
    bool can = false;
    for (const struct stage *stage = network->stages;
         stage < network->stages + network->stage_count; stage++) {
        can = can || can_be_long(stage) || can_bunch(network, stage) ||
              (stage->has_arrivals && time_range(&stage->arrivals).least == 0);
    }
    return can;
}

size_t network_count_spells(const struct network *network) {
    size_t count = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        count += trap_depth(network, &network->stages[i]) > 0;
    }
    return queues_can_build(network) ? 2 * count : 0;
}

static size_t stage_of_trap(const struct network *network, size_t trap) {
    size_t stage = 0;
    while (trap_depth(network, &network->stages[stage]) == 0 || trap-- > 0) {
        stage++;
    }
    return stage;
}

static void change_speeds(struct network_sim *sim, struct station_state *station,
                          const struct station *spec) {
    station_pass_time(station, sim->now, sim->loop);
    station->spec = spec;
    station_review_shared(sim, station);
}

/* With the speeds replaced, no service is stretched and just enough customers move, however light
 * or heavy the load. */
static void run_until(struct network_sim *sim, struct station_state *station, double speed,
                      size_t present) {
    const uint64_t events = PATIENT_EVENTS + driven_events(sim->network);
    const struct station *own = station->spec;
    struct station changed = *own;
    changed.speeds = &speed;
    changed.speed_count = 1;
    change_speeds(sim, station, &changed);
    for (uint64_t done = 0; done < events && station->present != present; done++) {
        if (present > 0) {
            keep_steering(sim);
        }
        network_sim_run(sim, 1);
    }
    change_speeds(sim, station, own);
}

/* A run outside a trap may miss the falls into it, and one inside may miss the escapes. */
void network_begin_spell(void *group, size_t spell) {
    struct network_sim *sim = group;
    const size_t goal = stage_of_trap(sim->network, spell / 2);
    const size_t depth = trap_depth(sim->network, sim->stages[goal].spec);
    struct station_state *station = sim->stages[goal].station;
    network_sim_begin_sums(sim);
    forget_draws(sim);
    if (spell % 2 == 1) {
        run_until(sim, station, 1 / STANDSTILL, 0);
    } else if (station->present < depth) {
        steer_all(sim, goal);
        run_until(sim, station, STANDSTILL, depth);
    }
    forget_draws(sim);
}
