#include "tests/calibration/checked_model.h"

#include "tests/support/load.h"
#include "tests/support/support.h"

void checked_model_open(struct checked_model *checked, const char *model, const char *settings,
                        const char *metrics) {
    struct error error;
    *checked = (struct checked_model){0};
    assert_ok(load_source(model, &checked->source, &error), &error);
    assert_ok(load_sweep(settings, &checked->sweep, &error), &error);
    assert_ok(sweep_point(&checked->sweep, 0, &checked->sweep.arena, &checked->point, &error),
              &error);
    assert_ok(source_build(&checked->source, &checked->point, &checked->model, &error), &error);
    assert_ok(metric_set_build(&checked->model, metrics, &checked->metrics, &error), &error);
    assert_true(checked->metrics.count <= CHECKED_MOST_METRICS);
}

void checked_model_close(struct checked_model *checked) {
    metric_set_free(&checked->metrics);
    model_free(&checked->model);
    sweep_free(&checked->sweep);
    source_free(&checked->source);
}

enum status checked_model_claim(const struct checked_model *checked, const double *values,
                                uint64_t events, struct claim_list *claims, struct error *error) {
    for (size_t i = 0; i < checked->metrics.count && checked->metrics.items[i].shown; i++) {
        const struct claim claim = {
            .point = checked->point,
            .metric = checked->metrics.items[i].name,
            .value = values[i],
            .length = {events > 0 ? LENGTH_EVENTS : LENGTH_NONE, (double)events},
        };
        TRY(claims_add(claims, claim, error));
    }
    return STATUS_OK;
}

enum status checked_model_check(const struct checked_model *checked,
                                const struct claim_list *claims, uint64_t seed, double alpha,
                                struct check *check, struct error *error) {
    struct check_options options = {.solver = solver_defaults()};
    options.solver.run.seed = seed;
    options.solver.alpha = alpha;
    return check_claims(&checked->source, claims, &options, check, error);
}
