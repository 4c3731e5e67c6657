#include "model/read/read.h"

#include <stdint.h>

#include "base/text.h"

struct routing {
    const struct reader *reader;
    const struct node *stages;
    const struct node *population, *arrivals; /* empty where the file has none */
    struct network *network;
    size_t *starts; /* the stage of each key of `population`, and then of `arrivals` */
    size_t *leader; /* disjoint sets of the stages that routing connects */
    double *visits; /* 0 for a stage with `next` */
};

static size_t find_leader(const struct routing *routing, size_t stage) {
    while (routing->leader[stage] != stage) {
        stage = routing->leader[stage] = routing->leader[routing->leader[stage]];
    }
    return stage;
}

static void connect(const struct routing *routing, size_t a, size_t b) {
    routing->leader[find_leader(routing, a)] = find_leader(routing, b);
}

static enum status read_population(const struct routing *routing) {
    for (size_t i = 0; i < routing->population->count; i++) {
        const struct node *entry = routing->population->children[i];
        TRY(field_lookup(routing->reader, entry, entry->key, routing->stages, "stage",
                         &routing->starts[i]));
        struct stage *stage = &routing->network->stages[routing->starts[i]];
        if (stage->population > 0) {
            return FIELD_FAIL(routing->reader, entry, "duplicate key for the stage '%s'",
                              stage->name);
        }
        TRY(field_count(routing->reader, entry, 0, MODEL_MAX_COUNT, &stage->population));
    }
    return STATUS_OK;
}

static enum status read_arrivals(const struct routing *routing) {
    size_t *starts = routing->starts + routing->population->count;
    for (size_t i = 0; i < routing->arrivals->count; i++) {
        const struct node *entry = routing->arrivals->children[i];
        if (entry->kind == NODE_SCALAR && !node_find_any_case(routing->stages, entry->key)) {
            return FIELD_FAIL(routing->reader, routing->arrivals,
                              "expected a time for each stage, such as {%s: {rate: 1}}",
                              routing->network->stages[0].name);
        }
        TRY(field_lookup(routing->reader, entry, entry->key, routing->stages, "stage", &starts[i]));
        struct stage *stage = &routing->network->stages[starts[i]];
        if (stage->has_arrivals) {
            return FIELD_FAIL(routing->reader, entry, "duplicate key for the stage '%s'",
                              stage->name);
        }
        stage->has_arrivals = true;
        TRY(read_distribution(routing->reader, entry, false, &stage->arrivals));
    }
    return STATUS_OK;
}

static enum status find_next_stage(const struct routing *routing, const struct node *item,
                                   const char *name, size_t *stage) {
    const enum status status =
        field_lookup(routing->reader, item, name, routing->stages, "stage", stage);
    if (status == STATUS_BAD_INPUT && routing->arrivals->count > 0) {
        text_append(routing->reader->error->message, MESSAGE_SIZE, " ('exit' leaves the network)");
    }
    return status;
}

static enum status read_next(const struct routing *routing, const struct node *next, size_t from) {
    const struct reader *reader = routing->reader;
    struct stage *stage = &routing->network->stages[from];
    const bool split = next->kind == NODE_MAP;
    const size_t count = split ? next->count : 1;
    stage->routes = arena_array(reader->arena, count, sizeof(struct route));
    if (!stage->routes) {
        return FAIL_MEMORY(reader->error);
    }
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        const struct node *item = split ? next->children[i] : next;
        const char *name = item->key;
        struct route route = {.probability = 1};
        TRY(split ? field_number(reader, item, FIELD_SHARE, &route.probability)
                  : field_text(reader, item, &name));
        if (text_same(name, "exit") && !node_find_any_case(routing->stages, name)) {
            stage->exit += route.probability;
            sum += route.probability;
            continue;
        }
        TRY(find_next_stage(routing, item, name, &route.to));
        if (route.probability > 0) {
            stage->routes[stage->route_count++] = route;
            sum += route.probability;
            connect(routing, from, route.to);
        }
    }
    for (size_t i = 0; i < stage->route_count; i++) {
        stage->routes[i].probability /= sum;
    }
    stage->exit /= sum;
    return field_sums_to_one(reader, next, sum);
}

static enum status read_way_on(const struct routing *routing, size_t stage) {
    const struct node *map = routing->stages->children[stage];
    const struct node *next = node_find_any_case(map, "next");
    const struct node *visits = node_find_any_case(map, "visits");
    const struct node *chain = node_find_any_case(map, "chain");
    if (!next && !visits && routing->arrivals->count > 0) {
        routing->network->stages[stage].exit = 1;
        return chain ? FIELD_FAIL(routing->reader, chain, "'chain' goes with 'visits'") : STATUS_OK;
    }
    if (visits &&
        (routing->population->count == 0 || routing->network->stages[stage].has_arrivals)) {
        return FIELD_FAIL(routing->reader, visits,
                          "'visits' has no way out, so an open chain needs 'next'");
    }
    if (!next == !visits) {
        return FIELD_FAIL(routing->reader, map, "expected either 'next' or 'visits'%s",
                          next ? ", not both" : "");
    }
    if (next && chain) {
        return FIELD_FAIL(routing->reader, chain, "'chain' goes with 'visits', not with 'next'");
    }
    return next ? read_next(routing, next, stage)
                : field_number(routing->reader, visits, FIELD_POSITIVE, &routing->visits[stage]);
}

/* A stage with `visits` joins the population that it names, or else the only one it could mean. */
static enum status join_named_chain(const struct routing *routing, size_t stage) {
    const struct node *map = routing->stages->children[stage];
    const struct node *chain = node_find_any_case(map, "chain");
    size_t key = 0;
    if (chain) {
        const char *name = "";
        TRY(field_text(routing->reader, chain, &name));
        TRY(field_lookup(routing->reader, chain, name, routing->population, "population", &key));
        connect(routing, stage, routing->starts[key]);
        return STATUS_OK;
    }
    size_t candidates = 0;
    for (size_t i = 0; i < routing->population->count; i++) {
        if (routing->starts[i] == stage) {
            return STATUS_OK;
        }
        if (routing->visits[routing->starts[i]] > 0) {
            key = i;
            candidates++;
        }
    }
    if (candidates > 1) {
        return FIELD_FAIL(routing->reader, map,
                          "expected the key 'chain', to say which population visits this stage");
    }
    connect(routing, stage, routing->starts[key]);
    return STATUS_OK;
}

static enum status number_chains(const struct routing *routing) {
    struct network *network = routing->network;
    for (size_t i = 0; i < network->stage_count; i++) {
        network->stages[i].chain = SIZE_MAX;
    }
    for (size_t i = 0; i < routing->population->count + routing->arrivals->count; i++) {
        const size_t start = routing->starts[i];
        const bool open = i >= routing->population->count;
        struct stage *leader = &network->stages[find_leader(routing, start)];
        if (leader->chain == SIZE_MAX) {
            leader->chain = network->chain_count;
            network->chains[network->chain_count++] = (struct chain){
                .name = network->stages[start].name, .reference = start, .open = open};
        }
        const struct chain *chain = &network->chains[leader->chain];
        if (chain->open != open) {
            return FIELD_FAIL(routing->reader, node_find_any_case(routing->population, chain->name),
                              "an open chain has no 'population': '%s' is in the same chain as the "
                              "arrivals at '%s'",
                              chain->name, network->stages[start].name);
        }
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        struct stage *stage = &network->stages[i];
        stage->chain = network->stages[find_leader(routing, i)].chain;
        if (stage->chain == SIZE_MAX) {
            return FIELD_FAIL(routing->reader, routing->stages->children[i],
                              "customers never reach '%s': its chain has no customers, since no "
                              "stage under 'population'%s leads there",
                              stage->name, routing->arrivals->count ? " or 'arrivals'" : "");
        }
        network->chains[stage->chain].population += stage->population;
    }
    return STATUS_OK;
}

/* Every stage of a chain with `visits` has the same routes, in proportion to the visits. */
static enum status route_by_visits(const struct routing *routing, size_t chain) {
    struct network *network = routing->network;
    const size_t reference = network->chains[chain].reference;
    const bool by_visits = routing->visits[reference] > 0;
    struct route *routes = NULL;
    size_t count = 0;
    double sum = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].chain == chain && (routing->visits[i] > 0) != by_visits) {
            return FIELD_FAIL(routing->reader, routing->stages->children[i],
                              "one chain cannot mix 'next' and 'visits', but '%s' has '%s'",
                              network->stages[reference].name, by_visits ? "visits" : "next");
        }
        sum += network->stages[i].chain == chain ? routing->visits[i] : 0;
    }
    for (size_t i = 0; by_visits && i < network->stage_count; i++) {
        if (network->stages[i].chain == chain) {
            routes = arena_grow(routing->reader->arena, routes, count, sizeof *routes);
            if (!routes) {
                return FAIL_MEMORY(routing->reader->error);
            }
            routes[count++] = (struct route){i, routing->visits[i] / sum};
        }
    }
    for (size_t i = 0; i < count; i++) {
        network->stages[routes[i].to].routes = routes;
        network->stages[routes[i].to].route_count = count;
    }
    return STATUS_OK;
}

static enum status check_chain(const struct routing *routing, size_t index) {
    const struct network *network = routing->network;
    const struct chain *chain = &network->chains[index];
    const struct node *place =
        node_find_any_case(chain->open ? routing->arrivals : routing->population, chain->name);
    if (!chain->open && chain->population == 0) {
        return FIELD_FAIL(routing->reader, place, "the chain of '%s' has no customers",
                          chain->name);
    }
    TRY(route_by_visits(routing, index));
    TRY(read_check_paths(routing->reader, routing->stages, network, index));
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].chain == index && network->stages[i].time.kind != DIST_ZERO) {
            return STATUS_OK;
        }
    }
    return FIELD_FAIL(routing->reader, place,
                      "the chain of '%s' has no time in it: every stage has a mean of 0",
                      chain->name);
}

/* Where customers come from. A file needs one of the two keys. */
static enum status find_sources(const struct node *root, struct routing *routing) {
    static const struct node none = {.kind = NODE_MAP, .text = ""};
    const struct node *population = node_find_any_case(root, "population");
    const struct node *arrivals = node_find_any_case(root, "arrivals");
    routing->population = population ? population : &none;
    routing->arrivals = arrivals ? arrivals : &none;
    if (!population && !arrivals) {
        return FIELD_FAIL(routing->reader, root, "expected the key 'population' or 'arrivals'");
    }
    TRY(population ? field_names(routing->reader, population, MODEL_MAX_STAGES) : STATUS_OK);
    return arrivals ? field_names(routing->reader, arrivals, MODEL_MAX_STAGES) : STATUS_OK;
}

enum status read_routing(const struct reader *reader, const struct node *root,
                         struct network *network) {
    const size_t count = network->stage_count;
    struct routing routing = {
        .reader = reader, .stages = node_find_any_case(root, "stages"), .network = network};
    TRY(find_sources(root, &routing));
    const size_t sources = routing.population->count + routing.arrivals->count;
    routing.starts = arena_array(reader->arena, sources, sizeof(size_t));
    routing.leader = arena_array(reader->arena, count, sizeof(size_t));
    routing.visits = arena_array(reader->arena, count, sizeof(double));
    network->chains = arena_array(reader->arena, sources, sizeof(struct chain));
    if (!routing.starts || !routing.leader || !routing.visits || !network->chains) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t i = 0; i < count; i++) {
        routing.leader[i] = i;
    }
    TRY(read_population(&routing));
    TRY(read_arrivals(&routing));
    for (size_t i = 0; i < count; i++) {
        TRY(read_way_on(&routing, i));
    }
    for (size_t i = 0; i < count; i++) {
        TRY(routing.visits[i] > 0 ? join_named_chain(&routing, i) : STATUS_OK);
    }
    TRY(number_chains(&routing));
    for (size_t i = 0; i < network->chain_count; i++) {
        TRY(check_chain(&routing, i));
    }
    return STATUS_OK;
}
