/* The cycle of a closed chain's customer from its busiest stage back to it, without waiting. */
#ifndef SIM_SLOW_CUSTOMER_CYCLE_H
#define SIM_SLOW_CUSTOMER_CYCLE_H

#include "sim/engine.h"

/* Raises `found`, from the routes and distributions alone. False when memory runs out. */
bool customer_cycle_allow_for(const struct engine *engine, struct slow_variable *found,
                              struct arena *arena) MUST_CHECK;

#endif
