/* The sums that the network engine keeps. */
#ifndef SIM_NETWORK_SUMS_H
#define SIM_NETWORK_SUMS_H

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

#endif
