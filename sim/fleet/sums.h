/* The sums that every fleet engine keeps. */
#ifndef SIM_FLEET_SUMS_H
#define SIM_FLEET_SUMS_H

#include "sim/engine.h"

enum fleet_sum {
    /* Areas: a number of machines, repairers or units, integrated over time. */
    FLEET_RUNNING = SUM_COMMON,
    FLEET_DOWN,
    FLEET_BUSY,
    FLEET_QUEUE,
    FLEET_FAILED, /* waiting or under repair */

    FLEET_FAILURES,
    FLEET_REPAIRS,
    FLEET_QUEUE_TIME,     /* periods of waiting, from time stamps */
    FLEET_DELAYED,        /* failures that found no repairer */
    FLEET_WAITED,         /* the whole wait of each repaired unit */
    FLEET_WAITED_SQUARES, /* and its square */
    FLEET_SUMS,
};

/* These follow for each module, and then comes one sum for each metric that needs its own. */
enum module_sum {
    MODULE_FAILURES,
    MODULE_REPAIRS,
    MODULE_BACKLOG_CHANGE,
    MODULE_SPARE_TIME,  /* working spares on running machines, integrated over time */
    MODULE_LIVES,       /* drawn */
    MODULE_LIFE_CHANGE, /* life left at the end less that at the start */
    MODULE_JOBS,        /* repair times drawn */
    MODULE_WORK,        /* periods of repair */
    MODULE_WORK_UNDONE, /* work thrown away, and that left at the end less that at the start */
    MODULE_SUMS,
};

static inline size_t fleet_module_sums(size_t module) {
    return FLEET_SUMS + module * MODULE_SUMS;
}

static inline size_t fleet_metric_sum(const struct fleet *fleet, size_t metric) {
    return fleet_module_sums(fleet->module_count) + metric;
}

/* Whether a metric needs single waits, places or repairers to be told apart. */
bool fleet_needs_detail(enum metric_kind kind);
bool fleet_asks_for_detail(const struct metric_set *metrics);

/* Cells for a histogram of `down` that serves every p_down.K of the set; the last takes all
 * higher numbers. 0 when there is no such metric. */
size_t fleet_histogram_size(const struct fleet *fleet, const struct metric_set *metrics);

/* Copies the time with K down, which is at histogram[K * stride], to the sum of each p_down.K. */
void fleet_read_histogram(const struct fleet *fleet, const struct metric_set *metrics,
                          const double *histogram, size_t stride, double *sums);

/* The `count` of every fleet engine. */
bool fleet_count(const struct engine *engine, const double *sums, struct sim_counters *counters);

#endif
