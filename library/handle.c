/* Making, changing and freeing a trivet_model. */
#include "library/call.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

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
    TRY(*model ? read(input, &(*model)->source, error) : FAIL_MEMORY(error));
    return check_builds(&(*model)->source, NULL, error);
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

static enum status extend(const struct point *old, struct setting fresh, struct arena *arena,
                          struct point *point, struct error *error) {
    point->settings = arena_array(arena, old->count + 1, sizeof fresh);
    for (size_t i = 0; point->settings && i <= old->count; i++) {
        const struct setting *setting = i < old->count ? &old->settings[i] : &fresh;
        if (i == old->count || !replaces(fresh.path, setting->path)) {
            struct setting *copy = &point->settings[point->count++];
            copy->path = arena_printf(arena, "%s", setting->path);
            copy->value = arena_printf(arena, "%s", setting->value);
            TRY(copy->path && copy->value ? STATUS_OK : FAIL_MEMORY(error));
        }
    }
    return point->settings ? STATUS_OK : FAIL_MEMORY(error);
}

static enum status set(trivet_model *model, struct setting setting, struct error *error) {
    struct arena arena = {0};
    struct point overrides = {0};
    enum status status = extend(&model->overrides, setting, &arena, &overrides, error);
    if (status == STATUS_OK) {
        status = check_builds(&model->source, &overrides, error);
    }
    if (status != STATUS_OK) {
        arena_free(&arena);
        return status;
    }
    arena_free(&model->arena);
    model->arena = arena;
    model->overrides = overrides;
    return STATUS_OK;
}

trivet_status trivet_set(trivet_model *model, const char *path, const char *value,
                         trivet_message *message) {
    struct call call;
    enum status status = call_begin(&call, model && path && value);
    if (status == STATUS_OK) {
        status = set(model, (struct setting){path, value}, &call.error);
    }
    return call_end(&call, status, message);
}

void trivet_free(trivet_model *model) {
    if (model) {
        arena_free(&model->arena);
        source_free(&model->source);
        free(model);
    }
}
