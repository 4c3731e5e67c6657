/* Mistakes in the stations and the population. */
#include "base/text.h"
#include "model/read/read.h"
#include "validate/check/diagnose/neighbours/neighbours.h"

/* A station in a key's path and in a sentence. One queue needs no name in either. */
struct place {
    char path[MESSAGE_SIZE / 2];
    char at[MESSAGE_SIZE / 2];
};

static void list_reversed_stages(const struct network *network, size_t station,
                                 struct neighbours *list) {
    char order[MESSAGE_SIZE] = "";
    for (size_t rank = MOST_VARIED; rank-- > 0;) {
        for (size_t i = 0; i < network->stage_count; i++) {
            const struct stage *stage = &network->stages[i];
            if (stage->station == station && stage->rank == rank) {
                text_append(order, sizeof order, "%s%s", *order ? ", " : "", stage->name);
            }
        }
    }
    neighbour_change(list, "stations.%s.order=[%s]", network->stations[station].name, order);
}

static void list_disciplines(const struct network *network, size_t index, const struct place *place,
                             struct neighbours *list) {
    const struct station *station = &network->stations[index];
    for (size_t d = STATION_FCFS; d <= STATION_PS; d++) {
        neighbour_begin(list, "the discipline %s%s", station_disciplines[d], place->at);
        neighbour_change(list, "%sdiscipline=%s", place->path, station_disciplines[d]);
        if (station->preempt != PREEMPT_NONE) {
            neighbour_change(list, "%spreempt=none", place->path);
        }
    }
    if (station->discipline != STATION_PRIORITY) {
        return;
    }
    static const char *const words[] = {"no pre-emption", "pre-emption",
                                        "pre-emption that restarts"};
    for (size_t p = 0; p < COUNT_OF(words); p++) {
        neighbour_begin(list, "%s%s", words[p], place->at);
        neighbour_change(list, "%spreempt=%s", place->path, preempt_names[p]);
    }
    neighbour_begin(list, "the priorities%s reversed", place->at);
    list_reversed_stages(network, index, list);
}

static void list_count(const struct place *place, const char *key, const char *noun, size_t count,
                       struct neighbours *list) {
    char path[MESSAGE_SIZE] = "";
    char words[MESSAGE_SIZE] = "";
    text_append(path, sizeof path, "%s%s", place->path, key);
    text_append(words, sizeof words, "%s%s", noun, place->at);
    neighbours_off_by_one(list, path, words, count);
}

static void list_capacity(const struct station *station, const struct place *place,
                          struct neighbours *list) {
    neighbour_begin(list, "a capacity%s that does not count the servers", place->at);
    neighbour_change(list, "%scapacity=%zu", place->path, station->capacity + station->servers);
    if (station->capacity > station->servers) {
        neighbour_begin(list, "a capacity%s that counts the servers twice", place->at);
        neighbour_change(list, "%scapacity=%zu", place->path, station->capacity - station->servers);
    }
    list_count(place, "capacity", "place", station->capacity, list);
    neighbour_begin(list, "no limit to the queue%s", place->at);
    neighbour_change(list, "%scapacity=none", place->path);
    const bool blocks = station->when_full == FULL_BLOCK;
    neighbour_begin(list, "customers %s%s",
                    blocks ? "dropped, not blocked," : "blocked, not dropped,", place->at);
    neighbour_change(list, "%swhen_full=%s", place->path, blocks ? "drop" : "block");
}

static void list_station(const struct network *network, size_t index, struct neighbours *list) {
    const struct station *station = &network->stations[index];
    struct place place = {"", ""};
    if (!network->single_queue) {
        text_append(place.path, sizeof place.path, "stations.%s.", station->name);
        text_append(place.at, sizeof place.at, " at %s", station->name);
    }
    list_disciplines(network, index, &place, list);
    neighbour_begin(list, "one server%s", place.at);
    neighbour_change(list, "%sservers=1", place.path);
    if (!station->infinite) {
        neighbour_begin(list, "a server for every customer%s", place.at);
        neighbour_change(list, "%sservers=infinite", place.path);
        list_count(&place, "servers", "server", station->servers, list);
    }
    if (station->capacity > 0) {
        list_capacity(station, &place, list);
    }
}

/* Each branch compares a new random number with the running sum of the chances. */
static void list_redrawn_routes(const struct network *network, struct neighbours *list) {
    neighbour_begin(list, "a new random number for each branch of a route");
    for (const struct stage *stage = network->stages;
         stage < network->stages + network->stage_count; stage++) {
        const size_t ways = stage->route_count + (stage->exit > 0);
        char routes[2 * MESSAGE_SIZE] = "";
        double sum = 0;
        double left = 1;
        for (size_t r = 0; ways > 2 && r < ways; r++) {
            const bool exits = r == stage->route_count;
            sum += exits ? stage->exit : stage->routes[r].probability;
            text_append(routes, sizeof routes, "%s%s: %.12g", r ? ", " : "",
                        exits ? "exit" : network->stages[stage->routes[r].to].name, left * sum);
            left *= 1 - sum;
        }
        if (*routes) {
            neighbour_change(list, "stages.%s.next={%s}", stage->name, routes);
        }
    }
}

void neighbours_of_network(const struct network *network, struct neighbours *list) {
    for (size_t i = 0; i < network->station_count && i < MOST_VARIED; i++) {
        list_station(network, i, list);
    }
    list_redrawn_routes(network, list);
    for (size_t c = 0; c < network->chain_count && c < MOST_VARIED; c++) {
        const struct stage *stage = &network->stages[network->chains[c].reference];
        char path[MESSAGE_SIZE] = "";
        char words[MESSAGE_SIZE] = "";
        text_append(path, sizeof path, "population.%s", stage->name);
        text_append(words, sizeof words, "customer in the chain of %s", stage->name);
        if (!network->chains[c].open) {
            neighbours_off_by_one(list, path, words, stage->population);
        }
    }
}
