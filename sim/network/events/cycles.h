/* The regeneration states of a network. */
#ifndef SIM_NETWORK_EVENTS_CYCLES_H
#define SIM_NETWORK_EVENTS_CYCLES_H

#include "sim/engine.h"

extern const struct cycle_type network_sim_cycles;

#endif
