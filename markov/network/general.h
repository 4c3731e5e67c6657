/* Networks with times that are not phase-type. */
#ifndef MARKOV_NETWORK_GENERAL_H
#define MARKOV_NETWORK_GENERAL_H

#include "markov/network/rules.h"

/* The first such service time or time between arrivals, or NULL. */
const struct distribution *markov_network_general(const struct network *network);

/* STATUS_UNSUPPORTED, with the reason, if two of them can be under way at once, or the planned
 * chain has no end that can be cut off. */
enum status markov_network_check_general(const struct network_rules *rules,
                                         struct error *error) MUST_CHECK;

/* The `clock` of the process. */
struct clock markov_network_clock(const void *context, const uint32_t *state);

#endif
