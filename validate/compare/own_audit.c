#include "validate/compare/own_audit.h"

#include <math.h>
#include <stdlib.h>

#include "solve/visit_log.h"
#include "validate/audit/audit.h"

enum {
    PATH_EVENTS = 100000
};

static enum status write_log(const struct model *model, uint64_t seed, char **text, size_t *size,
                             struct error *error) {
    const struct run_options options = {.seed = seed, .events = PATH_EVENTS, .threads = 1};
    FILE *log = open_memstream(text, size);
    if (!log) {
        return FAIL_MEMORY(error);
    }
    const enum status status = visit_log_write(model, &options, INFINITY, log, error);
    return fclose(log) != 0 || !*text || status == STATUS_IO ? FAIL_MEMORY(error) : status;
}

enum status own_audit_run(const struct model *model, uint64_t seed, double alpha,
                          struct arena *arena, struct own_audit *audited, struct error *error) {
    char *text = NULL;
    size_t size = 0;
    struct audit audit = {0};
    *audited = (struct own_audit){0};
    enum status status = write_log(model, seed, &text, &size, error);
    if (status == STATUS_OK) {
        status = audit_text(model, "the path", text, size, &(struct audit_options){.alpha = alpha},
                            &audit, error);
    }
    if (status == STATUS_OK) {
        *audited = (struct own_audit){audit.visits, audit.verdict, NULL};
    }
    if (status == STATUS_OK && audit.finding_count > 0) {
        audited->finding =
            arena_printf(arena, "%s: %s", audit.findings->subject, audit.findings->message);
        status = audited->finding ? STATUS_OK : FAIL_MEMORY(error);
    }
    audit_free(&audit);
    free(text);
    return status == STATUS_NO_MEMORY ? status : STATUS_OK;
}
