/* What runs from all new may miss of the model's rare, long times. No statistic of the runs can
 * show it, but the distributions can. */
#ifndef SIM_FLEET_LONG_TIMES_H
#define SIM_FLEET_LONG_TIMES_H

#include "model/model.h"

/* How much of the mean time to the first stop lies beyond the time that a run exceeds with this
 * chance. `failures` is the mean number in one run. */
double fleet_stop_time_beyond(const struct fleet *fleet, double failures, double chance);

/* The repairs that it takes to have met the long ones. */
double fleet_repairs_to_sample(const struct fleet *fleet);

#endif
