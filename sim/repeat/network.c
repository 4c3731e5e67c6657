#include <math.h>

#include "sim/network/events/events.h"
#include "sim/network/events/sums.h"
#include "sim/repeat/path.h"

static void start(void *group, struct stream_key key) {
    network_sim_start(group, key, false);
}

static bool counts(enum event_kind event, enum length_kind length) {
    switch (event) {
    case EVENT_MOVE:
    case EVENT_BLOCK:
    case EVENT_DROP:
        return length == LENGTH_EVENTS;
    case EVENT_ARRIVAL:
    case EVENT_LOSS:
        return length == LENGTH_CUSTOMERS;
    case EVENT_ABANDON:
    case EVENT_NONE:
        return false;
    }
    UNREACHABLE();
}

static void run(void *group, struct run_length length, double *events_left, double *sums) {
    struct network_sim *sim = group;
    network_sim_begin_sums(sim);
    if (length.kind == LENGTH_TIME) {
        const double end = calendar_latest(length.amount, sim->tie);
        while (sim->time + calendar_first_time(&sim->calendar) <= end && --*events_left >= 0) {
            network_sim_step(sim);
        }
        sim->now = fmax(sim->now, length.amount - sim->time);
    } else {
        for (uint64_t count = 0; (double)count < length.amount && --*events_left >= 0;) {
            count += counts(network_sim_step(sim).kind, length.kind);
        }
    }
    *events_left = sim->halt == HALT_NONE ? *events_left : -1;
    network_sim_end_sums(sim, sums);
}

const struct path_type network_path = {start, run, NULL};
