#include "model/read/read.h"

#include <stdint.h>

#include "base/text.h"

struct routing {
    const struct reader *reader;
    const struct node *stages;
    const struct node *population;
    struct network *network;
    size_t *starts; /* the stage of each key of `population` */
    size_t *leader; /* disjoint sets of the stages that routing connects */
    double *visits; /* 0 for a stage with `next` */
    bool *ahead;    /* stages that the chain's reference leads to */
    bool *behind;   /* stages that lead to it */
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
        TRY(field_lookup(reader, item, name, routing->stages, "stage", &route.to));
        if (route.probability > 0) {
            stage->routes[stage->route_count++] = route;
            sum += route.probability;
            connect(routing, from, route.to);
        }
    }
    for (size_t i = 0; i < stage->route_count; i++) {
        stage->routes[i].probability /= sum;
    }
    return field_sums_to_one(reader, next, sum);
}

static enum status read_way_on(const struct routing *routing, size_t stage) {
    const struct node *map = routing->stages->children[stage];
    const struct node *next = node_find_any_case(map, "next");
    const struct node *visits = node_find_any_case(map, "visits");
    const struct node *chain = node_find_any_case(map, "chain");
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
    for (size_t i = 0; i < routing->population->count; i++) {
        const size_t start = routing->starts[i];
        struct stage *leader = &network->stages[find_leader(routing, start)];
        if (leader->chain == SIZE_MAX) {
            leader->chain = network->chain_count;
            network->chains[network->chain_count++] =
                (struct chain){.name = network->stages[start].name, .reference = start};
        }
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        struct stage *stage = &network->stages[i];
        stage->chain = network->stages[find_leader(routing, i)].chain;
        if (stage->chain == SIZE_MAX) {
            return FIELD_FAIL(routing->reader, routing->stages->children[i],
                              "customers never reach '%s': its chain has no customers, since no "
                              "stage under 'population' leads there",
                              stage->name);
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

static void spread_from(const struct routing *routing, size_t chain, size_t start) {
    const struct network *network = routing->network;
    routing->ahead[start] = routing->behind[start] = true;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < network->stage_count; i++) {
            const struct stage *stage = &network->stages[i];
            for (size_t r = 0; stage->chain == chain && r < stage->route_count; r++) {
                const size_t to = stage->routes[r].to;
                changed |= (routing->ahead[i] && !routing->ahead[to]) ||
                           (routing->behind[to] && !routing->behind[i]);
                routing->ahead[to] |= routing->ahead[i];
                routing->behind[i] |= routing->behind[to];
            }
        }
    }
}

/* Lists the chain's stages that have these two marks, and returns the first, or SIZE_MAX. */
static size_t list_stages(const struct routing *routing, size_t chain, bool ahead, bool behind,
                          char *text, size_t size) {
    size_t first = SIZE_MAX;
    text[0] = '\0';
    for (size_t i = 0; i < routing->network->stage_count; i++) {
        const struct stage *stage = &routing->network->stages[i];
        if (stage->chain == chain && routing->ahead[i] == ahead && routing->behind[i] == behind) {
            text_append(text, size, "%s'%s'", text[0] ? ", " : "", stage->name);
            first = first == SIZE_MAX ? i : first;
        }
    }
    return first;
}

static enum status check_recurrence(const struct routing *routing, size_t chain) {
    const struct network *network = routing->network;
    char names[MESSAGE_SIZE / 3];
    char left[MESSAGE_SIZE / 3];
    spread_from(routing, chain, network->chains[chain].reference);
    size_t stage = list_stages(routing, chain, true, false, names, sizeof names);
    if (stage != SIZE_MAX) {
        list_stages(routing, chain, true, true, left, sizeof left);
        return FIELD_FAIL(routing->reader, routing->stages->children[stage],
                          "customers leave %s for good: no route leads back from %s", left, names);
    }
    stage = list_stages(routing, chain, false, true, names, sizeof names);
    if (stage != SIZE_MAX) {
        return FIELD_FAIL(routing->reader, routing->stages->children[stage],
                          "customers never reach %s, or leave for good: no route leads there from "
                          "'%s'",
                          names, network->chains[chain].name);
    }
    return STATUS_OK;
}

static enum status check_chain(const struct routing *routing, size_t chain) {
    const struct network *network = routing->network;
    const char *name = network->chains[chain].name;
    const struct node *place = node_find_any_case(routing->population, name);
    if (network->chains[chain].population == 0) {
        return FIELD_FAIL(routing->reader, place, "the chain of '%s' has no customers", name);
    }
    TRY(route_by_visits(routing, chain));
    TRY(check_recurrence(routing, chain));
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].chain == chain && network->stages[i].time.kind != DIST_ZERO) {
            return STATUS_OK;
        }
    }
    return FIELD_FAIL(routing->reader, place,
                      "the chain of '%s' has no time in it: every stage has a mean of 0", name);
}

enum status read_routing(const struct reader *reader, const struct node *stages,
                         const struct node *population, struct network *network) {
    const size_t count = network->stage_count;
    const struct routing routing = {
        .reader = reader,
        .stages = stages,
        .population = population,
        .network = network,
        .starts = arena_array(reader->arena, population->count, sizeof(size_t)),
        .leader = arena_array(reader->arena, count, sizeof(size_t)),
        .visits = arena_array(reader->arena, count, sizeof(double)),
        .ahead = arena_array(reader->arena, count, sizeof(bool)),
        .behind = arena_array(reader->arena, count, sizeof(bool)),
    };
    network->chains = arena_array(reader->arena, population->count, sizeof(struct chain));
    if (!routing.starts || !routing.leader || !routing.visits || !routing.ahead ||
        !routing.behind || !network->chains) {
        return FAIL_MEMORY(reader->error);
    }
    for (size_t i = 0; i < count; i++) {
        routing.leader[i] = i;
    }
    TRY(read_population(&routing));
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
