/* Refuses routing under which a stage runs dry, or an open chain fills up. */
#include "model/read/read.h"

#include <stdint.h>

#include "base/text.h"

struct paths {
    const struct reader *reader;
    const struct node *stages;
    const struct network *network;
    bool ahead[MODEL_MAX_STAGES];  /* reached from the chain's reference, or from outside */
    bool behind[MODEL_MAX_STAGES]; /* leads to the reference, or to an exit */
};

static void spread(struct paths *paths, size_t chain) {
    const struct network *network = paths->network;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < network->stage_count; i++) {
            const struct stage *stage = &network->stages[i];
            for (size_t r = 0; stage->chain == chain && r < stage->route_count; r++) {
                const size_t to = stage->routes[r].to;
                changed |= (paths->ahead[i] && !paths->ahead[to]) ||
                           (paths->behind[to] && !paths->behind[i]);
                paths->ahead[to] |= paths->ahead[i];
                paths->behind[i] |= paths->behind[to];
            }
        }
    }
}

/* Lists the chain's stages that have these two marks, and returns the first, or SIZE_MAX. */
static size_t list_stages(const struct paths *paths, size_t chain, bool ahead, bool behind,
                          char *text, size_t size) {
    size_t first = SIZE_MAX;
    text[0] = '\0';
    for (size_t i = 0; i < paths->network->stage_count; i++) {
        const struct stage *stage = &paths->network->stages[i];
        if (stage->chain == chain && paths->ahead[i] == ahead && paths->behind[i] == behind) {
            text_append(text, size, "%s'%s'", text[0] ? ", " : "", stage->name);
            first = first == SIZE_MAX ? i : first;
        }
    }
    return first;
}

static enum status check_closed(struct paths *paths, size_t chain) {
    const struct network *network = paths->network;
    char names[MESSAGE_SIZE / 3];
    char left[MESSAGE_SIZE / 3];
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].chain == chain && network->stages[i].exit > 0) {
            return FIELD_FAIL(paths->reader, paths->stages->children[i],
                              "customers of a closed chain cannot exit; expected either 'next' or "
                              "'visits', to lead to a stage");
        }
    }
    const size_t reference = network->chains[chain].reference;
    paths->ahead[reference] = paths->behind[reference] = true;
    spread(paths, chain);
    size_t stage = list_stages(paths, chain, true, false, names, sizeof names);
    if (stage != SIZE_MAX) {
        list_stages(paths, chain, true, true, left, sizeof left);
        return FIELD_FAIL(paths->reader, paths->stages->children[stage],
                          "customers leave %s for good: no route leads back from %s", left, names);
    }
    stage = list_stages(paths, chain, false, true, names, sizeof names);
    if (stage != SIZE_MAX) {
        return FIELD_FAIL(paths->reader, paths->stages->children[stage],
                          "customers never reach %s, or leave for good: no route leads there from "
                          "'%s'",
                          names, network->chains[chain].name);
    }
    return STATUS_OK;
}

static enum status check_open(struct paths *paths, size_t chain) {
    char names[MESSAGE_SIZE / 3];
    for (size_t i = 0; i < paths->network->stage_count; i++) {
        paths->ahead[i] = paths->network->stages[i].has_arrivals;
        paths->behind[i] = paths->network->stages[i].exit > 0;
    }
    spread(paths, chain);
    size_t stage = list_stages(paths, chain, true, false, names, sizeof names);
    if (stage != SIZE_MAX) {
        return FIELD_FAIL(paths->reader, paths->stages->children[stage],
                          "the open chain has no way out: no route leads from %s to 'exit'", names);
    }
    stage = list_stages(paths, chain, false, true, names, sizeof names);
    stage =
        stage != SIZE_MAX ? stage : list_stages(paths, chain, false, false, names, sizeof names);
    if (stage != SIZE_MAX) {
        return FIELD_FAIL(paths->reader, paths->stages->children[stage],
                          "customers never reach %s: no route leads there from the arrivals",
                          names);
    }
    return STATUS_OK;
}

enum status read_check_paths(const struct reader *reader, const struct node *stages,
                             const struct network *network, size_t chain) {
    struct paths paths = {.reader = reader, .stages = stages, .network = network};
    return network->chains[chain].open ? check_open(&paths, chain) : check_closed(&paths, chain);
}
