#include "sim/slow/network.h"

#include "sim/network/events/events.h"
#include "sim/network/events/sums.h"
#include "sim/slow/customer_cycle.h"
#include "sim/slow/order.h"
#include "sim/slow/phases.h"
#include "sim/slow/servers.h"
#include "sim/slow/visitors.h"

/* A delay whose standard deviation is so many periods leaves at most 1 / (8 pi) of a stream's first
 * harmonic if it is exponential, and what two streams do to each other goes as the product. */
static const double BLURRING_PERIODS = 4;

struct path {
    struct network_sim *sim;
    double *gaps; /* by stage: the times between arrivals that it had drawn when last looked at */
};

/* An event names the stage that the customer reached, which may lie beyond the one it came to. */
static void mark_arrival(struct path *path, struct phases *phases, double time) {
    const struct network_sim *sim = path->sim;
    for (const struct timer *timer = sim->timers; timer < sim->timers + sim->timer_count; timer++) {
        const double gaps = sim->stages[timer->stage].sums[STAGE_GAPS];
        if (gaps != path->gaps[timer->stage]) {
            path->gaps[timer->stage] = gaps;
            phases_mark(phases, sim->network->stage_count + timer->stage, time);
        }
    }
}

/* Each stage is two sources: the ends of its services, and its arrivals from outside. */
static double step(void *context, struct phases *phases) {
    struct path *path = context;
    struct network_sim *sim = path->sim;
    const struct network_sim_event event = network_sim_step(sim);
    const double time = sim->time + sim->now;
    switch (event.kind) {
    case EVENT_MOVE:
    case EVENT_BLOCK:
    case EVENT_DROP:
        phases_mark(phases, event.from, time);
        break;
    case EVENT_ARRIVAL:
    case EVENT_LOSS:
        mark_arrival(path, phases, time);
        break;
    case EVENT_ABANDON:
    case EVENT_NONE:
        break;
    }
    return time;
}

static struct lattice lattice_of(const struct network *network) {
    struct lattice lattice = {0};
    for (const struct stage *stage = network->stages;
         stage < network->stages + network->stage_count; stage++) {
        const struct station *station = &network->stations[stage->station];
        lattice_add(&lattice, &stage->time);
        if (stage->has_arrivals) {
            lattice_add(&lattice, &stage->arrivals);
        }
        if (stage->has_patience) {
            lattice_add(&lattice, &stage->patience);
        }
        lattice.inexact = lattice.inexact ||
                          (phases_is_narrow(&stage->time) &&
                           (station->speed_count > 0 || network_is_processor_sharing(station)));
    }
    return lattice;
}

static size_t root_of(const size_t *parents, size_t chain) {
    while (parents[chain] != chain) {
        chain = parents[chain];
    }
    return chain;
}

/* Chains that never meet at a finite station cannot feel each other's phase. */
static void join_chains(const struct network *network, size_t *parents) {
    const struct stage *end = network->stages + network->stage_count;
    for (size_t i = 0; i < network->chain_count; i++) {
        parents[i] = i;
    }
    for (const struct stage *a = network->stages; a < end; a++) {
        for (const struct stage *b = a + 1; b < end; b++) {
            if (a->station == b->station && !network->stations[a->station].infinite) {
                parents[root_of(parents, a->chain)] = root_of(parents, b->chain);
            }
        }
    }
}

static bool has_regular_arrivals(const struct network *network, const struct stage *stage) {
    return stage->has_arrivals && phases_is_narrow(&stage->arrivals) &&
           !(network->stations[stage->station].infinite &&
             sqrt(distribution_variance(&stage->time)) >=
                 BLURRING_PERIODS * distribution_mean(&stage->arrivals));
}

static bool watch_phases(const struct engine *engine, const struct slow_search *search,
                         struct slow_variable *found, struct arena *arena) {
    const struct network *network = &engine->model->network;
    const struct lattice lattice = lattice_of(network);
    if (!lattice_is_fine(&lattice)) {
        return true;
    }
    const size_t count = network->stage_count;
    struct network_sim *sim = network_sim_open(network, engine->metrics, engine->isa, false, arena);
    size_t *groups = arena_array(arena, 2 * count, sizeof *groups);
    size_t *parents = arena_array(arena, network->chain_count, sizeof *parents);
    struct path path = {sim, arena_array(arena, count, sizeof *path.gaps)};
    if (!sim || !groups || !parents || !path.gaps) {
        return false;
    }
    join_chains(network, parents);
    for (size_t i = 0; i < count; i++) {
        const struct stage *stage = &network->stages[i];
        const size_t group = root_of(parents, stage->chain);
        groups[i] = phases_is_narrow(&stage->time) ? group : PHASES_UNWATCHED;
        groups[count + i] = has_regular_arrivals(network, stage) ? group : PHASES_UNWATCHED;
    }
    sim->tie = sim->loop == LOOP_FULL ? sim->tie : 0; /* where it can, the path shows any drift */
    network_sim_start(sim, search->key, false);
    network_sim_begin_sums(sim);
    return phases_watch(&(struct phase_path){&path, step, 2 * count, groups, lattice}, search,
                        found, arena);
}

bool slow_in_network(const struct engine *engine, const struct slow_search *search,
                     struct slow_variable *found, struct arena *arena) {
    visitors_allow_for(engine, found);
    return customer_cycle_allow_for(engine, found, arena) &&
           watch_phases(engine, search, found, arena) &&
           servers_watch_network(engine, search, found, arena) &&
           order_watch(engine, search, found, arena);
}
