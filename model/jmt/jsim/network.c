/* Follows the customers from their sources and starting places. What a class would do at a node
 * that it never reaches is no part of the model. */
#include "model/jmt/jsim.h"

#include "base/text.h"
#include "model/jmt/jsim/parameter.h"
#include "model/jmt/jsim/routes.h"
#include "model/jmt/jsim/stations.h"
#include "model/jmt/jsim/times.h"
#include "model/jmt/tree.h"
#include "model/read/read.h"

struct reached {
    size_t node, class;
    struct node *stage;
};

struct walk {
    const struct reader *reader;
    struct jsim *jsim;
    struct node *root;
    size_t count;
    struct reached *reached; /* with room for the most stages */
};

static enum status add_cycle_stage(const struct walk *walk, const struct jsim_class *class,
                                   const char *next) {
    const struct reader *reader = walk->reader;
    struct node *stage = NULL;
    TRY(tree_add_stage(reader, class->element, walk->root, class->name,
                       walk->jsim->nodes[class->reference].name, &stage));
    TRY(times_add(reader, &(struct jsim_time){.kind = DIST_ZERO}, stage, "time"));
    if (!tree_add_number(reader->arena, node_add(reader->arena, stage, "next", NODE_MAP), next,
                         1)) {
        return FAIL_MEMORY(reader->error);
    }
    tree_set_lines(stage, class->element);
    return STATUS_OK;
}

/* `*entrance` is the stage by which the class gets to the node. */
static enum status reach(struct walk *walk, size_t k, size_t r, const char **entrance) {
    const struct jsim_node *node = &walk->jsim->nodes[k];
    const struct jsim_class *class = &walk->jsim->classes[r];
    struct jsim_visit *visit = &node->visits[r];
    if (!visit->stage) {
        struct node *stage = NULL;
        visit->stage = node->kind == JSIM_SOURCE
                           ? class->name
                           : arena_printf(walk->reader->arena, "%s@%s", class->name, node->name);
        TRY(visit->stage ? STATUS_OK : FAIL_MEMORY(walk->reader->error));
        TRY(k == class->reference ? add_cycle_stage(walk, class, visit->stage) : STATUS_OK);
        TRY(tree_add_stage(walk->reader, node->element, walk->root, visit->stage, node->name,
                           &stage));
        walk->reached[walk->count++] = (struct reached){k, r, stage};
    }
    *entrance = k == class->reference ? class->name : visit->stage;
    return STATUS_OK;
}

static enum status add_arrivals(struct walk *walk, size_t k, size_t r) {
    const struct reader *reader = walk->reader;
    const struct jsim_node *node = &walk->jsim->nodes[k];
    struct node *arrivals = node_find(walk->root, "arrivals");
    const struct node *strategy = NULL;
    const char *stage = "";
    TRY(parameter_require(reader, node->input, "ServiceStrategy", &strategy));
    TRY(parameter_of_class(reader, strategy, walk->jsim->classes[r].name, &strategy));
    if (text_same(parameter_text(strategy), "null")) {
        return STATUS_OK;
    }
    TRY(times_read_service(reader, strategy, &node->visits[r].time));
    TRY(reach(walk, k, r, &stage));
    TRY(times_add(reader, &node->visits[r].time, arrivals, stage));
    tree_set_lines(node_find(arrivals, stage), strategy);
    return STATUS_OK;
}

static enum status add_customers(struct walk *walk, const struct node *element, size_t k, size_t r,
                                 size_t count) {
    const char *stage = "";
    if (walk->jsim->nodes[k].kind == JSIM_SOURCE || walk->jsim->nodes[k].kind == JSIM_SINK) {
        return FIELD_FAIL(walk->reader, element, "a closed class cannot start at a source or sink");
    }
    TRY(reach(walk, k, r, &stage));
    struct node *entry = tree_add_number(walk->reader->arena, node_find(walk->root, "population"),
                                         stage, (double)count);
    if (!entry) {
        return FAIL_MEMORY(walk->reader->error);
    }
    tree_set_lines(entry, element);
    return STATUS_OK;
}

/* Adds the customers of class `r` that one <stationPopulations> places, and counts them. */
static enum status add_preload(struct walk *walk, const struct node *place, size_t r,
                               size_t *placed) {
    static const char *const keys[] = {"stationName", "classPopulation", NULL};
    static const char *const entry_keys[] = {"refClass", "population", NULL};
    const struct reader *reader = walk->reader;
    const struct node *attribute = NULL;
    size_t k = 0;
    TRY(parameter_known(reader, place, keys));
    TRY(field_require(reader, place, "stationName", &attribute));
    TRY(jsim_find_node(reader, walk->jsim, attribute, &k));
    for (size_t i = 0; parameter_child(place, "classPopulation", i); i++) {
        const struct node *entry = parameter_child(place, "classPopulation", i);
        size_t class = 0;
        size_t count = 0;
        TRY(parameter_known(reader, entry, entry_keys));
        TRY(field_require(reader, entry, "refClass", &attribute));
        TRY(jsim_find_class(reader, walk->jsim, attribute, &class));
        TRY(field_require(reader, entry, "population", &attribute));
        TRY(field_count(reader, attribute, 0, MODEL_MAX_COUNT, &count));
        TRY(class == r && count > 0 ? add_customers(walk, entry, k, r, count) : STATUS_OK);
        *placed += class == r ? count : 0;
    }
    return STATUS_OK;
}

/* An empty class is followed only if a what-if analysis may give it customers. */
static enum status add_closed_class(struct walk *walk, size_t r) {
    const struct jsim_class *class = &walk->jsim->classes[r];
    const struct node *preload = parameter_child(walk->jsim->sim, "preload", 0);
    const char *sweep = parameter_type(walk->jsim->parametric);
    size_t placed = 0;
    for (size_t i = 0; parameter_child(preload, "stationPopulations", i); i++) {
        TRY(add_preload(walk, parameter_child(preload, "stationPopulations", i), r, &placed));
    }
    if (placed > 0 && placed != class->population) {
        return FIELD_FAIL(walk->reader, preload,
                          "class '%.200s' has %zu customers, but %zu are placed here", class->name,
                          class->population, placed);
    }
    const bool swept = text_same(sweep, "PopulationMixParametricAnalysis") ||
                       text_same(sweep, "NumberOfCustomerParametricAnalysis");
    return placed == 0 && (class->population > 0 || swept)
               ? add_customers(walk, class->element, class->reference, r, class->population)
               : STATUS_OK;
}

static enum status add_time(const struct walk *walk, const struct reached *at) {
    const struct jsim_node *node = &walk->jsim->nodes[at->node];
    struct jsim_time *time = &node->visits[at->class].time;
    const struct node *strategy = NULL;
    if (node->servers == 0 && node->kind != JSIM_DELAY) {
        return times_add(walk->reader, &(struct jsim_time){.kind = DIST_ZERO}, at->stage, "time");
    }
    TRY(parameter_require(walk->reader, node->service, "ServiceStrategy", &strategy));
    TRY(parameter_of_class(walk->reader, strategy, walk->jsim->classes[at->class].name, &strategy));
    TRY(times_read_service(walk->reader, strategy, time));
    return times_add(walk->reader, time, at->stage, "time");
}

static enum status add_routes(struct walk *walk, const struct reached *at) {
    const struct reader *reader = walk->reader;
    const struct jsim_node *node = &walk->jsim->nodes[at->node];
    struct jsim_moves moves;
    TRY(routes_read(reader, walk->jsim, node, at->class, &moves));
    struct node *next =
        moves.count > 0 ? node_add(reader->arena, at->stage, "next", NODE_MAP) : NULL;
    for (size_t i = 0; i < moves.count; i++) {
        const struct jsim_move *move = &moves.items[i];
        const struct jsim_node *target = &walk->jsim->nodes[move->node];
        const char *stage = "";
        if (target->kind == JSIM_SOURCE) {
            return FIELD_FAIL(reader, node->output, "a route leads into the source '%.200s'",
                              target->name);
        }
        TRY(stations_admit(reader, node, target, walk->jsim->classes[move->class].name,
                           walk->root));
        TRY(reach(walk, move->node, move->class, &stage));
        TRY(tree_add_number(reader->arena, next, stage, move->chance) ? STATUS_OK
                                                                      : FAIL_MEMORY(reader->error));
    }
    return STATUS_OK;
}

static enum status add_class(struct walk *walk, size_t r) {
    const struct jsim *jsim = walk->jsim;
    if (!jsim->classes[r].open) {
        return add_closed_class(walk, r);
    }
    for (size_t k = 0; k < jsim->node_count; k++) {
        TRY(jsim->nodes[k].kind == JSIM_SOURCE ? add_arrivals(walk, k, r) : STATUS_OK);
    }
    return STATUS_OK;
}

enum status jsim_network(const struct reader *reader, struct jsim *jsim, struct node **root) {
    struct walk walk = {reader, jsim, tree_network(reader->arena),
                        .reached =
                            arena_array(reader->arena, MODEL_MAX_STAGES, sizeof *walk.reached)};
    if (!walk.root || !walk.reached) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t k = 0; k < jsim->node_count; k++) {
        TRY(stations_add(reader, &jsim->nodes[k], walk.root));
    }
    for (size_t r = 0, done = 0; r < jsim->class_count; r++) {
        TRY(add_class(&walk, r));
        for (; done < walk.count; done++) {
            TRY(add_time(&walk, &walk.reached[done]));
            TRY(add_routes(&walk, &walk.reached[done]));
            tree_set_lines(walk.reached[done].stage, jsim->nodes[walk.reached[done].node].element);
        }
    }
    for (size_t k = 0; k < jsim->node_count; k++) {
        TRY(stations_finish(reader, jsim, &jsim->nodes[k], walk.root));
    }
    tree_drop_empty_lists(walk.root);
    *root = walk.root;
    return walk.count > 0 ? STATUS_OK
                          : FIELD_FAIL(reader, jsim->sim, "no class has customers or arrivals");
}
