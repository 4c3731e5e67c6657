/* One whole run from all new takes the place of an event here, so that the replications, threads
 * and intervals of the long-run metrics serve these too. */
#include "sim/fleet/transient.h"

#include <math.h>

#include "model/moments.h"
#include "sim/analysis/estimate.h"
#include "sim/fleet/events/state.h"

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

struct question {
    const struct metric *metric;
    double allowance; /* the cost at which a replication gives up */
};

struct runner {
    const struct question *question;
    struct plant *plant;
    double event_cost;
    double cost;
};

static void *open_group(const struct engine *engine, struct arena *arena) {
    struct runner runner = {
        .question = engine->plan,
        .event_cost = plant_event_cost(&engine->model->fleet),
        .plant = plant_open(&engine->model->fleet, engine->metrics, engine->isa, arena),
    };
    return runner.plant ? arena_copy(arena, &runner, 1, sizeof runner) : NULL;
}

static void start_group(void *group, struct stream_key key) {
    struct runner *runner = group;
    plant_seed(runner->plant, key);
    runner->cost = 0;
}

/* What happens at the very time T has happened by T. */
static bool is_answered(const struct metric *metric, const struct plant *plant) {
    if (metric->kind == METRIC_TIME_TO_STOP) {
        return plant->down > 0;
    }
    return plant->sums[SUM_TIME] + plant_lead(plant) > metric->time * (1 + 1e-12);
}

/* NAN if the allowance runs out first. */
static double observe(struct runner *runner) {
    const struct metric *metric = runner->question->metric;
    struct plant *plant = runner->plant;
    runner->cost += RUN_OVERHEAD + (double)plant->machine_count * plant->machine_size;
    plant_reset(plant, false);
    plant->sums[SUM_TIME] = 0;
    while (!is_answered(metric, plant)) {
        runner->cost += runner->event_cost;
        if (runner->cost > runner->question->allowance) {
            return NAN;
        }
        plant_step(plant);
    }
    return metric->kind == METRIC_TIME_TO_STOP ? plant->sums[SUM_TIME]
                                               : 1 - plant->down / (double)plant->fleet->machines;
}

static void run_group(void *group, uint64_t runs, double *sums) {
    struct runner *runner = group;
    const double before = runner->cost;
    for (uint64_t i = 0; i < runs && runner->cost <= runner->question->allowance; i++) {
        const double observed = observe(runner);
        sums[RUNS_TOTAL] += isnan(observed) ? 0 : observed;
        sums[RUNS_FINISHED] += !isnan(observed);
    }
    sums[SUM_EVENTS] = (double)runs;
    sums[RUNS_COST] = runner->cost - before;
}

struct inquiry {
    struct study study;
    struct question *question;
    struct outcome outcome;
    struct value *value;
};

static enum status run(struct inquiry *inquiry, double runs, struct error *error) {
    const struct estimand estimand = {
        .form = ESTIMAND_RATIO,
        .part = RUNS_TOTAL,
        .whole = RUNS_FINISHED,
        .ceiling = inquiry->question->metric->kind == METRIC_TIME_TO_STOP ? INFINITY : 1,
        .scale = 1,
    };
    const struct design design = {
        .replications = REPLICATIONS,
        .batches = 1,
        .events = REPLICATIONS * (uint64_t)fmax(1, runs / REPLICATIONS),
    };
    TRY(replicate(&inquiry->study, design, &inquiry->outcome, error));
    const struct caution caution = {.skewness = 2 / sqrt((double)design.events)};
    *inquiry->value =
        estimate(&estimand, &inquiry->outcome, caution, inquiry->study.options->confidence);
    return STATUS_OK;
}

/* Enough for the tolerance, and for a share to stand clear of 0 and 1. A share that the pilot
 * never saw leave its bound is most likely out of reach, and gets little more. */
static double runs_needed(const struct inquiry *inquiry, double affordable) {
    const struct value *value = inquiry->value;
    double wanted_se = value->value * inquiry->study.options->tolerance / 2;
    if (inquiry->question->metric->kind == METRIC_AVAILABILITY_AT) {
        const double room = fmin(value->value, 1 - value->value);
        wanted_se = fmin(wanted_se, room / (2 * ESTIMATE_LEAST_ERRORS));
    }
    const double needed =
        wanted_se > 0 ? MARGIN * PILOT_RUNS * pow(value->se / wanted_se, 2) : affordable / 32;
    return fmax(needed, PILOT_RUNS);
}

/* With several machines the first failure comes long before the longest lives end. */
static double runs_for_tails(const struct fleet *fleet, const struct metric *metric) {
    double runs = 0;
    for (size_t m = 0; m < fleet->module_count; m++) {
        struct moments lives = {0};
        moments_add(&lives, &fleet->modules[m].failure, 1);
        runs = fmax(runs, moments_draws_to_normal(&lives));
    }
    return metric->kind == METRIC_TIME_TO_STOP && fleet->machines == 1 ? runs : 0;
}

static void give_up(struct inquiry *inquiry) {
    *inquiry->value = (struct value){
        .state = VALUE_ABSENT,
        .note = "each run from all new takes too many events; a larger --events allows more"};
}

/* One pilot finds the cost of a run, a second the number of runs. An average of only the runs
 * that finished would favour the short ones, so the last round must finish them all. */
static enum status inquire(struct inquiry *inquiry, struct error *error) {
    const struct run_options *options = inquiry->study.options;
    const uint64_t given = options->events > 0 ? options->events : options->max_events;
    const double budget = given > 0 ? (double)given : BUDGET;
    inquiry->question->allowance = budget / (8 * REPLICATIONS);
    TRY(run(inquiry, REPLICATIONS, error));
    const double finished = outcome_total(&inquiry->outcome, RUNS_FINISHED);
    if (2 * finished < REPLICATIONS) {
        give_up(inquiry);
        return STATUS_OK;
    }
    const double affordable = budget * finished / outcome_total(&inquiry->outcome, RUNS_COST);
    const double least =
        runs_for_tails(&inquiry->study.engine->model->fleet, inquiry->question->metric);
    inquiry->question->allowance = budget / 8;
    double runs = affordable;
    if (options->events == 0 && affordable > 2 * PILOT_RUNS) {
        TRY(run(inquiry, PILOT_RUNS, error));
        runs = fmin(affordable, fmax(runs_needed(inquiry, affordable), 2 * least));
    }
    TRY(run(inquiry, runs, error));
    if (outcome_total(&inquiry->outcome, RUNS_FINISHED) < (double)inquiry->outcome.design.events) {
        give_up(inquiry);
    } else if (runs < least) {
        estimate_withdraw(inquiry->value, "too few runs to have met the longest lives");
    }
    return STATUS_OK;
}

static enum status answer(const struct model *model, const struct metric *metric,
                          struct run_options options, struct value *value, struct error *error) {
    static const struct engine_type type = {
        .lanes = 1, .open = open_group, .start = start_group, .run = run_group};
    const struct metric_set none = {0};
    struct question question = {.metric = metric};
    struct engine engine = {&type, model, &none, isa_best(), &question, .sum_count = RUNS_SUMS};
    if (plant_check_size(&model->fleet, &engine.group_bytes, error) != STATUS_OK) {
        *value = (struct value){.note = "the fleet has too many units to follow one by one"};
        return STATUS_OK;
    }
    options.progress = NULL;
    struct inquiry inquiry = {
        .study = {.engine = &engine,
                  .options = &options,
                  .key = {options.seed, model_fingerprint(model), FIRST_ROUND, 0}},
        .question = &question,
        .value = value,
    };
    const enum status status = inquire(&inquiry, error);
    arena_free(&inquiry.outcome.arena);
    return status;
}

enum status fleet_transients(const struct model *model, const struct metric_set *metrics,
                             const struct run_options *options, struct result *result,
                             struct error *error) {
    for (size_t i = 0; i < metrics->count; i++) {
        const struct metric *metric = &metrics->items[i];
        if (metric->kind == METRIC_AVAILABILITY_AT && metric->time == 0) {
            result->values[i] = (struct value){VALUE_KNOWN, .value = 1, .low = 1, .high = 1};
        } else if (metric->kind == METRIC_AVAILABILITY_AT || metric->kind == METRIC_TIME_TO_STOP) {
            TRY(answer(model, metric, *options, &result->values[i], error));
        }
    }
    return STATUS_OK;
}
