#include "validate/check/point.h"

#include <math.h>
#include <string.h>

#include "validate/check/evidence.h"

/* Our run is this many times as long as the claim's, so its error adds 3 % to the claim's. */
#define TIMES_LONGER 16

struct point_state {
    struct model model;
    struct expectations expected;
    struct evidence *evidence; /* by group, as is `metric` */
    size_t *metric;
    struct arena arena;
};

static bool has_failures(const struct model *model) {
    switch (model->kind) {
    case MODEL_FLEET:
        return true;
    case MODEL_NETWORK:
        return false;
    }
    UNREACHABLE();
}

static enum status admit_group(const struct model *model, const struct claim_group *group,
                               size_t *line, struct error *error) {
    struct metric metric;
    *line = group->claims[0]->line;
    TRY(metric_parse(model, group->claims[0]->metric, &metric, error));
    for (size_t i = 0; !has_failures(model) && i < group->count; i++) {
        if (group->claims[i]->length.kind == LENGTH_FAILURES && !group->claims[i]->exact) {
            return FAIL(error, STATUS_BAD_INPUT,
                        "a network has no failures; give the run's length as events or time");
        }
    }
    return STATUS_OK;
}

enum status check_point_admit(const struct point_work *work, struct error *error) {
    const struct claim *first = work->groups[0].claims[0];
    struct model model;
    size_t line = first->line;
    enum status status = source_build(work->source, &first->point, &model, error);
    for (size_t i = 0; status == STATUS_OK && i < work->count; i++) {
        status = admit_group(&model, &work->groups[i], &line, error);
    }
    model_free(&model);
    if (status != STATUS_OK) {
        claims_locate(work->list, line, error);
    }
    return status;
}

static char *list_metrics(const struct point_work *work, struct arena *arena, bool *scatter) {
    size_t size = 0;
    for (size_t i = 0; i < work->count; i++) {
        size += strlen(work->groups[i].claims[0]->metric) + 1;
        *scatter = *scatter || !work->groups[i].claims[0]->exact;
    }
    char *list = arena_array(arena, size, 1);
    char *end = list;
    for (size_t i = 0; list && i < work->count; i++) {
        end = stpcpy(i > 0 ? stpcpy(end, ",") : end, work->groups[i].claims[0]->metric);
    }
    return list;
}

static enum status pool(const struct point_work *work, struct point_state *state,
                        struct error *error) {
    for (size_t i = 0; i < work->count; i++) {
        const struct claim_group *group = &work->groups[i];
        state->metric[i] = metric_set_find(&state->expected.metrics, group->claims[0]->metric);
        if (state->metric[i] == state->expected.metrics.count) {
            return FAIL(error, STATUS_BAD_INPUT, "unknown metric '%s'", group->claims[0]->metric);
        }
        state->evidence[i] = evidence_pool(group->claims, group->count, &state->expected.scales,
                                           work->options->solver.run.confidence);
    }
    return STATUS_OK;
}

/* The length at which our own error no longer matters, for the values that we must simulate. */
static double time_to_match(const struct point_work *work, const struct point_state *state) {
    double time = 0;
    for (size_t i = 0; i < work->count; i++) {
        const struct evidence *evidence = &state->evidence[i];
        const struct expectation *expected = &state->expected.items[state->metric[i]];
        const double error = fmax(evidence->se, evidence->unit / 4);
        if (expected->solver != SOLVER_SIM || evidence->basis == BASIS_NONE) {
            continue;
        }
        if (evidence->basis == BASIS_EXACT) {
            return INFINITY;
        }
        const double implied = expected->bounded || !expected->has_rate || evidence->se == 0
                                   ? 0
                                   : expected->variance_rate / (error * error);
        time = fmax(time, evidence->time > 0 ? evidence->time : implied);
    }
    return TIMES_LONGER * time;
}

static void weigh(const struct point_work *work, const struct point_state *state, size_t i) {
    const struct claim *first = work->groups[i].claims[0];
    const struct metric *metric = &state->expected.metrics.items[state->metric[i]];
    const struct criteria criteria = {work->miss, work->options->tolerance, metric->main,
                                      expect_is_steady(metric->kind), state->expected.scales};
    work->findings[i] = (struct finding){.point = first->point,
                                         .metric = first->metric,
                                         .share = metric_is_share(metric->kind),
                                         .claim = (size_t)(first - work->list->items)};
    evidence_weigh(&state->evidence[i], &state->expected.items[state->metric[i]], &criteria,
                   &work->findings[i]);
}

static enum status judge(const struct point_work *work, const struct solver_options *options,
                         struct point_state *state, struct error *error) {
    bool scatter = false;
    const char *metrics = list_metrics(work, &state->arena, &scatter);
    state->evidence = arena_array(&state->arena, work->count, sizeof *state->evidence);
    state->metric = arena_array(&state->arena, work->count, sizeof *state->metric);
    if (!metrics || !state->evidence || !state->metric) {
        return FAIL_MEMORY(error);
    }
    TRY(source_build(work->source, &work->groups[0].claims[0]->point, &state->model, error));
    TRY(expect_open(&state->model, metrics, scatter, options, &state->expected, error));
    TRY(pool(work, state, error));
    TRY(expect_sharpen(&state->model, time_to_match(work, state), options, &state->expected,
                       error));
    TRY(pool(work, state, error));
    evidence_imply_lengths(state->evidence, state->metric, work->count, &state->expected);
    for (size_t i = 0; i < work->count; i++) {
        weigh(work, state, i);
    }
    return STATUS_OK;
}

enum status check_point_judge(const struct point_work *work, int threads, struct error *error) {
    struct point_state state = {0};
    struct solver_options options = work->options->solver;
    options.run.threads = threads;
    options.run.progress = NULL;
    options.run.tolerance = solver_defaults().run.tolerance;
    options.run.confidence = solver_defaults().run.confidence;
    const enum status status = judge(work, &options, &state, error);
    expect_free(&state.expected);
    model_free(&state.model);
    arena_free(&state.arena);
    return status;
}
