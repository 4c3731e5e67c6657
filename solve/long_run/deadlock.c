/* A cycle of stations is in deadlock when each is full, each of its servers is held by a customer
 * who is bound for another of them, and nobody who waits there will give up.
 *
 * The way there is to fill the stations one by one, each along a path that avoids those already
 * full, while the services that have begun in the cycle last. Then these end, and all are blocked.
 * The order is found from its end: the station filled last is one that customers reach without
 * passing any other. A closed chain has only so many customers to give, and so the cycle tried for
 * each station is the one with the fewest places.
 *
 * Where no such way is found there may still be one. It is ruled out only if every cycle has a
 * station that cannot stay full, or more places than there are customers to take them. */
#include "solve/long_run/deadlock.h"

#include <stdint.h>

#include "base/text.h"
#include "solve/long_run/facts.h"

struct search {
    const struct network *network;
    bool **feeds; /* by station, then stage; NULL for a station that blocks nobody */
    bool *reached;

    /* By station. */
    bool *in_cycle, *unfilled, *settled;
    size_t *places, *next;
    size_t *size; /* the places that count for it in a cycle */

    size_t *supply; /* by chain: customers not yet placed */
};

static bool is_blocked_by(const struct search *search, size_t stage, size_t station) {
    const struct stage *from = &search->network->stages[stage];
    return search->feeds[station] && search->feeds[station][stage] && takes_time(from) &&
           from->station != station;
}

static size_t nearest_unsettled(const struct search *search) {
    size_t nearest = SIZE_MAX;
    for (size_t k = 0; k < search->network->station_count; k++) {
        if (!search->settled[k] && search->places[k] < SIZE_MAX &&
            (nearest == SIZE_MAX || search->places[k] < search->places[nearest])) {
            nearest = k;
        }
    }
    return nearest;
}

/* Dijkstra's method, backwards from `start` until it is met again. `next` then leads round. */
static bool find_cycle(struct search *search, size_t start) {
    const struct network *network = search->network;
    for (size_t k = 0; k < network->station_count; k++) {
        search->places[k] = SIZE_MAX;
        search->settled[k] = search->in_cycle[k] = false;
    }
    for (size_t to = start, places = 0;; places = search->places[to]) {
        for (size_t i = 0; i < network->stage_count; i++) {
            const size_t from = network->stages[i].station;
            const size_t total = places + search->size[from];
            if (search->feeds[from] && is_blocked_by(search, i, to) &&
                total < search->places[from]) {
                search->places[from] = total;
                search->next[from] = to;
            }
        }
        to = nearest_unsettled(search);
        if (to == SIZE_MAX || to == start) {
            break;
        }
        search->settled[to] = true;
    }
    for (size_t k = start; search->places[start] < SIZE_MAX && !search->in_cycle[k];
         k = search->next[k]) {
        search->in_cycle[k] = true;
    }
    return search->in_cycle[start];
}

/* A closed chain sends its customers from its stages outside the cycle, or else is in it already.
 */
static void mark_sources(struct search *search) {
    const struct network *network = search->network;
    for (size_t i = 0; i < network->stage_count; i++) {
        search->reached[i] = network->stages[i].has_arrivals;
    }
    for (size_t c = 0; c < network->chain_count && !network->chains[c].open; c++) {
        bool any = false;
        for (int anywhere = 0; anywhere < 2 && !any; anywhere++) {
            for (size_t i = 0; i < network->stage_count; i++) {
                const struct stage *stage = &network->stages[i];
                if (stage->chain == c && takes_time(stage) &&
                    (anywhere || !search->in_cycle[stage->station])) {
                    search->reached[i] = any = true;
                }
            }
        }
    }
}

/* Marks the stages that customers can come to, passing no unfilled station but `through`. */
static void mark_reached(struct search *search, size_t through) {
    const struct network *network = search->network;
    mark_sources(search);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < network->stage_count; i++) {
            const struct stage *stage = &network->stages[i];
            const bool passes = !takes_time(stage) || !search->unfilled[stage->station] ||
                                stage->station == through;
            for (size_t r = 0; search->reached[i] && passes && r < stage->route_count; r++) {
                changed |= !search->reached[stage->routes[r].to];
                search->reached[stage->routes[r].to] = true;
            }
        }
    }
}

static size_t times_within_limits(const struct network *network) {
    size_t count = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        count += takes_time(stage) && !takes_any_length(&stage->time);
        count += stage->has_arrivals && !takes_any_length(&stage->arrivals);
    }
    return count;
}

/* The stage whose customers are to hold the servers, from the chain with most to give. Its service
 * must last while the rest is filled: it can take any length, or all other times can be short. */
static const struct stage *choose_holders(const struct search *search, size_t station) {
    const struct network *network = search->network;
    const bool others_can_be_short = times_within_limits(network) <= 1;
    const struct stage *best = NULL;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        if (stage->station == station && search->reached[i] &&
            is_blocked_by(search, i, search->next[station]) &&
            (others_can_be_short || takes_any_length(&stage->time)) &&
            search->supply[stage->chain] >= network->stations[station].servers &&
            (!best || search->supply[stage->chain] > search->supply[best->chain])) {
            best = stage;
        }
    }
    return best;
}

/* The waiting places take customers who neither give up nor pre-empt the holders. */
static bool fill(struct search *search, const struct stage *holders) {
    const struct network *network = search->network;
    const struct station *station = &network->stations[holders->station];
    size_t empty = station->capacity - station->servers;
    search->supply[holders->chain] -= station->servers;
    mark_reached(search, SIZE_MAX);
    for (size_t c = network->chain_count; c-- > 0;) {
        for (size_t i = 0; i < network->stage_count; i++) {
            const struct stage *stage = &network->stages[i];
            if (stage->chain == c && stage->station == holders->station && search->reached[i] &&
                takes_time(stage) && !may_give_up(network, stage) &&
                (station->preempt == PREEMPT_NONE || stage->rank >= holders->rank)) {
                const size_t taken = empty < search->supply[c] ? empty : search->supply[c];
                search->supply[c] -= taken;
                empty -= taken;
            }
        }
    }
    return empty == 0;
}

/* Customers of a closed chain who have no room outside the cycle stand in the way of other chains,
 * and the order of service may then never let all take their places. */
static bool can_stand_aside(const struct search *search, size_t chain) {
    const struct network *network = search->network;
    bool visits = false;
    bool has_room = false;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        const size_t capacity = network->stations[stage->station].capacity;
        if (stage->chain == chain && takes_time(stage)) {
            visits |= search->in_cycle[stage->station];
            has_room |= !search->in_cycle[stage->station] &&
                        (capacity == 0 || capacity >= network->chains[chain].population);
        }
    }
    return network->chain_count == 1 || network->chains[chain].open || !visits || has_room;
}

static bool can_fill_cycle(struct search *search) {
    const struct network *network = search->network;
    size_t left = 0;
    for (size_t c = 0; c < network->chain_count; c++) {
        if (!can_stand_aside(search, c)) {
            return false;
        }
        search->supply[c] = network->chains[c].open ? SIZE_MAX : network->chains[c].population;
    }
    for (size_t k = 0; k < network->station_count; k++) {
        search->unfilled[k] = search->in_cycle[k];
        left += search->in_cycle[k];
    }
    for (size_t before = left + 1; left > 0 && left < before;) {
        before = left;
        for (size_t k = 0; k < network->station_count; k++) {
            if (!search->unfilled[k]) {
                continue;
            }
            mark_reached(search, k);
            const struct stage *holders = choose_holders(search, k);
            if (holders && !fill(search, holders)) {
                return false;
            }
            search->unfilled[k] = !holders;
            left -= holders != NULL;
        }
    }
    return left == 0;
}

/* Arrivals that can come at once fill these stations before any service ends, however short. */
static bool fills_from_outside(const struct search *search) {
    const struct network *network = search->network;
    bool fills = network->chains[0].open;
    for (size_t k = 0; fills && k < network->station_count; k++) {
        fills = !search->in_cycle[k];
        for (size_t i = 0; !fills && i < network->stage_count; i++) {
            const struct stage *stage = &network->stages[i];
            fills = stage->station == k && stage->has_arrivals &&
                    takes_any_length(&stage->arrivals) && !may_give_up(network, stage) &&
                    is_blocked_by(search, i, search->next[k]);
        }
    }
    return fills;
}

/* Such a chain can keep everybody else out of its station, and so bar a path. */
static bool some_chain_never_moves(const struct network *network) {
    for (size_t c = 0; c < network->chain_count && !network->chains[c].open; c++) {
        size_t home = SIZE_MAX;
        bool moves = false;
        for (size_t i = 0; i < network->stage_count; i++) {
            const struct stage *stage = &network->stages[i];
            if (stage->chain == c && takes_time(stage)) {
                moves |= home != SIZE_MAX && home != stage->station;
                home = stage->station;
            }
        }
        const struct station *station = &network->stations[home];
        if (!moves && (station->capacity > 0 || station->discipline == STATION_PRIORITY)) {
            return true;
        }
    }
    return false;
}

static void name_cycle(const struct search *search, size_t start, char *names, size_t size) {
    enum {
        MOST_NAMED = 8
    };
    const struct station *stations = search->network->stations;
    size_t count = 0;
    for (size_t k = start; count == 0 || k != start; k = search->next[k]) {
        const char *separator = search->next[k] == start ? " and " : ", ";
        if (++count <= MOST_NAMED) {
            text_append(names, size, "%s'%.48s'", k == start ? "" : separator, stations[k].name);
        }
    }
    if (count > MOST_NAMED) {
        text_append(names, size, " and %zu more", count - MOST_NAMED);
    }
}

const char *deadlock_remedy(const struct network *network) {
    return network_has_arrivals(network)
               ? "to break this cycle, give one of them `capacity: none` or `when_full: drop`"
               : "to break this cycle, give one of them `capacity: none` or more places than "
                 "customers can fill";
}

static enum status open_search(struct search *search, struct arena *arena, struct error *error) {
    const struct network *network = search->network;
    const size_t stations = network->station_count;
    search->feeds = arena_array(arena, stations, sizeof(bool *));
    search->reached = arena_array(arena, network->stage_count, sizeof(bool));
    search->in_cycle = arena_array(arena, 3 * stations, sizeof(bool));
    search->places = arena_array(arena, 3 * stations + network->chain_count, sizeof(size_t));
    if (!search->feeds || !search->reached || !search->in_cycle || !search->places) {
        return FAIL_MEMORY(error);
    }
    search->unfilled = search->in_cycle + stations;
    search->settled = search->unfilled + stations;
    search->next = search->places + stations;
    search->size = search->next + stations;
    search->supply = search->size + stations;
    for (size_t k = 0; k < stations; k++) {
        search->size[k] = network->stations[k].capacity;
        if (blocks(&network->stations[k])) {
            search->feeds[k] = arena_array(arena, network->stage_count, sizeof(bool));
            TRY(search->feeds[k] ? STATUS_OK : FAIL_MEMORY(error));
            network_find_feeders(network, k, search->feeds[k]);
        }
    }
    return STATUS_OK;
}

enum status deadlock_check(const struct network *network, struct arena *arena,
                           struct error *error) {
    struct search search = {.network = network};
    if (some_chain_never_moves(network)) {
        return STATUS_OK;
    }
    TRY(open_search(&search, arena, error));
    for (size_t k = 0; k < network->station_count; k++) {
        if (search.feeds[k] && !find_cycle(&search, k)) {
            search.feeds[k] = NULL; /* it lies on none, so later searches may skip it */
        } else if (search.feeds[k] && (fills_from_outside(&search) || can_fill_cycle(&search))) {
            char names[MESSAGE_SIZE / 2] = "";
            name_cycle(&search, k, names, sizeof names);
            return FAIL(error, STATUS_NO_LONG_RUN,
                        "blocking can end in deadlock, with stations %s all full and each waiting "
                        "for a place at the next; %s",
                        names, deadlock_remedy(network));
        }
    }
    return STATUS_OK;
}

/* Leaves out a station whose waiting customers all give up, which the pre-empted never do. Of the
 * others it counts only places that closed chains must fill, and returns their customers. */
static size_t keep_what_deadlock_needs(struct search *search) {
    const struct network *network = search->network;
    bool *stays_full = search->unfilled;
    size_t customers = 0;
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *stage = &network->stages[i];
        const size_t k = stage->station;
        customers += stage->population;
        if (takes_time(stage)) {
            stays_full[k] |=
                !may_give_up(network, stage) || network->stations[k].preempt != PREEMPT_NONE;
            search->size[k] = is_open(network, stage) ? 0 : search->size[k];
        }
    }
    for (size_t k = 0; k < network->station_count; k++) {
        search->feeds[k] = stays_full[k] ? search->feeds[k] : NULL;
    }
    return customers;
}

enum status deadlock_suspect(const struct network *network, struct arena *arena, char *names,
                             size_t size, struct error *error) {
    struct search search = {.network = network};
    TRY(open_search(&search, arena, error));
    const size_t customers = keep_what_deadlock_needs(&search);
    names[0] = '\0';
    for (size_t k = 0; k < network->station_count && !names[0]; k++) {
        if (search.feeds[k] && find_cycle(&search, k) && search.places[k] <= customers) {
            name_cycle(&search, k, names, size);
        }
        search.feeds[k] = NULL;
    }
    return STATUS_OK;
}
