/* Machines that share a repair crew. docs/reference/models.md defines what the fields mean. */
#ifndef MODEL_FLEET_H
#define MODEL_FLEET_H

#include "model/distribution.h"

enum fleet_discipline {
    FLEET_FCFS,
    FLEET_RANDOM,
    FLEET_STOPPED_FIRST,
    FLEET_PRIORITY,
};

enum preempt {
    PREEMPT_NONE,
    PREEMPT_RESUME,
    PREEMPT_RESTART,
};

struct module {
    const char *name;
    struct distribution failure;
    struct distribution repair;
    size_t needed;
    size_t spares;
    double dormancy;
    size_t rank; /* under `priority`, lower goes first; modules may tie. Otherwise 0. */
};

struct fleet {
    size_t machines;
    size_t repairers; /* may be 0 */
    size_t pool;
    enum fleet_discipline discipline;
    enum preempt preempt;
    size_t module_count;
    struct module *modules;
    bool has_economics;
    double revenue;
    double repairer_cost;
};

#endif
