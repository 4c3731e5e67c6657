#include "sim/network/facts.h"

bool network_is_processor_sharing(const struct station *station) {
    switch (station->discipline) {
    case STATION_PS:
        return true;
    case STATION_FCFS:
    case STATION_PRIORITY:
        return false;
    }
    UNREACHABLE();
}

bool network_has_priorities(const struct station *station) {
    switch (station->discipline) {
    case STATION_PRIORITY:
        return true;
    case STATION_FCFS:
    case STATION_PS:
        return false;
    }
    UNREACHABLE();
}

static bool spends_time_at(const struct network *network, size_t chain, size_t station,
                           size_t end) {
    for (const struct stage *stage = network->stages; stage < network->stages + end; stage++) {
        if (stage->chain == chain && stage->station == station && network_takes_time(stage)) {
            return true;
        }
    }
    return false;
}

size_t network_most_customers(const struct network *network, size_t chain) {
    return network->chains[chain].open ? NETWORK_MOST_OPEN_CUSTOMERS
                                       : network->chains[chain].population;
}

size_t network_closed_visitors(const struct network *network, size_t station) {
    size_t visitors = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (stage->station == station && network_takes_time(stage) &&
            !spends_time_at(network, stage->chain, station, i)) {
            visitors += network->chains[stage->chain].population;
        }
    }
    return visitors;
}

bool network_serves_open_chain(const struct network *network, size_t station) {
    for (const struct stage *stage = network->stages;
         stage < network->stages + network->stage_count; stage++) {
        if (stage->station == station && network_takes_time(stage) &&
            network->chains[stage->chain].open) {
            return true;
        }
    }
    return false;
}

size_t network_visitors(const struct network *network, size_t station) {
    const size_t capacity = network->stations[station].capacity;
    const size_t visitors =
        network_closed_visitors(network, station) +
        (network_serves_open_chain(network, station) ? NETWORK_MOST_OPEN_CUSTOMERS : 0);
    return capacity > 0 && capacity < visitors ? capacity : visitors;
}

size_t network_residents(const struct network *network, const struct network_facts *facts,
                         size_t station, size_t rank) {
    size_t residents = 0;
    for (size_t i = 0; i < network->chain_count; i++) {
        if (facts->chains[i].home == station && facts->chains[i].lowest_rank < rank) {
            residents += network->chains[i].population;
        }
    }
    return residents;
}

/* A stage is starved when customers of higher rank who never leave the station fill its servers.
 * Without pre-emption it takes one more of them, who waits while another is between services. */
static bool is_starved(const struct network *network, const struct network_facts *facts,
                       const struct stage *stage) {
    const struct station *station = &network->stations[stage->station];
    return network_takes_time(stage) && network_has_priorities(station) &&
           !network->chains[stage->chain].open && station->capacity == 0 &&
           network_residents(network, facts, stage->station, stage->rank) >=
               station->servers + (station->preempt == PREEMPT_NONE);
}

static void add_timed_stage(struct chain_facts *chain, const struct stage *stage) {
    const bool at_home = chain->timed_stages++ == 0 || chain->home == stage->station;
    chain->home = at_home ? stage->station : SIZE_MAX;
    chain->lowest_rank = stage->rank > chain->lowest_rank ? stage->rank : chain->lowest_rank;
}

/* `feeds` is scratch, by stage. */
static void find_blocking(const struct network *network, size_t station, bool *feeds,
                          struct network_facts *facts) {
    const struct station *full = &network->stations[station];
    const bool fills =
        full->capacity > 0 && (network_serves_open_chain(network, station) ||
                               network_closed_visitors(network, station) > full->capacity);
    if (!fills || full->when_full != FULL_BLOCK) {
        return;
    }
    network_find_feeders(network, station, feeds);
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (feeds[i] && network_takes_time(stage) && stage->station != station) {
            facts->blocked_stages[i] = facts->blocked_stations[stage->station] = true;
        }
    }
}

static void follow_arrivals(const struct network *network, const struct stage *stage,
                            bool *reached) {
    for (size_t r = 0; !network_takes_time(stage) && r < stage->route_count; r++) {
        const size_t to = stage->routes[r].to;
        if (!reached[to]) {
            reached[to] = true;
            follow_arrivals(network, &network->stages[to], reached);
        }
    }
}

bool network_find_facts(const struct network *network, struct network_facts *facts,
                        struct arena *arena) {
    facts->chains = arena_array(arena, network->chain_count, sizeof *facts->chains);
    facts->starved = arena_array(arena, network->stage_count, sizeof *facts->starved);
    facts->blocked_stages = arena_array(arena, network->stage_count, sizeof(bool));
    facts->blocked_stations = arena_array(arena, network->station_count, sizeof(bool));
    facts->passed_to_from_outside = arena_array(arena, network->stage_count, sizeof(bool));
    bool *feeds = arena_array(arena, network->stage_count, sizeof *feeds);
    if (!facts->chains || !facts->starved || !facts->blocked_stages || !facts->blocked_stations ||
        !facts->passed_to_from_outside || !feeds) {
        return false;
    }
    for (size_t i = 0; i < network->station_count; i++) {
        find_blocking(network, i, feeds, facts);
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        if (network->stages[i].has_arrivals) {
            follow_arrivals(network, &network->stages[i], facts->passed_to_from_outside);
        }
        if (network_takes_time(&network->stages[i])) {
            add_timed_stage(&facts->chains[network->stages[i].chain], &network->stages[i]);
        }
    }
    for (size_t i = 0; i < network->stage_count; i++) {
        facts->starved[i] = is_starved(network, facts, &network->stages[i]);
        facts->chains[network->stages[i].chain].starved_stages += facts->starved[i];
    }
    return true;
}
