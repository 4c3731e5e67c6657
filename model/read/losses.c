/* Refuses a capacity, `drop` or `patience` that would take customers from a closed chain. */
#include "model/read/read.h"

#include <stdint.h>

static bool is_closed(const struct network *network, const struct stage *stage) {
    return !network->chains[stage->chain].open;
}

/* The customers that are at the station, or may pass straight on to it, at time 0. */
static size_t starting_at(const struct network *network, const bool *feeds, size_t station) {
    size_t customers = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        const bool there = stage->time.kind == DIST_ZERO ? feeds[i] : stage->station == station;
        customers += there ? stage->population : 0;
    }
    return customers;
}

/* The first stage of a closed chain at another station that feeds this one, or SIZE_MAX. */
static size_t closed_feeder(const struct network *network, const bool *feeds, size_t station) {
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (feeds[i] && is_closed(network, stage) && stage->time.kind != DIST_ZERO &&
            stage->station != station) {
            return i;
        }
    }
    return SIZE_MAX;
}

static enum status check_station(const struct reader *reader, const struct node *map,
                                 const struct network *network, size_t index) {
    const struct station *station = &network->stations[index];
    bool feeds[MODEL_MAX_STAGES];
    if (station->capacity == 0 && station->when_full == FULL_BLOCK) {
        return STATUS_OK;
    }
    network_find_feeders(network, index, feeds);
    const size_t starting = starting_at(network, feeds, index);
    if (station->capacity > 0 && station->capacity < starting) {
        return FIELD_FAIL(reader, node_find_any_case(map, "capacity"),
                          "the capacity of %zu is below the starting population of %zu here",
                          station->capacity, starting);
    }
    const size_t feeder = closed_feeder(network, feeds, index);
    if (station->when_full == FULL_DROP && feeder != SIZE_MAX) {
        return FIELD_FAIL(reader, node_find_any_case(map, "when_full"),
                          "`drop` would take customers from a closed chain, as they come from "
                          "'%s'; use `block`",
                          network->stages[feeder].name);
    }
    return STATUS_OK;
}

enum status read_check_losses(const struct reader *reader, const struct node *root,
                              const struct network *network) {
    const struct node *stages = node_find_any_case(root, "stages");
    const struct node *stations = node_find_any_case(root, "stations");
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (stage->has_patience && is_closed(network, stage)) {
            return FIELD_FAIL(reader, node_find_any_case(stages->children[i], "patience"),
                              "`patience` would take customers from the closed chain of '%s'",
                              network->chains[stage->chain].name);
        }
    }
    for (size_t i = 0; i < network->station_count; i++) {
        TRY(check_station(reader, stations->children[i], network, i));
    }
    return STATUS_OK;
}
