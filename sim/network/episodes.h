/* What rare long services and long gaps between arrivals add to each metric of a network. */
#ifndef SIM_NETWORK_EPISODES_H
#define SIM_NETWORK_EPISODES_H

#include "sim/engine.h"

/* Sets the estimands' episodes. `flows` is by stage. False when memory runs out. */
bool network_allow_for_episodes(struct engine *engine, const double *flows) MUST_CHECK;

#endif
