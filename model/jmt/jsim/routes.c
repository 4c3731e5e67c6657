#include "model/jmt/jsim/routes.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "model/jmt/jsim/parameter.h"
#include "model/jmt/tree.h"
#include "model/read/read.h"

/* Probabilities that were written in single precision may miss 1 by this much. */
#define SUM_TOLERANCE 1e-6

struct router {
    const struct reader *reader;
    const struct jsim *jsim;
    const struct jsim_node *node;
    struct jsim_moves *moves;
    bool connected[MODEL_MAX_STAGES]; /* by node */
};

static enum status read_connections(struct router *router) {
    static const char *const keys[] = {"source", "target", NULL};
    const struct node *sim = router->jsim->sim;
    for (size_t i = 0; i < sim->count; i++) {
        const struct node *element = sim->children[i];
        const struct node *target = NULL;
        size_t k = 0;
        if (text_same(element->key, "connection") &&
            strcmp(tree_attribute(element, "source"), router->node->name) == 0) {
            TRY(parameter_known(router->reader, element, keys));
            TRY(field_require(router->reader, element, "target", &target));
            TRY(jsim_find_node(router->reader, router->jsim, target, &k));
            router->connected[k] = true;
        }
    }
    return STATUS_OK;
}

static enum status read_entry(const struct router *router, const struct node *entry,
                              double *weights) {
    const struct node *parameter = NULL;
    const struct node *value = NULL;
    size_t k = 0;
    double chance = 0;
    TRY(parameter_require(router->reader, entry, "probability", &parameter));
    TRY(parameter_value(router->reader, parameter, &value));
    TRY(field_number(router->reader, value, FIELD_SHARE, &chance));
    TRY(parameter_require(router->reader, entry, "stationName", &parameter));
    TRY(parameter_value(router->reader, parameter, &value));
    TRY(jsim_find_node(router->reader, router->jsim, value, &k));
    weights[k] += chance;
    return router->connected[k] || chance == 0
               ? STATUS_OK
               : FIELD_FAIL(router->reader, value, "'%.200s' has no connection to '%.200s'",
                            router->node->name, value->text);
}

/* Random routing picks a connection evenly, but never sends a closed class to a sink. */
static enum status read_weights(const struct router *router, const struct node *strategy, bool open,
                                double *weights) {
    if (text_same(parameter_type(strategy), "RandomStrategy")) {
        for (size_t k = 0; k < router->jsim->node_count; k++) {
            weights[k] = router->connected[k] && (open || router->jsim->nodes[k].kind != JSIM_SINK);
        }
        return STATUS_OK;
    }
    if (!text_same(parameter_type(strategy), "EmpiricalStrategy")) {
        return PARAMETER_REFUSE(router->reader, strategy, "routing but random and by probabilities",
                                parameter_type(strategy));
    }
    const struct node *entries = parameter_child(strategy, "subParameter", 0);
    for (size_t i = 0; entries && i < entries->count; i++) {
        if (text_same(entries->children[i]->key, "subParameter")) {
            TRY(read_entry(router, entries->children[i], weights));
        }
    }
    return STATUS_OK;
}

static enum status add_move(const struct router *router, struct jsim_move move) {
    struct jsim_moves *moves = router->moves;
    if (moves->count == MODEL_MAX_STAGES) {
        return FIELD_LIMIT(router->reader, router->node->output,
                           "the routes pass the limit of %d stages", MODEL_MAX_STAGES);
    }
    moves->items = arena_grow(router->reader->arena, moves->items, moves->count, sizeof move);
    if (!moves->items) {
        return FAIL_MEMORY(router->reader->error);
    }
    moves->items[moves->count++] = move;
    return STATUS_OK;
}

/* `share` of the customers leave as this class. */
static enum status add_class(const struct router *router, size_t r, double share) {
    const struct jsim_class *class = &router->jsim->classes[r];
    const struct node *strategy = NULL;
    double weights[MODEL_MAX_STAGES] = {0};
    double sum = 0;
    TRY(parameter_require(router->reader, router->node->output, "RoutingStrategy", &strategy));
    TRY(parameter_of_class(router->reader, strategy, class->name, &strategy));
    TRY(read_weights(router, strategy, class->open, weights));
    for (size_t k = 0; k < router->jsim->node_count; k++) {
        sum += weights[k];
    }
    if (sum == 0) {
        return FIELD_FAIL(router->reader, strategy, "class '%.200s' has no way on from '%.200s'",
                          class->name, router->node->name);
    }
    if (text_same(parameter_type(strategy), "EmpiricalStrategy") && fabs(sum - 1) > SUM_TOLERANCE) {
        return FIELD_FAIL(router->reader, strategy,
                          "the probabilities of class '%.200s' at '%.200s' sum to %g, not 1",
                          class->name, router->node->name, sum);
    }
    for (size_t k = 0; k < router->jsim->node_count; k++) {
        TRY(weights[k] > 0 ? add_move(router, (struct jsim_move){k, r, share * weights[k] / sum})
                           : STATUS_OK);
    }
    return STATUS_OK;
}

/* JSIM divides a row of the matrix by its sum, and then routes the new class. */
static enum status switch_class(const struct router *router, size_t from) {
    const struct reader *reader = router->reader;
    const struct jsim *jsim = router->jsim;
    const struct node *row = NULL;
    double weights[MODEL_MAX_STAGES] = {0};
    double sum = 0;
    TRY(parameter_require(reader, router->node->service, "matrix", &row));
    TRY(parameter_of_class(reader, row, jsim->classes[from].name, &row));
    for (size_t r = 0; r < jsim->class_count; r++) {
        const struct node *cell = NULL;
        TRY(parameter_of_class(reader, row, jsim->classes[r].name, &cell));
        TRY(parameter_value(reader, cell, &cell));
        TRY(field_number(reader, cell, FIELD_NOT_NEGATIVE, &weights[r]));
        sum += weights[r];
    }
    for (size_t r = 0; r < jsim->class_count; r++) {
        TRY(weights[r] > 0 ? add_class(router, r, weights[r] / sum) : STATUS_OK);
    }
    return sum > 0 ? STATUS_OK
                   : FIELD_FAIL(reader, row, "class '%.200s' becomes no class at '%.200s'",
                                jsim->classes[from].name, router->node->name);
}

enum status routes_read(const struct reader *reader, const struct jsim *jsim,
                        const struct jsim_node *node, size_t class, struct jsim_moves *moves) {
    struct router router = {reader, jsim, node, .moves = moves};
    *moves = (struct jsim_moves){0};
    if (node->kind == JSIM_SINK) {
        return STATUS_OK;
    }
    TRY(read_connections(&router));
    return node->kind == JSIM_CLASS_SWITCH ? switch_class(&router, class)
                                           : add_class(&router, class, 1);
}
