#include "tests/validate/compare/validation.h"

#include "tests/support/load.h"

void validation_open(struct validation_case *example, const char *model, const char *settings,
                     const char *metrics) {
    static const bool all[SOLVER_COUNT] = {true, true, true};
    struct error *error = &example->error;
    *example = (struct validation_case){.options = solver_defaults()};
    assert_ok(load_source(model, &example->source, error), error);
    assert_ok(load_sweep(settings, &example->sweep, error), error);
    assert_ok(batch_open(&example->source, &example->sweep, metrics, all, &example->batch, error),
              error);
}

void validation_solve(struct validation_case *example) {
    assert_ok(batch_solve(&example->batch, &example->options, &example->error), &example->error);
}

enum verdict validation_judge(struct validation_case *example) {
    assert_ok(
        batch_judge(&example->batch, example->options.alpha, &example->validation, &example->error),
        &example->error);
    return example->validation.verdict;
}

struct value *validation_value(struct validation_case *example, enum solver solver,
                               const char *metric) {
    struct job *job = example->batch.jobs;
    const size_t index = metric_set_find(&job->metrics, metric);
    assert_true(index < job->metrics.count);
    return &job->results[solver].values[index];
}

void validation_close(struct validation_case *example) {
    batch_free(&example->batch);
    sweep_free(&example->sweep);
    source_free(&example->source);
}
