#include "model/jmt/jsim.h"

#include <string.h>

#include "model/jmt/tree.h"
#include "model/read/read.h"

static void drop_preloads(const struct jsim *jsim, size_t r, struct node *population) {
    const struct node *total = node_find(population, jsim->classes[r].name);
    for (size_t k = 0; total && total->overridden && k < jsim->node_count; k++) {
        const char *stage = jsim->nodes[k].visits[r].stage;
        const struct node *entry = stage ? node_find(population, stage) : NULL;
        if (entry && !entry->overridden) {
            node_remove(population, stage);
        }
    }
}

/* Marks the stage of that name and all that it leads to, by position. */
static void mark(const struct node *stages, const char *name, bool *marked) {
    for (size_t i = 0; i < stages->count; i++) {
        if (!marked[i] && strcmp(stages->children[i]->key, name) == 0) {
            const struct node *next = node_find(stages->children[i], "next");
            marked[i] = true;
            for (size_t j = 0; next && j < (next->kind == NODE_MAP ? next->count : 1); j++) {
                mark(stages, next->kind == NODE_MAP ? next->children[j]->key : next->text, marked);
            }
        }
    }
}

static void mark_from(const struct node *list, bool zeros, const struct node *stages,
                      bool *marked) {
    for (size_t i = 0; list && list->kind == NODE_MAP && i < list->count; i++) {
        if (tree_is_zero(list->children[i]) == zeros) {
            mark(stages, list->children[i]->key, marked);
        }
    }
}

/* Takes out the stages that only empty classes lead to, unless that is all of them. */
static void drop_empty_classes(struct node *root, struct node *population) {
    const struct node *stages = node_find(root, "stages");
    bool used[MODEL_MAX_STAGES] = {0};
    bool of_empty[MODEL_MAX_STAGES] = {0};
    if (stages->kind != NODE_MAP || stages->count > MODEL_MAX_STAGES) {
        return;
    }
    mark_from(node_find(root, "arrivals"), false, stages, used);
    mark_from(population, false, stages, used);
    mark_from(population, true, stages, of_empty);
    for (size_t i = memchr(used, true, sizeof used) ? stages->count : 0; i-- > 0;) {
        if (of_empty[i] && !used[i]) {
            node_remove(population, stages->children[i]->key);
            tree_remove_stage(root, stages->children[i]);
        }
    }
}

void jsim_settle(const struct jsim *jsim, struct node *root) {
    struct node *population = node_find(root, "population");
    if (!population || population->kind != NODE_MAP) {
        return;
    }
    for (size_t r = 0; r < jsim->class_count; r++) {
        drop_preloads(jsim, r, population);
    }
    drop_empty_classes(root, population);
    tree_drop_empty_lists(root);
}
