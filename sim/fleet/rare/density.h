/* The density of a repair time, which importance sampling needs at every forced failure. */
#ifndef SIM_FLEET_RARE_DENSITY_H
#define SIM_FLEET_RARE_DENSITY_H

#include "model/distribution.h"

/* exp(distribution_log_density), by a faster way where there is one. */
double repair_density(const struct distribution *repair, double time);

#endif
