/* Loads below 1 are not enough for a long run. They are where nobody is blocked, no closed chain
 * outranks an open one, and either each station serves one stage (a generalized Jackson network) or
 * no customer's way leads back to an earlier station, so that each can be taken on its own. */
#include "solve/long_run/long_run.h"

#include "solve/long_run/deadlock.h"
#include "solve/long_run/facts.h"
#include "solve/long_run/overload.h"

static bool may_be_starved(const struct network *network, const struct stage *stage) {
    for (const struct stage *other = network->stages;
         other < network->stages + network->stage_count; other++) {
        if (other->station == stage->station && other->rank < stage->rank &&
            !is_open(network, other)) {
            return true;
        }
    }
    return false;
}

/* Blocking is taken to be possible from any stage without time, whose feeders may be elsewhere. */
static bool may_be_held_up(const struct network *network) {
    for (const struct stage *stage = network->stages;
         stage < network->stages + network->stage_count; stage++) {
        for (size_t r = 0; r < stage->route_count; r++) {
            const size_t to = network->stages[stage->routes[r].to].station;
            if (blocks(&network->stations[to]) && (to != stage->station || !takes_time(stage))) {
                return true;
            }
        }
        if (is_open(network, stage) && may_be_starved(network, stage)) {
            return true;
        }
    }
    return false;
}

static bool one_stage_each(const struct network *network, size_t *stages) {
    bool alone = true;
    for (size_t i = 0; i < network->stage_count; i++) {
        const size_t k = network->stages[i].station;
        alone &= network->stations[k].infinite || ++stages[k] == 1;
    }
    return alone;
}

/* The longest way to each station stops growing unless there is a cycle. */
static bool feeds_forward(const struct network *network, size_t *depth) {
    for (size_t round = 0; round <= network->station_count; round++) {
        bool changed = false;
        for (size_t i = 0; i < network->stage_count; i++) {
            const struct stage *stage = &network->stages[i];
            for (size_t r = 0; is_open(network, stage) && r < stage->route_count; r++) {
                const size_t to = network->stages[stage->routes[r].to].station;
                if (to != stage->station && depth[to] <= depth[stage->station]) {
                    depth[to] = depth[stage->station] + 1;
                    changed = true;
                }
            }
        }
        if (!changed) {
            return true;
        }
    }
    return false;
}

static enum status check_network(const struct model *model, const struct stop *stop,
                                 struct arena *arena, bool *certain, struct error *error) {
    const struct network *network = &model->network;
    size_t *counts = arena_array(arena, 2 * network->station_count, sizeof *counts);
    bool light = true;
    TRY(counts ? deadlock_check(network, arena, error) : FAIL_MEMORY(error));
    TRY(network_has_arrivals(network) ? overload_check(model, stop, arena, &light, error)
                                      : STATUS_OK);
    *certain = light && !may_be_held_up(network) &&
               (one_stage_each(network, counts) ||
                feeds_forward(network, counts + network->station_count));
    return STATUS_OK;
}

enum status long_run_check(const struct model *model, const struct stop *stop, bool *certain,
                           struct error *error) {
    *certain = true;
    switch (model->kind) {
    case MODEL_FLEET:
        return STATUS_OK;
    case MODEL_NETWORK:
        break;
    }
    if (network_is_plain_closed(&model->network)) {
        return STATUS_OK;
    }
    struct arena arena = {0};
    *certain = false;
    const enum status status = check_network(model, stop, &arena, certain, error);
    arena_free(&arena);
    return status;
}
