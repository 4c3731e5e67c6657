/* How slowly the queues of open chains forget, which grows as 1 / (1 - load)^2. */
#ifndef SIM_NETWORK_HEAVY_TRAFFIC_H
#define SIM_NETWORK_HEAVY_TRAFFIC_H

#include "sim/engine.h"

/* Raises `relaxation_time` and `least_events` to what the arrivals and loads ask for. `flows` has
 * each stage's services per unit of time if nobody were lost. False when memory runs out. */
bool network_allow_for_traffic(struct engine *engine, const double *flows) MUST_CHECK;

#endif
