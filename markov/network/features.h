/* What is observed in a network's state. */
#ifndef MARKOV_NETWORK_FEATURES_H
#define MARKOV_NETWORK_FEATURES_H

#include "markov/network/rules.h"

void markov_network_observe(const void *context, const uint32_t *state, double *features);

/* A station whose customers are blocked for good, or SIZE_MAX. `stuck` has room for all. */
size_t markov_network_deadlock(const struct network_rules *rules, const uint32_t *state,
                               bool *stuck);

#endif
