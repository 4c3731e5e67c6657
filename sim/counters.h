/* What a simulation counted, kept apart from its estimates so that the two can be compared. */
#ifndef SIM_COUNTERS_H
#define SIM_COUNTERS_H

#include "model/arena.h"

struct sim_counters {
    struct arena arena;
};

#endif
