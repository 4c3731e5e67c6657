#include "report/field.h"

#include <string.h>

enum status section_locate(const struct section *section, const struct node *node,
                           enum status status) {
    if (status != STATUS_OK && status != STATUS_NO_MEMORY) {
        const struct error cause = *section->reader->error;
        field_complain(section->reader, node, "%s", cause.message);
    }
    return status;
}

enum status section_path(struct section *section, const struct node *map, const char *key,
                         const char **path) {
    const struct reader *reader = section->reader;
    const struct node *node = NULL;
    const char *name = "";
    TRY(field_require(reader, map, key, &node));
    TRY(field_text(reader, node, &name));
    const char *slash = strrchr(reader->file, '/');
    const int folder = slash && name[0] != '/' ? (int)(slash - reader->file) + 1 : 0;
    *path = arena_printf(&section->arena, "%.*s%s", folder, reader->file, name);
    return *path ? STATUS_OK : FAIL_MEMORY(reader->error);
}

enum status section_list(const struct section *section, const struct node *map, const char *key,
                         const struct node **list, size_t *count) {
    TRY(field_require(section->reader, map, key, list));
    *count = (*list)->kind == NODE_LIST ? (*list)->count : 1;
    if (*count > STUDY_MOST_ITEMS) {
        return FIELD_LIMIT(section->reader, *list, "%zu items pass the limit of %d", *count,
                           STUDY_MOST_ITEMS);
    }
    return *count > 0 ? STATUS_OK
                      : FIELD_FAIL(section->reader, *list, "expected at least one item");
}

/* A text that grows. It is NULL once an allocation has failed. */
struct growing {
    char *text;
    size_t length;
    struct arena *arena;
};

static void grow_letter(struct growing *growing, char letter) {
    if (growing->text || growing->length == 0) {
        growing->text = arena_grow(growing->arena, growing->text, growing->length++, 1);
    }
    if (growing->text) {
        growing->text[growing->length - 1] = letter;
    }
}

static void grow(struct growing *growing, const char *text) {
    for (; *text; text++) {
        grow_letter(growing, *text);
    }
}

static void grow_quoted(struct growing *growing, const char *text) {
    const char *quote = strpbrk(text, ",:#[]{}&*!|>'\"%@`") ? "'" : "";
    grow(growing, quote);
    for (; *text; text++) {
        grow(growing, *text == '\'' ? "'" : "");
        grow_letter(growing, *text);
    }
    grow(growing, quote);
}

/* As it would be typed after --set. */
static void grow_value(struct growing *growing, const struct node *node, bool inner) {
    if (node->kind == NODE_SCALAR) {
        (inner ? grow_quoted : grow)(growing, node->text);
        return;
    }
    grow(growing, node->kind == NODE_LIST ? "[" : "{");
    for (size_t i = 0; i < node->count; i++) {
        grow(growing, i > 0 ? ", " : "");
        if (node->kind == NODE_MAP) {
            grow_quoted(growing, node->children[i]->key);
            grow(growing, ": ");
        }
        grow_value(growing, node->children[i], true);
    }
    grow(growing, node->kind == NODE_LIST ? "]" : "}");
}

static enum status read_settings(struct section *section, const struct node *set,
                                 struct error *error) {
    TRY(set ? field_names(section->reader, set, STUDY_MOST_ITEMS) : STATUS_OK);
    for (size_t i = 0; set && i < set->count; i++) {
        struct growing assignment = {.arena = &section->arena};
        grow(&assignment, set->children[i]->key);
        grow(&assignment, "=");
        grow_value(&assignment, set->children[i], false);
        grow_letter(&assignment, '\0');
        TRY(assignment.text
                ? section_locate(section, set,
                                 sweep_add(&section->workload.sweep, assignment.text, error))
                : FAIL_MEMORY(error));
    }
    return STATUS_OK;
}

static enum status read_metrics(struct section *section, const struct node *map, const char **names,
                                struct error *error) {
    const struct node *list = NULL;
    struct growing joined = {.arena = &section->arena};
    size_t count = 0;
    if (!node_find_any_case(map, "metrics")) {
        return STATUS_OK;
    }
    TRY(section_list(section, map, "metrics", &list, &count));
    for (size_t i = 0; i < count; i++) {
        const char *name = "";
        TRY(field_text(section->reader, field_item(list, i), &name));
        grow(&joined, name);
        grow_letter(&joined, i + 1 < count ? ',' : '\0');
    }
    *names = joined.text;
    return *names ? STATUS_OK : FAIL_MEMORY(error);
}

enum status section_open(struct section *section, const struct node *map, bool single,
                         struct error *error) {
    static const bool all[SOLVER_COUNT] = {true, true, true};
    struct workload *workload = &section->workload;
    const struct node *set = node_find_any_case(map, "set");
    const char *path = NULL;
    const char *metrics = NULL;
    workload_free(workload);
    TRY(section_path(section, map, "model", &path));
    TRY(read_metrics(section, map, &metrics, error));
    TRY(section_locate(section, map, source_read(path, &workload->source, error)));
    TRY(single ? STATUS_OK : sweep_add_axis(&workload->sweep, workload->source.what_if, error));
    TRY(read_settings(section, set, error));
    if (single && sweep_size(&workload->sweep) > 1) {
        return FIELD_FAIL(section->reader, set, "this kind of section takes no sweep");
    }
    return section_locate(
        section, map,
        batch_open(&workload->source, &workload->sweep, metrics, all, &workload->batch, error));
}
