#include "tests/calibration/checked_model.h"

#include "tests/support/load.h"
#include "tests/support/support.h"

void exam_open(struct exam *exam, const char *model, const char *settings, const char *metrics) {
    struct error error;
    *exam = (struct exam){0};
    assert_ok(load_source(model, &exam->source, &error), &error);
    assert_ok(load_sweep(settings, &exam->sweep, &error), &error);
    assert_ok(sweep_point(&exam->sweep, 0, &exam->sweep.arena, &exam->point, &error), &error);
    assert_ok(source_build(&exam->source, &exam->point, &exam->model, &error), &error);
    assert_ok(metric_set_build(&exam->model, metrics, &exam->metrics, &error), &error);
    assert_true(exam->metrics.count <= EXAM_MOST_METRICS);
}

void exam_close(struct exam *exam) {
    metric_set_free(&exam->metrics);
    model_free(&exam->model);
    sweep_free(&exam->sweep);
    source_free(&exam->source);
}

enum status exam_claim(const struct exam *exam, const double *values, uint64_t events,
                       struct claim_list *claims, struct error *error) {
    for (size_t i = 0; i < exam->metrics.count && exam->metrics.items[i].shown; i++) {
        const struct claim claim = {
            .point = exam->point,
            .metric = exam->metrics.items[i].name,
            .value = values[i],
            .length = {events > 0 ? LENGTH_EVENTS : LENGTH_NONE, (double)events},
        };
        TRY(claims_add(claims, claim, error));
    }
    return STATUS_OK;
}

enum status exam_check(const struct exam *exam, const struct claim_list *claims, uint64_t seed,
                       double alpha, struct check *check, struct error *error) {
    struct check_options options = {.solver = solver_defaults()};
    options.solver.run.seed = seed;
    options.solver.alpha = alpha;
    return check_claims(&exam->source, claims, &options, check, error);
}
