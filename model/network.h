/* A queueing network. docs/reference/models.md defines what the fields mean.
 *
 * The reader guarantees that every chain has a stage that takes time. A closed chain is strongly
 * connected and has a customer. In an open one, arrivals reach every stage and every stage leads
 * to an exit. A station may have no stages. */
#ifndef MODEL_NETWORK_H
#define MODEL_NETWORK_H

#include "model/distribution.h"
#include "model/fleet.h"

enum station_discipline {
    STATION_FCFS,
    STATION_PS,
    STATION_PRIORITY,
};

/* What happens to a customer from another station. One from outside is always lost. */
enum when_full {
    FULL_BLOCK,
    FULL_DROP,
};

struct station {
    const char *name;
    bool infinite; /* then `servers` is 0, the discipline FCFS, and there are no speeds */
    size_t servers;
    enum station_discipline discipline;
    enum preempt preempt;
    size_t speed_count; /* 0 for a constant speed of 1 */
    double *speeds;     /* positive; with 1, 2, ... customers present; the last repeats */
    size_t capacity;    /* 0 for none; otherwise at least `servers`, which is then finite */
    enum when_full when_full;
};

struct route {
    size_t to;
    double probability; /* positive; those of one stage sum to 1 with its `exit` */
};

struct stage {
    const char *name;
    size_t station;
    size_t chain;
    size_t population; /* customers that start here */
    size_t rank;       /* at a priority station, lower goes first and none tie. Otherwise 0. */
    struct distribution time;
    size_t route_count; /* `visits` is turned into routes too */
    struct route *routes;
    double exit; /* the probability of leaving the network after a service */

    bool has_arrivals, has_patience; /* only in an open chain */
    struct distribution arrivals;    /* the time between them */
    struct distribution patience;
};

struct chain {
    const char *name; /* its first key under `population` or `arrivals` */
    size_t reference; /* the stage of that name */
    size_t population;
    bool open; /* then `population` is 0. Closed chains come first. */
};

struct region {
    const char *name;
    bool *contains; /* by stage */
};

struct network {
    size_t station_count;
    struct station *stations;
    size_t stage_count;
    struct stage *stages;
    size_t chain_count;
    struct chain *chains;
    size_t region_count;
    struct region *regions;
    bool single_queue; /* written as `kind: queue`, so its metrics have no prefix */
};

bool network_has_arrivals(const struct network *network);

/* Whether it has no arrivals, no capacity and so no patience. */
bool network_is_plain_closed(const struct network *network);

/* Marks, by stage, those whose customers may go next to this station, directly or through stages
 * that take no time. */
void network_find_feeders(const struct network *network, size_t station, bool *feeds);

#endif
