/* Whether a queue grows without bound, which blocking, priorities and restarts can bring about at
 * loads below 1. */
#ifndef SIM_NETWORK_GROWTH_H
#define SIM_NETWORK_GROWTH_H

#include "sim/engine.h"

/* The engine's `check_growth`. */
enum status network_check_growth(const struct engine *engine, struct stream_key key,
                                 uint64_t budget, bool suspected, struct error *error) MUST_CHECK;

#endif
