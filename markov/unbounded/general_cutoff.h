/* One unbounded queue beside a general time: arrivals are cut off, with a bound on the error. */
#ifndef MARKOV_UNBOUNDED_GENERAL_CUTOFF_H
#define MARKOV_UNBOUNDED_GENERAL_CUTOFF_H

#include "markov/network/network.h"

/* `chain` has planned rules. Raises their bound until every value has nine digits. */
enum status markov_general_cutoff_solve(struct network_chain *chain,
                                        const struct markov_options *options, struct value *values,
                                        struct error *error) MUST_CHECK;

#endif
