#include "sim/analysis/assess.h"

#include <math.h>

#include "sim/analysis/estimate.h"

enum {
    TERMS_IN_BATCH = 2
};

struct run {
    const struct engine *engine;
    const struct run_options *options;
    const struct warmup *warmup;
    const struct outcome *outcome;
};

static double half_width(const struct value *value) {
    return fmax(value->high - value->value, value->value - value->low);
}

/* The factor on the run's length that would pin the value. One that was never seen is taken to
 * have been just missed. */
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
    } else if (!run->outcome->design.regeneration && warmup_was_short(engine, run->outcome)) {
        found->doubt = "the run was still drifting after its warm-up";
        found->warmup_was_short = true;
    } else if (!run->outcome->design.regeneration &&
               warmup_left_runs_apart(engine, run->outcome, run->warmup)) {
        found->doubt = "chance settled the replications at different levels";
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
        .skewness = fmax(fmin(0.15, 2 / sqrt(terms)), from_distributions)};
}

static void estimate_all(const struct run *run, bool main_is_rare, struct result *result) {
    const struct engine *engine = run->engine;
    for (size_t i = 0; i < engine->metrics->count; i++) {
        result->values[i] =
            estimate(&engine->estimands[i], run->outcome, safeguards_for(run, i, main_is_rare),
                     run->options->confidence);
    }
}

/* What a run saw too rarely has its effect on the other values too, so they are estimated again. */
struct assessment assess(const struct experiment *experiment, const struct warmup *warmup,
                         const struct outcome *outcome, struct result *result) {
    const struct engine *engine = experiment->engine;
    const struct run run = {engine, experiment->options, warmup, outcome};
    struct assessment found = {0};
    double factor = 0;
    estimate_all(&run, false, result);
    for (size_t i = 0; i < engine->metrics->count; i++) {
        const struct metric *metric = &engine->metrics->items[i];
        const struct value *value = &result->values[i];
        const double own = fmax(shortfall(value, run.options->tolerance),
                                estimate_count_shortfall(&engine->estimands[i], outcome));
        if (metric->main && own > factor) {
            factor = own;
            found.worst = metric;
        }
        found.main_is_rare = found.main_is_rare || (metric->main && value->state == VALUE_RARE);
    }
    if (found.main_is_rare) {
        estimate_all(&run, true, result);
    }
    result->fault = find_doubt(&run, &found);
    found.needed = fmax(factor * (double)outcome->design.events,
                        fmax(engine->least_events, warmup->probes.least_events));
    result->pinned = factor <= 1 && !found.doubt;
    return found;
}
