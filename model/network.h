/* A closed queueing network. docs/reference/models.md defines what the fields mean.
 *
 * The reader guarantees that every chain is strongly connected and has at least one customer and
 * one stage that takes time. A station may have no stages. */
#ifndef MODEL_NETWORK_H
#define MODEL_NETWORK_H

#include "model/distribution.h"
#include "model/fleet.h"

enum station_discipline {
    STATION_FCFS,
    STATION_PS,
    STATION_PRIORITY,
};

struct station {
    const char *name;
    bool infinite; /* then `servers` is 0, the discipline FCFS, and there are no speeds */
    size_t servers;
    enum station_discipline discipline;
    enum preempt preempt;
    size_t speed_count; /* 0 for a constant speed of 1 */
    double *speeds;     /* positive; with 1, 2, ... customers present; the last repeats */
};

struct route {
    size_t to;
    double probability; /* positive; those of one stage sum to 1 */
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
};

struct chain {
    const char *name; /* its first key under `population` */
    size_t reference; /* the stage of that name */
    size_t population;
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
};

#endif
