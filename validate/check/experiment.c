#include "validate/check/experiment.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

#define USUAL_RUNS 2000
#define LEAST_RUNS 400
#define FEWEST_RUNS 40   /* four times those that the tail is read from */
#define CHEAP_EVENTS 1e6 /* very short runs are repeated until they have taken this many */
#define START_EVENTS 100 /* what it costs to begin a run */
#define BUDGET_SHARE 0.1 /* of --max-events, for one experiment */
#define MOST_VALUES 2e7  /* kept, of all metrics */

static bool same_length(struct run_length a, struct run_length b) {
    return a.kind == b.kind && a.amount == b.amount;
}

static double budget(const struct experiments *experiments) {
    return BUDGET_SHARE * (double)experiments->options->run.max_events;
}

/* Of one run. That from all new lasts until the latest of those metrics is known. */
static double likely_events(const struct expectations *expected, const struct repeat_plan *plan) {
    const struct time_scales *scales = &expected->scales;
    double time = expect_time(scales, plan->warmup) + expect_time(scales, plan->length);
    for (size_t i = 0; plan->length.kind == LENGTH_NONE && i < expected->metrics.count; i++) {
        const struct expectation *item = &expected->items[i];
        time += item->steady  ? 0
                : item->share ? expected->metrics.items[i].time
                              : item->value.value;
    }
    return START_EVENTS + scales->population + time * scales->events;
}

/* The mean of the repeats must be far sharper than that of the claims. False if too few fit. */
static bool afford(const struct experiments *experiments, double claims, struct repeat_plan *plan) {
    const double events = likely_events(experiments->expected, plan);
    const double wanted = fmax(fmax(USUAL_RUNS, 16 * claims), CHEAP_EVENTS / events);
    const double kept = MOST_VALUES / (double)experiments->expected->metrics.count;
    plan->runs = (size_t)fmin(fmin(wanted, kept), budget(experiments) / events);
    plan->most_events = 1000 * events;
    return plan->runs >= LEAST_RUNS;
}

/* Where the start outweighs chance, the limits from a length take in both what such runs give and
 * the long-run value. A few repeats tell them apart, and may use all of --max-events. */
static bool afford_few(const struct experiments *experiments, struct weighing *weighing,
                       struct repeat_plan *plan) {
    const struct evidence *evidence = weighing->evidence;
    const struct limits limits = limits_by_length(weighing, evidence->time, weighing->miss / 2);
    const double chance = limits_quantile(weighing->miss / 2, INFINITY) * limits.se;
    if (!evidence->has_warmup || !weighing->expected->has_rate || limits.shift[ABOVE] <= chance) {
        return false;
    }
    const double cost = FEWEST_RUNS * likely_events(experiments->expected, plan) /
                        (double)experiments->options->run.max_events;
    weighing->too_costly = cost > 1 ? cost : 0;
    plan->runs = plan->runs > FEWEST_RUNS ? plan->runs : FEWEST_RUNS;
    return cost <= 1;
}

/* Returns how many experiments the evidence may come from, or 0 if none is to be repeated. */
static size_t make_plans(const struct experiments *experiments, struct weighing *weighing,
                         struct repeat_plan *plans) {
    const struct evidence *evidence = weighing->evidence;
    if (evidence->basis == BASIS_EXACT || evidence->basis == BASIS_NONE) {
        return 0;
    }
    if (!weighing->expected->steady) {
        return evidence->runs > 0 && afford(experiments, evidence->runs, plans);
    }
    const double count = (double)evidence->count;
    if (evidence->time == 0 || limits_run_is_long(experiments->expected, evidence->time / count)) {
        return 0;
    }
    const struct run_length warm = {LENGTH_TIME, expect_warm_time(weighing->scales)};
    const struct run_length stated = {evidence->length.kind, evidence->warmup};
    const bool ample = expect_time(weighing->scales, stated) > 4 * warm.amount;
    plans[0].length = plans[1].length = evidence->length;
    plans[0].warmup = evidence->has_warmup && !ample ? stated : warm;
    if (!afford(experiments, count, &plans[0])) {
        return !ample && afford_few(experiments, weighing, plans);
    }
    return evidence->has_warmup ? 1 : 1 + afford(experiments, count, &plans[1]);
}

static struct sample summarize(double *values, size_t runs) {
    gsl_sort(values, 1, runs);
    struct sample sample = {runs, values, .mean = gsl_stats_mean(values, 1, runs)};
    sample.sd = gsl_stats_sd_m(values, 1, runs, sample.mean);
    sample.skewness =
        sample.sd > 0 ? gsl_stats_skew_m_sd(values, 1, runs, sample.mean, sample.sd) : 0;
    return sample;
}

static enum status add(struct experiments *experiments, const struct repeat_plan *plan,
                       struct error *error) {
    const struct metric_set *metrics = &experiments->expected->metrics;
    const size_t index = experiments->count++;
    struct repeats *repeats = &experiments->repeats[index];
    struct run_options run = experiments->options->run;
    run.seed = ~(run.seed ^ OWN_STREAMS) + index;
    experiments->plans[index] = *plan;
    TRY(solver_repeat(experiments->model, metrics, &run, plan, repeats, error));
    struct sample *samples = arena_array(&repeats->arena, metrics->count, sizeof *samples);
    const double time = gsl_stats_mean(repeats->times, 1, repeats->runs);
    for (size_t m = 0; samples && repeats->runs > 0 && m < metrics->count; m++) {
        samples[m] = repeats->values[m] ? summarize(repeats->values[m], repeats->runs) : samples[m];
        samples[m].time = time;
    }
    experiments->samples[index] = samples;
    return samples ? STATUS_OK : FAIL_MEMORY(error);
}

static size_t find(const struct experiments *experiments, const struct repeat_plan *plan) {
    size_t i = 0;
    while (i < experiments->count && !(same_length(experiments->plans[i].length, plan->length) &&
                                       same_length(experiments->plans[i].warmup, plan->warmup))) {
        i++;
    }
    return i;
}

/* Leaves the sample without runs when there is no room for one more experiment. */
static enum status take(struct experiments *experiments, const struct repeat_plan *plan,
                        size_t metric, struct sample *sample, struct error *error) {
    const size_t index = find(experiments, plan);
    if (index == MOST_EXPERIMENTS) {
        return STATUS_OK;
    }
    if (index == experiments->count) {
        TRY(add(experiments, plan, error));
    }
    *sample = experiments->samples[index][metric];
    return STATUS_OK;
}

static bool may_be_short(const struct weighing *weighing) {
    const struct evidence *evidence = weighing->evidence;
    const bool cold = evidence->runs > 0 && !(evidence->has_warmup && evidence->warmup > 0);
    const bool few = limits_least_runs(evidence) < 4 && limits_shortest_is_settled(weighing);
    return weighing->expected->steady && weighing->scales->known && evidence->time == 0 &&
           evidence->se > 0 && (cold || few);
}

enum status experiments_sample(struct experiments *experiments, size_t metric,
                               struct weighing *weighing, struct error *error) {
    struct repeat_plan plans[COUNT_OF(weighing->samples)] = {0};
    if (may_be_short(weighing)) {
        const double events = ceil(SHORTEST_RUN / limits_least_runs(weighing->evidence));
        plans->length = (struct run_length){LENGTH_EVENTS, events};
        return afford(experiments, 1, plans)
                   ? take(experiments, plans, metric, &weighing->shortest, error)
                   : STATUS_OK;
    }
    const size_t count = make_plans(experiments, weighing, plans);
    for (size_t i = 0; i < count; i++) {
        TRY(take(experiments, &plans[i], metric, &weighing->samples[i], error));
        if (weighing->samples[i].runs == 0) {
            return STATUS_OK;
        }
    }
    weighing->sample_count = count;
    return STATUS_OK;
}

void experiments_free(struct experiments *experiments) {
    for (size_t i = 0; i < experiments->count; i++) {
        arena_free(&experiments->repeats[i].arena);
    }
}
