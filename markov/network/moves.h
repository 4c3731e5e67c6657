/* A network's first state, its transitions, and what is observed in a state. */
#ifndef MARKOV_NETWORK_MOVES_H
#define MARKOV_NETWORK_MOVES_H

#include "markov/network/rules.h"

/* Lets customers arrive for as long as no random choice can affect the long run. `state` is zeroed.
 */
void markov_network_start(const struct network_rules *rules, uint32_t *state);

void markov_network_expand(const void *context, const uint32_t *state, uint32_t *scratch,
                           struct sink *sink);
void markov_network_observe(const void *context, const uint32_t *state, double *features);

#endif
