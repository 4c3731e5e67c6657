#include "model/network.h"

bool network_has_arrivals(const struct network *network) {
    return network->chain_count > 0 && network->chains[network->chain_count - 1].open;
}

bool network_is_plain_closed(const struct network *network) {
    bool plain = !network_has_arrivals(network);
    for (size_t i = 0; i < network->station_count; i++) {
        plain = plain && network->stations[i].capacity == 0;
    }
    return plain;
}

void network_find_feeders(const struct network *network, size_t station, bool *feeds) {
    for (size_t i = 0; i < network->stage_count; i++) {
        feeds[i] = false;
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < network->stage_count; i++) {
            const struct stage *stage = &network->stages[i];
            for (size_t r = 0; !feeds[i] && r < stage->route_count; r++) {
                const size_t to = stage->routes[r].to;
                const struct stage *next = &network->stages[to];
                feeds[i] = next->time.kind == DIST_ZERO ? feeds[to] : next->station == station;
                changed = changed || feeds[i];
            }
        }
    }
}
