#include "formats/node.h"

#include <string.h>

#include "base/text.h"

struct node *node_root(struct arena *arena, enum node_kind kind) {
    struct node *node = arena_array(arena, 1, sizeof *node);
    if (node) {
        node->kind = kind;
        node->text = "";
    }
    return node;
}

struct node *node_add(struct arena *arena, struct node *parent, const char *key,
                      enum node_kind kind) {
    if (!parent) {
        return NULL;
    }
    struct node *node = node_root(arena, kind);
    struct node **children =
        arena_grow(arena, parent->children, parent->count, sizeof(struct node *));
    const char *own_key = key ? arena_text(arena, key, strlen(key)) : NULL;
    if (!node || !children || (key && !own_key)) {
        return NULL;
    }
    node->key = own_key;
    node->parent = parent;
    parent->children = children;
    children[parent->count++] = node;
    return node;
}

struct node *node_add_text(struct arena *arena, struct node *parent, const char *key,
                           const char *text) {
    const char *own_text = text ? arena_text(arena, text, strlen(text)) : NULL;
    struct node *node = own_text ? node_add(arena, parent, key, NODE_SCALAR) : NULL;
    if (node) {
        node->text = own_text;
    }
    return node;
}

bool node_assign(struct arena *arena, struct node *target, const struct node *original) {
    target->kind = original->kind;
    target->text = original->text;
    target->line = original->line;
    target->count = 0;
    target->children = NULL;
    for (size_t i = 0; i < original->count; i++) {
        struct node *child = node_add(arena, target, NULL, NODE_SCALAR);
        if (!child || !node_assign(arena, child, original->children[i])) {
            return false;
        }
        child->key = original->children[i]->key;
    }
    return true;
}

struct node *node_find(const struct node *map, const char *key) {
    for (size_t i = 0; map && map->kind == NODE_MAP && i < map->count; i++) {
        if (strcmp(map->children[i]->key, key) == 0) {
            return map->children[i];
        }
    }
    return NULL;
}

struct node *node_find_any_case(const struct node *map, const char *key) {
    struct node *found = node_find(map, key);
    for (size_t i = 0; !found && map && map->kind == NODE_MAP && i < map->count; i++) {
        found = text_same(map->children[i]->key, key) ? map->children[i] : NULL;
    }
    return found;
}

void node_remove(struct node *map, const char *key) {
    size_t kept = 0;
    for (size_t i = 0; i < map->count; i++) {
        if (strcmp(map->children[i]->key, key) != 0) {
            map->children[kept++] = map->children[i];
        }
    }
    map->count = kept;
}

void node_path(const struct node *node, char *text, size_t size) {
    if (!node->parent) {
        text[0] = '\0';
        return;
    }
    node_path(node->parent, text, size);
    if (node->key) {
        text_append(text, size, "%s%s", text[0] ? "." : "", node->key);
    }
}
