/* The vector lanes as an engine: from the time in each condition to the sums of a fleet. */
#ifndef SIM_FLEET_LANES_ENGINE_H
#define SIM_FLEET_LANES_ENGINE_H

#include "sim/engine.h"

/* Leaves the engine without a type if the fleet does not fit in lanes. */
enum status fleet_lanes_engine(struct engine *engine, struct error *error) MUST_CHECK;

#endif
