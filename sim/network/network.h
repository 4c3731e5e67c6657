/* The network engine, and the sums that it keeps. */
#ifndef SIM_NETWORK_NETWORK_H
#define SIM_NETWORK_NETWORK_H

#include "sim/engine.h"

/* After the common sums come these for each stage, */
enum stage_sum {
    STAGE_AREA, /* its number, integrated over time */
    STAGE_ARRIVALS,
    STAGE_DEPARTURES,
    STAGE_NUMBER_CHANGE, /* at the end less that at the start */
    STAGE_STAYS,         /* from the customers' time stamps */
    STAGE_DRAWS,         /* service times drawn */
    STAGE_WORK,          /* their sum */
    STAGE_WORK_UNDONE,   /* work thrown away, and that left at the end less that at the start */
    STAGE_SUMS,
};

/* these for each station, */
enum station_sum {
    STATION_BUSY,      /* servers at work, integrated over time */
    STATION_DELIVERED, /* the same, times their speed */
    STATION_SUMS,
};

/* and these for each metric that needs its own: regions, and p_number.K. */
enum own_sum {
    OWN_AREA,
    OWN_ENTRIES,
    OWN_SUMS,
};

static inline size_t network_stage_sums(size_t stage) {
    return SUM_COMMON + stage * STAGE_SUMS;
}

static inline size_t network_station_sums(const struct network *network, size_t station) {
    return network_stage_sums(network->stage_count) + station * STATION_SUMS;
}

static inline size_t network_own_sums(const struct network *network, size_t metric) {
    return network_station_sums(network, network->station_count) + metric * OWN_SUMS;
}

static inline bool network_takes_time(const struct stage *stage) {
    return stage->time.kind != DIST_ZERO;
}

/* The customers of the chains that spend time at the station. */
size_t network_visitors(const struct network *network, size_t station);

/* What the routing and the priorities settle beforehand. */
struct network_facts {
    struct chain_facts {
        size_t timed_stages;
        size_t starved_stages; /* with any, all its customers end up there and stay */
        size_t home;           /* the station of all its timed stages, or SIZE_MAX */
        size_t lowest_rank;
    } * chains;
    bool *starved; /* by stage: higher ranks keep every server for good */
};

/* False when memory runs out. */
bool network_find_facts(const struct network *network, struct network_facts *facts,
                        struct arena *arena) MUST_CHECK;

/* The customers that never leave the station and are always at a rank before `rank`. */
size_t network_residents(const struct network *network, const struct network_facts *facts,
                         size_t station, size_t rank);

/* Completes an engine that has its model, metrics and room for estimands. */
enum status network_engine(const struct run_options *options, struct engine *engine,
                           struct error *error) MUST_CHECK;

/* Its parts. */
void network_describe_metrics(struct engine *engine, const struct network_facts *facts);
enum status network_describe_memory(struct engine *engine, const struct network_facts *facts,
                                    struct error *error) MUST_CHECK;

#endif
