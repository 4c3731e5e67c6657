/* An Erlang time is also a gamma time. Where its phases make a chain too large, the regenerative
 * method may take it whole. */
#ifndef MARKOV_ERLANG_H
#define MARKOV_ERLANG_H

#include "model/model.h"

/* The most phases of any Erlang repair, service or time between arrivals, or 0. */
size_t markov_erlang_longest(const struct model *model);

/* Rewrites those times of so many phases as gamma times, in a model from `model_derive`. */
void markov_erlang_to_gamma(struct model *model, size_t phases);

#endif
