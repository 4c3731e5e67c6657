/* The network simulator as an engine. */
#ifndef SIM_NETWORK_ENGINE_H
#define SIM_NETWORK_ENGINE_H

#include "sim/engine.h"

/* Completes an engine that has its model, metrics and room for estimands. */
enum status network_engine(const struct run_options *options, struct engine *engine,
                           struct error *error) MUST_CHECK;

#endif
