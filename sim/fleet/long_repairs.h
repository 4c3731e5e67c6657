/* The floor that long repairs put under the errors of a plain run. */
#ifndef SIM_FLEET_LONG_REPAIRS_H
#define SIM_FLEET_LONG_REPAIRS_H

#include "sim/engine.h"

/* Sets the episodes and the `stall` of the estimands. False when memory runs out. */
bool fleet_allow_for_long_repairs(struct engine *engine) MUST_CHECK;

#endif
