#ifndef MARKOV_UNBOUNDED_TRUNCATION_H
#define MARKOV_UNBOUNDED_TRUNCATION_H

#include "markov/network/network.h"

/* Solves and measures a chain whose rules are planned as truncated, raising their bound until every
 * value is shown to be within 1e-9 of the endless chain's. STATUS_UNSUPPORTED if that fails. */
enum status markov_truncation_solve(struct network_chain *chain,
                                    const struct markov_options *options, struct value *values,
                                    struct error *error) MUST_CHECK;

#endif
