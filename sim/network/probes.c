/* A station that slows when crowded, or a part of the routing that is seldom entered and seldom
 * left, can hold customers for longer than any run. A probe puts them there. */
#include "sim/network/probes.h"

#include "sim/network/events/events.h"
#include "sim/network/events/sums.h"
#include "sim/random/range.h"

enum {
    SLOWDOWN = 64,
    LEAST_DRIVEN_EVENTS = 256,
};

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
    for (size_t i = 0; i < sim->network->stage_count; i++) {
        sim->stages[i].routes_left = sim->stages[i].routes_left > 0 ? NETWORK_ROUTE_BATCH : 0;
    }
    network_sim_run(sim, NETWORK_ROUTE_BATCH / 2);
}

/* From the model's own start, routes lead to the goal and its services are slow, until everyone
 * can have come round to it. Every draw is one that chance could have made. */
static void drive_to(struct network_sim *sim, size_t goal) {
    const struct network *network = sim->network;
    uint64_t customers = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        customers += network->stages[i].population;
    }
    for (size_t i = 0; i < network->station_count; i++) {
        customers += network->stations[i].speed_count;
    }
    const uint64_t events = LEAST_DRIVEN_EVENTS + 2 * network->stage_count * customers;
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
