#include "tests/validate/compare/validation.h"

#include "tests/support/load.h"

void sitting_open(struct sitting *sitting, const char *model, const char *settings,
                  const char *metrics) {
    static const bool all[SOLVER_COUNT] = {true, true, true};
    struct error *error = &sitting->error;
    *sitting = (struct sitting){.options = solver_defaults()};
    assert_ok(load_source(model, &sitting->source, error), error);
    assert_ok(load_sweep(settings, &sitting->sweep, error), error);
    assert_ok(batch_open(&sitting->source, &sitting->sweep, metrics, all, &sitting->batch, error),
              error);
}

void sitting_solve(struct sitting *sitting) {
    assert_ok(batch_solve(&sitting->batch, &sitting->options, &sitting->error), &sitting->error);
}

enum verdict sitting_judge(struct sitting *sitting) {
    assert_ok(batch_judge(&sitting->batch, &sitting->options, &sitting->error), &sitting->error);
    return sitting->batch.verdict;
}

struct value *sitting_value(struct sitting *sitting, enum solver solver, const char *metric) {
    struct job *job = sitting->batch.jobs;
    const size_t index = metric_set_find(&job->metrics, metric);
    assert_true(index < job->metrics.count);
    return &job->results[solver].values[index];
}

void sitting_close(struct sitting *sitting) {
    batch_free(&sitting->batch);
    sweep_free(&sitting->sweep);
    source_free(&sitting->source);
}
