/* The times that a distribution can give, which decide the states that a model can reach. */
#ifndef SIM_RANDOM_RANGE_H
#define SIM_RANDOM_RANGE_H

#include "model/distribution.h"

struct time_range {
    double least, most; /* it comes arbitrarily close to both; `most` may be infinite */
};

struct time_range time_range(const struct distribution *dist);

#endif
