/* Fixed-step simulation, as courses teach it: time moves by dt, and in each step every machine and
 * repairer makes a Bernoulli trial. Its bias shrinks with dt, and it is here to show that bias. */
#ifndef SIM_FLEET_FIXED_STEP_H
#define SIM_FLEET_FIXED_STEP_H

#include "sim/engine.h"

enum status fleet_fixed_step_engine(double dt, struct engine *engine,
                                    struct error *error) MUST_CHECK;

#endif
