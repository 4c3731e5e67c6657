#include "tests/support/load.h"

#include <gsl/gsl_errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

__attribute__((constructor)) static void quiet_gsl(void) {
    gsl_set_error_handler_off();
}

enum status load_source(const char *model, struct source *source, struct error *error) {
    if (strchr(model, ':')) {
        return source_parse("model.yaml", model, source, error);
    }
    char path[256];
    snprintf(path, sizeof path, "data/models/%s.yaml", model);
    if (access(path, F_OK) != 0) {
        snprintf(path, sizeof path, "tests/data/%s.yaml", model);
    }
    return source_read(path, source, error);
}

enum status load_sweep(const char *settings, struct sweep *sweep, struct error *error) {
    while (settings && *settings) {
        size_t length = 0;
        for (int depth = 0; settings[length] && (settings[length] != ' ' || depth > 0); length++) {
            depth += !!strchr("[{", settings[length]) - !!strchr("]}", settings[length]);
        }
        const char *assignment = arena_text(&sweep->arena, settings, length);
        if (!assignment) {
            return FAIL_MEMORY(error);
        }
        TRY(length > 0 ? sweep_add(sweep, assignment, error) : STATUS_OK);
        settings += length + (settings[length] == ' ');
    }
    return STATUS_OK;
}

static enum status load(const char *model, const char *settings, struct source *source,
                        struct sweep *sweep, struct model *loaded, struct error *error) {
    struct point point;
    TRY(load_source(model, source, error));
    TRY(load_sweep(settings, sweep, error));
    TRY(sweep_point(sweep, 0, &sweep->arena, &point, error));
    return source_build(source, &point, loaded, error);
}

enum status load_model(const char *model, const char *settings, struct model *loaded,
                       struct error *error) {
    struct source source = {0};
    struct sweep sweep = {0};
    *loaded = (struct model){0};
    const enum status status = load(model, settings, &source, &sweep, loaded, error);
    sweep_free(&sweep);
    source_free(&source);
    return status;
}
