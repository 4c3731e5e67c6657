#include "sim/fleet/fixed_step.h"

#include <math.h>
#include <string.h>

#include "sim/fleet/facts.h"
#include "sim/fleet/sums.h"

static const double MOST_STEPS = 1e5; /* in the longest mean time */

struct step_module {
    double failure_probability; /* that of this module or an earlier one, in one step */
    double repair_probability;
    size_t waiting, in_repair;
    size_t taken; /* in this step, and so not yet able to finish */
};

struct stepper {
    const struct engine *engine;
    const struct fleet *fleet;
    double dt;
    struct step_module *modules;
    size_t waiting, busy;
    uint64_t ahead; /* events of the last step that belong to the next stretch */
    size_t cells;
    double *histogram;
    struct stream stream;
};

static double machine_rate(const struct fleet *fleet, size_t modules) {
    double rate = 0;
    for (size_t m = 0; m < modules; m++) {
        rate += (double)fleet->modules[m].needed / fleet->modules[m].failure.mean;
    }
    return rate;
}

static void *open_group(const struct engine *engine, struct arena *arena) {
    const struct fleet *fleet = &engine->model->fleet;
    const size_t cells = fleet_histogram_size(fleet, engine->metrics) + 1;
    struct stepper stepper = {
        .engine = engine,
        .fleet = fleet,
        .dt = *(const double *)engine->plan,
        .modules = arena_array(arena, fleet->module_count, sizeof *stepper.modules),
        .cells = cells,
        .histogram = arena_array(arena, cells, sizeof *stepper.histogram),
    };
    return stepper.modules && stepper.histogram ? arena_copy(arena, &stepper, 1, sizeof stepper)
                                                : NULL;
}

static void start_group(void *group, struct stream_key key) {
    struct stepper *stepper = group;
    stream_start(&stepper->stream, key, stepper->engine->isa);
    stepper->waiting = stepper->busy = stepper->ahead = 0;
    for (size_t m = 0; m < stepper->fleet->module_count; m++) {
        stepper->modules[m] = (struct step_module){
            .failure_probability = stepper->dt * machine_rate(stepper->fleet, m + 1),
            .repair_probability = stepper->dt / stepper->fleet->modules[m].repair.mean,
        };
    }
}

static void fail_machines(struct stepper *stepper, double *sums) {
    const double probability =
        stepper->modules[stepper->fleet->module_count - 1].failure_probability;
    for (size_t i = stepper->fleet->machines - stepper->waiting - stepper->busy; i > 0; i--) {
        const double draw = stream_uniform(&stepper->stream);
        if (draw < probability) {
            size_t m = 0;
            while (draw >= stepper->modules[m].failure_probability) {
                m++;
            }
            stepper->modules[m].waiting++;
            stepper->waiting++;
            stepper->ahead++;
            sums[fleet_module_sums(m) + MODULE_FAILURES]++;
            sums[FLEET_FAILURES]++;
        }
    }
}

static size_t rank_of(const struct fleet *fleet, size_t module) {
    switch (fleet->discipline) {
    case FLEET_FCFS:
    case FLEET_RANDOM:
    case FLEET_STOPPED_FIRST:
        return 0;
    case FLEET_PRIORITY:
        return fleet->modules[module].rank;
    }
    UNREACHABLE();
}

/* The module of a waiting unit of the lowest rank, uniformly at random. Without spares this gives
 * the same counts as taking the first in the queue. */
static size_t pick_module(struct stepper *stepper) {
    size_t picked = 0;
    size_t rank = SIZE_MAX;
    size_t tied = 0;
    for (size_t m = 0; m < stepper->fleet->module_count; m++) {
        const size_t waiting = stepper->modules[m].waiting;
        const size_t own_rank = rank_of(stepper->fleet, m);
        if (waiting == 0 || own_rank > rank) {
            continue;
        }
        tied = waiting + (own_rank == rank ? tied : 0);
        rank = own_rank;
        picked = stream_uniform(&stepper->stream) * (double)tied < (double)waiting ? m : picked;
    }
    return picked;
}

/* A repairer either takes a unit or may finish one, never both in one step. */
static void move_repairers(struct stepper *stepper, double *sums) {
    for (; stepper->waiting > 0 && stepper->busy < stepper->fleet->repairers; stepper->busy++) {
        struct step_module *module = &stepper->modules[pick_module(stepper)];
        module->waiting--;
        module->taken++;
        stepper->waiting--;
    }
    for (size_t m = 0; m < stepper->fleet->module_count; m++) {
        struct step_module *module = &stepper->modules[m];
        size_t finished = 0;
        for (size_t i = 0; i < module->in_repair; i++) {
            finished += stream_uniform(&stepper->stream) < module->repair_probability;
        }
        module->in_repair = module->in_repair + module->taken - finished;
        module->taken = 0;
        stepper->busy -= finished;
        stepper->ahead += finished;
        sums[fleet_module_sums(m) + MODULE_REPAIRS] += (double)finished;
        sums[FLEET_REPAIRS] += (double)finished;
    }
}

static void count_state(struct stepper *stepper, double *sums) {
    const size_t down = stepper->waiting + stepper->busy;
    sums[SUM_TIME] += stepper->dt;
    sums[FLEET_RUNNING] += stepper->dt * (double)(stepper->fleet->machines - down);
    sums[FLEET_DOWN] += stepper->dt * (double)down;
    sums[FLEET_BUSY] += stepper->dt * (double)stepper->busy;
    sums[FLEET_QUEUE] += stepper->dt * (double)stepper->waiting;
    stepper->histogram[down < stepper->cells ? down : stepper->cells - 1] += stepper->dt;
}

static void add_boundary_terms(const struct stepper *stepper, double sign, double *sums) {
    for (size_t m = 0; m < stepper->fleet->module_count; m++) {
        sums[fleet_module_sums(m) + MODULE_BACKLOG_CHANGE] +=
            sign * (double)(stepper->modules[m].waiting + stepper->modules[m].in_repair);
    }
}

static void run_group(void *group, uint64_t events, double *sums) {
    struct stepper *stepper = group;
    memset(stepper->histogram, 0, stepper->cells * sizeof *stepper->histogram);
    add_boundary_terms(stepper, -1, sums);
    while (stepper->ahead < events) {
        fail_machines(stepper, sums);
        move_repairers(stepper, sums);
        count_state(stepper, sums);
    }
    stepper->ahead -= events;
    sums[FLEET_FAILED] = sums[FLEET_BUSY] + sums[FLEET_QUEUE];
    sums[SUM_EVENTS] = (double)events;
    add_boundary_terms(stepper, 1, sums);
    fleet_read_histogram(stepper->fleet, stepper->engine->metrics, stepper->histogram, 1, sums);
}

static bool count(const struct engine *engine, const double *sums, struct sim_counters *counters) {
    const bool counted = fleet_count(engine, sums, counters);
    counters->fleet.timed = false;
    return counted;
}

static bool is_kept(enum metric_kind kind) {
    switch (kind) {
    case METRIC_AVAILABILITY:
    case METRIC_DOWN:
    case METRIC_UTILIZATION:
    case METRIC_THROUGHPUT:
    case METRIC_WAITING_TIME:
    case METRIC_PROFIT:
    case METRIC_P_DOWN:
    case METRIC_RUNNING:
    case METRIC_QUEUE_LENGTH:
    case METRIC_FAILED:
    case METRIC_RESPONSE_TIME:
        return true;
    case METRIC_P_WAIT:
    case METRIC_WAITING_VARIANCE:
    case METRIC_WAIT_WITHIN:
    case METRIC_TIME_TO_STOP:
    case METRIC_AVAILABILITY_AT:
    case METRIC_RELIABILITY_AT:
    case METRIC_MACHINE_AVAILABILITY:
    case METRIC_REPAIRER_UTILIZATION:
        CASES_OF_NETWORK_METRICS
        return false;
    }
    UNREACHABLE();
}

static enum status check_step(const struct fleet *fleet, double dt, double *steps,
                              struct error *error) {
    if (!fleet_is_exponential(fleet) || fleet_has_spares(fleet) || fleet->pool > 0) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "the fixed-step method takes only fleets with exponential times, no spares "
                    "and no pool; leave out --method");
    }
    double shortest = 1 / machine_rate(fleet, fleet->module_count);
    double longest = shortest;
    for (size_t m = 0; m < fleet->module_count; m++) {
        shortest = fmin(shortest, fleet->modules[m].repair.mean);
        longest = fmax(longest, fleet->modules[m].repair.mean);
    }
    if (!(dt > 0 && dt <= shortest * (1 + 1e-12))) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "--dt must be above 0 and at most %.6g, the shortest mean time of a repair or "
                    "between a machine's failures, so that each probability is at most 1; got %g",
                    shortest, dt);
    }
    *steps = longest / dt;
    if (*steps > MOST_STEPS * (1 + 1e-12)) {
        return FAIL(error, STATUS_LIMIT,
                    "with --dt %g the longest mean time takes %.2g steps, and the limit is %.0f; "
                    "use a larger step or leave out --method",
                    dt, *steps, MOST_STEPS);
    }
    return STATUS_OK;
}

enum status fleet_fixed_step_engine(double dt, struct engine *engine, struct error *error) {
    static const struct engine_type type = {
        .name = "fixed-step simulation",
        .lanes = 1,
        .open = open_group,
        .start = start_group,
        .run = run_group,
        .count = count,
    };
    double steps;
    TRY(check_step(&engine->model->fleet, dt, &steps, error));
    for (size_t i = 0; i < engine->metrics->count; i++) {
        if (!is_kept(engine->metrics->items[i].kind)) {
            engine->estimands[i] = (struct estimand){.note = "not kept by the fixed-step method"};
        }
    }
    engine->type = &type;
    engine->budget = (uint64_t)(3e10 / (steps + 30));
    engine->plan = arena_copy(&engine->arena, &dt, 1, sizeof dt);
    return engine->plan ? STATUS_OK : FAIL_MEMORY(error);
}
