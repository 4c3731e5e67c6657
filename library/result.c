#include "library/result.h"

#include <stdlib.h>
#include <string.h>

#include "base/option.h"
#include "base/text.h"

/* A swept path replaces the model's own override of it. */
static enum status open_sweep(trivet_result *result, struct error *error) {
    struct point *overrides = &result->model.overrides;
    const char *const *assignments = NULL;
    size_t count = 0;
    TRY(request_values(&result->request, "set", &assignments, &count, error));
    TRY(sweep_add_axis(&result->sweep, result->model.source->what_if, error));
    TRY(sweep_add_axis(&result->sweep, (struct sweep_axis){1, overrides}, error));
    for (size_t i = 0; i < count; i++) {
        char *path = arena_text(&result->arena, assignments[i], strcspn(assignments[i], "="));
        if (!path) {
            return FAIL_MEMORY(error);
        }
        handle_forget(overrides, text_trim(path));
        TRY(sweep_add(&result->sweep, assignments[i], error));
    }
    return STATUS_OK;
}

static enum status open_result(trivet_result *result, const trivet_model *model,
                               const char *const *options, struct error *error) {
    result->work = arena_array(&result->arena, 1, result->command->work_size);
    if (!result->work) {
        return FAIL_MEMORY(error);
    }
    TRY(handle_derive(model, NULL, &result->model, error));
    TRY(request_open(options, result->command->options, &result->request, error));
    TRY(request_read_shared(&result->request, error));
    return open_sweep(result, error);
}

/* Work that was stopped may have been left unfinished anywhere, whatever status it gave. */
static enum status run(trivet_result *result, struct command_input input, const trivet_stop *stop,
                       struct call *call) {
    const struct stop *own = stop ? &stop->stop : NULL;
    result->request.solver.run.stop = own;
    const enum status status = result->command->run(result, input, call);
    result->request.solver.run.stop = NULL;
    call->stopped = stop_requested(own);
    return call->stopped ? stop_check(own, &call->error) : status;
}

trivet_status result_make(const struct library_command *command, const trivet_model *model,
                          struct command_input input, const char *const *options,
                          const trivet_stop *stop, trivet_result **result,
                          trivet_message *message) {
    struct call call;
    trivet_result *made = NULL;
    enum status status = call_begin(&call, model && result);
    if (status == STATUS_OK) {
        made = calloc(1, sizeof *made);
        status = made ? STATUS_OK : FAIL_MEMORY(&call.error);
    }
    if (status == STATUS_OK) {
        made->command = command;
        status = open_result(made, model, options, &call.error);
    }
    if (status == STATUS_OK) {
        status = run(made, input, stop, &call);
    }
    if (status != STATUS_OK) {
        trivet_result_free(made);
        made = NULL;
    }
    if (result) {
        *result = made;
    }
    return call_end(&call, status, message);
}

/* A sweep that the model file asks for gives way to the input's rows. */
enum status result_only_point(trivet_result *result, struct point *point, struct error *error) {
    struct sweep sweep = result->sweep;
    if (result->model.source->what_if.count > 0) {
        sweep.axes++;
        sweep.axis_count--;
    }
    if (sweep_size(&sweep) > 1) {
        return FAIL(error, STATUS_BAD_INPUT,
                    "only solve and validate sweep; give each key one value");
    }
    return sweep_point(&sweep, 0, &result->arena, point, error);
}

const char *result_describe(trivet_result *result, const struct point *point) {
    char text[MESSAGE_SIZE];
    point_describe(point, text, sizeof text);
    return arena_printf(&result->arena, "%s", text);
}

const trivet_value *trivet_result_value(const trivet_result *result, size_t index) {
    return result && index < result->value_count ? &result->values[index] : NULL;
}

const trivet_value *trivet_result_find(const trivet_result *result, const char *metric) {
    for (size_t i = 0; result && metric && i < result->value_count; i++) {
        if (strcmp(result->values[i].metric, metric) == 0) {
            return &result->values[i];
        }
    }
    return NULL;
}

const trivet_comparison *trivet_result_comparison(const trivet_result *result, size_t index) {
    return result && index < result->comparison_count ? &result->comparisons[index] : NULL;
}

const trivet_finding *trivet_result_finding(const trivet_result *result, size_t index) {
    return result && index < result->finding_count ? &result->findings[index] : NULL;
}

/* The program sends these to standard error. Here the caller finds them in the table. */
static void pass_over_remark(void *context, const char *text) {
    (void)context;
    (void)text;
}

static enum status write_text(const trivet_result *result, const char *name, char **text,
                              struct error *error) {
    static const char *const formats[] = {"table", "json",  "csv", "markdown",
                                          "latex", "junit", NULL};
    int format = FORMAT_TABLE;
    size_t size = 0;
    TRY(option_word("format", name, formats, &format, error));
    const struct output to = {(enum format)format, open_memstream(text, &size), pass_over_remark,
                              NULL};
    if (!to.stream) {
        return FAIL_MEMORY(error);
    }
    const enum status status = result->command->show(result, &to, error);
    const bool cut_short = ferror(to.stream);
    return fclose(to.stream) != 0 || cut_short || !*text ? FAIL_MEMORY(error) : status;
}

trivet_status trivet_result_text(const trivet_result *result, const char *format, char **text,
                                 trivet_message *message) {
    struct call call;
    char *written = NULL;
    enum status status = call_begin(&call, result && format && text);
    if (status == STATUS_OK) {
        status = write_text(result, format, &written, &call.error);
    }
    if (status != STATUS_OK) {
        free(written);
        written = NULL;
    }
    if (text) {
        *text = written;
    }
    return call_end(&call, status, message);
}

void trivet_result_free(trivet_result *result) {
    if (!result) {
        return;
    }
    if (result->work) {
        result->command->release(result->work);
    }
    sweep_free(&result->sweep);
    arena_free(&result->request.arena);
    handle_release(&result->model);
    arena_free(&result->arena);
    free(result);
}
