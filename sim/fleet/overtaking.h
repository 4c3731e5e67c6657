/* The repairs that others can overtake or pre-empt. */
#ifndef SIM_FLEET_OVERTAKING_H
#define SIM_FLEET_OVERTAKING_H

#include "sim/engine.h"

/* Makes each module a class of visits, and sets the estimands' `visit_part`. */
void fleet_allow_for_overtaking(struct engine *engine);

#endif
