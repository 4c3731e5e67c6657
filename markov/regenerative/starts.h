/* Two ways to a multiple of the embedded chain's stationary vector. Each takes its threads and
 * effort from `equations`, and leaves there the relative error of `spent` and `expires`, which it
 * fills in.
 */
#ifndef MARKOV_REGENERATIVE_STARTS_H
#define MARKOV_REGENERATIVE_STARTS_H

#include "markov/linear/equations.h"
#include "markov/regenerative/embedded.h"

/* Forms the matrix row by row, and solves it like any chain's. */
enum status markov_starts_by_matrix(struct embedded *embedded, struct equations *equations,
                                    struct error *error) MUST_CHECK;

/* Only applies the matrix. */
enum status markov_starts_by_iteration(struct embedded *embedded, struct equations *equations,
                                       struct error *error) MUST_CHECK;

#endif
