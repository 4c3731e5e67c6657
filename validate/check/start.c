/* What the model's start adds to a run, where theory understates it.
 *
 * The relaxation time is that of small swings. A queue that starts far from its mean moves at a
 * fixed speed, and so takes longer, and a crowd may pile up where the long run has none. A few runs
 * from the start show both. */
#include <gsl/gsl_statistics_double.h>
#include <math.h>

#include "validate/check/expect.h"

#define RUNS 16
#define SURE 4          /* standard errors */
#define MOST_EVENTS 2e7 /* of one set of runs */

struct start_probe {
    const struct model *model;
    const struct solver_options *options;
    struct expectations *expected;
};

/* Gives no runs where they cost too much. */
static enum status run(const struct start_probe *probe, double warmup, double length,
                       struct repeats *repeats, struct error *error) {
    const struct time_scales *scales = &probe->expected->scales;
    const double events = 1 + scales->population + (warmup + length) * scales->events;
    const struct repeat_plan plan = {
        {LENGTH_TIME, warmup}, {LENGTH_TIME, length}, RUNS, 1000 * events};
    struct run_options options = probe->options->run;
    options.seed = (options.seed ^ OWN_STREAMS) - 1;
    return RUNS * events > MOST_EVENTS ? STATUS_OK
                                       : solver_repeat(probe->model, &probe->expected->metrics,
                                                       &options, &plan, repeats, error);
}

/* How far the runs surely are from the long-run value. */
static double offset_of(const struct expectation *item, const double *values, double length) {
    if (!values || !item->has_rate || item->value.state != VALUE_KNOWN) {
        return 0;
    }
    const double sd = fmax(gsl_stats_sd(values, 1, RUNS), sqrt(item->variance_rate / length));
    return fabs(gsl_stats_mean(values, 1, RUNS) - item->value.value) -
           SURE * hypot(sd / sqrt(RUNS), item->value.se);
}

/* From two to four relaxation times, under a quarter of the start should be left on average. Of a
 * count that has more left, returns its reach in standard deviations, at least 1; else 0. */
static double slow_reach(const struct expectations *expected, const struct repeats *repeats,
                         double length) {
    double most = 0;
    for (size_t i = 0; repeats->runs > 0 && i < expected->metrics.count; i++) {
        const struct expectation *item = &expected->items[i];
        if (expect_is_main_count(&expected->metrics.items[i]) &&
            offset_of(item, repeats->values[i], length) > item->reach / 4) {
            most = fmax(most, fmax(1, item->reach / sqrt(item->variance_rate / length)));
        }
    }
    return most;
}

/* At a fixed speed, the start then lasts under four relaxation times, and adds under twice
 * reach x that time to a run's total. Where it outlasts the runs that we can afford, its speed is
 * that of small swings: a standard deviation in a relaxation time. */
static enum status lengthen(const struct start_probe *probe, struct error *error) {
    double *relaxation = &probe->expected->scales.relaxation_time;
    enum status status = STATUS_OK;
    double by_theory = 0;
    for (double reach = 1; reach > 0;) {
        const double time = 2 * *relaxation;
        struct repeats repeats = {0};
        status = run(probe, time, time, &repeats, error);
        reach = status == STATUS_OK ? slow_reach(probe->expected, &repeats, time) : 0;
        by_theory = by_theory > 0 || !isfinite(reach) ? by_theory : *relaxation * reach / 4;
        *relaxation = reach > 0 ? time : fmax(*relaxation, repeats.runs == 0 ? by_theory : 0);
        arena_free(&repeats.arena);
    }
    return status;
}

enum status expect_try_start(const struct model *model, const struct solver_options *options,
                             struct expectations *expected, struct error *error) {
    const struct start_probe probe = {model, options, expected};
    const struct time_scales *scales = &expected->scales;
    if (!scales->known || !(scales->relaxation_time > 0)) {
        return STATUS_OK;
    }
    TRY(lengthen(&probe, error));
    const double length = 4 * scales->relaxation_time;
    struct repeats repeats = {0};
    const enum status status = run(&probe, 0, length, &repeats, error);
    for (size_t i = 0; status == STATUS_OK && repeats.runs > 0 && i < expected->metrics.count;
         i++) {
        struct expectation *item = &expected->items[i];
        const double total = length * offset_of(item, repeats.values[i], length);
        item->reach = fmax(item->reach, total / scales->relaxation_time);
    }
    arena_free(&repeats.arena);
    return status;
}
