/* The error that long services give to the waiting in an open chain. */
#ifndef SIM_NETWORK_LONG_TAILS_H
#define SIM_NETWORK_LONG_TAILS_H

#include "sim/engine.h"

/* Sets the estimands' `spread`. `flows` has each stage's services per unit of time, roughly. False
 * when memory runs out. */
bool network_allow_for_long_tails(struct engine *engine, const double *flows) MUST_CHECK;

#endif
