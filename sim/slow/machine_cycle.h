/* The cycle from one failure of a unit to the next, with its machine's stops for other units. */
#ifndef SIM_SLOW_MACHINE_CYCLE_H
#define SIM_SLOW_MACHINE_CYCLE_H

#include "sim/engine.h"

/* For machines that start all new. Raises `found`, from the distributions alone. */
void machine_cycle_allow_for(const struct engine *engine, struct slow_variable *found);

#endif
