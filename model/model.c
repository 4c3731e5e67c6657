#include "model/model.h"

#include <string.h>

enum status model_derive(const struct model *model, struct model *copy, struct error *error) {
    *copy = *model;
    copy->arena = (struct arena){0};
    struct fleet *fleet = &copy->fleet;
    struct network *network = &copy->network;
    struct arena *arena = &copy->arena;
    fleet->modules = arena_copy(arena, fleet->modules, fleet->module_count, sizeof(struct module));
    network->stations =
        arena_copy(arena, network->stations, network->station_count, sizeof(struct station));
    network->stages =
        arena_copy(arena, network->stages, network->stage_count, sizeof(struct stage));
    network->chains =
        arena_copy(arena, network->chains, network->chain_count, sizeof(struct chain));
    if (!fleet->modules || !network->stations || !network->stages || !network->chains) {
        model_free(copy);
        return FAIL_MEMORY(error);
    }
    return STATUS_OK;
}

void model_free(struct model *model) {
    arena_free(&model->arena);
    *model = (struct model){0};
}

/* One round of SplitMix64 for each word. */
static void mix(uint64_t *hash, uint64_t word) {
    uint64_t z = (*hash ^ word) + 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    *hash = z ^ z >> 31;
}

static void mix_reals(uint64_t *hash, const double *reals, size_t count) {
    mix(hash, count);
    for (size_t i = 0; i < count; i++) {
        uint64_t word = 0;
        memcpy(&word, &reals[i], sizeof word);
        mix(hash, word);
    }
}

static void mix_time(uint64_t *hash, const struct distribution *dist) {
    const double reals[] = {dist->mean, dist->sd, dist->min, dist->max, dist->shape, dist->scale};
    mix(hash, dist->kind);
    mix(hash, dist->phases);
    mix_reals(hash, reals, COUNT_OF(reals));
    mix_reals(hash, dist->probs, dist->terms);
    mix_reals(hash, dist->means, dist->terms);
    if (dist->mode > 0) { /* only then, so that the other kinds keep their random streams */
        mix_reals(hash, &dist->mode, 1);
    }
}

static void mix_fleet(uint64_t *hash, const struct fleet *fleet) {
    mix(hash, fleet->machines);
    mix(hash, fleet->repairers);
    mix(hash, fleet->pool);
    mix(hash, fleet->discipline);
    mix(hash, fleet->preempt);
    for (size_t i = 0; i < fleet->module_count; i++) {
        const struct module *module = &fleet->modules[i];
        mix_time(hash, &module->failure);
        mix_time(hash, &module->repair);
        mix(hash, module->needed);
        mix(hash, module->spares);
        mix(hash, module->rank);
        mix_reals(hash, &module->dormancy, 1);
    }
}

static void mix_network(uint64_t *hash, const struct network *network) {
    for (size_t i = 0; i < network->station_count; i++) {
        const struct station *station = &network->stations[i];
        mix(hash, station->servers);
        mix(hash, station->discipline);
        mix(hash, station->preempt);
        mix_reals(hash, station->speeds, station->speed_count);
        if (station->capacity > 0) {
            mix(hash, station->capacity);
            mix(hash, station->when_full);
        }
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        mix(hash, stage->station);
        mix(hash, stage->population);
        mix(hash, stage->rank);
        mix_time(hash, &stage->time);
        if (network->chains[stage->chain].open) {
            mix_reals(hash, &stage->exit, 1);
            mix_time(hash, &stage->arrivals);
            mix_time(hash, &stage->patience);
        }
        for (size_t r = 0; r < stage->route_count; r++) {
            mix(hash, stage->routes[r].to);
            mix_reals(hash, &stage->routes[r].probability, 1);
        }
    }
}

uint64_t model_fingerprint(const struct model *model) {
    uint64_t hash = model->kind;
    switch (model->kind) {
    case MODEL_FLEET:
        mix_fleet(&hash, &model->fleet);
        break;
    case MODEL_NETWORK:
        mix_network(&hash, &model->network);
        break;
    }
    return hash;
}
