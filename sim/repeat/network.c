#include <math.h>

#include "sim/network/events/events.h"
#include "sim/network/events/sums.h"
#include "sim/repeat/path.h"

static void start(void *group, struct stream_key key) {
    network_sim_start(group, key, false);
}

static void run(void *group, struct run_length length, double *events_left, double *sums) {
    struct network_sim *sim = group;
    network_sim_begin_sums(sim);
    if (length.kind == LENGTH_TIME) {
        while (sim->time + calendar_first_time(&sim->calendar) <= length.amount &&
               --*events_left >= 0) {
            network_sim_step(sim);
        }
        sim->now = fmax(sim->now, length.amount - sim->time);
    } else {
        for (uint64_t count = 0; (double)count < length.amount && --*events_left >= 0; count++) {
            network_sim_step(sim);
        }
    }
    network_sim_end_sums(sim, sums);
}

const struct path_type network_path = {start, run, NULL};
