/* A network regenerates when every service under way is exponential or has only just begun, and no
 * other has been left half done. Its state is then who is in service, and who waits in what order.
 */
#include "sim/network/events/cycles.h"

#include "sim/network/events/events.h"
#include "sim/network/events/sums.h"

static bool is_exponential(const struct network_sim *sim, const struct customer *customer) {
    return sim->network->stages[customer->stage].time.kind == DIST_EXPONENTIAL;
}

/* These add to the state, and are false for a time that is neither exponential nor just begun. */
static bool add_served(const struct network_sim *sim, uint32_t index, uint64_t *state) {
    const struct customer *customer = &sim->customers[index];
    *state += stream_scramble(~(uint64_t)customer->stage);
    return customer->drawn == sim->now || is_exponential(sim, customer);
}

/* Those who were pre-empted stand first. The numbers say all about a line of one stage. */
static bool add_line(const struct network_sim *sim, const struct station_state *station,
                     const struct line *line, uint64_t *state) {
    if (line->first == NETWORK_NONE) {
        return true;
    }
    const struct customer *first = &sim->customers[line->first];
    if (station->line_count == 1 && sim->stages[first->stage].number < station->present) {
        for (uint32_t at = line->first; at != NETWORK_NONE; at = sim->customers[at].next) {
            *state = stream_scramble(*state + sim->customers[at].stage);
        }
    }
    return first->work == 0 || is_exponential(sim, first);
}

static bool add_station(const struct network_sim *sim, const struct station_state *station,
                        uint64_t *state) {
    bool fresh = true;
    switch (station->kind) {
    case SERVICE_SINGLE:
        fresh = station->present == 0 || add_served(sim, station->serving, state);
        break;
    case SERVICE_SHARED:
        for (uint32_t i = 0; fresh && i < station->serving; i++) {
            fresh = add_served(sim, station->tasks[i].customer, state);
        }
        break;
    case SERVICE_POOLED: /* its customers are all in its line */
        break;
    }
    for (uint32_t i = 0; fresh && i < station->line_count; i++) {
        fresh = add_line(sim, station, &station->lines[i], state);
    }
    return fresh;
}

static void begin(void *group) {
    struct network_sim *sim = group;
    network_sim_begin_sums(sim);
    sim->digest = 0;
    for (size_t i = 0; i < sim->network->stage_count; i++) {
        sim->digest += sim->stages[i].number * stream_scramble(i);
    }
}

static struct state_hash step(void *group, const struct state_hash *wanted) {
    struct network_sim *sim = group;
    const struct network_sim_event event = network_sim_step(sim);
    sim->digest +=
        stream_scramble(sim->customers[event.customer].stage) - stream_scramble(event.from);
    uint64_t state = sim->digest;
    bool fresh = !wanted || wanted->digest == sim->digest;
    for (uint32_t i = 0; fresh && i < sim->station_count; i++) {
        fresh = add_station(sim, &sim->stations[i], &state);
    }
    return (struct state_hash){sim->digest, fresh ? stream_scramble(state) | 1 : 0};
}

static void end(void *group, double *sums) {
    network_sim_end_sums(group, sums);
}

const struct cycle_type network_sim_cycles = {
    .begin = begin,
    .step = step,
    .end = end,
    .obstacle = "some service that is not exponential was always under way",
};
