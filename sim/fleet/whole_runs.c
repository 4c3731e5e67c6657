#include "sim/fleet/whole_runs.h"

#include <float.h>
#include <math.h>

#include "sim/fleet/events/events.h"

enum {
    RUN_OVERHEAD = 4
}; /* in events */

struct runner {
    const struct target *target;
    struct fleet_sim *sim;
    double event_cost;
    double cost;
    double failures;
};

static void *open_group(const struct engine *engine, struct arena *arena) {
    struct runner runner = {
        .target = engine->plan,
        .event_cost = fleet_sim_event_cost(&engine->model->fleet),
        .sim = fleet_sim_open(&engine->model->fleet, engine->metrics, engine->isa, arena),
    };
    return runner.sim ? arena_copy(arena, &runner, 1, sizeof runner) : NULL;
}

static void start_group(void *group, struct stream_key key) {
    struct runner *runner = group;
    fleet_sim_seed(runner->sim, key);
    runner->cost = 0;
}

/* What happens at the very time T has happened by T. */
static bool is_past(const struct target *target, const struct fleet_sim *sim) {
    return sim->sums[SUM_TIME] + fleet_sim_time_to_event(sim) >
           fmin(calendar_latest(target->time, sim->tie_window), DBL_MAX);
}

static bool is_observed(const struct target *target, const struct fleet_sim *sim) {
    switch (target->observation) {
    case OBSERVE_FIRST_STOP:
        return sim->down > 0;
    case OBSERVE_SHARE_UP:
        return is_past(target, sim);
    case OBSERVE_NO_STOP:
        return sim->down > 0 || is_past(target, sim);
    }
    UNREACHABLE();
}

/* NAN if `cost_limit` runs out first. */
static double observe(struct runner *runner) {
    struct fleet_sim *sim = runner->sim;
    runner->cost += RUN_OVERHEAD + (double)sim->machine_count * sim->machine_size;
    fleet_sim_reset(sim, runner->target->aged);
    sim->sums[SUM_TIME] = 0;
    while (!is_observed(runner->target, sim)) {
        runner->cost += runner->event_cost;
        if (runner->cost > runner->target->cost_limit) {
            return NAN;
        }
        runner->failures += !fleet_sim_step(sim).repair;
    }
    switch (runner->target->observation) {
    case OBSERVE_FIRST_STOP:
        return sim->sums[SUM_TIME];
    case OBSERVE_SHARE_UP:
        return 1 - sim->down / (double)sim->fleet->machines;
    case OBSERVE_NO_STOP:
        return sim->down == 0;
    }
    UNREACHABLE();
}

static void run_group(void *group, uint64_t runs, double *sums) {
    struct runner *runner = group;
    const double before = runner->cost;
    runner->failures = 0;
    for (uint64_t i = 0; i < runs && runner->cost <= runner->target->cost_limit; i++) {
        const double observed = observe(runner);
        sums[RUNS_TOTAL] += isnan(observed) ? 0 : observed;
        sums[RUNS_FINISHED] += !isnan(observed);
    }
    sums[SUM_EVENTS] = (double)runs;
    sums[RUNS_FAILURES] = runner->failures;
    sums[RUNS_COST] = runner->cost - before;
}

const struct engine_type fleet_whole_runs = {
    .lanes = 1, .open = open_group, .start = start_group, .run = run_group};
