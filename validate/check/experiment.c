#include "validate/check/experiment.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>

#define USUAL_RUNS 2000
#define FEWEST_RUNS 40    /* four times those that the tail is read from */
#define CHEAP_EVENTS 1e6  /* very short runs are repeated until they have taken this many */
#define START_EVENTS 100  /* what it costs to begin a run */
#define BUDGET_SHARE 0.1  /* of --max-events, for one experiment */
#define RUNG_SHARE 0.25   /* and for one of the short rungs of the ladder, */
#define RUNG_EVENTS 3e5   /* which as a rule takes no more events than this */
#define MOST_VALUES 2e7   /* kept, of all metrics */
#define NORMAL_HALF 1.349 /* the width of the middle half of a normal law */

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
 * the long-run value. */
static bool start_matters(const struct weighing *weighing) {
    const struct evidence *evidence = weighing->evidence;
    const struct limits limits = limits_by_length(weighing, evidence->time, weighing->miss / 2);
    const double chance = limits_quantile(weighing->miss / 2, INFINITY) * limits.se;
    return evidence->has_warmup && weighing->expected->has_rate && limits.shift[ABOVE] > chance;
}

/* A few repeats show what the start does. Where they alone can judge, they may use all of
 * --max-events. */
static bool afford_few(const struct experiments *experiments, struct weighing *weighing,
                       struct repeat_plan *plan) {
    const double events = likely_events(experiments->expected, plan);
    const double cost =
        FEWEST_RUNS * events * (weighing->start_matters ? BUDGET_SHARE : 1) / budget(experiments);
    const double wanted = weighing->start_matters ? INFINITY : CHEAP_EVENTS / events;
    weighing->too_costly = cost > 1 ? cost : 0;
    plan->runs = (size_t)fmax(FEWEST_RUNS, fmin((double)plan->runs, wanted));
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
    /* The waves of a crowd add up to nothing, and so may outlast any relaxation time. */
    const bool ample =
        expect_time(weighing->scales, stated) > 4 * warm.amount && weighing->scales->crowd == 0;
    plans[0].length = plans[1].length = evidence->length;
    plans[0].warmup = evidence->has_warmup && !ample ? stated : warm;
    plans[1].warmup = evidence->warmup > 0 ? stated : plans[1].warmup;
    if (afford(experiments, count, &plans[0])) {
        return evidence->has_warmup ? 1 : 1 + afford(experiments, count, &plans[1]);
    }
    if (!evidence->has_warmup) {
        plans[0] = plans[1];
        afford(experiments, count, &plans[0]);
    }
    weighing->start_matters = !ample && start_matters(weighing);
    const bool few = afford_few(experiments, weighing, plans);
    weighing->unrepeated = !(few && weighing->start_matters);
    return few;
}

/* The largest share of the sorted values that agree but for the rounding of their sums. */
static double most_tied(const double *values, size_t runs) {
    size_t most = 0;
    for (size_t first = 0, i = 1; i < runs; i++) {
        first = values[i] - values[first] > EXACT_TOLERANCE * fabs(values[i]) ? i : first;
        most = i > first && i - first >= most ? i - first + 1 : most;
    }
    return (double)most / (double)runs;
}

/* The least standard deviation of `kept` sorted values in a row. */
static double least_sd(const double *values, size_t runs, size_t kept) {
    const double middle = values[runs / 2];
    double sum = 0;
    double squares = 0;
    double least = INFINITY;
    for (size_t i = 0; i < runs; i++) {
        const double in = values[i] - middle;
        const double out = i >= kept ? values[i - kept] - middle : 0;
        sum += in - out;
        squares += in * in - out * out;
        least = i + 1 >= kept ? fmin(least, squares - sum * sum / (double)kept) : least;
    }
    return sqrt(fmax(0, least - EXACT_TOLERANCE * squares) / (double)kept);
}

/* The error of a ratio of totals is that of the mean of w (value - ratio) / mean w. */
static void pool_runs(const double *values, const float *weights, struct sample *sample) {
    double total = 0;
    double excess = 0;
    double squares = 0;
    for (size_t i = 0; i < sample->runs; i++) {
        total += (double)weights[i];
        excess += (double)weights[i] * (values[i] - sample->mean);
    }
    sample->pooled = sample->mean + (total > 0 ? excess / total : 0);
    for (size_t i = 0; total > 0 && i < sample->runs; i++) {
        squares += pow((double)weights[i] / total * (values[i] - sample->pooled), 2);
    }
    sample->pooled_sd = sqrt(squares * (double)sample->runs);
}

static struct sample summarize(double *values, const float *weights, size_t runs) {
    struct sample sample = {runs, values, .mean = gsl_stats_mean(values, 1, runs)};
    pool_runs(values, weights, &sample);
    gsl_sort(values, 1, runs);
    sample.sd = gsl_stats_sd_m(values, 1, runs, sample.mean);
    sample.skewness =
        sample.sd > 0 ? gsl_stats_skew_m_sd(values, 1, runs, sample.mean, sample.sd) : 0;
    sample.tied = most_tied(values, runs);
    sample.core = sample.tied > 0.5 ? 0 : sample.sd;
    for (size_t i = 0; i + runs / 2 < runs; i++) {
        sample.core = fmin(sample.core, (values[i + runs / 2] - values[i]) / NORMAL_HALF);
    }
    for (size_t i = 0; i < TRIMS; i++) {
        const size_t left_out = (size_t)(limits_trim(i) * (double)runs);
        sample.trimmed[i] =
            4 * left_out >= FEWEST_RUNS ? least_sd(values, runs, runs - left_out) : 0;
    }
    return sample;
}

/* `*samples` is by metric, and lasts as long as `repeats`. */
static enum status repeat(const struct experiments *experiments, const struct repeat_plan *plan,
                          size_t stream, struct repeats *repeats, struct sample **samples,
                          struct error *error) {
    const struct metric_set *metrics = &experiments->expected->metrics;
    struct run_options run = experiments->options->run;
    run.seed = ~(run.seed ^ OWN_STREAMS) + stream;
    TRY(solver_repeat(experiments->model, metrics, &run, plan, repeats, error));
    struct sample *all = arena_array(&repeats->arena, metrics->count, sizeof *all);
    const double time = gsl_stats_mean(repeats->times, 1, repeats->runs);
    for (size_t m = 0; all && repeats->runs > 0 && m < metrics->count; m++) {
        all[m] = repeats->values[m]
                     ? summarize(repeats->values[m], repeats->weights[m], repeats->runs)
                     : all[m];
        all[m].time = time;
    }
    *samples = all;
    return all ? STATUS_OK : FAIL_MEMORY(error);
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
        experiments->plans[experiments->count++] = *plan;
        TRY(repeat(experiments, plan, index, &experiments->repeats[index],
                   &experiments->samples[index], error));
    }
    *sample = experiments->samples[index][metric];
    return STATUS_OK;
}

static size_t rung_runs(const struct experiments *experiments, bool many, double events) {
    const double allowed = RUNG_SHARE * (double)experiments->options->run.max_events;
    const double wanted = many ? CHEAP_EVENTS : fmin(RUNG_EVENTS, LEAST_RUNS * events);
    return (size_t)fmax(FEWEST_RUNS, fmin(wanted, allowed) / events);
}

static enum status follow_ladder(struct experiments *experiments, struct error *error) {
    struct ladder *ladder = &experiments->ladder;
    struct repeat_plan plan = {.warmup = {LENGTH_EVENTS, ladder_events(ladder->simulated - 1)},
                               .length = {LENGTH_EVENTS, SHORTEST_RUN}};
    const double events = likely_events(experiments->expected, &plan);
    plan.runs = rung_runs(experiments, false, events);
    plan.most_events = 1000 * events;
    return repeat(experiments, &plan, MOST_EXPERIMENTS + LADDER_RUNGS, &experiments->warmed,
                  &ladder->warmed, error);
}

/* Up to the length at which the start is forgotten, or as far as the budget goes. That rung gives
 * the start of all longer runs, and the shortest of two or three replications are judged by their
 * tails, so these are repeated most. */
static enum status climb(struct experiments *experiments, bool few, struct error *error) {
    const struct time_scales *scales = &experiments->expected->scales;
    const double top = fmax(SHORTEST_RUN, expect_warm_time(scales) * scales->events);
    struct ladder *ladder = &experiments->ladder;
    for (size_t rung = 0; rung < LADDER_RUNGS && !ladder->settled; rung++) {
        struct repeat_plan plan = {.length = {LENGTH_EVENTS, ladder_events(rung)}};
        struct repeats *repeats = &experiments->rungs[rung];
        const double events = likely_events(experiments->expected, &plan);
        const bool tails = few && rung < LADDER_BELOW && rung + 2 >= LADDER_BELOW;
        plan.runs = rung_runs(experiments, tails || plan.length.amount >= top, events);
        plan.most_events = 1000 * events;
        if (2 * FEWEST_RUNS * events > budget(experiments)) {
            break;
        }
        TRY(repeat(experiments, &plan, MOST_EXPERIMENTS + rung, repeats, &ladder->samples[rung],
                   error));
        if (repeats->runs == 0) {
            break;
        }
        ladder->simulated++;
        ladder->settled = plan.length.amount >= top;
    }
    return ladder->simulated > 0 ? follow_ladder(experiments, error) : STATUS_OK;
}

enum status experiments_fit(struct experiments *experiments, struct evidence *evidence,
                            const size_t *metrics, size_t count, struct error *error) {
    const struct expectations *expected = experiments->expected;
    bool needed = false;
    bool few = false;
    for (size_t i = 0; i < count; i++) {
        const bool served =
            ladder_serves(&evidence[i], &expected->items[metrics[i]], &expected->scales);
        needed |= served;
        few |= served && evidence[i].runs < 4;
    }
    if (!needed) {
        return STATUS_OK;
    }
    if (experiments->ladder.simulated == 0) {
        TRY(climb(experiments, few, error));
    }
    TRY(evidence_imply_lengths(evidence, metrics, count, expected, error));
    return ladder_fit(&experiments->ladder, evidence, metrics, count, expected, error);
}

enum status experiments_sample(struct experiments *experiments, size_t metric,
                               struct weighing *weighing, struct error *error) {
    struct repeat_plan plans[COUNT_OF(weighing->samples)] = {0};
    if (ladder_serves(weighing->evidence, weighing->expected, weighing->scales)) {
        weighing->ladder = &experiments->ladder;
        weighing->metric = metric;
        return STATUS_OK;
    }
    const size_t count = make_plans(experiments, weighing, plans);
    if (weighing->unrepeated) {
        return count > 0 ? take(experiments, plans, metric, &weighing->probe, error) : STATUS_OK;
    }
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
    for (size_t i = 0; i < LADDER_RUNGS; i++) {
        arena_free(&experiments->rungs[i].arena);
    }
    arena_free(&experiments->warmed.arena);
}
