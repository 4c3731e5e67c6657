/* What a fleet's distributions say beforehand about the warm-up and the length of a run. */
#ifndef SIM_FLEET_RELAXATION_H
#define SIM_FLEET_RELAXATION_H

#include "sim/engine.h"

/* Sets `relaxation_time` and `least_events`. */
void fleet_describe_relaxation(struct engine *engine);

/* Whether hundreds of units are failed at a time. */
bool fleet_is_large(const struct fleet *fleet);

/* The share of machines that a long-run replication starts with a failed unit. In a small fleet it
 * is 0, unless the machines are independent and have a regular cycle. */
double fleet_share_failed_at_start(const struct fleet *fleet);

#endif
