/* What holds in every run of a network. No simulation can tell "never" from "not yet". */
#ifndef SIM_NETWORK_FACTS_H
#define SIM_NETWORK_FACTS_H

#include "model/model.h"

static inline bool network_takes_time(const struct stage *stage) {
    return stage->time.kind != DIST_ZERO;
}

enum {
    NETWORK_MOST_OPEN_CUSTOMERS = 4000000 /* in all open chains at one time */
};

/* A closed chain's population, or the limit for an open one. */
size_t network_most_customers(const struct network *network, size_t chain);

bool network_serves_open_chain(const struct network *network, size_t station);

/* The customers of the closed chains that spend time at the station. */
size_t network_closed_visitors(const struct network *network, size_t station);

/* The most customers that can be at the station. */
size_t network_visitors(const struct network *network, size_t station);

/* What the routing and the priorities settle beforehand. */
struct network_facts {
    struct chain_facts {
        size_t timed_stages;
        size_t starved_stages; /* with any, all its customers end up there and stay */
        size_t home;           /* the station of all its timed stages, or SIZE_MAX */
        size_t lowest_rank;
    } * chains;
    bool *starved;                /* by stage: higher ranks keep every server for good */
    bool *passed_to_from_outside; /* by stage: arrivals reach it through stages that take no time */
    bool *blocked_stages, *blocked_stations; /* whether a customer may be blocked there */
};

/* False when memory runs out. */
bool network_find_facts(const struct network *network, struct network_facts *facts,
                        struct arena *arena) MUST_CHECK;

/* The customers that never leave the station and are always at a rank before `rank`. */
size_t network_residents(const struct network *network, const struct network_facts *facts,
                         size_t station, size_t rank);

/* Whether the servers are shared by all present, so that nobody waits. */
bool network_is_processor_sharing(const struct station *station);

/* Whether waiting customers are served by the rank of their stage. */
bool network_has_priorities(const struct station *station);

#endif
