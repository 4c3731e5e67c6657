#ifndef MARKOV_UNBOUNDED_TAIL_VARIANCE_H
#define MARKOV_UNBOUNDED_TAIL_VARIANCE_H

#include "markov/unbounded/tail.h"

/* `markov_value_vary` for a solved chain with a tail. */
enum status markov_tail_vary(struct value *value, struct tail *tail, struct total total,
                             double scale, struct error *error) MUST_CHECK;

#endif
