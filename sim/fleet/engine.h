/* Chooses among the fleet engines. */
#ifndef SIM_FLEET_ENGINE_H
#define SIM_FLEET_ENGINE_H

#include "sim/engine.h"

/* Completes an engine that has its model, metrics and room for estimands. */
enum status fleet_engine(const struct run_options *options, struct engine *engine,
                         struct error *error) MUST_CHECK;

#endif
