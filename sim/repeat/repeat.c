/* Repeats someone else's experiment. Each run has its own stream and its own place in the outcome,
 * so the number of threads changes nothing. */
#include <math.h>
#include <string.h>

#include "sim/repeat/path.h"
#include "sim/sim.h"

struct repetition {
    const struct engine *engine;
    const struct path_type *path;
    const struct repeat_plan *plan;
    struct stream_key key;
    struct repeats *repeats;
    const struct stop *stop;
};

static const struct path_type *path_of(const struct model *model) {
    switch (model->kind) {
    case MODEL_FLEET:
        return &fleet_path;
    case MODEL_NETWORK:
        return &network_path;
    }
    UNREACHABLE();
}

static bool is_measured(const struct repetition *work, size_t index) {
    const struct metric *metric = &work->engine->metrics->items[index];
    const enum estimand_form form = work->engine->estimands[index].form;
    return metric->shown && (work->plan->length.kind == LENGTH_NONE
                                 ? metric_definition(metric->kind)->basis == FROM_NEW
                                 : form == ESTIMAND_RATIO || form == ESTIMAND_VARIANCE);
}

/* A mean over nobody is 0, as most programs print it. */
static double value_of(const struct estimand *estimand, const double *sums) {
    const double count = sums[estimand->denominator] > 0 ? sums[estimand->denominator] : INFINITY;
    const double mean = sums[estimand->numerator] / count;
    return estimand->form == ESTIMAND_VARIANCE
               ? fmax(0, sums[estimand->squares] / count - mean * mean)
               : estimand->offset + estimand->scale * fmin(mean, estimand->ceiling);
}

/* False if the run took too many events. */
static bool run_once(const struct repetition *work, void *group, size_t run, double *sums) {
    const struct engine *engine = work->engine;
    const bool from_new = work->plan->length.kind == LENGTH_NONE;
    struct stream_key key = work->key;
    double events_left = work->plan->most_events;
    key.replication = (uint32_t)run;
    if (!from_new) {
        work->path->start(group, key);
        if (work->plan->warmup.amount > 0) {
            work->path->run(group, work->plan->warmup, &events_left, sums);
        }
        memset(sums, 0, engine->sum_count * sizeof *sums);
        work->path->run(group, work->plan->length, &events_left, sums);
        work->repeats->times[run] = sums[SUM_TIME];
    }
    for (size_t i = 0; i < engine->metrics->count; i++) {
        double *values = work->repeats->values[i];
        if (values && from_new) {
            work->path->start(group, key);
            values[run] = work->path->observe(group, &engine->metrics->items[i], &events_left);
        } else if (values) {
            values[run] = value_of(&engine->estimands[i], sums);
            work->repeats->weights[i][run] = (float)sums[engine->estimands[i].denominator];
        }
    }
    return events_left >= 0;
}

static enum status run_all(const struct repetition *work, int threads, struct error *error) {
    const struct engine *engine = work->engine;
    bool opened = true;
    bool finished = true;
#pragma omp parallel num_threads(threads) reduction(&& : opened, finished)
    {
        struct arena arena = {0};
        void *group = engine->type->open(engine, &arena);
        double *sums = arena_array(&arena, engine->sum_count, sizeof *sums);
        opened = group && sums;
#pragma omp for schedule(dynamic, 16)
        for (size_t run = 0; run < work->plan->runs; run++) {
            finished = finished && opened && !stop_requested(work->stop) &&
                       run_once(work, group, run, sums);
        }
        arena_free(&arena);
    }
    work->repeats->runs = finished ? work->plan->runs : 0;
    return opened ? STATUS_OK : FAIL_MEMORY(error);
}

static enum status repeat(const struct repetition *work, int threads, struct error *error) {
    struct repeats *repeats = work->repeats;
    const size_t count = work->engine->metrics->count;
    repeats->values = arena_array(&repeats->arena, count, sizeof *repeats->values);
    repeats->times = arena_array(&repeats->arena, work->plan->runs, sizeof *repeats->times);
    repeats->weights = arena_array(&repeats->arena, count, sizeof *repeats->weights);
    bool allocated = repeats->values && repeats->weights && repeats->times;
    for (size_t i = 0; allocated && i < count; i++) {
        if (is_measured(work, i)) {
            repeats->values[i] = arena_array(&repeats->arena, work->plan->runs, sizeof(double));
            repeats->weights[i] = arena_array(&repeats->arena, work->plan->runs, sizeof(float));
            allocated = repeats->values[i] && repeats->weights[i];
        }
    }
    return allocated ? run_all(work, threads, error) : FAIL_MEMORY(error);
}

enum status sim_repeat(const struct model *model, const struct metric_set *metrics,
                       const struct run_options *options, const struct repeat_plan *plan,
                       struct repeats *repeats, struct error *error) {
    const struct run_options by_events = {.method = METHOD_EVENTS, .threads = 1};
    struct engine engine = {0};
    const struct repetition work = {&engine, path_of(model),
                                    plan,    {options->seed, model_fingerprint(model), 0, 0},
                                    repeats, options->stop};
    enum status status = engine_choose(model, metrics, &by_events, &engine, error);
    if (status == STATUS_OK) {
        status = repeat(&work, options->threads, error);
    }
    arena_free(&engine.arena);
    return status;
}
