/* How many runs from all new a metric needs, and when they give no interval. */
#include "sim/fleet/transient.h"

#include <math.h>
#include <stdio.h>

#include "sim/analysis/estimate.h"
#include "sim/fleet/events/events.h"
#include "sim/fleet/facts.h"
#include "sim/fleet/long_times.h"
#include "sim/fleet/rare/solve.h"
#include "sim/fleet/whole_runs.h"

enum {
    REPLICATIONS = 64,
    PILOT_RUNS = 4096,
    FIRST_ROUND = 1 << 30, /* far from those of the long-run metrics */

    /* Of runs that are rare and matter. A mean of so many exponential terms has skewness 0.2. */
    WELL_SAMPLED = 100,
    BADLY_SAMPLED = 10,
};

static const double BUDGET = 3e8; /* events for one metric */
static const double LONG_RUNS =
    3e7;                          /* events: about a second, and worth a pilot of another method */
static const double MARGIN = 1.4; /* on the number of runs that the pilot calls for */

struct transient {
    struct experiment experiment;
    struct target *target;
    struct outcome outcome;
    struct value *value;
    double spread;   /* of one run, as far as the last round showed it */
    double survival; /* of a run that outlives the first wave of failures, where that is long */
    bool tried_rare;
    struct value rare; /* what importance sampling then gave */
};

static double ceiling_of(const struct target *target) {
    switch (target->observation) {
    case OBSERVE_FIRST_STOP:
        return INFINITY;
    case OBSERVE_SHARE_UP:
    case OBSERVE_NO_STOP:
        return 1;
    }
    UNREACHABLE();
}

/* How far the value may be moved by the rarest `count` of so many runs, going by the last round.
 * A rare long life can delay the first stop without limit, but moves a share no more than any other
 * life does. A rare long repair can hold up the crew and so change the whole share, but can only
 * bring the first stop forward. */
static double effect_of_rarest(const struct transient *transient, double count, double runs) {
    const struct fleet *fleet = &transient->experiment.engine->model->fleet;
    const double failures = outcome_total(&transient->outcome, RUNS_FAILURES) /
                            (double)transient->outcome.design.events;
    switch (transient->target->observation) {
    case OBSERVE_FIRST_STOP:
        return fleet_stop_time_beyond(fleet, failures, fmin(0.5, count / runs)) +
               transient->survival * count / runs;
    case OBSERVE_SHARE_UP:
        return runs * failures < fleet_repairs_to_sample(fleet) ? fmin(1, count / runs) : 0;
    case OBSERVE_NO_STOP: /* a count of runs, whose spread follows from its mean */
        return 0;
    }
    UNREACHABLE();
}

/* What the runs may have missed is added to the standard error. */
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
    const double done = (double)design.events;
    const double mean = outcome_total(&transient->outcome, RUNS_TOTAL) / done;
    const struct safeguards safeguards = {
        .skewness = 2 / sqrt(done),
        .missed = mean > 0 ? effect_of_rarest(transient, BADLY_SAMPLED, done) / mean : 0,
    };
    transient->spread =
        sqrt(done) * estimate(&estimand, &transient->outcome, (struct safeguards){0}, 0.5).se;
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
        wanted_se > 0 ? MARGIN * pow(transient->spread / wanted_se, 2) : affordable / 32;
    return fmax(needed, PILOT_RUNS);
}

/* Doubles the runs until those that are not well sampled matter less than the standard error. */
static double runs_for_long_times(const struct transient *transient, double runs,
                                  double affordable) {
    while (runs < affordable &&
           effect_of_rarest(transient, WELL_SAMPLED, runs) > transient->spread / sqrt(runs)) {
        runs *= 2;
    }
    return fmin(runs, affordable);
}

static bool has_finished(const struct transient *transient) {
    return outcome_total(&transient->outcome, RUNS_FINISHED) >=
           (double)transient->outcome.design.events;
}

static void give_up(struct transient *transient) {
    *transient->value = (struct value){
        .state = VALUE_ABSENT,
        .note = "each run from all new takes too many events; a larger --events allows more"};
}

static bool is_pinned(const struct value *value, double tolerance) {
    return value->state == VALUE_KNOWN &&
           fmax(value->high - value->value, value->value - value->low) <= tolerance * value->value;
}

/* Takes the value from importance sampling, if that is allowed and gives an interval. Where plain
 * runs are `in_reach`, it must be pinned too. */
static enum status try_rare(struct transient *transient, bool in_reach, bool *done,
                            struct error *error) {
    const struct model *model = transient->experiment.engine->model;
    const struct run_options *options = transient->experiment.options;
    if (transient->target->observation == OBSERVE_FIRST_STOP && !transient->tried_rare &&
        fleet_rare_is_allowed(&model->fleet, options)) {
        TRY(fleet_rare_time_to_stop(model, options, &transient->rare, error));
        transient->tried_rare = true;
    }
    *done = in_reach ? is_pinned(&transient->rare, options->tolerance)
                     : transient->rare.state == VALUE_KNOWN;
    *transient->value = *done ? transient->rare : *transient->value;
    return STATUS_OK;
}

/* A run that does not finish is no survivor by a set time, but leaves the time to stop unbounded.
 */
static enum status run_aged(const struct transient *transient, struct target target, double *mean,
                            struct error *error) {
    const struct target kept = *transient->target;
    struct value ignored;
    struct transient probe = {transient->experiment, transient->target, .value = &ignored};
    target.aged = true;
    *probe.target = target;
    const enum status status = run(&probe, REPLICATIONS, error);
    if (status == STATUS_OK) {
        *mean = has_finished(&probe) || target.observation == OBSERVE_NO_STOP
                    ? outcome_total(&probe.outcome, RUNS_TOTAL) / REPLICATIONS
                    : INFINITY;
    }
    *transient->target = kept;
    arena_free(&probe.outcome.arena);
    return status;
}

/* New units fail in a wave, and a run that outlives it may last as long as one from scattered ages.
 * One such run among n moves the mean by a standard error once it lasts sqrt(n) deviations. With a
 * mean of half that, an eighth of the probes last so long. Runs that all agree have no survivors.
 */
static enum status probe_survivors(struct transient *transient, struct error *error) {
    const struct fleet *fleet = &transient->experiment.engine->model->fleet;
    const double mean = transient->value->value;
    const double runs = (double)transient->outcome.design.events;
    const double limit = transient->target->cost_limit / 8;
    bool ages = false;
    for (size_t m = 0; m < fleet->module_count; m++) {
        ages = ages || fleet->modules[m].failure.kind != DIST_EXPONENTIAL;
    }
    const bool outlives_failures = fleet_has_spares(fleet) || fleet->pool > 0;
    if (!ages || !outlives_failures || transient->target->observation != OBSERVE_FIRST_STOP ||
        transient->value->state != VALUE_KNOWN || transient->spread <= 1e-9 * mean) {
        return STATUS_OK;
    }
    double share = 0;
    const double time = fmax(transient->spread, mean / 4) * sqrt(runs);
    TRY(run_aged(transient, (struct target){OBSERVE_NO_STOP, time, .cost_limit = limit}, &share,
                 error));
    return 8 * share < 1
               ? STATUS_OK
               : run_aged(transient, (struct target){OBSERVE_FIRST_STOP, .cost_limit = limit / 4},
                          &transient->survival, error);
}

/* Survivors that no run showed are rarer than a few in all the runs, so more runs bound them. */
static enum status allow_for_survivors(struct transient *transient, double affordable,
                                       struct error *error) {
    TRY(probe_survivors(transient, error));
    if (transient->survival == 0) {
        return STATUS_OK;
    }
    const double weight = BADLY_SAMPLED * transient->survival / transient->value->value;
    const double wanted = fmax(4 / transient->experiment.options->tolerance, ESTIMATE_LEAST_ERRORS);
    const double done = (double)transient->outcome.design.events;
    if (weight * ESTIMATE_LEAST_ERRORS < affordable) {
        TRY(run(transient, fmax(done, fmin(affordable, weight * wanted)), error));
    } else {
        estimate_withdraw(transient->value,
                          isfinite(weight)
                              ? "too few runs to rule out one that outlives the first wave of "
                                "failures; a larger --events allows more"
                              : "a rare run that outlives the first wave of failures would last "
                                "far longer than all the others; ask for reliability_at instead");
    }
    return STATUS_OK;
}

/* One pilot finds the cost of a run, a second the number of runs. An average of only the runs
 * that finished would favour the short ones, so the last round must finish them all. */
static enum status run_rounds(struct transient *transient, struct error *error) {
    const struct run_options *options = transient->experiment.options;
    const uint64_t given = options->events > 0 ? options->events : options->max_events;
    const double budget = given > 0 ? (double)given : BUDGET;
    bool done = false;
    TRY(transient->target->seldom ? try_rare(transient, true, &done, error) : STATUS_OK);
    if (done) {
        return STATUS_OK;
    }
    transient->target->cost_limit = budget / (8 * REPLICATIONS);
    TRY(run(transient, REPLICATIONS, error));
    const double finished = outcome_total(&transient->outcome, RUNS_FINISHED);
    const double affordable = budget * finished / outcome_total(&transient->outcome, RUNS_COST);
    if (2 * finished < REPLICATIONS) {
        give_up(transient);
        return try_rare(transient, false, &done, error);
    }
    const double share = runs_needed(transient, affordable) / affordable;
    TRY(share > 0.5 || share * budget > LONG_RUNS ? try_rare(transient, share <= 0.5, &done, error)
                                                  : STATUS_OK);
    if (done) {
        return STATUS_OK;
    }
    transient->target->cost_limit = budget / 8;
    double runs = affordable;
    if (options->events == 0 && affordable > 2 * PILOT_RUNS) {
        TRY(run(transient, PILOT_RUNS, error));
        const double margin =
            transient->target->main ? MARGIN : 1; /* again, to be pinned at once */
        runs =
            runs_for_long_times(transient, margin * runs_needed(transient, affordable), affordable);
    }
    TRY(run(transient, runs, error));
    while (transient->target->main && runs < affordable &&
           !is_pinned(transient->value, options->tolerance) && options->events == 0) {
        runs = fmin(2 * runs, affordable);
        TRY(run(transient, runs, error));
    }
    if (has_finished(transient) && effect_of_rarest(transient, BADLY_SAMPLED, runs) >
                                       transient->value->value / ESTIMATE_LEAST_ERRORS) {
        estimate_withdraw(
            transient->value,
            "too few runs to have met the longest times; a larger --events allows more");
    }
    TRY(has_finished(transient) ? allow_for_survivors(transient, affordable, error) : STATUS_OK);
    if (!has_finished(transient)) {
        give_up(transient);
    }
    return STATUS_OK;
}

static enum status estimate_target(const struct model *model, struct target target,
                                   struct run_options options, struct value *value,
                                   struct result *result, struct error *error) {
    const struct metric_set none = {0};
    struct engine engine = {&fleet_whole_runs, model,   &none,
                            isa_best(),        &target, .sum_count = RUNS_SUMS};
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
    if (status == STATUS_OK && target.main) {
        result->replications = transient.outcome.design.events;
        result->events = (uint64_t)outcome_total(&transient.outcome, RUNS_FAILURES);
        result->time = outcome_total(&transient.outcome, RUNS_TOTAL);
    }
    arena_free(&transient.outcome.arena);
    return status;
}

static enum status solve_metric(const struct model *model, const struct metric *metric,
                                const struct run_options *options, bool seldom, struct value *value,
                                struct result *result, struct error *error) {
    struct target target = {.time = metric->time, .main = metric->main, .seldom = seldom};
    switch (metric->kind) {
    case METRIC_TIME_TO_STOP:
        target.observation = OBSERVE_FIRST_STOP;
        return options->method == METHOD_RARE
                   ? fleet_rare_time_to_stop(model, options, value, error)
                   : estimate_target(model, target, *options, value, result, error);
    case METRIC_AVAILABILITY_AT:
    case METRIC_RELIABILITY_AT:
        if (metric->time == 0) {
            *value = (struct value){VALUE_KNOWN, .value = 1, .low = 1, .high = 1};
            return STATUS_OK;
        }
        target.observation =
            metric->kind == METRIC_RELIABILITY_AT ? OBSERVE_NO_STOP : OBSERVE_SHARE_UP;
        return estimate_target(model, target, *options, value, result, error);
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
                             const struct run_options *options, bool seldom, struct result *result,
                             struct error *error) {
    for (size_t i = 0; i < metrics->count; i++) {
        TRY(solve_metric(model, &metrics->items[i], options, seldom, &result->values[i], result,
                         error));
    }
    return STATUS_OK;
}

enum status fleet_without_repairs(const struct model *model, const struct metric_set *metrics,
                                  const struct run_options *options, struct result *result,
                                  struct error *error) {
    size_t bytes = 0;
    if ((options->method != METHOD_AUTO && options->method != METHOD_EVENTS) ||
        options->intervals != INTERVALS_REPLICATIONS) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "without repairers there is no long run, only runs from all new; leave out "
                    "--method and --intervals");
    }
    TRY(fleet_sim_check_size(&model->fleet, &bytes, error));
    TRY(fleet_transients(model, metrics, options, false, result, error));
    result->kind = RESULT_ESTIMATE;
    result->pinned = true;
    snprintf(result->method, sizeof result->method, "next-event simulation from all new");
    for (size_t i = 0; i < metrics->count; i++) {
        if (metrics->items[i].main && !is_pinned(&result->values[i], options->tolerance)) {
            result->pinned = false;
            snprintf(result->reason, sizeof result->reason,
                     "%s is not pinned to %g %% after %zu runs; a larger --events allows more",
                     metrics->items[i].name, 100 * options->tolerance, result->replications);
        }
    }
    return STATUS_OK;
}
