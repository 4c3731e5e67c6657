/* The services that others can overtake, pre-empt or slow down. */
#ifndef SIM_NETWORK_OVERTAKING_H
#define SIM_NETWORK_OVERTAKING_H

#include "sim/engine.h"

/* Makes each stage a class of visits, and sets the estimands' `visit_part`. The engine's plan must
 * be the stages' flows. */
void network_allow_for_overtaking(struct engine *engine);

#endif
