/* A slow speed, or a service far longer than their own, can hold customers for very long in a state
 * that is seldom met. That takes a single event, so neither a pilot nor a probe, which count
 * events, need notice it. */
#ifndef SIM_NETWORK_STALLS_H
#define SIM_NETWORK_STALLS_H

#include "sim/engine.h"
#include "sim/network/facts.h"

/* Tells each estimand what the longest such stall would add to its sums. `flows` is by stage. */
void network_allow_for_stalls(struct engine *engine, const struct network_facts *facts,
                              const double *flows);

#endif
