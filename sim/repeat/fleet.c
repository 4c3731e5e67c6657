#include <math.h>

#include "sim/fleet/events/events.h"
#include "sim/fleet/events/sums.h"
#include "sim/repeat/path.h"

static void start(void *group, struct stream_key key) {
    fleet_sim_seed(group, key);
    fleet_sim_reset(group, false);
}

/* What happens at the very end has happened by then. */
static bool next_is_within(const struct fleet_sim *sim, double time) {
    return sim->sums[SUM_TIME] + fleet_sim_time_to_event(sim) <=
           calendar_latest(time, sim->tie_window);
}

static void run(void *group, struct run_length length, double *events_left, double *sums) {
    struct fleet_sim *sim = group;
    fleet_sim_begin_sums(sim);
    if (length.kind == LENGTH_TIME) {
        while (next_is_within(sim, length.amount) && --*events_left >= 0) {
            fleet_sim_step(sim);
        }
        fleet_sim_pass_time(sim, fmax(0, length.amount - sim->sums[SUM_TIME]));
    } else {
        for (uint64_t count = 0; (double)count < length.amount &&
                                 isfinite(fleet_sim_time_to_event(sim)) && --*events_left >= 0;) {
            count += !fleet_sim_step(sim).repair || length.kind == LENGTH_EVENTS;
        }
    }
    fleet_sim_end_sums(sim, sums);
}

/* A time is that of the first stop, and a share is taken at the metric's own time. */
static double observe(void *group, const struct metric *metric, double *events_left) {
    struct fleet_sim *sim = group;
    const bool share = metric_is_share(metric->kind);
    const bool past_stops = metric->kind == METRIC_AVAILABILITY_AT;
    fleet_sim_begin_sums(sim);
    while ((past_stops || sim->down == 0) && (!share || next_is_within(sim, metric->time)) &&
           --*events_left >= 0) {
        fleet_sim_step(sim);
    }
    return past_stops ? 1 - sim->down / (double)sim->fleet->machines
           : share    ? sim->down == 0
                      : sim->sums[SUM_TIME];
}

const struct path_type fleet_path = {start, run, observe};
