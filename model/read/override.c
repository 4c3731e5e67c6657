#include "model/read/read.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "formats/yaml.h"

static void mark_overridden(struct node *node) {
    node->overridden = true;
    for (size_t i = 0; i < node->count; i++) {
        mark_overridden(node->children[i]);
    }
}

/* Steps to the child that the path starts with, making it if need be. A name may hold dots, so the
 * longest key that is there wins. `*path` becomes the rest, or NULL. */
static struct node *step(struct arena *arena, struct node *map, char **path) {
    char *end = *path + strlen(*path);
    for (;;) {
        const char held = *end;
        *end = '\0';
        struct node *child = node_find_any_case(map, *path);
        char *dot = strrchr(*path, '.');
        if (!child && !dot) {
            child = node_add(arena, map, *path, NODE_SCALAR);
            if (child) {
                child->overridden = true;
            }
        }
        *end = held;
        if (child || !dot) {
            *path = held ? end + 1 : NULL;
            return child;
        }
        end = dot;
    }
}

static void drop_from_file(struct node *map, const char *key) {
    const struct node *node = node_find_any_case(map, key);
    if (node && !node->overridden) {
        node_remove(map, node->key);
    }
}

/* A rate and a mean are two spellings of one parameter, as are the two ways to route. */
static void drop_rival(struct node *node) {
    static const char *const rivals[][2] = {
        {"rate", "mean"}, {"mean", "rate"}, {"next", "visits"}, {"visits", "next"}};
    for (size_t i = 0; i < COUNT_OF(rivals); i++) {
        if (text_same(node->key, rivals[i][0])) {
            drop_from_file(node->parent, rivals[i][1]);
        }
    }
}

/* A new `dist` keeps the mean of a time that the file gave as a rate. */
static enum status restate_rate(const struct reader *reader, struct node *time) {
    struct node *rate = node_find_any_case(time, "rate");
    double value = 1;
    if (!rate || rate->overridden || node_find_any_case(time, "mean")) {
        return STATUS_OK;
    }
    TRY(field_number(reader, rate, FIELD_POSITIVE, &value));
    rate->key = "mean";
    rate->text = arena_printf(reader->arena, "%s", number_exact(1 / value).text);
    return rate->text ? STATUS_OK : FAIL_MEMORY(reader->error);
}

/* `next: a` is short for `next: {a: 1}`, whose keys can be set. */
static enum status spell_out_route(const struct reader *reader, struct node *node) {
    if (node->kind != NODE_SCALAR || !node->key || !text_same(node->key, "next")) {
        return STATUS_OK;
    }
    node->kind = NODE_MAP;
    return node_add_text(reader->arena, node, node->text, "1") ? STATUS_OK
                                                               : FAIL_MEMORY(reader->error);
}

static bool is_unset(const struct node *node) {
    return node->kind == NODE_SCALAR &&
           (!*node->text ||
            (node->key && text_same(node->key, "patience") && text_same(node->text, "none")));
}

static enum status find_target(const struct reader *reader, struct node **node, const char *full) {
    char *path = arena_text(reader->arena, full, strlen(full));
    if (!path) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t depth = 0; path; depth++) {
        if (is_unset(*node)) {
            (*node)->kind = NODE_MAP;
            (*node)->text = "";
        }
        TRY(spell_out_route(reader, *node));
        if ((*node)->kind != NODE_MAP || depth == DOCUMENT_MAX_DEPTH) {
            return FIELD_FAIL(reader, *node,
                              "cannot set '%.200s': there are no keys below this one", full);
        }
        *node = step(reader->arena, *node, &path);
        if (!*node) {
            return FAIL_MEMORY(reader->error);
        }
    }
    return STATUS_OK;
}

enum status read_override(const struct reader *reader, struct node *root,
                          const struct setting *setting) {
    struct node *value = NULL;
    const enum status status =
        document_parse(NULL, setting->value, reader->arena, &value, reader->error);
    if (status != STATUS_OK) {
        error_prefix(reader->error, "cannot set %.200s=%.200s: ", setting->path, setting->value);
        return status;
    }
    struct node *target = root;
    TRY(find_target(reader, &target, setting->path));
    if (!node_assign(reader->arena, target, value)) {
        return FAIL_MEMORY(reader->error);
    }
    mark_overridden(target);
    drop_rival(target);
    return text_same(target->key, "dist") ? restate_rate(reader, target->parent) : STATUS_OK;
}
