#include "library/handle.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "library/call.h"

/* A model shares its source, which never changes, with those derived from it and with results. */
struct shared_source {
    struct source source;
    atomic_size_t users;
};

static enum status check_builds(const struct source *source, const struct point *overrides,
                                struct error *error) {
    struct model model;
    const enum status status = source_build(source, overrides, &model, error);
    model_free(&model);
    return status;
}

static enum status read_text(const char *text, struct source *source, struct error *error) {
    struct arena scratch = {0};
    char *decoded = NULL;
    enum status status = text_decode("model", text, strlen(text), &scratch, &decoded, error);
    if (status == STATUS_OK) {
        status = source_parse("model", decoded, source, error);
    }
    arena_free(&scratch);
    return status;
}

static enum status fill(enum status (*read)(const char *, struct source *, struct error *),
                        const char *input, trivet_model **model, struct error *error) {
    *model = calloc(1, sizeof **model);
    struct shared_source *shared = *model ? calloc(1, sizeof *shared) : NULL;
    if (!shared) {
        return FAIL_MEMORY(error);
    }
    shared->users = 1;
    **model = (trivet_model){.source = &shared->source, .shared = shared};
    TRY(read(input, &shared->source, error));
    return check_builds(&shared->source, NULL, error);
}

static trivet_status open_model(enum status (*read)(const char *, struct source *, struct error *),
                                const char *input, trivet_model **model, trivet_message *message) {
    struct call call;
    trivet_model *opened = NULL;
    enum status status = call_begin(&call, input && model);
    if (status == STATUS_OK) {
        status = fill(read, input, &opened, &call.error);
    }
    if (status != STATUS_OK) {
        trivet_free(opened);
        opened = NULL;
    }
    if (model) {
        *model = opened;
    }
    return call_end(&call, status, message);
}

trivet_status trivet_load(const char *path, trivet_model **model, trivet_message *message) {
    return open_model(source_read, path, model, message);
}

trivet_status trivet_parse(const char *text, trivet_model **model, trivet_message *message) {
    return open_model(read_text, text, model, message);
}

static bool ends_time(const char *path) {
    const char *key = strrchr(path, '.');
    return key && (text_same(key, ".rate") || text_same(key, ".mean"));
}

/* A new override replaces those of its path and below it, and a rate and a mean each other. */
static bool replaces(const char *path, const char *old) {
    const size_t length = strlen(path);
    if (strncmp(path, old, length) == 0 && (old[length] == '\0' || old[length] == '.')) {
        return true;
    }
    return ends_time(path) && ends_time(old) && length == strlen(old) &&
           strncmp(path, old, length - strlen("rate")) == 0;
}

void handle_forget(struct point *overrides, const char *path) {
    size_t kept = 0;
    for (size_t i = 0; i < overrides->count; i++) {
        if (!replaces(path, overrides->settings[i].path)) {
            overrides->settings[kept++] = overrides->settings[i];
        }
    }
    overrides->count = kept;
}

/* There is room for it. */
static enum status append(trivet_model *model, const char *path, const char *value,
                          struct error *error) {
    const struct setting copy = {arena_printf(&model->arena, "%s", path),
                                 arena_printf(&model->arena, "%s", value)};
    if (!copy.path || !copy.value) {
        return FAIL_MEMORY(error);
    }
    model->overrides.settings[model->overrides.count++] = copy;
    return STATUS_OK;
}

enum status handle_derive(const trivet_model *model, const char *const *settings,
                          trivet_model *derived, struct error *error) {
    const struct point *old = &model->overrides;
    size_t texts = 0;
    while (settings && settings[texts]) {
        texts++;
    }
    model->shared->users++;
    *derived = (trivet_model){.source = model->source, .shared = model->shared};
    if (texts % 2 != 0) {
        return FAIL(error, STATUS_BAD_INPUT, "the setting %.200s has no value",
                    settings[texts - 1]);
    }
    derived->overrides.settings =
        arena_array(&derived->arena, old->count + texts / 2, sizeof(struct setting));
    if (!derived->overrides.settings) {
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < old->count; i++) {
        TRY(append(derived, old->settings[i].path, old->settings[i].value, error));
    }
    for (size_t i = 0; i < texts; i += 2) {
        handle_forget(&derived->overrides, settings[i]);
        TRY(append(derived, settings[i], settings[i + 1], error));
    }
    return texts > 0 ? check_builds(derived->source, &derived->overrides, error) : STATUS_OK;
}

void handle_release(trivet_model *model) {
    if (model->shared && --model->shared->users == 0) {
        source_free(&model->shared->source);
        free(model->shared);
    }
    arena_free(&model->arena);
}

static enum status set(trivet_model *model, const char *const *setting, struct error *error) {
    trivet_model other;
    const enum status status = handle_derive(model, setting, &other, error);
    if (status == STATUS_OK) {
        const trivet_model old = *model;
        *model = other;
        other = old;
    }
    handle_release(&other);
    return status;
}

trivet_status trivet_set(trivet_model *model, const char *path, const char *value,
                         trivet_message *message) {
    struct call call;
    enum status status = call_begin(&call, model && path && value);
    if (status == STATUS_OK) {
        status = set(model, (const char *const[]){path, value, NULL}, &call.error);
    }
    return call_end(&call, status, message);
}

trivet_status trivet_derive(const trivet_model *model, const char *const *settings,
                            trivet_model **derived, trivet_message *message) {
    struct call call;
    trivet_model *made = NULL;
    enum status status = call_begin(&call, model && derived);
    if (status == STATUS_OK) {
        made = malloc(sizeof *made);
        status =
            made ? handle_derive(model, settings, made, &call.error) : FAIL_MEMORY(&call.error);
    }
    if (status != STATUS_OK) {
        trivet_free(made);
        made = NULL;
    }
    if (derived) {
        *derived = made;
    }
    return call_end(&call, status, message);
}

void trivet_free(trivet_model *model) {
    if (model) {
        handle_release(model);
        free(model);
    }
}
