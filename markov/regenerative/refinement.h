/* The embedded chain of a large model, whose matrix is only applied. */
#ifndef MARKOV_REGENERATIVE_REFINEMENT_H
#define MARKOV_REGENERATIVE_REFINEMENT_H

#include "markov/linear/equations.h"
#include "markov/regenerative/embedded.h"

/* Fills in `spent` and `expires` for a multiple of the stationary starts. Takes its threads from
 * `equations`, and leaves the method and the relative error there. */
enum status markov_refinement_solve(struct embedded *embedded, struct equations *equations,
                                    struct error *error) MUST_CHECK;

#endif
