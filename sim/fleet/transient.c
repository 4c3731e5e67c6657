/* One whole run from all new takes the place of an event here, so that the replications, threads
 * and intervals of the long-run metrics serve these too. */
#include "sim/fleet/transient.h"

#include <math.h>

#include "model/moments.h"
#include "sim/analysis/estimate.h"
#include "sim/fleet/events/events.h"

enum {
    REPLICATIONS = 64,
    PILOT_RUNS = 4096,
    FIRST_ROUND = 1 << 30, /* far from those of the long-run metrics */
    RUN_OVERHEAD = 4,      /* in events */
};

static const double BUDGET = 3e8; /* events for one metric */
static const double MARGIN = 1.4; /* on the number of runs that the pilot calls for */

enum {
    RUNS_TOTAL = SUM_COMMON, /* of what each run observed */
    RUNS_FINISHED,
    RUNS_COST, /* in events */
    RUNS_SUMS,
};

/* What each run observes. */
enum observation {
    OBSERVE_FIRST_STOP, /* the time at which a machine is first down */
    OBSERVE_SHARE_UP,   /* the share of machines that run at `time` */
};

struct target {
    enum observation observation;
    double time;
    double cost_limit; /* the cost at which a replication gives up */
};

struct runner {
    const struct target *target;
    struct fleet_sim *sim;
    double event_cost;
    double cost;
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
static bool is_observed(const struct target *target, const struct fleet_sim *sim) {
    switch (target->observation) {
    case OBSERVE_FIRST_STOP:
        return sim->down > 0;
    case OBSERVE_SHARE_UP:
        return sim->sums[SUM_TIME] + fleet_sim_time_to_event(sim) > target->time * (1 + 1e-12);
    }
    UNREACHABLE();
}

/* NAN if `cost_limit` runs out first. */
static double observe(struct runner *runner) {
    struct fleet_sim *sim = runner->sim;
    runner->cost += RUN_OVERHEAD + (double)sim->machine_count * sim->machine_size;
    fleet_sim_reset(sim, false);
    sim->sums[SUM_TIME] = 0;
    while (!is_observed(runner->target, sim)) {
        runner->cost += runner->event_cost;
        if (runner->cost > runner->target->cost_limit) {
            return NAN;
        }
        fleet_sim_step(sim);
    }
    switch (runner->target->observation) {
    case OBSERVE_FIRST_STOP:
        return sim->sums[SUM_TIME];
    case OBSERVE_SHARE_UP:
        return 1 - sim->down / (double)sim->fleet->machines;
    }
    UNREACHABLE();
}

static void run_group(void *group, uint64_t runs, double *sums) {
    struct runner *runner = group;
    const double before = runner->cost;
    for (uint64_t i = 0; i < runs && runner->cost <= runner->target->cost_limit; i++) {
        const double observed = observe(runner);
        sums[RUNS_TOTAL] += isnan(observed) ? 0 : observed;
        sums[RUNS_FINISHED] += !isnan(observed);
    }
    sums[SUM_EVENTS] = (double)runs;
    sums[RUNS_COST] = runner->cost - before;
}

struct transient {
    struct experiment experiment;
    struct target *target;
    struct outcome outcome;
    struct value *value;
};

static double ceiling_of(const struct target *target) {
    switch (target->observation) {
    case OBSERVE_FIRST_STOP:
        return INFINITY;
    case OBSERVE_SHARE_UP:
        return 1;
    }
    UNREACHABLE();
}

static enum status run(struct transient *transient, double runs, struct error *error) {
    const struct estimand estimand = {
        .form = ESTIMAND_RATIO,
        .numerator = RUNS_TOTAL,
        .denominator = RUNS_FINISHED,
        .ceiling = ceiling_of(transient->target),
        .scale = 1,
    };
    const struct design design = {
        .replications = REPLICATIONS,
        .batches = 1,
        .events = REPLICATIONS * (uint64_t)fmax(1, runs / REPLICATIONS),
    };
    TRY(replicate(&transient->experiment, design, &transient->outcome, error));
    const struct safeguards safeguards = {.skewness = 2 / sqrt((double)design.events)};
    *transient->value = estimate(&estimand, &transient->outcome, safeguards,
                                 transient->experiment.options->confidence);
    return STATUS_OK;
}

/* Enough for the tolerance, and for a share to stand clear of 0 and 1. A share that the pilot
 * never saw leave its bound is most likely out of reach, and gets little more. */
static double runs_needed(const struct transient *transient, double affordable) {
    const struct value *value = transient->value;
    const double ceiling = ceiling_of(transient->target);
    double wanted_se = value->value * transient->experiment.options->tolerance / 2;
    if (isfinite(ceiling)) {
        const double room = fmin(value->value, ceiling - value->value);
        wanted_se = fmin(wanted_se, room / (2 * ESTIMATE_LEAST_ERRORS));
    }
    const double needed =
        wanted_se > 0 ? MARGIN * PILOT_RUNS * pow(value->se / wanted_se, 2) : affordable / 32;
    return fmax(needed, PILOT_RUNS);
}

/* The runs that it takes to sample the tails of the lives. With several machines none are asked
 * for, since the first failure comes long before the longest lives end. */
static double runs_for_tails(const struct fleet *fleet, const struct target *target) {
    double runs = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        struct moments lives = {0};
        moments_add(&lives, &fleet->modules[m].failure, 1);
        runs = fmax(runs, moments_draws_to_normal(&lives));
    }
    switch (target->observation) {
    case OBSERVE_FIRST_STOP:
        return fleet->machines == 1 ? runs : 0;
    case OBSERVE_SHARE_UP:
        return 0;
    }
    UNREACHABLE();
}

static void give_up(struct transient *transient) {
    *transient->value = (struct value){
        .state = VALUE_ABSENT,
        .note = "each run from all new takes too many events; a larger --events allows more"};
}

/* One pilot finds the cost of a run, a second the number of runs. An average of only the runs
 * that finished would favour the short ones, so the last round must finish them all. */
static enum status run_rounds(struct transient *transient, struct error *error) {
    const struct run_options *options = transient->experiment.options;
    const uint64_t given = options->events > 0 ? options->events : options->max_events;
    const double budget = given > 0 ? (double)given : BUDGET;
    transient->target->cost_limit = budget / (8 * REPLICATIONS);
    TRY(run(transient, REPLICATIONS, error));
    const double finished = outcome_total(&transient->outcome, RUNS_FINISHED);
    if (2 * finished < REPLICATIONS) {
        give_up(transient);
        return STATUS_OK;
    }
    const double affordable = budget * finished / outcome_total(&transient->outcome, RUNS_COST);
    const double least =
        runs_for_tails(&transient->experiment.engine->model->fleet, transient->target);
    transient->target->cost_limit = budget / 8;
    double runs = affordable;
    if (options->events == 0 && affordable > 2 * PILOT_RUNS) {
        TRY(run(transient, PILOT_RUNS, error));
        runs = fmin(affordable, fmax(runs_needed(transient, affordable), 2 * least));
    }
    TRY(run(transient, runs, error));
    if (outcome_total(&transient->outcome, RUNS_FINISHED) <
        (double)transient->outcome.design.events) {
        give_up(transient);
    } else if (runs < least) {
        estimate_withdraw(transient->value, "too few runs to have met the longest lives");
    }
    return STATUS_OK;
}

static enum status estimate_target(const struct model *model, struct target target,
                                   struct run_options options, struct value *value,
                                   struct error *error) {
    static const struct engine_type type = {
        .lanes = 1, .open = open_group, .start = start_group, .run = run_group};
    const struct metric_set none = {0};
    struct engine engine = {&type, model, &none, isa_best(), &target, .sum_count = RUNS_SUMS};
    if (fleet_sim_check_size(&model->fleet, &engine.group_bytes, error) != STATUS_OK) {
        *value = (struct value){.note = "the fleet has too many units to follow one by one"};
        return STATUS_OK;
    }
    options.progress = NULL;
    struct transient transient = {
        .experiment = {.engine = &engine,
                       .options = &options,
                       .key = {options.seed, model_fingerprint(model), FIRST_ROUND, 0}},
        .target = &target,
        .value = value,
    };
    const enum status status = run_rounds(&transient, error);
    arena_free(&transient.outcome.arena);
    return status;
}

static enum status solve_metric(const struct model *model, const struct metric *metric,
                                const struct run_options *options, struct value *value,
                                struct error *error) {
    struct target target = {.time = metric->time};
    switch (metric->kind) {
    case METRIC_TIME_TO_STOP:
        target.observation = OBSERVE_FIRST_STOP;
        return estimate_target(model, target, *options, value, error);
    case METRIC_AVAILABILITY_AT:
        if (metric->time == 0) {
            *value = (struct value){VALUE_KNOWN, .value = 1, .low = 1, .high = 1};
            return STATUS_OK;
        }
        target.observation = OBSERVE_SHARE_UP;
        return estimate_target(model, target, *options, value, error);
    case METRIC_AVAILABILITY:
    case METRIC_DOWN:
    case METRIC_UTILIZATION:
    case METRIC_THROUGHPUT:
    case METRIC_WAITING_TIME:
    case METRIC_PROFIT:
    case METRIC_P_DOWN:
    case METRIC_P_WAIT:
    case METRIC_WAITING_VARIANCE:
    case METRIC_WAIT_WITHIN:
    case METRIC_MACHINE_AVAILABILITY:
    case METRIC_REPAIRER_UTILIZATION:
    case METRIC_RUNNING:
    case METRIC_QUEUE_LENGTH:
    case METRIC_FAILED:
    case METRIC_RESPONSE_TIME:
        CASES_OF_NETWORK_METRICS
        return STATUS_OK;
    }
    UNREACHABLE();
}

enum status fleet_transients(const struct model *model, const struct metric_set *metrics,
                             const struct run_options *options, struct result *result,
                             struct error *error) {
    for (size_t i = 0; i < metrics->count; i++) {
        TRY(solve_metric(model, &metrics->items[i], options, &result->values[i], error));
    }
    return STATUS_OK;
}
