/* A network regenerates when every service under way is exponential or has only just begun, and no
 * other has been left half done. Its state is then who is in service, and who waits in what order.
 * The same goes for the times between arrivals, and for patience. */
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

/* Who is still to give up matters too, and where the blocked are going. */
static bool add_visits(const struct network_sim *sim, const struct line *line, uint64_t *state) {
    for (uint32_t at = line->first; at != NETWORK_NONE; at = sim->customers[at].next) {
        const struct visit *visit = &sim->visits[at];
        const uint32_t stage = sim->customers[at].stage;
        if (visit->impatient && visit->entered != sim->now &&
            sim->network->stages[stage].patience.kind != DIST_EXPONENTIAL) {
            return false;
        }
        *state = stream_scramble(*state + 2 * (uint64_t)stage + visit->impatient);
        *state += visit->activity == ACTIVITY_BLOCKED ? visit->bound_for : 0;
    }
    return true;
}

static bool arrivals_are_fresh(const struct network_sim *sim, const struct timer *timer) {
    const struct stage_state *stage = &sim->stages[timer->stage];
    return stage->arrivals != timer || timer->drawn == sim->now ||
           stage->spec->arrivals.kind == DIST_EXPONENTIAL;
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
        fresh =
            station->present == 0 || station->held > 0 || add_served(sim, station->serving, state);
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
        fresh = add_line(sim, station, &station->lines[i], state) &&
                (sim->loop != LOOP_FULL || add_visits(sim, &station->lines[i], state));
    }
    return fresh && add_visits(sim, &station->blocked, state);
}

static void find_digest(struct network_sim *sim) {
    sim->digest = 0;
    for (size_t i = 0; i < sim->network->stage_count; i++) {
        sim->digest += sim->stages[i].number * stream_scramble(i);
    }
}

static void begin(void *group) {
    network_sim_begin_sums(group);
    find_digest(group);
}

static uint64_t digest_of(uint32_t stage) {
    return stage == NETWORK_NONE ? 0 : stream_scramble(stage);
}

/* An event that lets blocked customers in moves more than one. */
static void update_digest(struct network_sim *sim, struct network_sim_event event,
                          uint64_t admitted) {
    if (sim->admitted != admitted) {
        find_digest(sim);
        return;
    }
    switch (event.kind) {
    case EVENT_MOVE:
    case EVENT_ARRIVAL:
        sim->digest += digest_of(event.to) - digest_of(event.from);
        break;
    case EVENT_DROP:
    case EVENT_ABANDON:
        sim->digest -= digest_of(event.from);
        break;
    case EVENT_BLOCK:
    case EVENT_LOSS:
    case EVENT_NONE:
        break;
    }
}

static struct state_hash step(void *group, const struct state_hash *wanted) {
    struct network_sim *sim = group;
    const uint64_t admitted = sim->admitted;
    update_digest(sim, network_sim_step(sim), admitted);
    uint64_t state = sim->digest;
    bool fresh = !wanted || wanted->digest == sim->digest;
    for (uint32_t i = 0; fresh && i < sim->timer_count; i++) {
        fresh = arrivals_are_fresh(sim, &sim->timers[i]);
    }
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
    .obstacle = "some time that is not exponential was always under way",
};
