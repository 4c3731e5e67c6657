/* A network's first state and its transitions. */
#ifndef MARKOV_NETWORK_MOVES_H
#define MARKOV_NETWORK_MOVES_H

#include "markov/network/rules.h"

/* Lets customers arrive for as long as no random choice can affect the long run. `state` is zeroed.
 */
void markov_network_start(const struct network_rules *rules, uint32_t *state);

void markov_network_expand(const void *context, const uint32_t *state, uint32_t *scratch,
                           struct sink *sink);

/* `waiting` counts, by stage, those who get in with this move and do not start at once. */
typedef void move_visitor(void *context, const uint32_t *target, const uint32_t *waiting,
                          double rate, size_t event);

/* The moves that `markov_network_expand` emits, in their order, and also those that pass the last
 * level. `scratch` is as large as the process asks. */
void markov_network_visit(const struct network_rules *rules, const uint32_t *state,
                          uint32_t *scratch, move_visitor *visit, void *context);

/* Writes the state, never left, in which the tagged customer has gone without service. */
void markov_network_tag_gone(const struct network_rules *rules, uint32_t *state);

#endif
