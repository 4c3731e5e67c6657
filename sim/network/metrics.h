/* Each network metric as a ratio of sums, unless the network's structure fixes it. */
#ifndef SIM_NETWORK_METRICS_H
#define SIM_NETWORK_METRICS_H

#include "sim/engine.h"
#include "sim/network/facts.h"

/* Fills in the estimands. */
void network_describe_metrics(struct engine *engine, const struct network_facts *facts);

#endif
