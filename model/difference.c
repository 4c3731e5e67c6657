#include "model/difference.h"

#include <stdio.h>
#include <string.h>

#include "model/read/read.h"

struct differences {
    struct arena *arena;
    const char **lines;
    size_t count;
    bool out_of_memory;
    char owner[256]; /* the path so far, ending with a dot */
};

static void words(struct differences *found, const char *key, const char *from, const char *to) {
    if (strcmp(from, to) == 0 || found->out_of_memory) {
        return;
    }
    const char *line = arena_printf(found->arena, "%s%s: %s -> %s", found->owner, key, from, to);
    found->lines = arena_grow(found->arena, found->lines, found->count, sizeof line);
    found->out_of_memory = !line || !found->lines;
    if (!found->out_of_memory) {
        found->lines[found->count++] = line;
    }
}

static void counts(struct differences *found, const char *key, size_t from, size_t to) {
    char texts[2][32];
    snprintf(texts[0], sizeof texts[0], "%zu", from);
    snprintf(texts[1], sizeof texts[1], "%zu", to);
    words(found, key, texts[0], texts[1]);
}

static void times(struct differences *found, const char *key, const struct distribution *from,
                  const struct distribution *to) {
    char texts[2][2 * MESSAGE_SIZE];
    distribution_describe(from, texts[0], sizeof texts[0]);
    distribution_describe(to, texts[1], sizeof texts[1]);
    words(found, key, texts[0], texts[1]);
}

static void capacities(struct differences *found, const struct station *from,
                       const struct station *to) {
    const struct station *stations[2] = {from, to};
    char texts[2][48] = {"none", "none"};
    for (size_t i = 0; i < 2; i++) {
        if (stations[i]->capacity > 0) {
            snprintf(texts[i], sizeof texts[i], "%zu%s", stations[i]->capacity,
                     stations[i]->when_full == FULL_DROP ? " (when_full: drop)" : "");
        }
    }
    words(found, "capacity", texts[0], texts[1]);
}

static void patiences(struct differences *found, const struct stage *from, const struct stage *to) {
    const struct stage *stages[2] = {from, to};
    char texts[2][2 * MESSAGE_SIZE] = {"none", "none"};
    for (size_t i = 0; i < 2; i++) {
        if (stages[i]->has_patience) {
            distribution_describe(&stages[i]->patience, texts[i], sizeof texts[i]);
        }
    }
    words(found, "patience", texts[0], texts[1]);
}

static void in_fleets(struct differences *found, const struct fleet *a, const struct fleet *b) {
    counts(found, "machines", a->machines, b->machines);
    counts(found, "repairers", a->repairers, b->repairers);
    counts(found, "pool", a->pool, b->pool);
    words(found, "discipline", fleet_disciplines[a->discipline], fleet_disciplines[b->discipline]);
    words(found, "preempt", preempt_names[a->preempt], preempt_names[b->preempt]);
    for (size_t i = 0; i < a->module_count; i++) {
        snprintf(found->owner, sizeof found->owner, "modules.%s.", a->modules[i].name);
        times(found, "failure", &a->modules[i].failure, &b->modules[i].failure);
        times(found, "repair", &a->modules[i].repair, &b->modules[i].repair);
        counts(found, "spares", a->modules[i].spares, b->modules[i].spares);
    }
}

/* One queue has all its keys at the top. */
static void enter(struct differences *found, const struct network *network, const char *group,
                  const char *name) {
    found->owner[0] = '\0';
    if (!network->single_queue) {
        snprintf(found->owner, sizeof found->owner, "%s.%s.", group, name);
    }
}

static void in_networks(struct differences *found, const struct network *a,
                        const struct network *b) {
    snprintf(found->owner, sizeof found->owner, "population.");
    for (size_t i = 0; i < a->stage_count; i++) {
        counts(found, a->stages[i].name, a->stages[i].population, b->stages[i].population);
    }
    for (size_t i = 0; i < a->station_count; i++) {
        const struct station *from = &a->stations[i];
        const struct station *to = &b->stations[i];
        enter(found, a, "stations", from->name);
        counts(found, "servers", from->servers, to->servers);
        capacities(found, from, to);
        words(found, "discipline", station_disciplines[from->discipline],
              station_disciplines[to->discipline]);
        words(found, "preempt", preempt_names[from->preempt], preempt_names[to->preempt]);
    }
    for (size_t i = 0; i < a->stage_count; i++) {
        enter(found, a, "stages", a->stages[i].name);
        times(found, a->single_queue ? "service" : "time", &a->stages[i].time, &b->stages[i].time);
        patiences(found, &a->stages[i], &b->stages[i]);
        snprintf(found->owner, sizeof found->owner, "%s", a->single_queue ? "" : "arrivals.");
        times(found, a->single_queue ? "arrivals" : a->stages[i].name, &a->stages[i].arrivals,
              &b->stages[i].arrivals);
    }
}

enum status model_differences(const struct model *original, const struct model *derived,
                              struct arena *arena, const char ***lines, size_t *count,
                              struct error *error) {
    struct differences found = {.arena = arena};
    switch (original->kind) {
    case MODEL_FLEET:
        in_fleets(&found, &original->fleet, &derived->fleet);
        break;
    case MODEL_NETWORK:
        in_networks(&found, &original->network, &derived->network);
        break;
    }
    if (found.out_of_memory) {
        return FAIL_MEMORY(error);
    }
    *lines = found.lines;
    *count = found.count;
    return STATUS_OK;
}
