/* Simpler models on which the simulator can be held to exact values, when the real one has none. */
#ifndef VALIDATE_COMPARE_LADDER_H
#define VALIDATE_COMPARE_LADDER_H

#include "solve/batch.h"

enum {
    LADDER_RUNGS = 2
};

/* Puts two rungs before each job of a batch that is not yet solved: the product-form version of
 * its model, and the nearest Markov version. */
enum status ladder_insert(struct batch *batch, const struct solver_options *options,
                          struct error *error) MUST_CHECK;

#endif
