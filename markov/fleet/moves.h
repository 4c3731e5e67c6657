/* The transitions out of a state of units.h. */
#ifndef MARKOV_FLEET_MOVES_H
#define MARKOV_FLEET_MOVES_H

#include "markov/fleet/rules.h"

void markov_units_expand(const void *context, const uint32_t *state, uint32_t *scratch,
                         struct sink *sink);

#endif
