/* Each fleet metric as a ratio of sums. */
#ifndef SIM_FLEET_METRICS_H
#define SIM_FLEET_METRICS_H

#include "sim/engine.h"

/* Fills in the estimands. */
void fleet_describe_metrics(struct engine *engine);

#endif
