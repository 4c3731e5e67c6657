/* The fleet engines, and the sums that they all keep. */
#ifndef SIM_FLEET_FLEET_H
#define SIM_FLEET_FLEET_H

#include "sim/engine.h"

enum fleet_sum {
    /* Areas: a number of machines, repairers or units, integrated over time. */
    FLEET_RUNNING = SUM_COMMON,
    FLEET_DOWN,
    FLEET_BUSY,
    FLEET_QUEUE,

    FLEET_FAILURES,
    FLEET_REPAIRS,
    FLEET_QUEUE_TIME,     /* spells of waiting, from time stamps */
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
    MODULE_WORK,        /* spells of repair */
    MODULE_WORK_UNDONE, /* work thrown away, and that left at the end less that at the start */
    MODULE_SUMS,
};

static inline size_t fleet_module_sums(size_t module) {
    return FLEET_SUMS + module * MODULE_SUMS;
}

static inline size_t fleet_metric_sum(const struct fleet *fleet, size_t metric) {
    return fleet_module_sums(fleet->module_count) + metric;
}

/* The most units that can be failed at once, as a double because it may be vast. */
double fleet_most_failed(const struct fleet *fleet);
bool fleet_has_spares(const struct fleet *fleet);
bool fleet_is_exponential(const struct fleet *fleet);

/* Whether a metric needs single waits, places or repairers to be told apart. */
bool fleet_needs_detail(enum metric_kind kind);
bool fleet_asks_for_detail(const struct metric_set *metrics);

/* Cells for a histogram of `down` that serves every p_down.K of the set; the last takes all
 * higher numbers. 0 when there is no such metric. */
size_t fleet_histogram_size(const struct fleet *fleet, const struct metric_set *metrics);

/* Copies the time with K down, which is at histogram[K * stride], to the sum of each p_down.K. */
void fleet_read_histogram(const struct fleet *fleet, const struct metric_set *metrics,
                          const double *histogram, size_t stride, double *sums);

/* Whether long-run estimates may start from units of random age instead of new ones. */
bool fleet_may_start_aged(const struct fleet *fleet);

/* Completes an engine that has its model, metrics and room for estimands. */
enum status fleet_engine(const struct run_options *options, struct engine *engine,
                         struct error *error) MUST_CHECK;

/* Its parts: what holds for any fleet engine, and then each engine's own. */
void fleet_describe_metrics(struct engine *engine);
void fleet_describe_memory(struct engine *engine);
bool fleet_count(const struct engine *engine, const double *sums, struct sim_counters *counters);
enum status fleet_events_engine(struct engine *engine, struct error *error) MUST_CHECK;
enum status fleet_steps_engine(double dt, struct engine *engine, struct error *error) MUST_CHECK;

/* Leaves the engine without a type if the fleet does not fit in lanes. */
enum status fleet_lanes_engine(struct engine *engine, struct error *error) MUST_CHECK;

#endif
