/* A station that slows when crowded, or a part of the routing that is seldom entered and seldom
 * left, can hold customers for longer than any run. A probe puts them there. */
#include "sim/network/probes.h"

#include "sim/network/events/events.h"
#include "sim/network/events/sums.h"
#include "sim/random/range.h"

enum {
    SLOWDOWN = 64,
    LEAST_SLOW_EVENTS = 256,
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

/* If every chain can park, the state with all of them parked can be reached from every other, so
 * all starts have one long run. Otherwise customers may keep their order for ever. */
static bool may_gather(const struct network *network) {
    bool parks = network_is_plain_closed(network);
    for (size_t chain = 0; parks && chain < network->chain_count; chain++) {
        parks = false;
        for (size_t i = 0; !parks && i < network->stage_count; i++) {
            parks = network->stages[i].chain == chain && can_park(network, &network->stages[i]);
        }
    }
    return parks;
}

/* Stretches the stage's services as far as their distribution can go, for long enough that every
 * customer can come round to it. The model could have taken this very path. */
static void slow_down(struct network_sim *sim, size_t stage) {
    const struct network *network = sim->network;
    const double most = time_range(&network->stages[stage].time).most;
    struct sampler *times = &sim->stages[stage].times;
    uint64_t events = LEAST_SLOW_EVENTS;
    for (size_t i = 0; i < network->stage_count; i++) {
        events += 2 * network->stage_count * network->stages[i].population;
    }
    for (size_t i = 0; i < network->station_count; i++) {
        events += 2 * network->stage_count * network->stations[i].speed_count;
    }
    times->left = 0;
    network_sim_begin_sums(sim);
    for (; events > 0; events--) {
        if (times->left == 0) {
            sampler_refill(times, &sim->stream);
            for (size_t i = 0; i < times->left; i++) {
                times->times[i] = fmin(most, SLOWDOWN * times->times[i]);
            }
        }
        network_sim_run(sim, 1);
    }
    times->left = 0;
}

void network_start_probe(void *group, struct stream_key key, size_t probe) {
    struct network_sim *sim = group;
    const bool gather = may_gather(sim->network);
    key.replication = (uint32_t)probe;
    network_sim_start(sim, key, gather);
    if (!gather && network_takes_time(&sim->network->stages[probe])) {
        slow_down(sim, probe);
    }
}
