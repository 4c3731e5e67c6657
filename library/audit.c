/* `audit`, on a log that is in a file or a text. */
#include "output/audit/audit.h"

#include <string.h>

#include "library/result.h"

struct work {
    const char *title;
    struct model model;
    struct audit audit;
};

static enum status read_options(struct request *request, struct audit_options *options,
                                struct error *error) {
    TRY(request_number(request, "tolerance", 0, 1, &options->tolerance, error));
    TRY(audit_read_unit("time-unit", request_value(request, "time-unit"), options, error));
    options->alpha = request->solver.alpha;
    options->stop = request->solver.run.stop;
    return request_columns(request, &options->mappings, &options->mapping_count, error);
}

static enum status list_findings(trivet_result *result, const struct audit *audit,
                                 struct error *error) {
    result->findings = arena_array(&result->arena, audit->finding_count, sizeof *result->findings);
    for (size_t i = 0; result->findings && i < audit->finding_count; i++) {
        const struct audit_finding *found = &audit->findings[i];
        result->findings[result->finding_count++] =
            (trivet_finding){found->kind == FINDING_RULE ? "rule" : "chance", found->subject,
                             found->message, found->line, found->count};
    }
    return result->findings ? STATUS_OK : FAIL_MEMORY(error);
}

static enum status run(trivet_result *result, struct command_input input, struct call *call) {
    struct work *work = result->work;
    struct audit *audit = &work->audit;
    struct error *error = &call->error;
    struct audit_options options = {0};
    struct point point;
    const char *name = input.path ? input.path : "log";
    TRY(read_options(&result->request, &options, error));
    TRY(result_only_point(result, &point, error));
    TRY(source_build(result->model.source, &point, &work->model, error));
    TRY(input.path ? audit_file(&work->model, name, &options, audit, error)
                   : audit_text(&work->model, name, input.text, strlen(input.text), &options, audit,
                                error));
    TRY(list_findings(result, audit, error));
    work->title = arena_printf(&result->arena, "%s against %s", name, result->model.source->name);
    call->verdict = audit->verdict;
    if (audit->finding_count > 0) {
        error_format(error, "%s: %s", audit->findings->subject, audit->findings->message);
    } else {
        error_format(error, "the log breaks no rule, but is too little evidence for a pass");
    }
    return work->title ? STATUS_OK : FAIL_MEMORY(error);
}

static enum status show(const trivet_result *result, const struct output *to, struct error *error) {
    const struct work *work = result->work;
    return show_audit(&work->audit, work->title, to, error);
}

static void release(void *context) {
    struct work *work = context;
    audit_free(&work->audit);
    model_free(&work->model);
}

static const char *const names[] = {"set", "column", "time-unit", "tolerance", "alpha", NULL};

static const struct library_command command = {names, sizeof(struct work), run, show, release};

trivet_status trivet_audit(const trivet_model *model, const char *path, const char *const *options,
                           const trivet_stop *stop, trivet_result **result,
                           trivet_message *message) {
    return result_make(&command, path ? model : NULL, (struct command_input){.path = path}, options,
                       stop, result, message);
}

trivet_status trivet_audit_text(const trivet_model *model, const char *text,
                                const char *const *options, const trivet_stop *stop,
                                trivet_result **result, trivet_message *message) {
    return result_make(&command, text ? model : NULL, (struct command_input){.text = text}, options,
                       stop, result, message);
}
