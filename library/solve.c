#include "library/call.h"

#include <math.h>

#include "library/handle.h"
#include "solve/views.h"

struct solution {
    struct model model;
    struct metric_set metrics;
    struct result result;
};

static enum status find_answer(const trivet_model *model, const char *name, bool exact_only,
                               struct solution *solution, struct error *error) {
    const struct solver_options options = solver_defaults();
    struct metric metric;
    enum solver chosen = SOLVER_SIM;
    TRY(source_build(model->source, &model->overrides, &solution->model, error));
    TRY(metric_parse(&solution->model, name, &metric, error));
    TRY(metric_set_build(&solution->model, name, &solution->metrics, error));
    if (exact_only) {
        return view_exact(&solution->model, &solution->metrics, &options, &solution->result, error);
    }
    return solver_run_best(&solution->model, &solution->metrics, &options, &solution->result,
                           &chosen, error);
}

static enum status check_answer(const struct result *result, const char *name, bool exact_only,
                                struct error *error) {
    const struct value *value = &result->values[0];
    if (result->no_long_run) {
        return FAIL(error, STATUS_NO_LONG_RUN, "no long run: %s", result->reason);
    }
    if (value->state == VALUE_UNDEFINED) {
        return FAIL(error, STATUS_UNSUPPORTED, "%s does not exist in this model", name);
    }
    if (exact_only && (result->kind != RESULT_EXACT || value->state != VALUE_KNOWN)) {
        return FAIL(error, STATUS_UNSUPPORTED,
                    "no solver gives %s exactly; pass `half_width` to accept an estimate", name);
    }
    if (value->state != VALUE_KNOWN || result->kind == RESULT_APPROXIMATE) {
        return FAIL(error, STATUS_UNSUPPORTED, "no solver can vouch for a value of %s: %s", name,
                    value->note && value->state != VALUE_KNOWN ? value->note
                    : result->reason[0]                        ? result->reason
                                        : "the simulation saw it too rarely");
    }
    return STATUS_OK;
}

trivet_status trivet_solve(const trivet_model *model, const char *metric, double *value,
                           double *half_width, trivet_message *message) {
    struct call call;
    struct solution solution = {0};
    double found = NAN;
    double width = NAN;
    enum status status = call_begin(&call, model && metric && value);
    if (status == STATUS_OK) {
        status = find_answer(model, metric, !half_width, &solution, &call.error);
    }
    if (status == STATUS_OK) {
        status = check_answer(&solution.result, metric, !half_width, &call.error);
    }
    if (status == STATUS_OK) {
        const struct value *answer = &solution.result.values[0];
        found = answer->value;
        width = solution.result.kind == RESULT_EXACT
                    ? 0
                    : fmax(answer->high - found, found - answer->low);
    }
    if (value) {
        *value = found;
    }
    if (half_width) {
        *half_width = width;
    }
    result_free(&solution.result);
    metric_set_free(&solution.metrics);
    model_free(&solution.model);
    return call_end(&call, status, message);
}
