/* Simulators as a first course would write them, into which one fault at a time can be planted.
 * They share nothing with the product's but the model that they read. */
#ifndef TESTS_CALIBRATION_TOY_H
#define TESTS_CALIBRATION_TOY_H

#include <gsl/gsl_rng.h>

#include "model/metric.h"

enum fault {
    FAULT_NONE,

    /* Times. */
    FAULT_RATE_OFF, /* the first module fails 2 % too often */
    FAULT_RATE_AS_MEAN,
    FAULT_MEAN_PER_PHASE,
    FAULT_NORMAL_CLIPPED,
    FAULT_BRANCHES_AVERAGED,
    FAULT_WHOLE_TICKS,

    /* Fleets. */
    FAULT_SPARE_CHARGED_TO_OTHER,
    FAULT_STOPPED_AGEING,
    FAULT_SPARES_NOT_REPAIRED,
    FAULT_DORMANCY_IGNORED,
    FAULT_NO_PREEMPTION,
    FAULT_WORK_LOST,
    FAULT_ORDER_REVERSED,
    FAULT_SECOND_REPAIRER_IDLES,

    /* Their statistics. */
    FAULT_MEAN_OF_CYCLE_MEANS,
    FAULT_NO_WARMUP,
    FAULT_INTEGER_DIVISION,
    FAULT_AVERAGE_OVER_EVENTS,
    FAULT_ONLY_WAITERS_COUNTED,

    /* Networks. */
    FAULT_PRIORITY_IGNORED,
    FAULT_NO_SHARING,
    FAULT_ROUTE_REDRAWN,
};

struct toy {
    const struct model *model;
    const struct metric_set *metrics;
    enum fault fault;
    gsl_rng *rng;
    uint64_t warmup, events;
};

/* Exponential, Erlang, hyperexponential and normal times. */
double toy_draw(const struct toy *toy, const struct distribution *dist);

/* These write one value for each metric. They take only small models and the default metrics:
 * fleets with exponential lives and no pool, and networks without pre-emption or speeds. */
void toy_fleet(const struct toy *toy, double *values);
void toy_network(const struct toy *toy, double *values);

#endif
