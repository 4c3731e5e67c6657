/* A document as a tree of mappings, lists and texts, each of which remembers where it came from. */
#ifndef FORMATS_NODE_H
#define FORMATS_NODE_H

#include <stdbool.h>

#include "base/arena.h"

enum node_kind {
    NODE_SCALAR,
    NODE_LIST,
    NODE_MAP,
};

struct node {
    enum node_kind kind;
    const char *key;  /* inside a mapping */
    const char *text; /* of a scalar */
    size_t line;      /* from 1, or 0 when it is not from a file */
    bool overridden;
    size_t count;
    struct node **children;
    struct node *parent;
};

/* These return NULL when memory runs out, and also when `parent` is NULL, so that calls can be
 * chained and checked once. They copy `key` (NULL in a list) and `text`. */
struct node *node_root(struct arena *arena, enum node_kind kind);
struct node *node_add(struct arena *arena, struct node *parent, const char *key,
                      enum node_kind kind);
struct node *node_add_text(struct arena *arena, struct node *parent, const char *key,
                           const char *text);

/* Makes `target` a deep copy of `original`, keeping its own key and place. The two share their
 * texts. */
bool node_assign(struct arena *arena, struct node *target, const struct node *original) MUST_CHECK;

/* NULL when `map` is NULL, is no mapping or lacks the key. */
struct node *node_find(const struct node *map, const char *key);
struct node *node_find_any_case(const struct node *map, const char *key);
void node_remove(struct node *map, const char *key);

/* The dotted path from the root, such as "modules.A.repair". */
void node_path(const struct node *node, char *text, size_t size);

#endif
