#include "model/jmt/tree.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "model/read/read.h"

const char *tree_attribute(const struct node *element, const char *key) {
    const struct node *found = node_find_any_case(element, key);
    return found ? found->text : "";
}

enum status tree_read_name(const struct reader *reader, const struct node *element, bool any_kind,
                           const char **name) {
    const struct node *attribute = NULL;
    TRY(field_require(reader, element, "name", &attribute));
    TRY(field_text(reader, attribute, name));
    for (struct node *const *other = element->parent->children; *other != element; other++) {
        if ((any_kind || text_same((*other)->key, element->key)) &&
            strcmp(tree_attribute(*other, "name"), *name) == 0) {
            return FIELD_FAIL(reader, attribute, "the name '%.200s' is used twice", *name);
        }
    }
    return STATUS_OK;
}

enum status tree_read_priority(const struct reader *reader, const struct node *element,
                               double *priority) {
    const struct node *attribute = node_find_any_case(element, "priority");
    *priority = 0;
    return !attribute || number_parse(attribute->text, priority) == NUMBER_OK
               ? STATUS_OK
               : FIELD_FAIL(reader, attribute, "expected a number, found '%.80s'", attribute->text);
}

struct node *tree_network(struct arena *arena) {
    static const char *const lists[] = {"population", "arrivals", "stations", "stages"};
    struct node *root = node_root(arena, NODE_MAP);
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        root = node_add(arena, root, lists[i], NODE_MAP) ? root : NULL;
    }
    return node_add_text(arena, root, "kind", "network") ? root : NULL;
}

struct node *tree_add_number(struct arena *arena, struct node *parent, const char *key,
                             double value) {
    return node_add_text(arena, parent, key, number_exact(value).text);
}

void tree_set_lines(struct node *node, const struct node *element) {
    node->line = element->line;
    for (size_t i = 0; i < node->count; i++) {
        tree_set_lines(node->children[i], element);
    }
}

enum status tree_add_stage(const struct reader *reader, const struct node *element,
                           struct node *root, const char *name, const char *station,
                           struct node **stage) {
    struct node *stages = node_find(root, "stages");
    if (node_find(stages, name)) {
        return FIELD_FAIL(reader, element,
                          "'%.200s' would name two stages; rename a class or a station", name);
    }
    if (stages->count == MODEL_MAX_STAGES) {
        return FIELD_LIMIT(reader, element,
                           "classes and the stations that they visit pass the limit of %d stages",
                           MODEL_MAX_STAGES);
    }
    *stage = node_add(reader->arena, stages, name, NODE_MAP);
    if (!node_add_text(reader->arena, *stage, "at", station)) {
        return FAIL_MEMORY(reader->error);
    }
    tree_set_lines(*stage, element);
    return STATUS_OK;
}

static void sort_by_priority(struct ranked_stage *ranked, size_t count) {
    for (size_t i = 1; i < count; i++) {
        for (size_t j = i; j > 0 && ranked[j].priority > ranked[j - 1].priority; j--) {
            const struct ranked_stage earlier = ranked[j - 1];
            ranked[j - 1] = ranked[j];
            ranked[j] = earlier;
        }
    }
}

static size_t position_in(const struct node *list, const char *text) {
    size_t i = 0;
    while (i < list->count && strcmp(list->children[i]->text, text) != 0) {
        i++;
    }
    return i;
}

static bool complete_order(struct arena *arena, const struct node *stages, struct node *order) {
    for (size_t i = 0; i < stages->count; i++) {
        const struct node *stage = stages->children[i];
        if (strcmp(tree_attribute(stage, "at"), order->parent->key) == 0 &&
            position_in(order, stage->key) == order->count &&
            !node_add_text(arena, order, NULL, stage->key)) {
            return false;
        }
    }
    return true;
}

enum status tree_add_order(const struct reader *reader, struct node *root, struct node *station,
                           struct ranked_stage *ranked, size_t count, bool preempts) {
    struct arena *arena = reader->arena;
    sort_by_priority(ranked, count);
    if (count == 0 || ranked[0].priority == ranked[count - 1].priority) {
        return STATUS_OK;
    }
    struct node *order = node_add(arena, station, "order", NODE_LIST);
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && ranked[i].priority == ranked[i - 1].priority) {
            return FIELD_FAIL(reader, station,
                              "Trivet has no tied priorities beside different ones, as those of "
                              "'%.200s' and '%.200s' are",
                              ranked[i - 1].name, ranked[i].name);
        }
        order = node_add_text(arena, order, NULL, ranked[i].name) ? order : NULL;
    }
    return order && complete_order(arena, node_find(root, "stages"), order) &&
                   node_add_text(arena, station, "discipline", "priority") &&
                   (!preempts || node_add_text(arena, station, "preempt", "resume"))
               ? STATUS_OK
               : FAIL_MEMORY(reader->error);
}

bool tree_is_zero(const struct node *entry) {
    double value = 0;
    return entry->kind == NODE_SCALAR && number_parse(entry->text, &value) == NUMBER_OK &&
           value == 0;
}

void tree_remove_stage(struct node *root, const struct node *stage) {
    struct node *order =
        node_find(node_find(node_find(root, "stations"), tree_attribute(stage, "at")), "order");
    const size_t rank = order ? position_in(order, stage->key) : 0;
    if (order && rank < order->count) {
        order->count--;
        for (size_t i = rank; i < order->count; i++) {
            order->children[i] = order->children[i + 1];
        }
    }
    node_remove(node_find(root, "stages"), stage->key);
}

void tree_drop_empty_lists(struct node *root) {
    static const char *const lists[] = {"population", "arrivals"};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        const struct node *list = node_find(root, lists[i]);
        if (list && list->kind == NODE_MAP && list->count == 0) {
            node_remove(root, lists[i]);
        }
    }
}

enum status tree_add_setting(const struct reader *reader, struct point *row, const char *section,
                             const char *name, const char *rest, const char *value) {
    struct arena *arena = reader->arena;
    const struct setting setting = {arena_printf(arena, "%s.%s%s", section, name, rest),
                                    arena_printf(arena, "%s", value)};
    row->settings = arena_grow(arena, row->settings, row->count, sizeof setting);
    if (!setting.path || !setting.value || !row->settings) {
        return FAIL_MEMORY(reader->error);
    }
    row->settings[row->count++] = setting;
    return STATUS_OK;
}
