/* The general fleet simulator as an engine. */
#ifndef SIM_FLEET_EVENTS_ENGINE_H
#define SIM_FLEET_EVENTS_ENGINE_H

#include "sim/engine.h"

enum status fleet_events_engine(struct engine *engine, struct error *error) MUST_CHECK;

#endif
