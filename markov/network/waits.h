/* What happens to those who get into a stage that takes time. The chain is solved and labelled. */
#ifndef MARKOV_NETWORK_WAITS_H
#define MARKOV_NETWORK_WAITS_H

#include "markov/network/network.h"

/* How many of them begin to wait with each move, and the rate at which they do so. */
enum status markov_network_waits(const struct network_chain *chain, size_t stage, double *by_move,
                                 double *rate, struct error *error) MUST_CHECK;

/* The share whose service first starts within the time. Leaves it out, with the reason, if the
 * chain that follows one customer is too large. */
enum status markov_network_wait_within(const struct network_chain *chain, size_t stage, double time,
                                       struct value *value, struct error *error) MUST_CHECK;

#endif
