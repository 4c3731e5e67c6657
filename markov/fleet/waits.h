/* `waiting_variance` and `wait_within.T`, from a chain that follows one tagged unit. */
#ifndef MARKOV_FLEET_WAITS_H
#define MARKOV_FLEET_WAITS_H

#include "markov/fleet/chain.h"

enum status markov_fleet_waits(const struct fleet_chain *chain, struct result *result,
                               struct error *error) MUST_CHECK;

#endif
