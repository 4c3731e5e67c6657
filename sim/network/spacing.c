#include "sim/network/spacing.h"

#include <math.h>

#include "sim/random/range.h"

static const double ROUNDING = 1e-12; /* of a ratio of two times */

/* The ways into a stage, of which `from` is the last that is not from outside. */
struct sources {
    size_t count;
    size_t from;
    bool passed;  /* one is a stage that takes no time */
    bool foreign; /* one is at another station */
};

static struct sources sources_of(const struct network *network, size_t stage) {
    struct sources sources = {.count = network->stages[stage].has_arrivals};
    for (size_t i = 0; i < network->stage_count; i++) {
        const struct stage *from = &network->stages[i];
        for (size_t r = 0; r < from->route_count; r++) {
            if (from->routes[r].to == stage) {
                sources.count++;
                sources.from = i;
                sources.passed = sources.passed || !network_takes_time(from);
                sources.foreign =
                    sources.foreign || from->station != network->stages[stage].station;
            }
        }
    }
    return sources;
}

/* Whether nothing but its own customers and their own times decide how long its services take. */
static bool is_undisturbed(const struct network *network, const struct network_facts *facts,
                           size_t stage) {
    const size_t index = network->stages[stage].station;
    const struct station *station = &network->stations[index];
    for (size_t i = 0; !station->infinite && i < network->stage_count; i++) {
        if (i != stage && network->stages[i].station == index &&
            network_takes_time(&network->stages[i])) {
            return false;
        }
    }
    return station->speed_count == 0 && !facts->blocked_stages[stage];
}

static double servers_at(const struct network *network, size_t stage) {
    const struct station *station = &network->stations[network->stages[stage].station];
    return station->infinite ? INFINITY : (double)station->servers;
}

static double servers_needed(const struct stage *stage, double gap) {
    return gap > 0 ? ceil(time_range(&stage->time).most / gap * (1 - ROUNDING)) : INFINITY;
}

/* The least time between two customers that come to the stage; 0 if nothing is known. A row of
 * stages with one way in each ends at arrivals from outside, since those reach every stage. */
static double least_gap(const struct network *network, const struct network_facts *facts,
                        size_t stage) {
    const struct stage *own = &network->stages[stage];
    const struct sources sources = sources_of(network, stage);
    if (sources.count != 1 || !network->chains[own->chain].open) {
        return 0;
    }
    if (own->has_arrivals) {
        return time_range(&own->arrivals).least;
    }
    const struct stage *from = &network->stages[sources.from];
    if (!network_takes_time(from)) {
        return least_gap(network, facts, sources.from);
    }
    const struct station *station = &network->stations[from->station];
    const struct time_range time = time_range(&from->time);
    const bool in_turn = station->servers == 1 && station->speed_count == 0 &&
                         station->preempt == PREEMPT_NONE && !network_is_processor_sharing(station);
    const double gap = least_gap(network, facts, sources.from);
    const bool prompt = isfinite(time.most) && is_undisturbed(network, facts, sources.from) &&
                        servers_needed(from, gap) <= servers_at(network, sources.from);
    return fmax(in_turn ? time.least : 0, prompt ? gap - (time.most - time.least) : 0);
}

/* The most customers of the stage, if its servers always suffice for them; otherwise infinite. */
static double most_if_spaced(const struct network *network, const struct network_facts *facts,
                             size_t stage) {
    const struct stage *own = &network->stages[stage];
    if (!isfinite(time_range(&own->time).most) || !is_undisturbed(network, facts, stage)) {
        return INFINITY;
    }
    const double needed = servers_needed(own, least_gap(network, facts, stage));
    return needed <= servers_at(network, stage) ? needed : INFINITY;
}

bool network_is_spaced(const struct network *network, const struct network_facts *facts,
                       size_t stage) {
    return isfinite(most_if_spaced(network, facts, stage));
}

bool network_never_waits(const struct network *network, const struct network_facts *facts,
                         size_t stage) {
    const size_t index = network->stages[stage].station;
    const struct station *station = &network->stations[index];
    return station->infinite || network_is_processor_sharing(station) ||
           network_visitors(network, index) <= station->servers ||
           network_is_spaced(network, facts, stage);
}

/* A customer from another station may come at the very instant that one leaves, and before it. */
bool network_never_loses(const struct network *network, const struct network_facts *facts,
                         size_t stage) {
    const struct stage *own = &network->stages[stage];
    const struct station *station = &network->stations[own->station];
    const struct sources sources = sources_of(network, stage);
    const bool exposed = own->has_arrivals || facts->passed_to_from_outside[stage] ||
                         ((sources.foreign || sources.passed) && station->when_full == FULL_DROP);
    return !exposed || station->capacity == 0 || !network_takes_time(own) ||
           !network->chains[own->chain].open ||
           most_if_spaced(network, facts, stage) + !own->has_arrivals <= (double)station->capacity;
}

double network_most_at(const struct network *network, const struct network_facts *facts,
                       size_t stage) {
    const struct stage *own = &network->stages[stage];
    const struct chain *chain = &network->chains[own->chain];
    const size_t capacity = network->stations[own->station].capacity;
    return fmin(capacity > 0 ? (double)capacity : INFINITY,
                chain->open ? most_if_spaced(network, facts, stage) : (double)chain->population);
}

bool network_is_in_lockstep(const struct network *network, const struct network_facts *facts,
                            size_t stage) {
    const struct stage *own = &network->stages[stage];
    if (!own->has_arrivals || own->arrivals.kind != DIST_DETERMINISTIC ||
        own->time.kind != DIST_DETERMINISTIC) {
        return false;
    }
    const double gaps = own->time.mean / own->arrivals.mean;
    return fabs(gaps - round(gaps)) <= ROUNDING * gaps &&
           round(gaps) >= servers_at(network, stage) && is_undisturbed(network, facts, stage) &&
           sources_of(network, stage).count == 1;
}

/* Somebody comes during every service of the one server, and there is room to wait. */
bool network_is_saturated(const struct network *network, const struct network_facts *facts,
                          size_t stage) {
    const struct stage *own = &network->stages[stage];
    const struct station *station = &network->stations[own->station];
    return own->has_arrivals && !own->has_patience && station->servers == 1 &&
           station->capacity > 1 && is_undisturbed(network, facts, stage) &&
           !network_is_processor_sharing(station) &&
           time_range(&own->time).least > time_range(&own->arrivals).most &&
           sources_of(network, stage).count == 1;
}
