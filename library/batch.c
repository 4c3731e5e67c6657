/* `solve` and `validate`. */
#include <math.h>

#include "base/option.h"
#include "library/result.h"
#include "output/batch/batch.h"
#include "validate/compare/ladder.h"

#define SOLVING_OPTIONS                                                                            \
    "set", "metrics", "seed", "threads", "events", "max-events", "tolerance", "confidence",        \
        "alpha", "method", "dt", "intervals", "max-states"

struct work {
    struct batch batch;
    struct validation validation; /* its batch is NULL after `solve` */
};

static trivet_quality quality_of_known(const struct result *result) {
    switch (result->kind) {
    case RESULT_UNSUPPORTED:
        return TRIVET_UNSUPPORTED;
    case RESULT_EXACT:
        return TRIVET_EXACT;
    case RESULT_APPROXIMATE:
        return TRIVET_APPROXIMATE;
    case RESULT_ESTIMATE:
        return TRIVET_ESTIMATE;
    }
    UNREACHABLE();
}

static trivet_quality quality_of(const struct result *result, const struct value *value) {
    switch (value->state) {
    case VALUE_ABSENT:
        return result->no_long_run ? TRIVET_NO_LONG_RUN : TRIVET_UNSUPPORTED;
    case VALUE_UNDEFINED:
        return TRIVET_UNDEFINED;
    case VALUE_RARE:
        return TRIVET_RARE;
    case VALUE_KNOWN:
        return quality_of_known(result);
    }
    UNREACHABLE();
}

static void fill_value(const struct result *result, size_t metric, trivet_value *into) {
    const struct value *value = &result->values[metric];
    into->quality = quality_of(result, value);
    into->value = into->quality <= TRIVET_RARE ? value->value : NAN;
    into->low = into->high = into->quality == TRIVET_EXACT ? value->value : NAN;
    if (into->quality == TRIVET_ESTIMATE) {
        into->low = value->low;
        into->high = value->high;
    }
    into->reason = value->note                         ? value->note
                   : into->quality == TRIVET_UNDEFINED ? "it does not exist in this model"
                   : into->quality == TRIVET_EXACT     ? ""
                                                       : result->reason;
}

static enum status list_job(trivet_result *result, const struct job *job, size_t point,
                            struct error *error) {
    const char *settings = result_describe(result, &job->point);
    for (size_t i = 0; i < job->metrics.count && job->metrics.items[i].shown; i++) {
        for (enum solver solver = SOLVER_MARKOV; solver < SOLVER_COUNT; solver++) {
            if (job->wanted[solver]) {
                trivet_value *value = &result->values[result->value_count++];
                *value = (trivet_value){point, settings, job->metrics.items[i].name,
                                        .solver = solver_names[solver]};
                fill_value(&job->results[solver], i, value);
            }
        }
    }
    return settings ? STATUS_OK : FAIL_MEMORY(error);
}

/* The rungs of a ladder are other models, so their values are left out. */
static enum status list_values(trivet_result *result, const struct batch *batch,
                               struct error *error) {
    size_t room = 0;
    for (const struct job *job = batch->jobs; job < batch->jobs + batch->count; job++) {
        for (enum solver solver = SOLVER_MARKOV; solver < SOLVER_COUNT; solver++) {
            room += job->wanted[solver] ? job->metrics.count : 0;
        }
    }
    result->values = arena_array(&result->arena, room, sizeof *result->values);
    if (!result->values) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0, point = 0; i < batch->count; i++) {
        if (!batch->jobs[i].rung) {
            TRY(list_job(result, &batch->jobs[i], point++, error));
        }
    }
    return STATUS_OK;
}

static enum status solve_batch(trivet_result *result, const bool *wanted, struct error *error) {
    struct batch *batch = &((struct work *)result->work)->batch;
    const struct request *request = &result->request;
    TRY(batch_open(result->model.source, &result->sweep, request_value(request, "metrics"), wanted,
                   batch, error));
    if (request_value(request, "simplify")) {
        TRY(ladder_insert(batch, &request->solver, error));
    }
    TRY(batch_solve(batch, &request->solver, error));
    return list_values(result, batch, error);
}

static enum status solve(trivet_result *result, struct command_input input, struct call *call) {
    (void)input;
    const struct work *work = result->work;
    struct request *request = &result->request;
    const struct run_options *run = &request->solver.run;
    TRY(request_read_run(request, &call->error));
    const bool simulates = run->method != METHOD_AUTO || run->intervals != INTERVALS_REPLICATIONS;
    int solver = simulates ? SOLVER_SIM : SOLVER_COUNT;
    TRY(option_word("solver", request_value(request, "solver"), solver_names, &solver,
                    &call->error));
    bool wanted[SOLVER_COUNT + 1] = {false};
    wanted[solver] = true;
    TRY(solve_batch(result, wanted, &call->error));
    const bool named = request_value(request, "metrics");
    if (!batch_is_whole(&work->batch, &request->solver, named, &call->error)) {
        call->verdict = VERDICT_INCONCLUSIVE;
    }
    return STATUS_OK;
}

/* Gives the reason of the first point that has the whole batch's verdict. */
static void explain(const struct validation *validation, struct error *error) {
    size_t first = 0;
    while (first + 1 < validation->batch->count &&
           validation->jobs[first].verdict != validation->verdict) {
        first++;
    }
    char where[MESSAGE_SIZE / 2];
    const char *reason = validation->jobs[first].reason;
    point_describe(&validation->batch->jobs[first].point, where, sizeof where);
    error_format(error, "%s%s%s", where, where[0] ? ": " : "",
                 reason ? reason : verdict_name(validation->verdict));
}

static enum status validate(trivet_result *result, struct command_input input, struct call *call) {
    (void)input;
    struct work *work = result->work;
    struct request *request = &result->request;
    bool wanted[SOLVER_COUNT];
    TRY(request_read_run(request, &call->error));
    TRY(solver_read_list("solvers", request_value(request, "solvers"), wanted, &call->error));
    if (!wanted[SOLVER_SIM] && request_value(request, "simplify")) {
        return FAIL(&call->error, STATUS_BAD_INPUT,
                    "simplify validates the simulator; add sim to solvers");
    }
    TRY(solve_batch(result, wanted, &call->error));
    TRY(batch_judge(&work->batch, request->solver.alpha, &work->validation, &call->error));
    call->verdict = work->validation.verdict;
    explain(&work->validation, &call->error);
    return STATUS_OK;
}

static enum status show(const trivet_result *result, const struct output *to, struct error *error) {
    const struct work *work = result->work;
    const struct batch_view view = {
        .name = result->model.source->name,
        .batch = &work->batch,
        .validation = work->validation.batch ? &work->validation : NULL,
        .solver = &result->request.solver,
        .metrics_named = request_value(&result->request, "metrics") != NULL,
        .to = to,
    };
    return show_batch(&view, error);
}

static void release(void *work) {
    batch_free(&((struct work *)work)->batch);
}

trivet_status trivet_solve_all(const trivet_model *model, const char *const *options,
                               const trivet_stop *stop, trivet_result **result,
                               trivet_message *message) {
    static const char *const names[] = {"solver", SOLVING_OPTIONS, NULL};
    static const struct library_command command = {names, sizeof(struct work), solve, show,
                                                   release};
    return result_make(&command, model, (struct command_input){0}, options, stop, result, message);
}

trivet_status trivet_validate(const trivet_model *model, const char *const *options,
                              const trivet_stop *stop, trivet_result **result,
                              trivet_message *message) {
    static const char *const names[] = {"solvers", "simplify", SOLVING_OPTIONS, NULL};
    static const struct library_command command = {names, sizeof(struct work), validate, show,
                                                   release};
    return result_make(&command, model, (struct command_input){0}, options, stop, result, message);
}
