/* The regeneration states of a fleet. */
#ifndef SIM_FLEET_EVENTS_CYCLES_H
#define SIM_FLEET_EVENTS_CYCLES_H

#include "sim/engine.h"

extern const struct cycle_type fleet_sim_cycles;

#endif
