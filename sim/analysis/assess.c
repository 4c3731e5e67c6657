#include "sim/analysis/assess.h"

#include <float.h>
#include <math.h>

#include "sim/analysis/estimate.h"
#include "sim/analysis/rare_visits.h"

enum {
    TERMS_IN_BATCH = 2
};

static const char PILING_UP[] = "visits that others hold up were still piling up after the warm-up";

struct run {
    const struct engine *engine;
    const struct run_options *options;
    const struct warmup *warmup;
    const struct outcome *outcome;
    struct visit_errors visits;
};

static double half_width(const struct value *value) {
    return fmax(value->high - value->value, value->value - value->low);
}

/* The square of the factor by which the value's error is too large. One that was never seen is
 * taken to have been just missed. */
static double shortfall(const struct value *value, double tolerance) {
    switch (value->state) {
    case VALUE_RARE: {
        const double relative = value->value > 0 ? value->se / value->value : 0.5;
        return fmax(2, pow(relative * fmax(2 / tolerance, 1.5 * ESTIMATE_LEAST_ERRORS), 2));
    }
    case VALUE_KNOWN:
        return value->se == 0 ? 0 : pow(half_width(value) / (tolerance * fabs(value->value)), 2);
    case VALUE_ABSENT:
    case VALUE_UNDEFINED:
        return 0;
    }
    UNREACHABLE();
}

static enum run_fault find_doubt(const struct run *run, struct assessment *found) {
    const struct engine *engine = run->engine;
    enum run_fault fault = RUN_UNSETTLED;
    if (!run->warmup->settled) {
        found->doubt = "the warm-up did not end";
    } else if (run->warmup->probes.apart) {
        found->doubt = "runs from a congested start do not meet those from the model's own";
    } else if ((double)run->outcome->design.events < run->warmup->probes.least_events) {
        found->doubt = "the model can stay congested for long, and the run is too short to tell "
                       "how often it does";
        fault = RUN_TOO_SHORT;
    } else if ((double)run->outcome->design.events < engine->least_events) {
        found->doubt = "the run is too short to have met the longest times";
        fault = RUN_TOO_SHORT;
    } else if (!run->outcome->design.regeneration && visits_pile_up(engine, run->outcome)) {
        found->doubt = PILING_UP;
        found->warmup_was_short = true;
    } else if (!run->outcome->design.regeneration && warmup_was_short(engine, run->outcome)) {
        found->doubt = "the run was still drifting after its warm-up";
        found->warmup_was_short = true;
    } else if (!run->outcome->design.regeneration &&
               warmup_left_runs_apart(engine, run->outcome, run->warmup)) {
        found->doubt = found->for_rare_visits
                           ? PILING_UP
                           : "chance settled the replications at different levels";
        found->warmup_was_short = true;
    }
    return found->doubt ? fault : RUN_SOUND;
}

/* The skewness that a run may have without showing it. A mean of n independent exponential terms
 * has skewness 2 / sqrt(n), and a batch of the pilot's size holds TERMS_IN_BATCH such terms. The
 * distributions alone give 0.1 in a run of `least_events`, and queueing adds to that. */
static struct safeguards safeguards_for(const struct run *run, size_t index, bool main_is_rare) {
    const struct engine *engine = run->engine;
    const struct design *design = &run->outcome->design;
    const double events = (double)design->events;
    const double batch_size = (double)run->warmup->batch_size;
    const double terms = (double)design->replications + TERMS_IN_BATCH * events / batch_size;
    const double from_distributions = 0.15 * sqrt(fmin(1, engine->least_events / events));
    const double episode = batch_size / 4 / events;
    const double spell = probe_spell_effect(&run->warmup->probes, &engine->estimands[index],
                                            run->outcome, main_is_rare);
    return (struct safeguards){
        .unseen = engine->metrics->items[index].main ? episode : 0,
        .missed = fmax(main_is_rare ? episode : 0, ESTIMATE_UNMET_EPISODES * spell),
        .skewness = fmax(fmin(0.15, 2 / sqrt(terms)), from_distributions),
        .visit_share = run->visits.share,
        .visit_sum = visits_error_of(&run->visits, &engine->estimands[index])};
}

static void estimate_all(const struct run *run, bool main_is_rare, struct result *result) {
    const struct engine *engine = run->engine;
    for (size_t i = 0; i < engine->metrics->count; i++) {
        result->values[i] =
            estimate(&engine->estimands[i], run->outcome, safeguards_for(run, i, main_is_rare),
                     run->options->confidence);
    }
}

/* Of the value's squared error. The rest allows for episodes that the run may not have met. */
static double sampling_share(const struct run *run, size_t index, const struct value *value) {
    struct estimand estimand = run->engine->estimands[index];
    struct safeguards safeguards = safeguards_for(run, index, false);
    estimand.stall = (struct added_sums){0};
    safeguards.missed = 0;
    safeguards.unseen = fmin(safeguards.unseen, DBL_MIN);
    const double se = estimate(&estimand, run->outcome, safeguards, run->options->confidence).se;
    return se > 0 || value->value != estimand.offset ? fmin(1, pow(se / value->se, 2)) : 1;
}

/* In a run f times as long, the sampling error falls by sqrt(f) and that of one episode by f. This
 * solves shortfall x (share / f + (1 - share) / f^2) = 1. */
static double growth_to_pin(double shortfall, double share) {
    const double half = shortfall * share / 2;
    return half + hypot(half, sqrt(shortfall * (1 - share)));
}

/* The factor on the run's length that would pin a value whose error is mostly from rare visits;
 * otherwise 0. */
static double growth_for_visits(const struct run *run, size_t index, const struct value *value) {
    const double excess = shortfall(value, run->options->tolerance);
    if (run->visits.share == 0 || excess <= 1) {
        return 0;
    }
    struct safeguards safeguards = safeguards_for(run, index, false);
    safeguards.visit_share = safeguards.visit_sum = 0;
    const struct value without = estimate(&run->engine->estimands[index], run->outcome, safeguards,
                                          run->options->confidence);
    return value->se > M_SQRT2 * without.se
               ? fmax(shortfall(&without, run->options->tolerance),
                      fmin(run->visits.until_seen, excess * run->visits.until_falling))
               : 0;
}

/* Returns the factor on the run's length that would pin the main metrics. */
static double find_worst(const struct run *run, const struct result *result,
                         struct assessment *found) {
    double factor = 0;
    for (size_t i = 0; i < run->engine->metrics->count; i++) {
        const struct metric *metric = &run->engine->metrics->items[i];
        const struct value *value = &result->values[i];
        if (!metric->main) {
            continue;
        }
        const double excess = shortfall(value, run->options->tolerance);
        const double share = excess > 1 && isfinite(excess) ? sampling_share(run, i, value) : 1;
        const double for_visits = growth_for_visits(run, i, value);
        const double to_pin = for_visits > 0 ? for_visits
                              : share < 1    ? growth_to_pin(excess, share)
                                             : excess;
        const double own =
            fmax(to_pin, estimate_count_shortfall(&run->engine->estimands[i], run->outcome));
        if (own > factor) {
            factor = own;
            found->worst = metric;
            found->for_rare_visits = own == for_visits;
            found->for_unmet_episodes = own == to_pin && 2 * share * excess < own;
        }
        found->main_is_rare = found->main_is_rare || value->state == VALUE_RARE;
    }
    return factor;
}

/* What a run saw too rarely has its effect on the other values too, so they are estimated again. */
struct assessment assess(const struct experiment *experiment, const struct warmup *warmup,
                         const struct outcome *outcome, struct result *result) {
    const struct engine *engine = experiment->engine;
    const struct run run = {engine, experiment->options, warmup, outcome,
                            visits_errors(engine, outcome)};
    struct assessment found = {0};
    estimate_all(&run, false, result);
    const double factor = find_worst(&run, result, &found);
    if (found.main_is_rare) {
        estimate_all(&run, true, result);
    }
    result->fault = find_doubt(&run, &found);
    found.needed = fmax(factor * (double)outcome->design.events,
                        fmax(engine->least_events, warmup->probes.least_events));
    result->pinned = factor <= 1 && !found.doubt;
    return found;
}
